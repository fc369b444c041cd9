//! Appointments by day and linac: the data behind the heat map, the timeline, the search and the cards.

use jiff::civil::Date;
use serde::{Serialize, Serializer};

use crate::clinic::Standing;

/// Days without visits are shown unless they run on for longer, as they do after a mistyped date.
pub(super) const LONGEST_EMPTY_RUN: usize = 20;

/// Part of a day, from one minute up to another.
pub(super) type Hours = [u32; 2];

#[derive(Clone, Debug, Default, Serialize)]
pub(super) struct Diary {
    pub(super) machines: Vec<String>,
    /// When linacs are open as a rule, in order.
    pub(super) windows: Vec<Hours>,
    /// Without a clock, minutes only say which window a visit is in and how much of it it takes.
    pub(super) has_clock: bool,
    /// How to read the timeline, if that needs saying.
    pub(super) note: &'static str,
    pub(super) days: Vec<Day>,
    /// The position of the day that is shown first.
    pub(super) first_day: usize,
    pub(super) courses: Vec<Course>,
    pub(super) visits: Vec<Visit>,
}

#[derive(Clone, Debug, Serialize)]
pub(super) struct Day {
    name: DayName,
    /// For each machine, when it can treat, in order.
    open: Vec<Vec<Hours>>,
}

#[derive(Clone, Debug, Serialize)]
#[serde(untagged)]
enum DayName {
    Date(String),
    Number(usize),
}

impl Day {
    pub(super) fn dated(date: Date, open: Vec<Vec<Hours>>) -> Self {
        Self { name: DayName::Date(date.to_string()), open }
    }

    pub(super) fn numbered(number: usize, open: Vec<Vec<Hours>>) -> Self {
        Self { name: DayName::Number(number), open }
    }
}

/// Texts that are unknown are empty, but it has an id or a patient.
#[derive(Clone, Debug, Default, Serialize)]
pub(super) struct Course {
    pub(super) id: String,
    pub(super) patient: String,
    pub(super) protocol: String,
    pub(super) fractions: Option<u32>,
}

/// Time on a linac. The course, the day and the machine are positions in the diary.
#[derive(Clone, Debug)]
pub(super) struct Visit {
    /// Nothing, if this is no fraction.
    pub(super) course: Option<usize>,
    pub(super) fraction: Option<u32>,
    pub(super) day: usize,
    pub(super) machine: usize,
    pub(super) hours: Hours,
    pub(super) standing: Standing,
    /// When and where it was before it was moved.
    pub(super) was: Option<String>,
}

impl Visit {
    /// One that is no fraction.
    pub(super) fn new(day: usize, machine: usize, hours: Hours, standing: Standing) -> Self {
        Self { course: None, fraction: None, day, machine, hours, standing, was: None }
    }
}

/// Visits are nearly all of a report, and as rows they take a third of the room that objects would.
impl Serialize for Visit {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self { course, fraction, day, machine, hours: [start, end], standing, was } = self;
        (course, fraction, day, machine, start, end, standing.name(), was).serialize(serializer)
    }
}

impl Diary {
    /// Puts the visits in order of time, which the page relies on.
    pub(super) fn sorted(mut self) -> Self {
        self.visits.sort_by_key(|visit| (visit.day, visit.hours, visit.machine));
        self
    }
}
