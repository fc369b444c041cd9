//! The costs of the latest of several times.

use super::costs::trace;
use super::tracks::Resource;
use super::{Draft, Source};
use crate::base::jagged::Jagged;
use crate::base::variable::IntVar;
use crate::model::Constraint;
use crate::views::sequencing::formulas::{Formula, Probe};
use crate::views::sequencing::{FAR, Peak, Use};

/// A peak whose cost is not known yet.
#[derive(Clone)]
pub(super) struct Outline {
    peak: IntVar,
    /// The earliest that it can be.
    first: i64,
    operands: Vec<(usize, i64)>,
}

impl Draft<'_> {
    /// Takes in a variable that `constraints` make the latest of some times, or no earlier than any.
    pub(super) fn add_peak(&mut self, variable: usize, constraints: &[usize]) -> bool {
        let (checks, definition): (Vec<usize>, Vec<usize>) =
            constraints.iter().partition(|&&at| self.variables[at].len() == 1);
        let Some(outline) = self.outline(IntVar::new(variable), &definition) else { return false };
        self.peaks.push(outline);
        let formula = |variable, constraints| Formula { variable, constraints, is_best_low: false };
        self.formulas.push((formula(Some(variable), definition), Source::Peak(variable)));
        self.formulas.push((formula(None, checks), Source::Peak(variable)));
        true
    }

    fn outline(&self, peak: IntVar, definition: &[usize]) -> Option<Outline> {
        let (mut first, mut operands) = (self.model.min_of(peak), Vec::new());
        for &at in definition {
            let (target, times) = match &self.model.constraints[at] {
                Constraint::Maximum { target, operands } if definition.len() == 1 => (*target, &operands[..]),
                Constraint::Precedence { before, after, conditions } if conditions.is_empty() => {
                    (*after, std::slice::from_ref(before))
                }
                _ => return None,
            };
            (target.signed == peak.signed).then_some(())?;
            for time in times.iter().map(|&time| time - target.offset) {
                match time.as_constant() {
                    Some(constant) => first = first.max(constant),
                    None => operands.extend(self.as_starts(time)?.1),
                }
            }
        }
        operands.sort_unstable_by_key(|&(task, offset)| (task, -offset));
        operands.dedup_by_key(|&mut (task, _)| task);
        Some(Outline { peak, first, operands })
    }

    /// `None` unless each peak costs more the later it is.
    pub(super) fn trace_peaks(&mut self, resources: &[Resource]) -> Option<Vec<Peak>> {
        let (model, count) = (self.model, self.sources.len());
        let owner = |source| if let Some(Source::Peak(peak)) = source { Some(peak) } else { None };
        let followers = self.formulas.iter().filter_map(|(formula, source)| {
            owner(Some(*source)).filter(|&peak| formula.variable != Some(peak)).map(|peak| (peak, formula))
        });
        let formulas = Jagged::new(count, followers);
        let terms =
            (1..count).filter_map(|x| Some((owner(self.sources[x])?, (self.weights[x], IntVar::new(x)))));
        let terms = Jagged::new(count, terms);
        let uses = resources.iter().filter(|own| own.uses.len() > 1).flat_map(|own| own.uses.first());
        let first_uses = Jagged::new(self.tasks.len(), uses.map(|&(task, own)| (task, own.track)));

        let (mut probe, mut peaks) = (Probe::new(model), Vec::new());
        let mut is_closed = vec![false; resources.len()];
        for Outline { peak, first, operands } in std::mem::take(&mut self.peaks) {
            let variable = peak.variable();
            let times = operands.iter().map(|&(task, offset)| self.tasks[task].cost.last() + offset);
            let last = times.fold(first, i64::max);
            // A peak that is only no earlier than its operands may lie later than any, where it must not be better off.
            let cost = trace(&mut probe, first..=model.max_of(peak), |probe, time| {
                let holds =
                    probe.assign(peak, time) && formulas[variable].iter().all(|own| probe.derive(own));
                holds.then(|| probe.sum(terms[variable].iter().copied()))
            })?;
            (cost.first() == first && cost.is_regular() && !cost.has_holes()).then_some(())?;
            let cost = cost.without(last + 1..i64::MAX)?;
            let tracks = operands.iter().flat_map(|&(task, _)| &first_uses[task]);
            let closes = tracks.filter_map(|&track| {
                let tail = tail(&operands, &resources[track]).filter(|_| !is_closed[track])?;
                is_closed[track] = true;
                Some(Use { track, from: -tail, until: FAR })
            });
            peaks.push(Peak { closes: closes.collect(), operands, cost });
        }
        self.is_exact &= probe.is_exact;
        Some(peaks)
    }
}

/// The least time from the end of a use of the resource to the peak, if all its tasks are operands.
fn tail(operands: &[(usize, i64)], resource: &Resource) -> Option<i64> {
    resource.uses.iter().try_fold(FAR, |least, &(task, own)| {
        let at = operands.binary_search_by_key(&task, |&(task, _)| task).ok()?;
        Some(least.min(operands[at].1 - own.until))
    })
}
