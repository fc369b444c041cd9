//! The rules of a CHUM schedule, and the ways in which it can break them.

use crate::checking::numbered_rules;

/// A rule that every schedule keeps. It serialises as its number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Rule {
    /// Each fraction of a new course is booked once, on consecutive days and on linacs that exist.
    ConsecutiveDays = 1,
    /// A course starts no earlier than its ready day.
    ReadyDay,
    /// A linac-day holds no more than its blocks.
    Capacity,
    /// New curative fractions leave the reserve free.
    Reserve,
    /// Booked appointments keep their day and linac.
    Booked,
    /// Each appointment has a clock time, and ends by closing time.
    OpeningHours,
    /// Appointments on a linac do not overlap.
    NoOverlap,
}

numbered_rules!(Rule, "courses");

impl Rule {
    /// Its name in the manual.
    pub fn name(self) -> &'static str {
        match self {
            Self::ConsecutiveDays => "consecutive days",
            Self::ReadyDay => "ready day",
            Self::Capacity => "capacity",
            Self::Reserve => "reserve",
            Self::Booked => "booked appointments",
            Self::OpeningHours => "opening hours",
            Self::NoOverlap => "no overlap",
        }
    }

    /// How to change a problem in which the rule cannot be kept.
    pub fn remedy(self) -> &'static str {
        match self {
            Self::Reserve => "ask for a smaller reserve",
            Self::Booked => "move some of them to another linac or day, or lengthen the day (S)",
            _ => "shorten the fractions (duration), or lengthen the day (S)",
        }
    }
}

/// A broken rule. Its ids are the courses involved.
///
/// It describes both a fault in a schedule and the reason why a problem has no schedule.
pub type Breach = crate::Breach<Rule>;
