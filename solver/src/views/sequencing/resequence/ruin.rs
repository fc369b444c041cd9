//! The ways of choosing what to take out of a layout.

use std::ops::Range;

use rand::Rng;
use rand::seq::IndexedRandom;

use super::refill::Site;
use crate::views::sequencing::Unit;

/// How often to draw for a rival that is likely to give way, before taking any.
const DRAWS: usize = 4;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Neighbourhood {
    /// Tasks next to each other in one sequence.
    Stretch,
    /// Tasks anywhere in one sequence.
    Scatter,
    /// Whole series and jobs that are next to each other, or could be.
    Neighbours,
    /// Whole series and jobs that share a sequence, or could.
    Rivals,
}

impl Neighbourhood {
    pub(super) fn takes_whole_units(self) -> bool {
        matches!(self, Self::Neighbours | Self::Rivals)
    }
}

#[derive(Default)]
pub(super) struct Ruin {
    /// The first is the seed.
    pub(super) units: Vec<Unit>,
    /// The tasks that were taken out, each with its start.
    pub(super) tasks: Vec<(usize, i64)>,
}

impl Ruin {
    /// Takes out up to `size` units around the task `seed`, which is placed.
    pub(super) fn around(
        &mut self,
        site: &mut Site<'_>,
        seed: usize,
        kind: Neighbourhood,
        size: usize,
        period: &Range<i64>,
    ) {
        let view = site.view;
        let unit = |task| if kind.takes_whole_units() { view.unit_of(task) } else { Unit::Task(task) };
        let time = site.layout.start(seed).unwrap_or(view.tasks[seed].cost.first());
        self.begin(site, unit(seed));
        for _ in 1..size {
            let draw = |site: &mut Site<'_>| {
                let &(origin, time) = self.tasks.choose(site.random).unwrap_or(&(seed, time));
                let track = view.tasks[*view.tasks_of(&unit(origin)).choose(site.random)?].track;
                match kind {
                    Neighbourhood::Stretch | Neighbourhood::Neighbours => near(site, track, time),
                    Neighbourhood::Scatter | Neighbourhood::Rivals => within(site, track, period),
                }
            };
            // A task that pays much more for moving than the seed does would only return to its place.
            let is_likely = |&task: &usize| {
                view.tasks[task].cost.steepness() <= 2 * view.tasks[seed].cost.steepness().max(view.grain)
                    && !(kind.takes_whole_units() && unit(task) == Unit::Task(task))
            };
            let rival = (1..DRAWS).filter_map(|_| draw(site)).find(is_likely).or_else(|| draw(site));
            rival.into_iter().for_each(|rival| self.take(site, unit(rival)));
        }
    }

    /// Takes out up to `size` tasks and jobs that may be in the way of `missing`, which is not placed.
    pub(super) fn in_the_way_of(&mut self, site: &mut Site<'_>, missing: Unit, size: usize) {
        let view = site.view;
        self.begin(site, missing);
        let Some(&task) = view.tasks_of(&missing).choose(site.random) else { return };
        for _ in 0..size {
            let partner = view.links[task].choose(site.random).map(|link| link.other);
            let rival = match site.random.random_range(0..4) {
                0 if partner.is_some() => partner,
                1 if partner.is_some() => {
                    partner.and_then(|own| within(site, view.tasks[own].track, &view.horizon))
                }
                _ => within(site, view.tasks[task].track, &view.horizon),
            };
            if let Some(rival) = rival.filter(|&rival| site.layout.start(rival).is_some()) {
                self.take(site, view.tasks[rival].job.map_or(Unit::Task(rival), Unit::Job));
            }
        }
    }

    fn begin(&mut self, site: &mut Site<'_>, seed: Unit) {
        self.units.clear();
        self.tasks.clear();
        self.take(site, seed);
    }

    fn take(&mut self, site: &mut Site<'_>, unit: Unit) {
        self.units.push(unit);
        for &task in site.view.tasks_of(&unit) {
            self.tasks.extend(site.layout.start(task).map(|start| (task, start)));
            site.layout.set_start(task, None);
        }
        if let Unit::Job(job) = unit {
            site.layout.set_plan(job, None);
        }
    }
}

/// One of the tasks of a track that are nearest to `time`.
fn near(site: &mut Site<'_>, track: usize, time: i64) -> Option<usize> {
    let (sequence, position) = (&site.layout.sequences[track], site.layout.position(track, time));
    sequence[position.saturating_sub(2)..sequence.len().min(position + 2)].choose(site.random).copied()
}

/// Any task of a track that starts within `period`.
fn within(site: &mut Site<'_>, track: usize, period: &Range<i64>) -> Option<usize> {
    let positions = site.layout.position(track, period.start)..site.layout.position(track, period.end);
    site.layout.sequences[track][positions].choose(site.random).copied()
}
