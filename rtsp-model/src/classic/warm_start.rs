//! Saving what can be saved of an earlier schedule.

use std::collections::BTreeSet;

use super::{Breach, Placement, Problem, Schedule, check};

/// An earlier schedule, cut down to tasks that keep every rule among themselves.
#[derive(Clone, Debug)]
pub struct WarmStart<'a> {
    problem: &'a Problem,
    usable: Schedule,
    faults: Vec<Breach>,
}

impl<'a> WarmStart<'a> {
    /// Checks `schedule`, and gives up the tasks that are at fault.
    pub fn new(problem: &'a Problem, schedule: &Schedule) -> Self {
        let faults = check(problem, schedule).breaches;
        let culprits: BTreeSet<_> = faults.iter().map(|breach| breach.tasks()[0]).collect();
        let with_end = |placement: &Placement| {
            let duration = problem.tasks()[placement.task].duration_on(placement.machine);
            Placement { end: duration.map(|duration| placement.start + duration), ..*placement }
        };
        let kept = schedule.placements().iter().filter(|placement| !culprits.contains(&placement.task));
        Self { problem, usable: kept.map(with_end).collect(), faults }
    }

    /// Everything that was wrong with the schedule. If nothing was, a search can only improve on it.
    pub fn faults(&self) -> &[Breach] {
        &self.faults
    }

    /// The number of tasks that were kept.
    pub fn usable_tasks(&self) -> usize {
        self.usable.placements().len()
    }

    pub(super) fn problem(&self) -> &'a Problem {
        self.problem
    }

    pub(super) fn usable(&self) -> &Schedule {
        &self.usable
    }
}
