//! From a problem to checked schedules.

use super::model::BookingModel;
use super::{Breach, Problem, Schedule, Terms, WarmStart, Weights, check, conflict};
use crate::search::Run;
use crate::{InternalError, Search, SolveError, Status};

/// No objective is lower: it is one plus costs that are never negative.
const TRIVIAL_BOUND: i64 = 1;

/// A schedule that the checker has passed, with the costs that the checker counted.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Solution {
    schedule: Schedule,
    terms: Terms,
    objective: i64,
}

impl Solution {
    /// The schedule.
    pub fn schedule(&self) -> &Schedule {
        &self.schedule
    }

    /// Its costs, before weighting.
    pub fn terms(&self) -> &Terms {
        &self.terms
    }

    /// Its objective.
    pub fn objective(&self) -> i64 {
        self.objective
    }
}

/// The state of a search whose schedule or bound has improved.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress<'a> {
    /// The best schedule so far.
    pub best: &'a Solution,
    /// No schedule has a lower objective than this.
    pub bound: i64,
}

/// The result of a search.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome {
    /// What the search has established.
    pub status: Status,
    /// The best schedule found.
    pub best: Option<Solution>,
    /// No schedule has a lower objective than this. It is absent if the problem is infeasible.
    pub bound: Option<i64>,
    /// If the problem is infeasible, some courses that cannot all be booked, and the rule in their way.
    pub conflict: Option<Breach>,
}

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
        if let Some(conflict) = conflict::evident(self.problem) {
            return Ok(Outcome::infeasible(conflict));
        }

        let mut record = Record::new(self.problem, self.weights, listener);
        if let Some(warm_start) = self.warm_start.as_ref().filter(|warm_start| warm_start.faults().is_empty())
        {
            record.update(Some(record.certify(warm_start.usable().clone())?), TRIVIAL_BOUND)?;
        }

        let mut model = BookingModel::new(self.problem, &self.weights);
        if let Some(warm_start) = &self.warm_start {
            model.hint(warm_start.usable());
        }
        let outcome = run.solve(model.model(), |found, bound| record.receive(&model, Some(found), bound))?;
        match outcome.bound() {
            Some(bound) => {
                record.receive(&model, outcome.solution(), bound)?;
                Ok(record.into_outcome())
            }
            None if record.best.is_none() => conflict::isolate(self.problem, &run).map(Outcome::infeasible),
            None => {
                Err(InternalError("the engine calls a problem infeasible that has a schedule".to_owned())
                    .into())
            }
        }
    }
}

impl Outcome {
    fn infeasible(conflict: Breach) -> Self {
        Self { status: Status::Infeasible, best: None, bound: None, conflict: Some(conflict) }
    }
}

/// The best schedule and bound so far. Nothing gets in, or out to the listener, unchecked.
struct Record<'a, L> {
    problem: &'a Problem,
    weights: Weights,
    listener: L,
    best: Option<Solution>,
    bound: i64,
}

impl<'a, L: FnMut(Progress)> Record<'a, L> {
    fn new(problem: &'a Problem, weights: Weights, listener: L) -> Self {
        Self { problem, weights, listener, best: None, bound: TRIVIAL_BOUND }
    }

    /// Takes in what the engine has found.
    fn receive(
        &mut self,
        model: &BookingModel,
        found: Option<&fractio_solver::Solution>,
        bound: i64,
    ) -> Result<(), InternalError> {
        let better =
            found.filter(|found| self.best.as_ref().is_none_or(|best| found.objective() < best.objective));
        let better = better.map(|found| self.confirm(model.decode(found), found.objective())).transpose()?;
        self.update(better, bound)
    }

    fn confirm(&self, schedule: Schedule, claimed: i64) -> Result<Solution, InternalError> {
        let solution = self.certify(schedule)?;
        if solution.objective != claimed {
            let counted = solution.objective;
            return Err(InternalError(format!(
                "the engine claims objective {claimed}, the checker counts {counted}"
            )));
        }
        Ok(solution)
    }

    fn certify(&self, schedule: Schedule) -> Result<Solution, InternalError> {
        let report = check(self.problem, &schedule);
        match report.breaches.first() {
            Some(breach) => Err(InternalError(format!("a schedule breaks {breach}"))),
            None => Ok(Solution {
                schedule,
                objective: report.terms.objective(&self.weights),
                terms: report.terms,
            }),
        }
    }

    fn update(&mut self, better: Option<Solution>, bound: i64) -> Result<(), InternalError> {
        let has_improved = better.is_some() || bound > self.bound;
        self.best = better.or(self.best.take());
        self.bound = self.bound.max(bound);
        match &self.best {
            Some(best) if best.objective < self.bound => Err(InternalError(format!(
                "the bound {} is above the objective {}",
                self.bound, best.objective
            ))),
            Some(best) if has_improved => {
                (self.listener)(Progress { best, bound: self.bound });
                Ok(())
            }
            _ => Ok(()),
        }
    }

    fn into_outcome(self) -> Outcome {
        let status = match &self.best {
            Some(best) if best.objective == self.bound => Status::Optimal,
            Some(_) => Status::Feasible,
            None => Status::Unknown,
        };
        Outcome { status, best: self.best, bound: Some(self.bound), conflict: None }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::booking::{Appointment, Course, Department, Priority};

    fn one_fraction() -> Problem {
        let department = Department::new(1, &[60], 3);
        let course = Course::new(&department, Priority::C, vec![20]);
        Problem::new(department, vec![course], Vec::new()).unwrap()
    }

    fn on_day(day: usize) -> Schedule {
        [Appointment::new(0, 1, day, 0, 0)].into_iter().collect()
    }

    #[test]
    fn a_wrong_answer_never_reaches_the_listener() {
        let problem = one_fraction();
        let mut record =
            Record::new(&problem, Weights::default(), |progress| panic!("heard of {progress:?}"));
        let message = |error: InternalError| error.to_string();

        assert!(message(record.confirm(on_day(3), 301).unwrap_err()).contains("breaks rule 1"));
        assert!(message(record.confirm(on_day(1), 1).unwrap_err()).contains("the checker counts 101"));
        let solution = record.confirm(on_day(1), 101).unwrap();
        assert!(message(record.update(Some(solution), 102).unwrap_err()).contains("bound 102 is above"));
    }
}
