//! From a problem to checked schedules.

use super::model::ClassicModel;
use super::{Problem, Schedule, Terms, WarmStart, check};
use crate::search::{Record, Run};
use crate::{InternalError, Search, SolveError};

/// No task ends earlier.
const TRIVIAL_BOUND: i64 = 0;

/// A schedule that the checker has passed. Its objective is its makespan.
pub type Solution = crate::Solution<Schedule, Terms>;

/// The state of a search whose schedule or bound has improved.
pub type Progress<'a> = crate::Progress<'a, Solution>;

/// The result of a search, which is never that the problem is infeasible.
pub type Outcome = crate::Outcome<Solution>;

/// A search for the shortest schedule of a problem.
#[derive(Clone, Debug)]
#[must_use = "a solver does nothing until `solve` is called"]
pub struct Solver<'a> {
    problem: &'a Problem,
    search: Search,
    warm_start: Option<WarmStart<'a>>,
}

impl<'a> Solver<'a> {
    /// A search on all cores and with no limit.
    pub fn new(problem: &'a Problem) -> Self {
        Self { problem, search: Search::default(), warm_start: None }
    }

    /// A search of the warm start's problem that begins with what is usable of its schedule.
    ///
    /// If that schedule was valid, the result is at least as good, however soon the search stops.
    pub fn from_warm_start(warm_start: WarmStart<'a>) -> Self {
        let problem = warm_start.problem();
        Self { warm_start: Some(warm_start), ..Self::new(problem) }
    }

    /// Sets the method, the limits, the threads and the seed.
    pub fn search(self, search: Search) -> Self {
        Self { search, ..self }
    }

    /// Searches until there is a proof, a limit is reached or the search is cancelled.
    pub fn solve(self) -> Result<Outcome, SolveError> {
        self.solve_with(|_| {})
    }

    /// Like [`solve`](Self::solve), and tells `listener` of improvements while the search goes on.
    ///
    /// It hears of the first schedule at once, then about ten times a second at most, and last of the result.
    pub fn solve_with(self, listener: impl FnMut(Progress)) -> Result<Outcome, SolveError> {
        let run = Run::begin(&self.search);
        let mut record = Record::new(TRIVIAL_BOUND, |schedule| certify(self.problem, schedule), listener);
        let mut model = ClassicModel::new(self.problem);
        if let Some(warm_start) = &self.warm_start {
            model.hint(warm_start.usable());
            if warm_start.faults().is_empty() {
                record.begin_with(warm_start.usable().clone())?;
            }
        }
        let outcome = record.follow(&run, model.model(), |found| model.decode(found))?;
        Ok(outcome.ok_or_else(InternalError::false_infeasibility)?)
    }
}

fn certify(problem: &Problem, schedule: Schedule) -> Result<Solution, InternalError> {
    let report = check(problem, &schedule);
    match report.breaches.first() {
        Some(breach) => Err(InternalError::invalid_schedule(breach)),
        None => Ok(Solution::new(schedule, report.terms, report.terms.makespan)),
    }
}
