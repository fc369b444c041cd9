//! From a week to checked timetables.

use super::model::WeeklyModel;
use super::{Conflict, Problem, Schedule, Session, Terms, check, conflict};
use crate::search::{Record, Run};
use crate::{InternalError, Search, SolveError};

/// No session is nearer to its window than inside it.
const TRIVIAL_BOUND: i64 = 0;

/// A timetable that the checker has passed. Its objective is the minutes outside the windows.
pub type Solution = crate::Solution<Schedule, Terms>;

/// The state of a search whose timetable or bound has improved.
pub type Progress<'a> = crate::Progress<'a, Solution>;

/// The result of a search.
pub type Outcome = crate::Outcome<Solution, Conflict>;

/// A search for the timetable that is nearest to the preferred hours.
#[derive(Clone, Debug)]
#[must_use = "a solver does nothing until `solve` is called"]
pub struct Solver<'a> {
    problem: &'a Problem,
    search: Search,
    warm_start: Option<Schedule>,
}

impl<'a> Solver<'a> {
    /// A search of the whole department, on all cores and with no limit.
    pub fn new(problem: &'a Problem) -> Self {
        Self { problem, search: Search::default(), warm_start: None }
    }

    /// Sets the method, the limits, the threads and the seed.
    pub fn search(self, search: Search) -> Self {
        Self { search, ..self }
    }

    /// Makes the result at least as good as `schedule`, if that is valid. If not, it is ignored.
    pub fn warm_start(self, schedule: &Schedule) -> Self {
        let with_end = |session: &Session| {
            let minutes = self.problem.patients[session.patient - 1].minutes;
            Session { end: Some(session.start + minutes), ..*session }
        };
        let is_valid = check(self.problem, schedule).is_valid();
        Self { warm_start: is_valid.then(|| schedule.sessions().iter().map(with_end).collect()), ..self }
    }

    /// Searches until there is a proof, a limit is reached or the search is cancelled.
    pub fn solve(self) -> Result<Outcome, SolveError> {
        self.solve_with(|_| {})
    }

    /// Like [`solve`](Self::solve), and tells `listener` of improvements while the search goes on.
    ///
    /// It hears of the first timetable at once, then about ten times a second at most, and last of the result.
    pub fn solve_with(self, listener: impl FnMut(Progress)) -> Result<Outcome, SolveError> {
        let (problem, run) = (self.problem, Run::begin(&self.search));
        let mut record = Record::new(TRIVIAL_BOUND, |schedule| certify(problem, schedule), listener);
        let model = WeeklyModel::new(problem, self.warm_start.as_ref().unwrap_or(&Schedule::default()));
        if let Some(warm_start) = self.warm_start {
            record.begin_with(warm_start)?;
        }
        let outcome = record.follow(&run, model.model(), |found| model.decode(found))?;
        outcome.map_or_else(|| conflict::isolate(problem, &run).map(Outcome::infeasible), Ok)
    }
}

fn certify(problem: &Problem, schedule: Schedule) -> Result<Solution, InternalError> {
    let report = check(problem, &schedule);
    match report.breaches.first() {
        Some(breach) => Err(InternalError::invalid_schedule(breach)),
        None => Ok(Solution::new(schedule, report.terms, report.terms.minutes_outside)),
    }
}
