//! What each task costs on its own.

use std::ops::RangeInclusive;

use super::{Draft, Source, is_present};
use crate::base::jagged::Jagged;
use crate::base::variable::IntVar;
use crate::model::Constraint;
use crate::views::sequencing::curve::{Curve, Piece};
use crate::views::sequencing::formulas::{Probe, Ray};

/// A cost that changes its slope more often than this is not worth listing.
const MAX_PIECES: usize = 1 << 16;

/// The most pieces of all tasks, and how many more for each constraint and each entry of an array.
const ALL_PIECES: (usize, usize) = (1 << 21, 4);

impl Draft<'_> {
    /// Gives each task its curve. Returns what each interval costs if it is absent.
    pub(super) fn trace_costs(&mut self) -> Option<Vec<i64>> {
        let owner = |source: Option<Source>| match source {
            Some(Source::Interval(interval)) => Some(interval),
            _ => None,
        };
        let formulas = self.formulas.iter().filter_map(|(own, source)| Some((owner(Some(*source))?, own)));
        let formulas = Jagged::new(self.intervals.len(), formulas);
        let terms = (1..self.weights.len())
            .filter(|&x| self.weights[x] != 0 && !self.is_switch[x])
            .filter_map(|x| Some((owner(self.sources[x])?, (self.weights[x], IntVar::new(x)))));
        let terms = Jagged::new(self.intervals.len(), terms);
        // `None` where the interval breaks a constraint.
        let cost = |probe: &mut Probe<'_>, interval: usize| {
            let holds = formulas[interval].iter().all(|formula| probe.derive(formula));
            holds.then(|| probe.sum(terms[interval].iter().copied()))
        };

        let stated = self.model.constraints.iter().map(|constraint| match constraint {
            Constraint::Element { array, .. } => array.len(),
            _ => 1,
        });
        let mut pieces_left = ALL_PIECES.0 + ALL_PIECES.1 * stated.sum::<usize>();
        let mut probe = Probe::new(self.model);
        for (at, task) in self.tasks.iter_mut().enumerate() {
            let starts = self.model.min_of(task.interval.start)..=self.model.max_of(task.interval.start);
            task.cost = trace(&mut probe, starts, |probe, start| {
                probe.place(task, start).then_some(())?;
                let own = cost(probe, at)?;
                self.masters[at].map_or(Some(own), |master| Some(own.plus(1, cost(probe, master)?)))
            })?;
            pieces_left = pieces_left.checked_sub(task.cost.pieces().len())?;
        }

        let mut absence_costs = vec![0; self.intervals.len()];
        for (at, &interval) in self.intervals.iter().enumerate().filter(|(_, own)| !is_present(own)) {
            probe.omit(interval);
            absence_costs[at] = cost(&mut probe, at)?.value;
        }
        self.is_exact &= probe.is_exact;
        Some(absence_costs)
    }
}

/// The curve of `cost`, which is asked once for each piece and gives `None` for a forbidden time.
pub(super) fn trace(
    probe: &mut Probe<'_>,
    times: RangeInclusive<i64>,
    cost: impl Fn(&mut Probe<'_>, Ray) -> Option<Ray>,
) -> Option<Curve> {
    let ((mut first, last), mut pieces) = (times.into_inner(), Vec::new());
    for _ in 0..=MAX_PIECES {
        if first > last {
            return Curve::new(pieces);
        }
        probe.reach = last - first;
        if let Some(Ray { value, slope }) = cost(probe, Ray { value: first, slope: 1 }) {
            let slope = if probe.reach > 0 { slope } else { 0 };
            pieces.push(Piece { first, last: first + probe.reach, value, slope });
        }
        first += probe.reach + 1;
    }
    None
}
