//! The rules of particle therapy, and the ways in which a schedule can break them.

use std::fmt;

use serde::{Serialize, Serializer};

/// A rule that every schedule keeps. It serialises as its number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Rule {
    /// Each task or treatment has one row, and no row is of anything else. A job with a prize may have none.
    EachOnce = 1,
    /// A row's room and end are those of its task.
    AsDescribed,
    /// A task lies within one of its windows, and a treatment within its day.
    Window,
    /// Each use lies within its resource's hours, and in no closed period.
    Hours,
    /// The uses of a resource do not overlap.
    NoOverlap,
    /// The time between two activities is within their lag.
    Lag,
    /// A treatment falls on a working day within its range.
    WorkingDay,
    /// A therapy begins on a weekday that allows it.
    FirstWeekday,
    /// Consecutive treatments are within the therapy's gap, and not on a Saturday and the Monday after.
    Gap,
    /// A week has neither too many of a therapy's treatments nor, unless it is the last, too few.
    PerWeek,
    /// A therapy has one nominal start in a week, which is a minute of the day.
    Nominal,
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
            Self::EachOnce => "each once",
            Self::AsDescribed => "as described",
            Self::Window => "window",
            Self::Hours => "hours",
            Self::NoOverlap => "one at a time",
            Self::Lag => "lag",
            Self::WorkingDay => "working day",
            Self::FirstWeekday => "first weekday",
            Self::Gap => "gap",
            Self::PerWeek => "per week",
            Self::Nominal => "nominal start",
        };
        write!(f, "rule {} ({name})", self.number())
    }
}

/// A rule and the tasks that break it, with an explanation for people.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Breach {
    /// The rule that is broken.
    pub rule: Rule,
    /// The ids of the tasks or therapies involved. Without the first, the fault would be gone.
    pub tasks: Vec<String>,
    /// What is wrong, without the rule's name.
    pub message: String,
}

impl fmt::Display for Breach {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.rule, self.message)
    }
}
