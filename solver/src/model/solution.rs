//! A solution, as users read it.

use super::{Model, Values};
use crate::variable::{IntVar, Interval, Literal};

/// A value for every variable of a model, checked against all its constraints.
///
/// Its methods panic if given a variable that the model does not have.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Solution {
    pub(crate) values: Vec<i64>,
    pub(crate) objective: i64,
}

impl Model {
    /// `values` as a solution, if they are one.
    pub(crate) fn solution(&self, values: Vec<i64>) -> Option<Solution> {
        self.accepts(&values).then(|| Solution { objective: Values(&values).sum(&self.objective), values })
    }

    /// The hinted value of each variable, where it lies in the domain.
    pub(crate) fn hinted_values(&self) -> Vec<Option<i64>> {
        let mut values = vec![None; self.domains.len()];
        for &(variable, value) in &self.hints {
            let domain = self.domains[variable];
            values[variable] = Some(value).filter(|value| (domain.min..=domain.max).contains(value));
        }
        values
    }

    /// The solution that the hints spell out, if they leave nothing to search for.
    pub(crate) fn hinted_solution(&self) -> Option<Solution> {
        if self.hints.is_empty() {
            return None;
        }
        let hints = self.hinted_values();
        let mut values: Vec<i64> =
            hints.iter().zip(&self.domains).map(|(hint, d)| hint.unwrap_or(d.min)).collect();
        for path in self.constraints.iter().filter_map(super::Constraint::as_path) {
            path.write(&path.route(|variable| hints[variable])?, &mut values);
        }
        self.solution(values)
    }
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
