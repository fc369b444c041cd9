//! Saving what can be saved of an earlier schedule.

use std::collections::BTreeSet;

use super::schedule::Visits;
use super::{Breach, Problem, Schedule, check};

/// An earlier schedule, cut down to the tasks or whole therapies that keep every rule among themselves.
#[derive(Clone, Debug)]
pub struct WarmStart<'a> {
    pub(super) problem: &'a Problem,
    pub(super) usable: Visits,
    faults: Vec<Breach>,
}

impl<'a> WarmStart<'a> {
    /// Checks `schedule`, and gives up whatever is at fault.
    pub fn new(problem: &'a Problem, schedule: &Schedule) -> Self {
        let faults = check(problem, schedule).breaches;
        let culprits: BTreeSet<_> = faults.iter().map(|breach| breach.tasks[0].clone()).collect();
        let own = problem.ids().into_iter().zip(schedule.visits(problem));
        let usable =
            own.map(|(id, visits)| if culprits.contains(id) { Vec::new() } else { visits }).collect();
        Self { problem, usable, faults }
    }

    /// Everything that was wrong with the schedule. If nothing was, a search can only improve on it.
    pub fn faults(&self) -> &[Breach] {
        &self.faults
    }

    /// The number of tasks or therapies that were kept.
    pub fn usable_tasks(&self) -> usize {
        self.usable.iter().filter(|visits| !visits.is_empty()).count()
    }
}
