//! From a model file to checked solutions.

use std::borrow::Cow;

use fractio_solver::Status;
use serde::Serialize;

use super::{Problem, Values};
use crate::search::Run;
use crate::{InternalError, Search, SolveError};

/// The work that any question about a conflict may take, however quick the first proof was.
const QUESTION_ALLOWANCE: u64 = 50_000_000;

/// Values that the checker has passed. Its terms are the objectives, and its objective is the first.
pub type Solution = crate::Solution<Values, Values>;

/// The state of a search whose solution or bound has improved. When maximising, the bound is an upper one.
pub type Progress<'a> = crate::Progress<'a, Solution>;

/// The result of a search. When maximising, the bound is an upper one.
pub type Outcome = crate::Outcome<Solution, Conflict>;

/// Why a model has no solution.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Conflict {
    /// The places of constraints that cannot all hold. Empty if the variables themselves have no values.
    pub constraints: Vec<String>,
}

/// A search for the best solution of a model file.
#[derive(Clone, Debug)]
#[must_use = "a solver does nothing until `solve` is called"]
pub struct Solver<'a> {
    problem: Cow<'a, Problem>,
    search: Search,
}

impl<'a> Solver<'a> {
    /// A search on all cores and with no limit.
    pub fn new(problem: &'a Problem) -> Self {
        Self { problem: Cow::Borrowed(problem), search: Search::default() }
    }

    /// Takes those of the `values` that the model has as hints.
    ///
    /// If they are a solution, the result is at least as good, however soon the search stops.
    pub fn warm_start(mut self, values: &Values) -> Self {
        let file = &mut self.problem.to_mut().file;
        for (name, value) in values.iter() {
            if let Some(variable) = file.variable(name) {
                file.model_mut().hint(variable, value);
            }
        }
        self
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
    /// It hears of the first solution at once, then about ten times a second at most, and last of the result.
    pub fn solve_with(self, mut listener: impl FnMut(Progress)) -> Result<Outcome, SolveError> {
        let run = Run::begin(&self.search);
        let outcome = run.solve(self.problem.file.model(), |found, bound| {
            listener(Progress { best: &self.certify(found, &[found.objective()])?, bound });
            Ok(())
        })?;
        let Some(bound) = outcome.bound() else {
            return Ok(Outcome::infeasible(self.find_conflict(&run, outcome.work())));
        };
        let best = outcome.solution().map(|found| self.certify(found, outcome.objectives())).transpose()?;
        best.iter().for_each(|best| listener(Progress { best, bound }));
        Ok(Outcome { status: outcome.status(), best, bound: Some(bound), conflict: None })
    }

    /// `claimed` is what the engine says of the first objectives.
    fn certify(&self, found: &fractio_solver::Solution, claimed: &[i64]) -> Result<Solution, InternalError> {
        let values: Values = self.problem.file.values(found).into_iter().collect();
        let terms =
            self.problem.check(&values).map_err(|breaches| InternalError::invalid_schedule(&breaches[0]))?;
        if terms.iter().zip(claimed).any(|((_, counted), &claimed)| counted != claimed) {
            return Err(InternalError(format!(
                "the engine claims {claimed:?}, the checker counts {terms:?}"
            )));
        }
        let objective = terms.first();
        Ok(Solution::new(values, terms, objective))
    }

    fn find_conflict(&self, run: &Run, first_proof: u64) -> Conflict {
        let allowance = first_proof.saturating_mul(4).max(QUESTION_ALLOWANCE);
        let mut work_left = self.search.work_limit.unwrap_or(u64::MAX).saturating_sub(first_proof);
        let places = self.problem.file.conflict(|model| {
            let answer = run.engine(model).work_limit(allowance.min(work_left)).solve().ok()?;
            work_left = work_left.saturating_sub(answer.work());
            (work_left > 0 && !run.is_over()).then(|| answer.status() == Status::Infeasible)
        });
        Conflict { constraints: places.into_iter().map(str::to_owned).collect() }
    }
}
