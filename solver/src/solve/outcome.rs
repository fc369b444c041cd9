//! What a search tells its caller, while it runs and when it ends.

use std::time::Duration;

use crate::base::variable::Literal;
use crate::model::Solution;

/// What a search has established.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// The solution is proved to be the best, by every objective.
    Optimal,
    /// There is a solution, and perhaps a better one.
    Feasible,
    /// It is proved that there is no solution.
    Infeasible,
    /// The search ended with neither a solution nor a proof.
    Unknown,
}

/// The result of a search.
#[derive(Clone, Debug, Default)]
pub struct Outcome {
    pub(crate) solution: Option<Solution>,
    pub(crate) objectives: Vec<i64>,
    pub(crate) bounds: Vec<i64>,
    pub(crate) conflict: Vec<Literal>,
    pub(crate) work: u64,
}

impl Outcome {
    /// What the search has established.
    pub fn status(&self) -> Status {
        match self.solution {
            Some(_) if self.bounds == self.objectives => Status::Optimal,
            Some(_) => Status::Feasible,
            None if self.bounds.is_empty() => Status::Infeasible,
            None => Status::Unknown,
        }
    }

    /// The best solution found.
    pub fn solution(&self) -> Option<&Solution> {
        self.solution.as_ref()
    }

    /// The solution's value of each objective, in their order. Empty if there is no solution.
    pub fn objectives(&self) -> &[i64] {
        &self.objectives
    }

    /// No solution is better than this by the first objective. `None` if the model is infeasible.
    ///
    /// It is a lower bound when minimising, and an upper bound when maximising.
    pub fn bound(&self) -> Option<i64> {
        self.bounds.first().copied()
    }

    /// A bound for each objective that the search has come to. All but the last are proved optima.
    pub fn bounds(&self) -> &[i64] {
        &self.bounds
    }

    /// If the status is [`Infeasible`](Status::Infeasible), assumptions that cannot all hold.
    ///
    /// It is empty if the model has no solution even without them. See
    /// [`Solver::assuming`](crate::Solver::assuming).
    pub fn conflict(&self) -> &[Literal] {
        &self.conflict
    }

    /// The work done, in the units of [`Solver::work_limit`](crate::Solver::work_limit).
    pub fn work(&self) -> u64 {
        self.work
    }
}

/// The state of a search whose solution or bound has just improved.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress<'a> {
    /// The best solution so far.
    pub solution: Option<&'a Solution>,
    /// Whether the solution has improved, rather than a bound alone.
    pub is_new_solution: bool,
    /// As [`Outcome::objectives`].
    pub objectives: &'a [i64],
    /// As [`Outcome::bound`].
    pub bound: i64,
    /// As [`Outcome::bounds`].
    pub bounds: &'a [i64],
    /// The time since the search began.
    pub elapsed: Duration,
}
