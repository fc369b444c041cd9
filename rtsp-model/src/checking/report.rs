//! A checker's findings.

/// What a kind's `check` found in a schedule.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report<Breach, Terms> {
    /// Everything that is wrong, in order of rule.
    pub breaches: Vec<Breach>,
    /// The parts of the objective. They mean little unless the schedule is valid.
    pub terms: Terms,
    /// What is allowed only because there is no help for it, in a sentence each.
    pub(crate) warnings: Vec<String>,
}

impl<Breach, Terms> Report<Breach, Terms> {
    pub(crate) fn new(breaches: Vec<Breach>, terms: Terms) -> Self {
        Self { breaches, terms, warnings: Vec::new() }
    }

    /// Whether the schedule keeps every rule.
    pub fn is_valid(&self) -> bool {
        self.breaches.is_empty()
    }
}

impl<Breach, Terms: Default> Default for Report<Breach, Terms> {
    fn default() -> Self {
        Self::new(Vec::new(), Terms::default())
    }
}
