//! The rules of shops and projects, and the ways in which a schedule can break them.

use crate::checking::numbered_rules;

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

numbered_rules!(Rule, "tasks");

impl Rule {
    /// Its name in the manual.
    pub fn name(self) -> &'static str {
        match self {
            Self::EachTaskOnce => "each task once",
            Self::AllowedMachine => "allowed machines",
            Self::Times => "start and end",
            Self::Precedence => "precedence",
            Self::NoOverlap => "one task at a time",
            Self::Capacity => "capacity",
        }
    }
}

/// A broken rule. Its ids are the task at fault, followed by up to twenty that are in its way.
pub type Breach = crate::Breach<Rule>;
