//! A department, its courses, and the appointments that are already made.

use std::fmt;
use std::ops::RangeInclusive;

use serde::Serialize;

use super::validate::{self, Flaw};
use crate::InputError;
use crate::wording::count;

/// How urgent a course is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
pub enum Priority {
    /// Palliative, to start within a day.
    P1 = 1,
    /// Palliative, to start within three days.
    P2,
    /// Curative, to start within two weeks.
    P3,
    /// Curative, to start within four weeks.
    P4,
}

impl Priority {
    /// All of them, most urgent first.
    pub const ALL: [Self; 4] = [Self::P1, Self::P2, Self::P3, Self::P4];

    /// Curative courses leave the reserve free, and their time of day has a cost.
    pub fn is_curative(self) -> bool {
        self >= Self::P3
    }
}

impl fmt::Display for Priority {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "P{}", *self as u8)
    }
}

/// Interchangeable linacs, all open for the same hours on every working day.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Department {
    /// A label.
    pub name: String,
    /// The number of linacs.
    pub linacs: usize,
    /// The length of a linac's day, in blocks of five minutes.
    pub blocks_per_day: u32,
    /// The blocks of each linac-day that new curative fractions leave free. Files do not hold it.
    pub reserve: u32,
    /// The mean number of arrivals a day, if they were drawn at random. Scheduling ignores it.
    pub arrival_rate: Option<f64>,
    /// The number of days over which arrivals were recorded, if known. Scheduling ignores it.
    pub arrival_days: Option<usize>,
}

impl Department {
    /// A department without a reserve.
    pub fn new(linacs: usize, blocks_per_day: u32) -> Self {
        Self {
            name: String::new(),
            linacs,
            blocks_per_day,
            reserve: 0,
            arrival_rate: None,
            arrival_days: None,
        }
    }
}

/// One patient's treatment. Days count working days, and day 0 is a Monday.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Course {
    /// The treatment's id in the system that it came from. It may be empty.
    pub treatment_id: String,
    /// The patient's id in that system. It may be empty.
    pub patient_id: String,
    /// The name of the care plan.
    pub care_plan: String,
    /// How urgent it is.
    pub priority: Priority,
    /// The number of fractions, one a day.
    pub fractions: usize,
    /// The day of admission, or `None` if the course is already booked.
    pub admitted: Option<usize>,
    /// The first day on which it may start.
    pub ready: usize,
    /// The last day on which it starts in time.
    pub due: usize,
    /// The length of a fraction.
    pub blocks: u32,
    /// The blocks in which the patient likes a fraction to start.
    pub preferred: RangeInclusive<u32>,
}

impl Course {
    /// A new course that is admitted, ready and due on day 0, and likes any time of day.
    pub fn new(department: &Department, priority: Priority, fractions: usize, blocks: u32) -> Self {
        Self {
            treatment_id: String::new(),
            patient_id: String::new(),
            care_plan: String::new(),
            priority,
            fractions,
            admitted: Some(0),
            ready: 0,
            due: 0,
            blocks,
            preferred: 0..=department.blocks_per_day,
        }
    }

    /// Whether it is yet to be booked.
    pub fn is_new(&self) -> bool {
        self.admitted.is_some()
    }
}

/// An appointment that is already made. It keeps its day and linac, but may move within the day.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Booked {
    /// The course, from 0.
    pub course: usize,
    /// The working day, from 0.
    pub day: usize,
    /// The linac, from 0.
    pub linac: usize,
    /// Its first block, from 0.
    pub block: u32,
    /// Its length.
    pub blocks: u32,
}

impl Booked {
    /// An appointment of `course` that takes `blocks` from `block` on.
    pub fn new(course: usize, day: usize, linac: usize, block: u32, blocks: u32) -> Self {
        Self { course, day, linac, block, blocks }
    }
}

/// A problem whose numbers are in range and whose references are sound. It may still have no schedule.
///
/// It displays as a phrase, such as `12 new courses (143 fractions) on 3 linacs, around 410 booked appointments`.
#[derive(Clone, Debug, PartialEq)]
pub struct Problem {
    department: Department,
    courses: Vec<Course>,
    booked: Vec<Booked>,
}

impl Problem {
    /// Validates the parts. A course's number is its position in `courses`.
    pub fn new(
        department: Department,
        courses: Vec<Course>,
        booked: Vec<Booked>,
    ) -> Result<Self, InputError> {
        Self::validated(department, courses, booked).map_err(Flaw::into_error)
    }

    pub(super) fn validated(
        department: Department,
        courses: Vec<Course>,
        mut booked: Vec<Booked>,
    ) -> Result<Self, Flaw> {
        validate::all(&department, &courses, &booked)?;
        booked.sort_unstable();
        Ok(Self { department, courses, booked })
    }

    /// The same problem, with this [reserve](Department::reserve).
    #[must_use]
    pub fn with_reserve(mut self, blocks: u32) -> Self {
        self.department.reserve = blocks;
        self
    }

    /// The department.
    pub fn department(&self) -> &Department {
        &self.department
    }

    /// All courses, booked and new.
    pub fn courses(&self) -> &[Course] {
        &self.courses
    }

    /// The courses that are yet to be booked, with their numbers.
    pub fn new_courses(&self) -> impl Iterator<Item = (usize, &Course)> + Clone {
        self.courses.iter().enumerate().filter(|(_, course)| course.is_new())
    }

    /// The appointments that are already made, in order of course and day.
    pub fn booked(&self) -> &[Booked] {
        &self.booked
    }

    /// The appointment that `course` already has on `day`.
    pub fn booked_on(&self, course: usize, day: usize) -> Option<&Booked> {
        let found = self.booked.binary_search_by_key(&(course, day), |booked| (booked.course, booked.day));
        found.ok().map(|position| &self.booked[position])
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let courses = count(self.new_courses().count(), "new course");
        let fractions = count(self.new_courses().map(|(_, course)| course.fractions).sum(), "fraction");
        write!(f, "{courses} ({fractions}) on {}", count(self.department.linacs, "linac"))?;
        if self.department.reserve > 0 {
            write!(f, " with a reserve of {}", count(self.department.reserve as usize, "block"))?;
        }
        write!(f, ", around {}", count(self.booked.len(), "booked appointment"))
    }
}

/// The calendar day of a working day. Both count from the same Monday.
pub(crate) fn calendar_day(working_day: usize) -> usize {
    working_day.saturating_add(2 * (working_day / 5))
}
