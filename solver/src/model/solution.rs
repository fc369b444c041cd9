//! A solution, as users read it.

use super::{Model, Values};
use crate::base::variable::{IntVar, Interval, Literal};

/// A value for every variable of a model, checked against all its constraints.
///
/// Its methods panic if given a variable that the model does not have.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Solution {
    pub(crate) values: Vec<i64>,
    /// The cost to minimise. In a solution that a user gets, the first objective as it was stated.
    pub(crate) objective: i64,
}

impl Model {
    /// `values` as a solution, if they are one.
    pub(crate) fn solution(&self, values: Vec<i64>) -> Option<Solution> {
        self.accepts(&values).then(|| Solution { objective: Values(&values).sum(&self.objective), values })
    }

    /// A solution as users get it.
    pub(crate) fn publish(&self, solution: Solution) -> Solution {
        Solution {
            objective: self.goals.first().map_or(1, |goal| goal.sign) * solution.objective,
            ..solution
        }
    }
}

impl Solution {
    /// The value of the first objective, or 0 if the model has none.
    pub fn objective(&self) -> i64 {
        self.objective
    }

    /// The value of a variable. That of an absent interval's start or end is arbitrary.
    pub fn value(&self, variable: impl Into<IntVar>) -> i64 {
        Values(&self.values).of(variable.into())
    }

    /// Whether a Boolean or a literal is true.
    pub fn holds(&self, literal: impl Into<Literal>) -> bool {
        Values(&self.values).holds(literal.into())
    }

    /// The times that an interval occupies, or `None` if it is absent.
    pub fn times(&self, interval: Interval) -> Option<std::ops::Range<i64>> {
        self.holds(interval.presence).then(|| self.value(interval.start)..self.value(interval.end))
    }
}
