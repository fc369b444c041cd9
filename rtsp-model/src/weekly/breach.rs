//! The rules of a week, and the ways in which a timetable can break them.

use std::fmt;

use serde::{Serialize, Serializer};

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
            Self::FirstDay => "first day",
            Self::Spacing => "spacing",
            Self::OneLinac => "one linac",
            Self::OpenSlots => "open slots",
            Self::NoOverlap => "one at a time",
            Self::NewPatients => "new patients",
            Self::Doctor => "doctor",
        };
        write!(f, "rule {} ({name})", self.number())
    }
}

/// A rule and the patient who breaks it, with an explanation for people.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Breach {
    rule: Rule,
    patient: usize,
    message: String,
}

impl Breach {
    /// `fault` completes a sentence that begins with the patient.
    pub(super) fn new(rule: Rule, patient: usize, fault: impl fmt::Display) -> Self {
        Self { rule, patient, message: format!("patient {patient} {fault}") }
    }

    /// The rule that is broken.
    pub fn rule(&self) -> Rule {
        self.rule
    }

    /// The patient at fault.
    pub fn patient(&self) -> usize {
        self.patient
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
