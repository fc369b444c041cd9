//! What a problem must satisfy before anything else looks at it.
//!
//! Fields are named as in the file, so that the reader has only to add the line.

use std::collections::HashSet;
use std::fmt::{self, Display};
use std::ops::RangeInclusive;

use super::{Booked, Course, Department};

// Far above any department's figures, and low enough for every cost to fit the engine's integers.
const MAX_LINACS: usize = 64;
const MAX_BLOCKS: u32 = 1440;
const MAX_DAY: usize = 10_000;
const MAX_FRACTIONS: usize = 200;

/// A value that no problem may have.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{item}, {field}: {cause}")]
pub struct ProblemError {
    pub(super) item: Item,
    pub(super) field: &'static str,
    pub(super) cause: String,
    pub(super) remedy: String,
}

impl ProblemError {
    /// What would put it right.
    pub fn remedy(&self) -> &str {
        &self.remedy
    }
}

/// A part of a problem, by its position.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Item {
    Department,
    Course(usize),
    Booked(usize),
}

impl Display for Item {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Department => write!(f, "the department"),
            Self::Course(position) => write!(f, "course {position}"),
            Self::Booked(position) => write!(f, "booked appointment {position}"),
        }
    }
}

impl Item {
    fn refuse(
        self,
        field: &'static str,
        cause: String,
        remedy: impl Into<String>,
    ) -> Result<(), ProblemError> {
        Err(ProblemError { item: self, field, cause, remedy: remedy.into() })
    }

    fn within<T: PartialOrd + Display>(
        self,
        field: &'static str,
        value: T,
        range: RangeInclusive<T>,
    ) -> Result<(), ProblemError> {
        if range.contains(&value) {
            return Ok(());
        }
        let remedy = format!("write a number from {} to {}", range.start(), range.end());
        self.refuse(field, format!("{value} is out of range"), remedy)
    }
}

pub(super) fn all(
    department: &Department,
    courses: &[Course],
    booked: &[Booked],
) -> Result<(), ProblemError> {
    Item::Department.within("K", department.linacs, 1..=MAX_LINACS)?;
    Item::Department.within("S", department.blocks_per_day, 1..=MAX_BLOCKS)?;
    for (position, course) in courses.iter().enumerate() {
        validate_course(Item::Course(position), course)?;
    }
    let mut seen = HashSet::new();
    for (position, appointment @ Booked { course, day, .. }) in booked.iter().enumerate() {
        let item = Item::Booked(position);
        validate_booked(item, appointment, department, courses)?;
        if !seen.insert((course, day)) {
            let cause = format!("course {course} has a second appointment on day {day}");
            return item.refuse("day", cause, "delete one of the two, or correct its day");
        }
    }
    Ok(())
}

fn validate_course(item: Item, course: &Course) -> Result<(), ProblemError> {
    // A booked course is known by its appointments, and may have none left.
    let least = usize::from(course.is_new());
    item.within("noSections", course.fractions, least..=MAX_FRACTIONS)?;
    item.within("admissionDay", course.admitted.unwrap_or(0), 0..=MAX_DAY)?;
    item.within("releaseDay", course.ready, course.admitted.unwrap_or(0)..=MAX_DAY)?;
    item.within("dueDay", course.due, 0..=MAX_DAY)?;
    item.within("duration", course.blocks, least as u32..=MAX_BLOCKS)?;
    item.within("TWMin", *course.preferred.start(), 0..=MAX_BLOCKS)?;
    item.within("TWMax", *course.preferred.end(), *course.preferred.start()..=MAX_BLOCKS)
}

fn validate_booked(
    item: Item,
    &Booked { course, day, linac, block, blocks }: &Booked,
    department: &Department,
    courses: &[Course],
) -> Result<(), ProblemError> {
    item.within("day", day, 0..=MAX_DAY)?;
    item.within("linac", linac, 0..=department.linacs - 1)?;
    item.within("first block", block, 0..=MAX_BLOCKS - 1)?;
    let (first, end) = (i64::from(block), i64::from(block) + i64::from(blocks));
    item.within("last block", end - 1, first..=i64::from(MAX_BLOCKS) - 1)?;
    match courses.get(course) {
        None => item.refuse("patientid", format!("there is no course {course}"), "give a course's index"),
        Some(found) if found.is_new() => item.refuse(
            "patientid",
            format!("course {course} is new, so it can have no appointment yet"),
            "delete the appointment, or set the course's admissionDay to -1",
        ),
        Some(_) => Ok(()),
    }
}
