//! The rules of shops and projects, and the ways in which a schedule can break them.

use std::fmt;

use serde::{Serialize, Serializer};

/// A rule that every schedule keeps. It serialises as its number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Rule {
    /// Each task is scheduled once.
    EachTaskOnce = 1,
    /// Each task is on a machine that can run it.
    AllowedMachine,
    /// A task starts at time 0 or later, and lasts for its duration.
    Times,
    /// A task starts no earlier than its predecessors end.
    Precedence,
    /// A machine runs one task at a time.
    NoOverlap,
    /// The running tasks need no more of a resource than there is.
    Capacity,
}

impl Rule {
    /// Its number in the manual.
    pub fn number(self) -> u8 {
        self as u8
    }
}

impl Serialize for Rule {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_u8(self.number())
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = match self {
            Self::EachTaskOnce => "each task once",
            Self::AllowedMachine => "allowed machines",
            Self::Times => "start and end",
            Self::Precedence => "precedence",
            Self::NoOverlap => "one task at a time",
            Self::Capacity => "capacity",
        };
        write!(f, "rule {} ({name})", self.number())
    }
}

/// A rule and the tasks that break it, with an explanation for people.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Breach {
    rule: Rule,
    tasks: Vec<usize>,
    message: String,
}

impl Breach {
    /// `fault` completes a sentence that begins with the task.
    pub(super) fn new(rule: Rule, task: usize, others: &[usize], fault: impl fmt::Display) -> Self {
        Self { rule, tasks: [&[task], others].concat(), message: format!("task {task} {fault}") }
    }

    /// The rule that is broken.
    pub fn rule(&self) -> Rule {
        self.rule
    }

    /// The task at fault, followed by any that are in its way.
    pub fn tasks(&self) -> &[usize] {
        &self.tasks
    }

    /// What is wrong, without the rule's name.
    pub fn message(&self) -> &str {
        &self.message
    }
}

impl fmt::Display for Breach {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.rule, self.message)
    }
}
