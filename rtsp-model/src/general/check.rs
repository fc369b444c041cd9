//! Judging values by what the file says. The engine's checker of model files shares no logic with its models.

use super::{Breach, Problem, Values};

/// What [`check`] found. Its terms are the objectives by name, and there are none unless the values are valid.
pub type Report = crate::Report<Breach, Values>;

/// Checks any values against every variable and constraint, and counts the objectives.
pub fn check(problem: &Problem, values: &Values) -> Report {
    match problem.file.check(values.iter()) {
        Ok(objectives) => Report::new(Vec::new(), problem.file.objective_names().zip(objectives).collect()),
        Err(breaches) => Report::new(breaches, Values::default()),
    }
}
