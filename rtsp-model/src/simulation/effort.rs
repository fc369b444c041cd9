//! How the engine is run for one decision.

use fractio_solver::{Model, Solution, Solver};

use crate::{InternalError, SolveError};

/// One thread, a seed and counted work, so that every decision repeats exactly. Time plays no part.
#[derive(Clone, Copy, Debug)]
pub(super) struct Effort {
    pub(super) seed: u64,
    /// Takes the place of what each policy usually spends.
    pub(super) work_limit: Option<u64>,
}

impl Effort {
    pub(super) fn work(self, usual: u64) -> u64 {
        self.work_limit.unwrap_or(usual)
    }

    pub(super) fn engine(self, model: &Model, usual_work: u64) -> Solver<'_> {
        Solver::new(model).threads(1).seed(self.seed).work_limit(self.work(usual_work))
    }

    /// The best solution found for a model whose hints are one.
    pub(super) fn improve(self, model: &Model, usual_work: u64) -> Result<Solution, SolveError> {
        let outcome = self.engine(model, usual_work).solve()?;
        let lost = || InternalError("the engine lost the solution that it started from".to_owned());
        Ok(outcome.solution().cloned().ok_or_else(lost)?)
    }
}
