//! What a planner should know about a schedule.

use jiff::civil::Date;

use super::Appointment;

/// What needs attention in a schedule, and how long its patients wait.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Review {
    /// For each priority that has newly booked courses, most urgent first.
    pub waiting: Vec<Waiting>,
    /// The newly booked courses that start after their target day, latest first.
    pub late: Vec<Late>,
    /// The appointments that were moved.
    pub changes: Vec<Change>,
    /// No re-planning moves fewer appointments, whichever others it may touch. Only a search finds this out.
    pub fewest_changes: Option<usize>,
    /// The courses that could not be booked.
    pub left_out: Vec<LeftOut>,
    /// Anything else, in a sentence each.
    pub warnings: Vec<String>,
}

/// How long the courses of one priority wait.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Waiting {
    /// The priority's name.
    pub priority: String,
    /// The calendar days within which its courses should start.
    pub target_days: u32,
    /// For each course, the calendar days from its ready day to its start.
    pub waits: Vec<u32>,
    /// How many start after their target day.
    pub late_courses: usize,
}

/// A course that starts after its target day.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Late {
    /// The course's id.
    pub course: String,
    /// The patient's id.
    pub patient: String,
    /// The priority's name.
    pub priority: String,
    /// The last day on which it would start in time.
    pub target: Date,
    /// The day on which it starts.
    pub start: Date,
    /// What blocks each earlier start, in a sentence for each run of days.
    pub reasons: Vec<String>,
}

/// An appointment before and after it was moved.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Change {
    /// As it was promised.
    pub old: Appointment,
    /// As it is now.
    pub new: Appointment,
}

/// A course that could not be booked.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LeftOut {
    /// The course's id.
    pub course: String,
    /// The patient's id.
    pub patient: String,
    /// Why.
    pub reason: String,
}
