//! The rules of particle therapy, and the ways in which a schedule can break them.

use crate::checking::numbered_rules;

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

numbered_rules!(Rule, "tasks");

impl Rule {
    /// Its name in the manual.
    pub fn name(self) -> &'static str {
        match self {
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
        }
    }
}

/// A broken rule. Its ids are those of tasks or therapies, and without the first the fault would be gone.
pub type Breach = crate::Breach<Rule, String>;
