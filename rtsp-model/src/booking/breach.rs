//! The rules of booking, and the ways in which a schedule can break them.

use crate::checking::numbered_rules;

/// A rule that every schedule keeps. It serialises as its number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Rule {
    /// Each fraction is booked once, on consecutive days or as its pattern says, inside the horizon.
    ConsecutiveDays = 1,
    /// A course starts no earlier than its ready day, on a day that its protocol allows.
    StartDay,
    /// Each fraction is on a linac that its protocol allows.
    AllowedLinac,
    /// A course stays within one group of beam-matched linacs.
    BeamGroup,
    /// A window holds no more than its free minutes.
    Capacity,
    /// A protocol's courses start in the order of its queue.
    QueueOrder,
    /// A full week in which a course skips a day keeps its minimum number of fractions.
    WeeklyMinimum,
    /// No fraction falls on a day on which the patient cannot come.
    Absence,
    /// A course that follows another starts within its gap of that one's end.
    Chain,
    /// A linac-day has no more first fractions than its staff can start.
    Staffing,
    /// A fraction that needs a doctor lies within the doctor's hours.
    Doctor,
    /// Routine courses leave the reserve free.
    Reserve,
    /// Booked appointments stay, unless they cannot take place.
    Promise,
    /// A fraction has its full length inside one window, clear of other appointments and of downtime.
    ClockTime,
}

numbered_rules!(Rule, "courses");

impl Rule {
    /// Its name in the manual.
    pub fn name(self) -> &'static str {
        match self {
            Self::ConsecutiveDays => "consecutive days",
            Self::StartDay => "start day",
            Self::AllowedLinac => "allowed linacs",
            Self::BeamGroup => "one beam group",
            Self::Capacity => "free minutes",
            Self::QueueOrder => "queue order",
            Self::WeeklyMinimum => "weekly minimum",
            Self::Absence => "absences",
            Self::Chain => "chains",
            Self::Staffing => "starts per day",
            Self::Doctor => "doctor present",
            Self::Reserve => "reserve",
            Self::Promise => "promises",
            Self::ClockTime => "clock times",
        }
    }

    /// How to change a problem in which the rule cannot be kept.
    pub fn remedy(self) -> &'static str {
        match self {
            Self::ConsecutiveDays => "add days to the horizon, or make the course ready sooner",
            Self::StartDay => "allow more start days, or add days to the horizon",
            Self::AllowedLinac => "allow the course on at least one linac",
            Self::BeamGroup => "free more minutes within one beam group, or allow more of its linacs",
            Self::Capacity => "free more minutes, allow more linacs, or add days to the horizon",
            Self::QueueOrder => "reorder the queue, or let the courses ahead start sooner",
            Self::WeeklyMinimum => {
                "lower the course's min_per_week, or make room on the days that it would skip"
            }
            Self::Absence => "ask the patient for other days, or allow a later start",
            Self::Chain => "widen the gap of the course that follows, or let it start later",
            Self::Staffing => "raise max_starts_per_day, or allow a later start",
            Self::Doctor => "lengthen the doctor's hours, or free time within them",
            Self::Reserve => "lower reserve_minutes, or let this priority use the reserve",
            Self::Promise => "plan again, so that the appointment can move",
            Self::ClockTime => "lengthen a window, or shorten the fraction",
        }
    }
}

/// A broken rule. Its ids are the courses involved.
///
/// It describes both a fault in a schedule and the reason why a problem has no schedule.
pub type Breach = crate::Breach<Rule>;
