//! From a problem to checked schedules.

use super::model::BookingModel;
use super::{Breach, Problem, Schedule, Terms, WarmStart, Weights, check, conflict};
use crate::search::{Record, Run};
use crate::{InternalError, Search, SolveError};

/// No objective is lower: it is one plus costs that are never negative.
const TRIVIAL_BOUND: i64 = 1;

/// A schedule that the checker has passed, with the costs that the checker counted.
pub type Solution = crate::Solution<Schedule, Terms>;

/// The state of a search whose schedule or bound has improved.
pub type Progress<'a> = crate::Progress<'a, Solution>;

/// The result of a search. Its conflict names courses that cannot all be booked, and the rule in their way.
pub type Outcome = crate::Outcome<Solution, Breach>;

/// A search for the best schedule of a problem.
#[derive(Clone, Debug)]
#[must_use = "a solver does nothing until `solve` is called"]
pub struct Solver<'a> {
    problem: &'a Problem,
    weights: Weights,
    search: Search,
    warm_start: Option<WarmStart<'a>>,
}

impl<'a> Solver<'a> {
    /// A search with the default weights, on all cores and with no limit.
    pub fn new(problem: &'a Problem) -> Self {
        Self { problem, weights: Weights::default(), search: Search::default(), warm_start: None }
    }

    /// A search of the warm start's problem that begins with what is usable of its schedule.
    ///
    /// If that schedule was valid, the result is at least as good, however soon the search stops.
    pub fn from_warm_start(warm_start: WarmStart<'a>) -> Self {
        let problem = warm_start.problem();
        Self { warm_start: Some(warm_start), ..Self::new(problem) }
    }

    /// Sets the weights of the objective.
    pub fn weights(self, weights: Weights) -> Self {
        Self { weights, ..self }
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
        if let Some(conflict) = conflict::evident(self.problem).into_iter().next() {
            return Ok(Outcome::infeasible(conflict));
        }

        let certify = |schedule| certify(self.problem, &self.weights, schedule);
        let mut record = Record::new(TRIVIAL_BOUND, certify, listener);
        if let Some(warm_start) = self.warm_start.as_ref().filter(|warm_start| warm_start.faults().is_empty())
        {
            record.begin_with(warm_start.usable().clone())?;
        }

        let mut model = BookingModel::new(self.problem, &self.weights);
        if let Some(warm_start) = &self.warm_start {
            model.hint(warm_start.usable());
        }
        match record.follow(&run, model.model(), |found| model.decode(found))? {
            Some(outcome) => Ok(outcome),
            None => conflict::isolate(self.problem, (0..self.problem.courses().len()).collect(), &run)
                .map(Outcome::infeasible),
        }
    }
}

fn certify(problem: &Problem, weights: &Weights, schedule: Schedule) -> Result<Solution, InternalError> {
    let report = check(problem, &schedule);
    let objective = report.terms.objective(weights);
    match report.breaches.first() {
        Some(breach) => Err(InternalError::invalid_schedule(breach)),
        None => Ok(Solution::new(schedule, report.terms, objective)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::booking::{Appointment, Course, Department, Priority};

    #[test]
    fn only_a_valid_schedule_is_certified() {
        let department = Department::new(1, &[60], 3);
        let course = Course::new(&department, Priority::C, vec![20]);
        let problem = Problem::new(department, vec![course], Vec::new()).unwrap();
        let on_day = |day| {
            certify(&problem, &Weights::default(), [Appointment::new(0, 1, day, 0, 0)].into_iter().collect())
        };

        assert_eq!(on_day(1).unwrap().objective(), 101);
        assert!(on_day(3).unwrap_err().to_string().contains("breaks rule 1"));
    }
}
