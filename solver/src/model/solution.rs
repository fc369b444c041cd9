//! A solution, as users read it.

use super::{Constraint, LinearExpr, Model, Values};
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

    /// Replaces the hints by a value for every variable.
    pub(crate) fn hint_all(&mut self, values: &[i64]) {
        self.hints = values.iter().copied().enumerate().skip(1).collect();
    }

    /// The model with its hints as facts, if they make every choice and yet do not spell out a solution.
    pub(crate) fn pinned_to_hints(&self) -> Option<Self> {
        if self.hints.is_empty() {
            return None;
        }
        let hints = self.hinted_values();
        let fails = |literal: Literal| {
            hints[literal.variable()].is_some_and(|value| literal.subject().apply(value) > literal.bound)
        };
        let mut facts = Vec::new();
        for &x in &self.choices {
            let domain = self.domains[x.variable()];
            if domain.min < domain.max && !fails(domain.presence) {
                let value = LinearExpr::from(hints[x.variable()]?);
                let sides = [x - value.clone(), value - x];
                facts.extend(sides.map(|excess| Constraint::linear(excess, vec![domain.presence])));
            }
        }
        let mut pinned = self.hinted_solution().is_none().then(|| self.clone())?;
        pinned.constraints.extend(facts);
        Some(pinned)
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
        for path in self.constraints.iter().filter_map(Constraint::as_path) {
            path.write(&path.route(|variable| hints[variable])?, &mut values);
        }
        self.solution(values)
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
