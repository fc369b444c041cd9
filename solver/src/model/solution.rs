//! A solution, as users read it.

use super::Values;
use crate::variable::{IntVar, Interval, Literal};

/// A value for every variable of a model, checked against all its constraints.
///
/// Its methods panic if given a variable that the model does not have.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Solution {
    pub(crate) values: Vec<i64>,
    pub(crate) objective: i64,
}

impl Solution {
    /// The value of the objective, or 0 if the model has none.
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
