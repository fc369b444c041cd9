//! Suggested values, and the solution that they may spell out.

use super::{Constraint, LinearExpr, Model, Solution};
use crate::base::variable::{IntVar, Literal};

/// Hints.
impl Model {
    /// Suggests a value.
    ///
    /// Hints never change what is feasible or optimal. If they describe a solution, the result is at
    /// least as good; if they are incomplete or contradictory, the search keeps what it can.
    pub fn hint(&mut self, variable: impl Into<IntVar>, value: i64) {
        let view = variable.into();
        match self.check_view(view) {
            Ok(()) if view.as_constant().is_some() => {}
            Ok(()) => self.hints.push((view.variable(), view.invert(value))),
            Err(objection) => self.refuse(self.names.describe("hint", self.hints.len()), objection),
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
        for path in self.paths() {
            path.write(&path.route(|variable| hints[variable])?, &mut values);
        }
        self.solution(values)
    }
}
