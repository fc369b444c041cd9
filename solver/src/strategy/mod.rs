//! The one interface between the portfolio and every way of searching, and what those ways share.

pub(crate) mod annealing;
pub(crate) mod bandit;

use std::sync::Arc;

use crate::base::budget::Budget;
use crate::base::variable::Literal;
use crate::model::{Model, Solution, Values};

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
    /// The latest of [`Findings::facts`].
    pub(crate) facts: Arc<[Literal]>,
    /// The latest [`Findings::suggestion`].
    pub(crate) suggestion: Arc<[Literal]>,
}

impl Standing {
    pub(crate) fn new(model: &Model) -> Self {
        Self {
            best: None,
            bound: model.range_of(&model.objective).0,
            facts: Arc::default(),
            suggestion: Arc::default(),
        }
    }

    /// Takes in all of a strategy's findings but its solution.
    pub(crate) fn hear(&mut self, findings: &Findings, model: &Model) {
        if let Some(bound) = findings.bound {
            let is_out_of_reach = bound > model.range_of(&model.objective).1;
            self.bound = if is_out_of_reach { NO_SOLUTION } else { bound.max(self.bound) };
        }
        for (known, new) in [(&mut self.facts, &findings.facts), (&mut self.suggestion, &findings.suggestion)]
        {
            if !new.is_empty() {
                *known = new.as_slice().into();
            }
        }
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
    /// Decisions that look promising, most promising first.
    pub(crate) suggestion: Vec<Literal>,
    /// Literals that hold in every solution that is at least as good as the best known.
    pub(crate) facts: Vec<Literal>,
    /// The strategy has nothing more to give.
    pub(crate) is_last: bool,
}

impl Findings {
    /// The objective of the values that a view has come up with, and their solution if that is better than `to_beat`.
    pub(crate) fn offer(values: Vec<i64>, model: &Model, to_beat: i64) -> (i64, Self) {
        let objective = Values(&values).sum(&model.objective);
        let solution = Some(values).filter(|_| objective < to_beat);
        // Values that are no solution show that the model has a limit which the view has missed.
        let is_blind = solution.as_ref().is_some_and(|values| !model.accepts(values));
        (objective, Self { solution: solution.filter(|_| !is_blind), is_last: is_blind, ..Self::default() })
    }
}

/// Runs a strategy for some slices, or until the standing is good enough.
#[cfg(test)]
pub(crate) fn run_alone(
    strategy: &mut dyn Strategy,
    model: &Model,
    standing: &mut Standing,
    is_enough: impl Fn(&Standing) -> bool,
) {
    for _ in 0..400 {
        let findings = strategy.run(model, standing, &mut Budget::new(50_000, Default::default()));
        standing.hear(&findings, model);
        if let Some(values) = findings.solution {
            standing.best = Some(Arc::new(model.solution(values).expect("a strategy gives only solutions")));
        }
        if findings.is_last || is_enough(standing) {
            return;
        }
    }
}
