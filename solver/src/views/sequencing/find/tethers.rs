//! The costs of straying from a free variable by more than some tolerance.

use std::ops::Range;

use super::{Draft, Source};
use crate::base::variable::IntVar;
use crate::model::Constraint;
use crate::views::sequencing::formulas::Formula;
use crate::views::sequencing::{End, FAR, Pull, Tether};

type Anchors = Vec<(IntVar, Range<i64>)>;

impl Draft<'_> {
    /// Every variable that follows from more than one interval or peak must be the excess of a tether.
    pub(super) fn find_tethers(&self) -> Option<(Anchors, Vec<Tether>)> {
        let anchors: Vec<usize> =
            (1..self.sources.len()).filter(|&x| self.sources[x] == Some(Source::Anchor(x))).collect();
        anchors.iter().all(|&anchor| self.weights[anchor] == 0).then_some(())?;
        let shared =
            self.formulas.iter().filter(|own| !matches!(own.1, Source::Interval(_) | Source::Peak(_)));
        let tethers = shared.map(|(formula, _)| self.as_tether(formula, &anchors)).collect::<Option<_>>()?;
        let range = |x: usize| (IntVar::new(x), self.model.domains[x].min..self.model.domains[x].max + 1);
        Some((anchors.into_iter().map(range).collect(), tethers))
    }

    /// The formula's variable must be at least the difference of an anchor and one other end, either way round.
    fn as_tether(&self, formula: &Formula, anchors: &[usize]) -> Option<Tether> {
        let excess = formula.variable.filter(|_| formula.is_best_low)?;
        let least = self.model.domains[excess].min;
        let (mut ends, mut pull) = (None, Pull { first: -FAR, last: FAR, weight: self.weights[excess] });
        for &at in &formula.constraints {
            let mut line = match &self.model.constraints[at] {
                Constraint::Linear { excess, conditions } if conditions.is_empty() => excess.clone(),
                Constraint::Precedence { before, after, conditions } if conditions.is_empty() => {
                    *before - *after
                }
                _ => return None,
            } + IntVar::new(excess);
            line.merge_terms();
            let as_anchor = |x: IntVar| anchors.binary_search(&x.variable()).ok();
            line.terms.sort_by_key(|&(_, x)| (as_anchor(x).is_none(), x.variable()));
            let (sign, anchor, (end, offset)) = match line.terms[..] {
                [(sign @ (1 | -1), anchor)] => (sign, anchor, (End::Zero, 0)),
                [(sign @ (1 | -1), anchor), (opposite, x)] if opposite == -sign => (
                    sign,
                    anchor,
                    as_anchor(x).map(|other| (End::Anchor(other), 0)).or_else(|| self.as_end(x))?,
                ),
                _ => return None,
            };
            let own = (as_anchor(anchor)?, end);
            (*ends.get_or_insert(own) == own).then_some(())?;
            if sign == 1 {
                pull.first = pull.first.max(line.constant - least - offset);
            } else {
                pull.last = pull.last.min(least - line.constant - offset);
            }
        }
        ends.map(|(anchor, end)| Tether { anchor, end, pull })
    }

    /// With how far `time` is after the start.
    fn as_end(&self, time: IntVar) -> Option<(End, i64)> {
        let (interval, starts) = self.as_starts(time)?;
        self.is_plain(interval).then(|| (End::Task(interval), starts[0].1))
    }
}
