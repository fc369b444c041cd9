//! From a problem to checked schedules.

use std::path::Path;

use super::model::BookingModel;
use super::{Breach, Problem, Schedule, TRIVIAL_BOUND, Terms, Weights, check, conflict, warm_start};
use crate::search::{Record, Run, Sealed, Solvable};
use crate::{InputError, InternalError, SolveError};

/// A schedule that the checker has passed, with the costs that the checker counted.
pub type Solution = crate::Solution<Schedule, Terms>;

/// The state of a search whose schedule or bound has improved.
pub type Progress<'a> = crate::Progress<'a, Solution>;

/// The result of a search. Its conflict names courses that cannot all be booked, and the rule in their way.
pub type Outcome = crate::Outcome<Solution, Breach>;

/// A search for the best schedule of a problem.
pub type Solver<'a> = crate::Solver<'a, Problem>;

/// An earlier schedule, cut down to whole courses. Its file may also be an IP solver's solution of what
/// [`formulate`](super::formulate) gave.
pub type WarmStart<'a> = crate::WarmStart<'a, Problem>;

impl Solver<'_> {
    /// Sets the weights of the objective.
    pub fn weights(self, weights: Weights) -> Self {
        Self { goal: weights, ..self }
    }
}

impl Sealed for Problem {}

impl Solvable for Problem {
    type Schedule = Schedule;
    type Terms = Terms;
    type Breach = Breach;
    type Conflict = Breach;
    type Goal = Weights;

    fn read_start(&self, path: &Path) -> Result<Schedule, InputError> {
        warm_start::read(self, path)
    }

    fn salvage(&self, schedule: &Schedule) -> WarmStart<'_> {
        warm_start::salvage(self, schedule)
    }

    fn solve(solver: Solver<'_>, listener: &mut dyn FnMut(Progress)) -> Result<Outcome, SolveError> {
        let Solver { problem, goal: weights, search, warm_start } = solver;
        let run = Run::begin(&search);
        if let Some(conflict) = conflict::evident(problem).into_iter().next() {
            return Ok(Outcome::infeasible(conflict));
        }

        let certify = |schedule| certify(problem, &weights, schedule);
        let mut record = Record::new(TRIVIAL_BOUND, &certify, listener);
        record.begin_if_valid(warm_start.as_ref())?;

        let Some(mut model) = BookingModel::in_time(problem, &weights, &run) else {
            return Ok(record.into_outcome());
        };
        if let Some(warm_start) = &warm_start {
            model.hint(warm_start.usable());
        }
        match record.follow(&run, model.model(), |found| model.decode(found))? {
            Some(outcome) => Ok(outcome),
            None => conflict::isolate(problem, (0..problem.courses().len()).collect(), &run)
                .map(Outcome::infeasible),
        }
    }
}

fn certify(problem: &Problem, weights: &Weights, schedule: Schedule) -> Result<Solution, InternalError> {
    Solution::certified(check(problem, &schedule), schedule, |terms| terms.objective(weights))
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
