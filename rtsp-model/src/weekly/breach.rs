//! The rules of a week, and the ways in which a timetable can break them.

use crate::checking::numbered_rules;

/// A rule that every timetable keeps. It serialises as its number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Rule {
    /// Each patient's first session falls on a day up to the latest start.
    FirstDay = 1,
    /// The others follow at the patient's spacing, until all are given or the week ends.
    Spacing,
    /// All use one eligible linac, which a patient under treatment keeps.
    OneLinac,
    /// A session takes up whole slots that are open, and ends by closing time.
    OpenSlots,
    /// Sessions on a linac do not overlap.
    NoOverlap,
    /// Only so many new patients begin on a linac-day.
    NewPatients,
    /// The sessions of a patient who needs a doctor start in the staffed period.
    Doctor,
}

numbered_rules!(Rule, "patients");

impl Rule {
    /// Its name in the manual.
    pub fn name(self) -> &'static str {
        match self {
            Self::FirstDay => "first day",
            Self::Spacing => "spacing",
            Self::OneLinac => "one linac",
            Self::OpenSlots => "open slots",
            Self::NoOverlap => "one at a time",
            Self::NewPatients => "new patients",
            Self::Doctor => "doctor",
        }
    }
}

/// A broken rule. Its one id is the patient at fault.
pub type Breach = crate::Breach<Rule>;
