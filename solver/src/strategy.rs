//! The one interface between the portfolio and every way of searching.

use std::sync::Arc;

use crate::blocks::Prices;
use crate::budget::Budget;
use crate::model::{Model, Solution};
use crate::variable::Literal;

/// The objective of a model without a solution, and so the bound that proves it infeasible.
pub(crate) const NO_SOLUTION: i64 = i64::MAX;

/// Gives the same numbers on every platform.
pub(crate) type Random = rand_xoshiro::Xoshiro256PlusPlus;

/// A search that runs in slices, and hears between them what the others have found.
pub(crate) trait Strategy: Send {
    /// Works on `model`, the same at every call, until the budget is spent or there is news.
    fn run(&mut self, model: &Model, standing: &Standing, budget: &mut Budget) -> Findings;
}

/// What is known about a model.
#[derive(Clone)]
pub(crate) struct Standing {
    pub(crate) best: Option<Arc<Solution>>,
    pub(crate) bound: i64,
    pub(crate) prices: Option<Arc<Prices>>,
}

impl Standing {
    pub(crate) fn new(model: &Model) -> Self {
        Self { best: None, bound: model.range_of(&model.objective).0, prices: None }
    }

    pub(crate) fn objective(&self) -> i64 {
        self.best.as_ref().map_or(NO_SOLUTION, |best| best.objective)
    }

    pub(crate) fn is_proved(&self) -> bool {
        self.bound >= self.objective()
    }
}

/// What one slice of a strategy has found.
#[derive(Default)]
pub(crate) struct Findings {
    pub(crate) solution: Option<Vec<i64>>,
    /// No solution of the model is better than this.
    pub(crate) bound: Option<i64>,
    pub(crate) prices: Option<Arc<Prices>>,
    /// Literals that hold in every solution that is at least as good as the best known.
    pub(crate) facts: Vec<Literal>,
    /// The strategy has nothing more to give.
    pub(crate) is_last: bool,
}
