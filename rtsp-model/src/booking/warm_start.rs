//! Saving what can be saved of an earlier schedule.

use std::path::Path;

use fractio_solver::ip::Hints;

use super::integer_program::read_solution;
use super::{Problem, Schedule, WarmStart, check};
use crate::InputError;
use crate::input::table;
use crate::search::without_culprits;

pub(super) fn salvage<'a>(problem: &'a Problem, schedule: &Schedule) -> WarmStart<'a> {
    let faults = check(problem, schedule).breaches;
    let rows = without_culprits(
        schedule.appointments().to_vec(),
        |row| row.course,
        faults.clone(),
        |rows| check(problem, &rows.iter().copied().collect()).breaches,
    );
    let kept = rows.iter().filter(|row| row.fraction == 1).count();
    WarmStart { problem, usable: rows.into_iter().collect(), kept, faults }
}

/// Reads a schedule's file, or an IP solver's solution.
pub(super) fn read(problem: &Problem, path: &Path) -> Result<Schedule, InputError> {
    // A solver that found nothing writes a file that only its extension gives away.
    let is_sol = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("sol"));
    table::parse_file(path, |text| {
        if is_sol || Hints::are_in(text) { read_solution(problem, text) } else { Schedule::from_csv(text) }
    })
}
