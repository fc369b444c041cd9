//! From a problem to checked schedules.

use std::path::Path;

use super::model::DayModel;
use super::problem::Work;
use super::{Breach, Conflict, Kind, Problem, Schedule, Terms, check, conflict, plan, warm_start};
use crate::search::{Record, Run, Sealed, Solvable};
use crate::{InputError, SolveError};

/// A schedule that the checker has passed, with the terms that the checker counted.
pub type Solution = crate::Solution<Schedule, Terms>;

/// The state of a search whose schedule or bound has improved. For prizes, the bound is an upper one.
pub type Progress<'a> = crate::Progress<'a, Solution>;

/// The result of a search. For prizes, the bound is an upper one.
pub type Outcome = crate::Outcome<Solution, Conflict>;

/// A search for the best schedule of a problem.
pub type Solver<'a> = crate::Solver<'a, Problem>;

/// An earlier schedule, cut down to the tasks or whole therapies that keep every rule among themselves.
pub type WarmStart<'a> = crate::WarmStart<'a, Problem>;

impl Sealed for Problem {}

impl Solvable for Problem {
    type Schedule = Schedule;
    type Terms = Terms;
    type Breach = Breach;
    type Conflict = Conflict;
    type Goal = ();

    fn read_start(&self, path: &Path) -> Result<Schedule, InputError> {
        Schedule::read(self, path)
    }

    fn salvage(&self, schedule: &Schedule) -> WarmStart<'_> {
        warm_start::salvage(self, schedule)
    }

    fn solve(solver: Solver<'_>, listener: &mut dyn FnMut(Progress)) -> Result<Outcome, SolveError> {
        let Solver { problem, search, warm_start, .. } = solver;
        let run = Run::begin(&search);
        let certify = |schedule| Solution::certified(check(problem, &schedule), schedule, Terms::objective);
        let mut record = Record::new(trivial_bound(problem), &certify, listener);
        if problem.kind == Kind::Prize {
            record = record.maximising();
        }
        let known = warm_start.as_ref().map(|start| start.usable().visits(problem)).unwrap_or_default();
        if let Some(whole) = warm_start.filter(warm_start::is_whole) {
            record.begin_with(whole.usable)?;
        }

        let outcome = match &problem.work {
            Work::Day(day) => {
                let model = DayModel::new(problem, day, &known);
                record.follow(&run, model.model(), |found| Schedule::of(problem, &model.decode(found)))?
            }
            Work::Plan(plan) => plan::solve(problem, plan, known, &run.share(1.0), record)?,
        };
        outcome.map_or_else(|| conflict::isolate(problem, &run).map(Outcome::infeasible), Ok)
    }
}

/// A bound that holds without any search.
fn trivial_bound(problem: &Problem) -> i64 {
    match &problem.work {
        Work::Day(day) if problem.kind == Kind::Prize => day.tasks.iter().map(|task| task.prize).sum(),
        Work::Day(_) => 0,
        Work::Plan(plan) => plan::trivial_bound(plan),
    }
}
