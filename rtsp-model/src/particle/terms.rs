//! The parts of an objective.

use serde::{Serialize, Serializer};

/// The weights of a disrupted day: 6,000 times the published ones, which makes them whole.
pub(super) mod repair {
    pub(in crate::particle) const OVERTIME: i64 = 1000;
    pub(in crate::particle) const LATENESS: i64 = 100;
    pub(in crate::particle) const IDLE: i64 = 1;
}

/// The weights of a plan: 600 times the published ones.
pub(super) mod plan {
    pub(in crate::particle) const OVERTIME: i64 = 10;
    pub(in crate::particle) const FINISH: i64 = 6;
    pub(in crate::particle) const UNSTEADINESS: i64 = 1;
}

/// One part of an objective.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Term {
    /// Its name in the manual, such as `overtime`.
    pub name: &'static str,
    /// How much there is of it.
    pub amount: i64,
    /// What each unit adds to the objective.
    pub weight: i64,
}

/// The terms that a kind of problem has. They serialise as their amounts by name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Terms(Vec<Term>);

impl Terms {
    /// From names, amounts and weights.
    pub(super) fn new(terms: impl IntoIterator<Item = (&'static str, i64, i64)>) -> Self {
        Self(terms.into_iter().map(|(name, amount, weight)| Term { name, amount, weight }).collect())
    }

    /// The terms, in the order of the manual.
    pub fn as_slice(&self) -> &[Term] {
        &self.0
    }

    /// Their weighted sum.
    pub fn objective(&self) -> i64 {
        self.0.iter().map(|term| term.amount.saturating_mul(term.weight)).fold(0, i64::saturating_add)
    }
}

impl Serialize for Terms {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|term| (term.name, term.amount)))
    }
}
