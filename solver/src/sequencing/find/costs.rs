//! What each task costs on its own.

use super::{Draft, Source, is_present};
use crate::jagged::Jagged;
use crate::sequencing::curve::{Curve, Piece};
use crate::sequencing::formulas::{Probe, Ray};
use crate::variable::IntVar;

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

        let mut probe = Probe::new(self.model);
        for (at, task) in self.tasks.iter_mut().enumerate() {
            let (mut first, last) =
                (self.model.min_of(task.interval.start), self.model.max_of(task.interval.start));
            let mut pieces = Vec::new();
            while first <= last {
                probe.reach = last - first;
                if probe.place(task, Ray { value: first, slope: 1 })
                    && let Some(own) = cost(&mut probe, at)
                    && let Some(shared) =
                        self.masters[at].map_or(Some(Ray::flat(0)), |own| cost(&mut probe, own))
                {
                    let slope = if probe.reach > 0 { own.slope + shared.slope } else { 0 };
                    pieces.push(Piece {
                        first,
                        last: first + probe.reach,
                        value: own.value + shared.value,
                        slope,
                    });
                }
                first += probe.reach + 1;
            }
            task.cost = Curve::new(pieces)?;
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
