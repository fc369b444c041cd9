//! Appointments with dates and clock times.

use jiff::civil::DateTime;

/// Time on a linac: one fraction, or something else that takes the linac, such as a machine check.
///
/// Texts that the input does not give are empty.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Appointment {
    /// Stays the same when the appointment is moved or its fraction is renumbered.
    pub id: String,
    /// How often it has been moved or renumbered.
    pub revision: u32,
    /// The course's id. Empty if this is no treatment.
    pub course: String,
    /// The patient's id.
    pub patient: String,
    /// The protocol's id.
    pub protocol: String,
    /// Its place in the course, from 1.
    pub fraction: Option<u32>,
    /// The number of fractions in the whole course.
    pub fractions: Option<u32>,
    /// The id of the course that this one follows.
    pub follows: String,
    /// The linac's id.
    pub machine: String,
    /// When it starts, on the department's clocks.
    pub start: DateTime,
    /// When it ends.
    pub end: DateTime,
    /// How it relates to what was booked before.
    pub standing: Standing,
}

/// How an appointment relates to what was booked before.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Standing {
    /// It is where it was.
    Booked,
    /// It was not there.
    New,
    /// It had another time or linac.
    Moved,
}

impl Standing {
    /// Its name in files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Booked => "booked",
            Self::New => "new",
            Self::Moved => "moved",
        }
    }
}

impl Appointment {
    /// `course C1, fraction 3`, as far as that is known.
    pub(super) fn name(&self) -> String {
        match self.fraction {
            _ if self.course.is_empty() => "an entry without a course".to_owned(),
            Some(number) => format!("course {}, fraction {number}", self.course),
            None => format!("course {}", self.course),
        }
    }

    /// Whether the two want one linac at one time.
    pub(super) fn overlaps(&self, other: &Self) -> bool {
        self.machine == other.machine && self.start < other.end && other.start < self.end
    }

    /// Two rows that agree in this are the same appointment.
    pub(crate) fn slot(&self) -> (&str, &str, DateTime, DateTime) {
        (&self.course, &self.machine, self.start, self.end)
    }
}
