//! What a clinic file says, with every reference resolved and every default filled in.

use std::ops::RangeInclusive;
use std::path::PathBuf;

use jiff::civil::{Date, DateTime, Time};
use jiff::tz::TimeZone;

use super::Appointment;
use super::calendar::{Calendar, Hours, Weekdays};
use crate::booking::{Eligibility, Pattern, Weights};
use crate::input::dates::DateOrder;

/// A department with its protocols, its requests and its booked appointments.
///
/// Every value of this type has been validated. Dates and times are those on the department's own clocks.
#[derive(Clone, Debug)]
pub struct Clinic {
    pub(crate) name: String,
    /// Only exports need it.
    pub(crate) timezone: Option<TimeZone>,
    pub(crate) calendar: Calendar,
    pub(crate) weights: Weights,
    /// Heaviest first.
    pub(crate) priorities: Vec<Priority>,
    pub(crate) machines: Vec<Machine>,
    /// Those whose row can be used, which includes all that `courses` name.
    pub(crate) protocols: Vec<Protocol>,
    /// In the order of their table, with ids that differ, and chains that form no circle.
    pub(crate) courses: Vec<Course>,
    /// All sources merged, with ids that differ. Each is on one of `machines`, and ends after it starts.
    pub(crate) booked: Vec<Appointment>,
    /// Appointments that their source marks as cancelled or missed. They hold no time.
    pub(crate) cancelled: Vec<Appointment>,
    /// The ids that the tables gave to two live rows of one course. One of each two has been renamed.
    pub(crate) doubled: Vec<String>,
    /// When a doctor is present. Empty if no protocol needs one.
    pub(crate) doctor_hours: Vec<(Weekdays, Hours)>,
    /// For a course that follows another, and whose protocol is unknown.
    pub(crate) gap: RangeInclusive<u32>,
    pub(crate) urgent: Urgent,
    /// How to read a date such as `03/04/2027` in a schedule.
    pub(crate) date_order: Option<DateOrder>,
    /// Every file that was read.
    pub(crate) files: Vec<PathBuf>,
    /// What the reader passed over or interpreted, in a sentence each.
    pub(crate) notices: Vec<String>,
    pub(crate) replans: bool,
    pub(crate) allows_partial: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Priority {
    pub(crate) name: String,
    /// At most 1,000.
    pub(crate) weight: u32,
    /// Calendar days from the ready day to the target day.
    pub(crate) target_days: u32,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Machine {
    pub(crate) id: String,
    /// A linac without one shares a site with no other, unless none has one.
    pub(crate) site: Option<String>,
    /// A linac without one is matched with no other.
    pub(crate) beam: Option<String>,
    pub(crate) down: Vec<Downtime>,
    pub(crate) max_starts_per_day: Option<u32>,
    /// The minutes of each day that routine courses leave free.
    pub(crate) reserve_minutes: u32,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Downtime {
    /// From one moment up to another, which may be days later.
    Once {
        from: DateTime,
        until: DateTime,
    },
    Weekly(Weekdays, Hours),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Protocol {
    pub(crate) id: String,
    /// A position in [`Clinic::priorities`].
    pub(crate) priority: usize,
    /// By machine.
    pub(crate) eligibility: Vec<Eligibility>,
    pub(crate) start_days: Weekdays,
    pub(crate) pattern: Pattern,
    /// The fractions that a full week keeps if the course is interrupted in it.
    pub(crate) min_per_week: u32,
    pub(crate) doctor: Doctor,
    /// For a course that follows another, and has no gap of its own.
    pub(crate) gap: RangeInclusive<u32>,
}

/// The fractions at which a doctor is present.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Doctor {
    #[default]
    Never,
    First,
    Always,
}

/// A request. What it leaves unsaid has been taken from its protocol.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Course {
    pub(crate) id: String,
    /// Empty if unknown.
    pub(crate) patient: String,
    /// A position in [`Clinic::protocols`].
    pub(crate) protocol: usize,
    /// A position in [`Clinic::priorities`].
    pub(crate) priority: usize,
    /// From 1 to 200.
    pub(crate) fractions: u32,
    /// From 1 to 1,440.
    pub(crate) first_minutes: u32,
    /// From 1 to 1,440.
    pub(crate) minutes: u32,
    pub(crate) min_per_week: u32,
    pub(crate) requested: Option<Date>,
    /// As given, or the request date plus the protocol's preparation, or else the calendar's first day.
    pub(crate) ready: Date,
    /// Takes the place of the priority's target.
    pub(crate) due: Option<Date>,
    /// Unlike the target, this is a rule.
    pub(crate) latest_start: Option<Date>,
    pub(crate) follows: Option<Chain>,
    /// One of the machines' sites.
    pub(crate) preferred_site: Option<String>,
    /// A position among the calendar's windows.
    pub(crate) preferred_window: Option<usize>,
    /// When its fractions should start.
    pub(crate) preferred_times: Option<RangeInclusive<Time>>,
    /// The days on which the patient cannot come.
    pub(crate) unavailable: Vec<RangeInclusive<Date>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Chain {
    /// The id of another course, which is listed or booked.
    pub(crate) course: String,
    /// Treatment days from its last fraction to this course's first. At least 1.
    pub(crate) gap: RangeInclusive<u32>,
}

/// Room for arrivals that cannot wait.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Urgent {
    /// The positions of the priorities that may use the machines' reserve.
    pub(crate) priorities: Vec<usize>,
    /// On this many treatment days from the first day, any course may use it.
    pub(crate) release_days: u32,
    pub(crate) expected: Vec<Expected>,
}

/// A stream of arrivals for which placeholders are booked.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Expected {
    /// A position in [`Clinic::protocols`].
    pub(crate) protocol: usize,
    pub(crate) per_week: f64,
    /// How far ahead.
    pub(crate) weeks: u32,
    /// Treatment days from an arrival to its ready day.
    pub(crate) preparation_days: u32,
    pub(crate) fractions: u32,
    pub(crate) first_minutes: u32,
    pub(crate) minutes: u32,
}

impl Expected {
    pub(super) fn arrivals(&self) -> usize {
        (self.per_week * f64::from(self.weeks)).round() as usize
    }
}

impl Clinic {
    /// Has booked appointments moved where downtime, an absence or a cancellation calls for it.
    ///
    /// Only the courses that have lost an appointment are touched, and those that follow them.
    #[must_use]
    pub fn replanning(self, replans: bool) -> Self {
        Self { replans, ..self }
    }

    /// Lets a schedule leave out courses that cannot be booked, where there would otherwise be no schedule.
    #[must_use]
    pub fn allowing_partial(self, allows_partial: bool) -> Self {
        Self { allows_partial, ..self }
    }

    pub(super) fn protocol_named(&self, id: &str) -> Option<&Protocol> {
        self.protocols.iter().find(|protocol| protocol.id == id)
    }

    /// What each term of the objective costs.
    pub fn weights(&self) -> &Weights {
        &self.weights
    }

    /// The department's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The appointments that are booked already.
    pub fn booked(&self) -> &[Appointment] {
        &self.booked
    }
}
