//! From a problem to checked schedules.

use std::path::Path;

use super::model::ClassicModel;
use super::{Breach, Problem, Schedule, Terms, check, warm_start};
use crate::search::{Record, Run, Sealed, Solvable};
use crate::{InputError, InternalError, NoConflict, SolveError};

/// No task ends earlier.
const TRIVIAL_BOUND: i64 = 0;

/// A schedule that the checker has passed. Its objective is its makespan.
pub type Solution = crate::Solution<Schedule, Terms>;

/// The state of a search whose schedule or bound has improved.
pub type Progress<'a> = crate::Progress<'a, Solution>;

/// The result of a search, which is never that the problem is infeasible.
pub type Outcome = crate::Outcome<Solution>;

/// A search for the shortest schedule of a problem.
pub type Solver<'a> = crate::Solver<'a, Problem>;

/// An earlier schedule, cut down to tasks that keep every rule among themselves.
pub type WarmStart<'a> = crate::WarmStart<'a, Problem>;

impl Sealed for Problem {}

impl Solvable for Problem {
    type Schedule = Schedule;
    type Terms = Terms;
    type Breach = Breach;
    type Conflict = NoConflict;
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
        let mut model = ClassicModel::new(problem);
        if let Some(warm_start) = &warm_start {
            model.hint(warm_start.usable());
        }
        let outcome = record.follow(&run, model.model(), |found| model.decode(found))?;
        Ok(outcome.ok_or_else(InternalError::false_infeasibility)?)
    }
}
