//! From a week to checked timetables.

use std::path::Path;

use super::model::WeeklyModel;
use super::{Breach, Conflict, Problem, Schedule, Terms, check, conflict, warm_start};
use crate::search::{Record, Run, Sealed, Solvable};
use crate::{InputError, SolveError};

/// No session is nearer to its window than inside it.
const TRIVIAL_BOUND: i64 = 0;

/// A timetable that the checker has passed. Its objective is the minutes outside the windows.
pub type Solution = crate::Solution<Schedule, Terms>;

/// The state of a search whose timetable or bound has improved.
pub type Progress<'a> = crate::Progress<'a, Solution>;

/// The result of a search.
pub type Outcome = crate::Outcome<Solution, Conflict>;

/// A search for the timetable that is nearest to the preferred hours.
pub type Solver<'a> = crate::Solver<'a, Problem>;

/// An earlier timetable, cut down to patients who keep every rule among themselves.
pub type WarmStart<'a> = crate::WarmStart<'a, Problem>;

impl Sealed for Problem {}

impl Solvable for Problem {
    type Schedule = Schedule;
    type Terms = Terms;
    type Breach = Breach;
    type Conflict = Conflict;
    type Goal = ();

    fn read_start(&self, path: &Path) -> Result<Schedule, InputError> {
        Schedule::read(path)
    }

    fn salvage(&self, schedule: &Schedule) -> WarmStart<'_> {
        warm_start::salvage(self, schedule)
    }

    fn solve(solver: Solver<'_>, listener: &mut dyn FnMut(Progress)) -> Result<Outcome, SolveError> {
        let Solver { problem, search, warm_start, .. } = solver;
        let run = Run::begin(&search);
        let certify = |schedule| Solution::certified(check(problem, &schedule), schedule, Terms::objective);
        let mut record = Record::new(TRIVIAL_BOUND, &certify, listener);
        record.begin_if_valid(warm_start.as_ref())?;
        let model = WeeklyModel::new(problem, &warm_start.map(|start| start.usable).unwrap_or_default());
        let outcome = record.follow(&run, model.model(), |found| model.decode(found))?;
        outcome.map_or_else(|| conflict::isolate(problem, &run).map(Outcome::infeasible), Ok)
    }
}
