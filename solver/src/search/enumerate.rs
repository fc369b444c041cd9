//! All solutions of a model, one after the other.

use std::fmt;

use super::complete::{CompleteSearch, Step};
use crate::base::budget::Budget;
use crate::base::variable::Literal;
use crate::error::Error;
use crate::model::{LinearExpr, Model, Solution, Values};

/// An iterator over the solutions of a model, made by [`Solver::solutions`](crate::Solver::solutions).
///
/// An item is an error only if the engine has caught a fault of its own.
#[must_use = "solutions are found only as they are asked for"]
pub struct Solutions {
    model: Model,
    search: CompleteSearch,
    budget: Budget,
    is_complete: bool,
}

impl Solutions {
    pub(crate) fn new(model: Model, budget: Budget) -> Self {
        let search = CompleteSearch::new(&model.with_cost(LinearExpr::default()));
        Self { model, search, budget, is_complete: false }
    }

    /// Whether every solution has been returned. An iteration also ends when it reaches a limit.
    pub fn is_complete(&self) -> bool {
        self.is_complete
    }

    pub(crate) fn work(&self) -> u64 {
        self.budget.spent()
    }

    /// The clause that some choice differs from these values.
    fn difference_from(&self, values: Values<'_>) -> Vec<Literal> {
        let made =
            self.model.choices.iter().filter(|x| values.holds(self.model.domains[x.variable()].presence));
        made.flat_map(|&x| [x.at_most(values.of(x) - 1), x.at_least(values.of(x) + 1)]).collect()
    }
}

impl fmt::Debug for Solutions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solutions").field("is_complete", &self.is_complete).finish_non_exhaustive()
    }
}

impl Iterator for Solutions {
    type Item = Result<Solution, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.is_complete {
            return None;
        }
        match self.search.next_solution(&mut self.budget) {
            Step::Solution(values) => {
                self.search.add_clause(self.difference_from(Values(&values)));
                let solution = self.model.solution(values).map(|solution| self.model.publish(solution));
                Some(solution.ok_or_else(|| Error::Internal("a solution breaks a constraint".to_owned())))
            }
            step => {
                self.is_complete = matches!(step, Step::Exhausted);
                None
            }
        }
    }
}
