//! Saving what can be saved of an earlier schedule.

use super::days::{LAST_DAY, Placement};
use super::{Appointment, Problem, Schedule, WarmStart, check};
use crate::search::without_culprits;

pub(super) fn salvage<'a>(problem: &'a Problem, schedule: &Schedule) -> WarmStart<'a> {
    let breaches_of = |rows: &[Appointment]| check(problem, &rows.iter().copied().collect()).breaches;
    let is_new = |a: &&Appointment| problem.courses().get(a.course).is_some_and(|course| course.is_new());
    let new = schedule.appointments().iter().filter(is_new).filter(|a| a.day <= LAST_DAY);
    let rows = Vec::from_iter(new.map(|&appointment| Appointment { block: None, ..appointment }));
    let breaches = breaches_of(&rows);
    let rows = without_culprits(rows, |row| row.course, breaches, breaches_of);

    let kept = rows.iter().filter(|row| row.fraction == 1).count();
    let faults = check(problem, schedule).breaches;
    let is_whole = faults.is_empty() && schedule.has_times() && kept == problem.new_courses().count();
    let usable = if is_whole { schedule.clone() } else { rows.into_iter().collect() };
    WarmStart { problem, usable, kept, faults }
}

/// By new course: its days and linacs in what is `usable`.
pub(super) fn placements(problem: &Problem, usable: &Schedule) -> Vec<Option<Placement>> {
    let placement = |(course, _)| {
        let appointments = usable.course(course);
        Some(Placement {
            start: appointments.first()?.day,
            linacs: appointments.iter().map(|a| a.linac).collect(),
        })
    };
    problem.new_courses().map(placement).collect()
}
