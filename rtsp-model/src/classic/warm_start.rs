//! Saving what can be saved of an earlier schedule.

use std::collections::BTreeSet;

use super::{Placement, Problem, Schedule, WarmStart, check};

pub(super) fn salvage<'a>(problem: &'a Problem, schedule: &Schedule) -> WarmStart<'a> {
    let faults = check(problem, schedule).breaches;
    let culprits: BTreeSet<_> = faults.iter().map(|breach| breach.ids()[0]).collect();
    let with_end = |placement: &Placement| {
        let duration = problem.tasks()[placement.task].duration_on(placement.machine);
        Placement { end: duration.map(|duration| placement.start + duration), ..*placement }
    };
    let sound = schedule.placements().iter().filter(|placement| !culprits.contains(&placement.task));
    let usable: Schedule = sound.map(with_end).collect();
    WarmStart { problem, kept: usable.placements().len(), usable, faults }
}
