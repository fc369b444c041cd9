//! The interface between the kernel and a constraint.

use std::ops::Deref;

use super::domains::{Bounds, Conflict, Domains, Event, Past, Reason};
use crate::base::variable::{IntVar, Literal, Signed};

/// When a propagator runs. Each class waits until clauses and all earlier classes are at rest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Priority {
    Differences,
    Arithmetic,
    Resources,
    Energy,
    Expensive,
}

impl Priority {
    pub(super) const COUNT: usize = Self::Expensive as usize + 1;
}

/// Filtering for one constraint, with explanations.
///
/// A propagator runs once at the start, and again whenever a bound that it watches changes, by its
/// own hand too. It may infer less than it could, but must fail if all its variables are settled
/// and break the constraint.
pub(crate) trait Propagator: Send {
    fn priority(&self) -> Priority;

    fn watch(&self, watches: &mut Watches<'_>);

    fn propagate(&mut self, context: &mut Context<'_>) -> Result<(), Conflict>;

    /// Appends premises that held in the `past` and that, with the constraint, imply `literal`.
    ///
    /// `literal` is what was passed to [`Context::infer`] with `note`, or a weaker bound on the same
    /// variable. The weaker the premises, the more general the clause that is learned.
    fn explain(&mut self, literal: Literal, note: u64, past: Past<'_>, premises: &mut Vec<Literal>);

    /// Forgets what was derived from events at `trail_length` and beyond.
    ///
    /// Called only if asked for with [`Watches::backtracking`]. An incremental propagator keeps a
    /// cursor into [`Domains::trail`], reads the new events when it runs, and rewinds here. After a
    /// rewind to zero, the same facts come again as fewer events.
    fn backtrack(&mut self, _trail_length: usize) {}

    /// Appends the decisions that this constraint would like best next, most urgent first.
    ///
    /// Called only if asked for with [`Watches::advising`], with one of those variables.
    fn advise(&mut self, _variable: usize, _domains: &Domains, _decisions: &mut Vec<Literal>) {}
}

/// Who wants to hear of what.
#[derive(Default)]
pub(super) struct Subscriptions {
    /// By signed variable: the propagators to wake.
    pub(super) to_bound: Vec<Vec<u32>>,
    pub(super) to_backtracking: Vec<u32>,
    /// By variable.
    pub(super) adviser: Vec<Option<u32>>,
}

/// Registers the interests of one propagator.
pub(crate) struct Watches<'a> {
    pub(super) subscriptions: &'a mut Subscriptions,
    pub(super) propagator: u32,
}

impl Watches<'_> {
    /// Wake when the maximum of `x` falls.
    pub(crate) fn max(&mut self, x: IntVar) {
        let subscribers = &mut self.subscriptions.to_bound[x.signed.index()];
        if x.as_constant().is_none() && subscribers.last() != Some(&self.propagator) {
            subscribers.push(self.propagator);
        }
    }

    /// Wake when the minimum of `x` rises.
    pub(crate) fn min(&mut self, x: IntVar) {
        self.max(-x);
    }

    pub(crate) fn bounds(&mut self, x: IntVar) {
        self.min(x);
        self.max(x);
    }

    /// Wake when `literal` may have become true.
    pub(crate) fn literal(&mut self, literal: impl Into<Literal>) {
        self.max(literal.into().subject());
    }

    pub(crate) fn backtracking(&mut self) {
        self.subscriptions.to_backtracking.push(self.propagator);
    }

    /// Offer advice when the search is about to decide on `x`.
    pub(crate) fn advising(&mut self, x: IntVar) {
        self.subscriptions.adviser[x.variable()] = Some(self.propagator);
    }
}

/// What a running propagator may do: read the domains, and infer with a reason.
///
/// An inference returns whether it changed anything. One that would empty an optional variable makes
/// it absent instead.
pub(crate) struct Context<'a> {
    pub(super) domains: &'a mut Domains,
    pub(super) propagator: u32,
    pub(super) work: u64,
}

impl Context<'_> {
    /// Infers `literal`, to be explained on demand with the help of `note`.
    #[inline]
    pub(crate) fn infer(&mut self, literal: impl Into<Literal>, note: u64) -> Result<bool, Conflict> {
        self.domains.set(literal.into(), Reason::Lazy { propagator: self.propagator, note })
    }

    /// Infers `literal` from premises that are cheaper to store now than to find again.
    #[inline]
    pub(crate) fn infer_from(
        &mut self,
        literal: impl Into<Literal>,
        premises: impl IntoIterator<Item = Literal>,
    ) -> Result<bool, Conflict> {
        let literal = literal.into();
        if self.is_true(literal) || self.is_false(self.presence(literal.subject())) {
            return Ok(false);
        }
        let reason = self.domains.store(premises);
        self.domains.set(literal, reason)
    }

    /// Reports a conflict, to be explained on demand as an inference of a false literal.
    pub(crate) fn fail(&mut self, note: u64) -> Result<(), Conflict> {
        self.infer(Literal::FALSE, note).map(drop)
    }

    /// Reports that the premises cannot all hold.
    pub(crate) fn fail_from(&mut self, premises: impl IntoIterator<Item = Literal>) -> Result<(), Conflict> {
        self.infer_from(Literal::FALSE, premises).map(drop)
    }

    /// The note with which this propagator inferred `event`, if it did.
    #[inline]
    pub(crate) fn own_note(&self, event: &Event) -> Option<u64> {
        match event.reason {
            Reason::Lazy { propagator, note } if propagator == self.propagator => Some(note),
            _ => None,
        }
    }

    /// Accounts for this run's effort, in units of roughly ten nanoseconds.
    #[inline]
    pub(crate) fn spend(&mut self, work: usize) {
        self.work += work as u64;
    }
}

impl Deref for Context<'_> {
    type Target = Domains;

    #[inline]
    fn deref(&self) -> &Domains {
        self.domains
    }
}

impl Bounds for Context<'_> {
    #[inline]
    fn upper(&self, signed: Signed) -> i64 {
        self.domains.upper(signed)
    }
}
