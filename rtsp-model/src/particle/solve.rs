//! From a problem to checked schedules.

use super::model::DayModel;
use super::problem::Work;
use super::schedule::Visits;
use super::{Conflict, Kind, Problem, Schedule, Terms, WarmStart, check, conflict, plan};
use crate::search::{Record, Run};
use crate::{InternalError, Search, SolveError};

/// A schedule that the checker has passed, with the terms that the checker counted.
pub type Solution = crate::Solution<Schedule, Terms>;

/// The state of a search whose schedule or bound has improved. For prizes, the bound is an upper one.
pub type Progress<'a> = crate::Progress<'a, Solution>;

/// The result of a search. For prizes, the bound is an upper one.
pub type Outcome = crate::Outcome<Solution, Conflict>;

/// The best schedule and the bound so far.
pub(super) type Standing<'a> = Record<
    Schedule,
    Terms,
    &'a dyn Fn(Schedule) -> Result<Solution, InternalError>,
    &'a mut dyn FnMut(Progress),
>;

/// A search for the best schedule of a problem.
#[derive(Clone, Debug)]
#[must_use = "a solver does nothing until `solve` is called"]
pub struct Solver<'a> {
    problem: &'a Problem,
    search: Search,
    warm_start: Option<Visits>,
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
        Self { warm_start: Some(warm_start.usable), ..Self::new(warm_start.problem) }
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
    pub fn solve_with(self, mut listener: impl FnMut(Progress)) -> Result<Outcome, SolveError> {
        let (problem, run) = (self.problem, Run::begin(&self.search));
        let certify = |schedule| certify(problem, schedule);
        let mut standing = Standing::new(trivial_bound(problem), &certify, &mut listener);
        if problem.kind == Kind::Prize {
            standing = standing.maximising();
        }
        let earlier = self.warm_start.as_ref().map(|visits| Schedule::of(problem, visits));
        if let Some(schedule) = earlier.filter(|schedule| check(problem, schedule).is_valid()) {
            standing.begin_with(schedule)?;
        }

        let known = self.warm_start.unwrap_or_default();
        let outcome = match &problem.work {
            Work::Day(day) => {
                let model = DayModel::new(problem, day, &known);
                standing.follow(&run, model.model(), |found| Schedule::of(problem, &model.decode(found)))?
            }
            Work::Plan(plan) => plan::solve(problem, plan, known, &run.share(1.0), standing)?,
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

fn certify(problem: &Problem, schedule: Schedule) -> Result<Solution, InternalError> {
    let report = check(problem, &schedule);
    let objective = report.terms.objective();
    match report.breaches.first() {
        Some(breach) => Err(InternalError::invalid_schedule(breach)),
        None => Ok(Solution::new(schedule, report.terms, objective)),
    }
}
