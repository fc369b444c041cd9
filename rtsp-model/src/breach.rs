//! A fault that concerns numbered courses, under any set of rules.

use std::fmt;

use serde::Serialize;

/// A rule and the courses that break it, with an explanation for people.
///
/// It describes both a fault in a schedule and the reason why a problem has no schedule.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Breach<Rule> {
    rule: Rule,
    courses: Vec<usize>,
    message: String,
}

impl<Rule: Copy> Breach<Rule> {
    pub(crate) fn new(rule: Rule, courses: impl Into<Vec<usize>>, message: String) -> Self {
        Self { rule, courses: courses.into(), message }
    }

    /// The rule that is broken.
    pub fn rule(&self) -> Rule {
        self.rule
    }

    /// The courses involved.
    pub fn courses(&self) -> &[usize] {
        &self.courses
    }

    /// What is wrong, without the rule's name.
    pub fn message(&self) -> &str {
        &self.message
    }
}

impl<Rule: fmt::Display> fmt::Display for Breach<Rule> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.rule, self.message)
    }
}
