//! Saying why a model has no solution.

use std::fmt;

use serde::Serialize;

/// How many constraints a message lists.
const SHOWN: usize = 20;

/// Why a model has no solution.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Conflict {
    /// The places of constraints that cannot all hold. Empty if the variables themselves have no values.
    pub constraints: Vec<String>,
}

impl Conflict {
    /// How to change the model so that it has a solution.
    pub fn remedy(&self) -> &'static str {
        if self.constraints.is_empty() {
            "check that each interval fits its window, each index its array, and that each path has a route"
        } else {
            "relax one of these, or widen the ranges of their variables"
        }
    }
}

impl fmt::Display for Conflict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.constraints.split_at(self.constraints.len().min(SHOWN)) {
            ([], _) => f.write_str("the variables have no values, even without the constraints"),
            (shown, []) => write!(f, "no solution can keep {}", shown.join(", ")),
            (shown, rest) => write!(f, "no solution can keep {} and {} more", shown.join(", "), rest.len()),
        }
    }
}
