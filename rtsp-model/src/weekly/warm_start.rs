//! Saving what can be saved of an earlier timetable.

use std::collections::BTreeSet;

use super::{Problem, Schedule, Session, WarmStart, check};

pub(super) fn salvage<'a>(problem: &'a Problem, schedule: &Schedule) -> WarmStart<'a> {
    let faults = check(problem, schedule).breaches;
    let culprits: BTreeSet<_> = faults.iter().map(|breach| breach.ids()[0]).collect();
    let with_end = |session: &Session| Session {
        end: Some(session.start + problem.patients[session.patient - 1].minutes),
        ..*session
    };
    let sound = schedule.sessions().iter().filter(|session| !culprits.contains(&session.patient));
    let usable: Schedule = sound.map(with_end).collect();
    let kept = usable.sessions().chunk_by(|a, b| a.patient == b.patient).count();
    WarmStart { problem, usable, kept, faults }
}
