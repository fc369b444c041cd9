//! Bounds on a list of variables: the model's, or the program's.

use crate::base::variable::IntVar;
use crate::model::{LinearExpr, Model};

/// The least and greatest value, by variable. The first variable is the constant zero.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Ranges(pub(super) Vec<(i64, i64)>);

impl Ranges {
    pub(super) fn of(model: &Model) -> Self {
        Self(model.domains.iter().map(|domain| (domain.min, domain.max)).collect())
    }

    pub(super) fn min(&self, view: IntVar) -> i64 {
        -self.max(-view)
    }

    pub(super) fn max(&self, view: IntVar) -> i64 {
        let (min, max) = self.0[view.variable()];
        view.apply(if view.signed.is_plus() { max } else { min })
    }

    pub(super) fn ends(&self, view: IntVar) -> (i64, i64) {
        (self.min(view), self.max(view))
    }

    pub(super) fn allows(&self, view: IntVar, value: i64) -> bool {
        (self.min(view)..=self.max(view)).contains(&value)
    }

    /// The greatest value of a sum.
    pub(super) fn most(&self, expr: &LinearExpr) -> i64 {
        expr.terms.iter().fold(expr.constant, |total, &(coefficient, x)| {
            let value = if coefficient > 0 { self.max(x) } else { self.min(x) };
            total.saturating_add(coefficient.saturating_mul(value))
        })
    }

    /// Keeps `view` at or below `bound`. Returns `None`, and changes nothing, if that leaves no value.
    #[must_use]
    pub(super) fn cap(&mut self, view: IntVar, bound: i64) -> Option<()> {
        (bound >= self.min(view)).then(|| {
            let value = view.invert(bound.min(self.max(view)));
            let (min, max) = &mut self.0[view.variable()];
            *(if view.signed.is_plus() { max } else { min }) = value;
        })
    }

    /// Like [`cap`](Self::cap), from below.
    #[must_use]
    pub(super) fn lift(&mut self, view: IntVar, bound: i64) -> Option<()> {
        self.cap(-view, -bound)
    }
}
