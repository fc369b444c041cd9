//! What is to be booked, and where there is room.

use std::fmt;

use super::validate::{Flaw, validate};
use super::{Agenda, Department, Needs};
use crate::InputError;
use crate::wording::count;

/// A batch of courses to book into a department. Every value of this type has been validated.
///
/// Courses, days, linacs and windows count from 0, and days are treatment days. It displays as a phrase, such as
/// `12 courses (143 fractions) on 3 linacs over 60 days`.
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
    pub fn new(department: Department, courses: Vec<Course>, queues: Vec<Queue>) -> Result<Self, InputError> {
        Self::validated(department, courses, queues).map_err(|flaw| flaw.error.at(flaw.field.to_string()))
    }

    pub(super) fn validated(
        department: Department,
        courses: Vec<Course>,
        queues: Vec<Queue>,
    ) -> Result<Self, Flaw> {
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

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (courses, fractions) = (count(self.courses.len(), "course"), count(self.fractions(), "fraction"));
        let (linacs, days) = (count(self.department.linacs(), "linac"), count(self.department.days(), "day"));
        write!(f, "{courses} ({fractions}) on {linacs} over {days}")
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
