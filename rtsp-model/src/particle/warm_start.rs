//! Saving what can be saved of an earlier schedule.

use std::collections::BTreeSet;

use super::{Kind, Problem, Schedule, WarmStart, check};

pub(super) fn salvage<'a>(problem: &'a Problem, schedule: &Schedule) -> WarmStart<'a> {
    let faults = check(problem, schedule).breaches;
    let culprits: BTreeSet<&str> = faults.iter().map(|breach| breach.ids()[0].as_str()).collect();
    let own = problem.ids().into_iter().zip(schedule.visits(problem));
    let visits =
        Vec::from_iter(own.map(|(id, visits)| if culprits.contains(id) { Vec::new() } else { visits }));
    let kept = visits.iter().filter(|visits| !visits.is_empty()).count();
    WarmStart { problem, usable: Schedule::of(problem, &visits), kept, faults }
}

/// Whether what is usable is a valid schedule by itself.
pub(super) fn is_whole(WarmStart { problem, kept, .. }: &WarmStart) -> bool {
    problem.kind == Kind::Prize || *kept == problem.ids().len()
}
