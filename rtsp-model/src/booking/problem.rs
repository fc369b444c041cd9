//! What is to be booked, and where there is room.

use std::fmt;

use super::validate::{ProblemError, validate};
use super::{Agenda, Needs, Room};

/// A batch of courses to book into a department. Every value of this type has been validated.
///
/// Courses, days, linacs and windows count from 0, and days are treatment days.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    pub(super) department: Department,
    pub(super) courses: Vec<Course>,
    pub(super) queues: Vec<Queue>,
}

impl Problem {
    /// Checks that the parts agree in size, refer only to what exists, and are of a sane magnitude.
    ///
    /// A problem that has no schedule is still valid: solving it says why there is none.
    pub fn new(
        department: Department,
        courses: Vec<Course>,
        queues: Vec<Queue>,
    ) -> Result<Self, ProblemError> {
        validate(&department, &courses, &queues)?;
        Ok(Self { department, courses, queues })
    }

    /// A clinic has been validated in its own terms, all but for its size.
    pub(crate) fn of_clinic(department: Department, courses: Vec<Course>) -> Self {
        Self { department, courses, queues: Vec::new() }
    }

    /// That of a clinic's problem.
    pub(crate) fn agenda(&self) -> &Agenda {
        self.department.agenda.as_ref().expect("a clinic's problem has an agenda")
    }

    /// The linacs and their free time.
    pub fn department(&self) -> &Department {
        &self.department
    }

    /// The courses to book.
    pub fn courses(&self) -> &[Course] {
        &self.courses
    }

    /// The protocols' queues.
    pub fn queues(&self) -> &[Queue] {
        &self.queues
    }

    /// The number of fractions in all courses.
    pub fn fractions(&self) -> usize {
        self.courses.iter().map(|course| course.minutes.len()).sum()
    }
}

/// The linacs and their free time. A *slot* is one window of one linac: `linac * windows + window`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Department {
    /// The number of windows in a linac's day.
    pub windows: usize,
    /// How alike the beams of each two linacs are. Being matched must split the linacs into groups.
    pub matching: Vec<Vec<Matching>>,
    /// The length of each slot in minutes.
    pub open_minutes: Vec<u32>,
    /// The minutes that earlier bookings leave, by day and slot. Its length is the horizon.
    pub free_minutes: Vec<Vec<u32>>,
    pub(crate) agenda: Option<Agenda>,
}

impl Department {
    /// A department of fully matched linacs with nothing booked, whose windows have these lengths.
    pub fn new(linacs: usize, window_minutes: &[u32], days: usize) -> Self {
        let open_minutes = window_minutes.repeat(linacs);
        Self {
            windows: window_minutes.len(),
            matching: vec![vec![Matching::Full; linacs]; linacs],
            free_minutes: vec![open_minutes.clone(); days],
            open_minutes,
            agenda: None,
        }
    }

    /// The number of linacs.
    pub fn linacs(&self) -> usize {
        self.matching.len()
    }

    /// The number of days in the horizon.
    pub fn days(&self) -> usize {
        self.free_minutes.len()
    }

    /// The free minutes of one window.
    ///
    /// # Panics
    ///
    /// May panic if the department has no such window.
    pub fn free(&self, day: usize, linac: usize, window: usize) -> u32 {
        self.free_minutes[day][linac * self.windows + window]
    }

    /// The free minutes of a window, or of one of its gaps.
    pub(super) fn minutes_of(&self, day: usize, linac: usize, window: usize, room: Room) -> u32 {
        match (&self.agenda, room) {
            (Some(agenda), Room::Gap(gap)) => {
                agenda.linac_days[day][linac].gaps[window].get(gap).map_or(0, |gap| gap.hours.len() as u32)
            }
            _ => self.free(day, linac, window),
        }
    }
}

/// One patient's series of fractions.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Course {
    /// The class under which summaries count it.
    pub priority: Priority,
    /// What a day of waiting or lateness counts for.
    pub weight: u32,
    /// The first day on which it may start.
    pub ready: usize,
    /// The last day on which it starts in time. It is negative if that day has passed.
    pub target: i64,
    /// The length of each fraction.
    pub minutes: Vec<u32>,
    /// Whether its protocol lets it start on each day. It may not start on days past the end.
    pub start_days: Vec<bool>,
    /// Whether each linac may treat it.
    pub eligibility: Vec<Eligibility>,
    /// The window that the patient would like.
    pub preferred_window: Option<usize>,
    pub(crate) needs: Needs,
}

impl Course {
    /// A course that is ready on day 0, may start on any day and prefers every linac of `department`.
    /// It has the usual weight and target of its priority.
    pub fn new(department: &Department, priority: Priority, minutes: Vec<u32>) -> Self {
        Self {
            priority,
            weight: priority.weight(),
            ready: 0,
            target: priority.target_days(),
            minutes,
            start_days: vec![true; department.days()],
            eligibility: vec![Eligibility::Preferred; department.linacs()],
            preferred_window: None,
            needs: Needs::default(),
        }
    }
}

/// The courses of one protocol, in the order in which they should start.
///
/// A course starts no later than the next one, unless its target day is the later of the two.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Queue {
    /// The protocol's name.
    pub protocol: String,
    /// The courses, first in line first.
    pub courses: Vec<usize>,
}

impl Queue {
    /// The queue of `protocol`.
    pub fn new(protocol: impl Into<String>, courses: Vec<usize>) -> Self {
        Self { protocol: protocol.into(), courses }
    }
}

/// How urgent a course is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Priority {
    /// To start within two days.
    A,
    /// To start within two weeks.
    B,
    /// To start within four weeks.
    C,
}

impl Priority {
    pub(super) fn weight(self) -> u32 {
        match self {
            Self::A => 10,
            Self::B => 3,
            Self::C => 1,
        }
    }

    /// Treatment days from the ready day to the target day.
    pub(super) fn target_days(self) -> i64 {
        match self {
            Self::A => 2,
            Self::B => 10,
            Self::C => 20,
        }
    }
}

impl fmt::Display for Priority {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self, f)
    }
}

/// Whether a linac may treat a course.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Eligibility {
    /// It may not.
    Forbidden,
    /// It may, at a cost for each fraction.
    Allowed,
    /// It may.
    Preferred,
}

/// Whether a course may move between two linacs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Matching {
    /// It may not: their beams differ.
    Unmatched,
    /// It may, at a cost: they are of one type but stand at different sites.
    Partial,
    /// It may.
    Full,
}
