//! What a problem must satisfy before anything else looks at it.
//!
//! Fields are named as in the file, so that the reader has only to add the line.

use std::fmt::{self, Display};
use std::ops::RangeInclusive;

use hashbrown::HashSet;

use super::{Booked, Course, Department};
use crate::InputError;
use crate::input::limits::Limit;

// Far above any department's figures, and low enough for every cost to fit the engine's integers.
const MAX_LINACS: usize = 64;
const MAX_BLOCKS: u32 = 1440;
const MAX_DAY: usize = 10_000;
const MAX_FRACTIONS: usize = 200;

const SPLIT: &str = "keep fewer days of arrivals in one file";

pub(super) const COURSES: Limit = Limit::overall(100_000, "courses", SPLIT);
const NEW_COURSES: Limit = Limit::overall(20_000, "new courses", SPLIT);
const NEW_FRACTIONS: Limit = Limit::overall(500_000, "new fractions", SPLIT);
pub(super) const BOOKED: Limit =
    Limit::overall(500_000, "booked appointments", "leave out those that are over");

/// An error that has yet to be given its place.
pub(super) struct Flaw {
    pub(super) item: Item,
    pub(super) field: &'static str,
    pub(super) error: InputError,
}

impl Flaw {
    /// Placed as well as can be without a file.
    pub(super) fn into_error(self) -> InputError {
        self.error.at(format!("{}, {}", self.item, self.field))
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
    fn refuse(self, field: &'static str, cause: String, remedy: impl Into<String>) -> Result<(), Flaw> {
        Err(Flaw { item: self, field, error: InputError::new(cause, remedy) })
    }

    fn admit(self, field: &'static str, limit: Limit, count: usize) -> Result<(), Flaw> {
        limit.check(count).map_err(|error| Flaw { item: self, field, error })
    }

    fn within<T: PartialOrd + Display>(
        self,
        field: &'static str,
        value: T,
        range: RangeInclusive<T>,
    ) -> Result<(), Flaw> {
        if range.contains(&value) {
            return Ok(());
        }
        let remedy = format!("write a number from {} to {}", range.start(), range.end());
        self.refuse(field, format!("{value} is out of range"), remedy)
    }
}

pub(super) fn all(department: &Department, courses: &[Course], booked: &[Booked]) -> Result<(), Flaw> {
    Item::Department.within("K", department.linacs, 1..=MAX_LINACS)?;
    Item::Department.within("S", department.blocks_per_day, 1..=MAX_BLOCKS)?;
    for (position, course) in courses.iter().enumerate() {
        validate_course(Item::Course(position), course)?;
    }
    let new = courses.iter().filter(|course| course.is_new());
    Item::Department.admit("no patients", COURSES, courses.len())?;
    Item::Department.admit("no patients", NEW_COURSES, new.clone().count())?;
    Item::Department.admit("no patients", NEW_FRACTIONS, new.map(|course| course.fractions).sum())?;
    Item::Department.admit("fixed appointment", BOOKED, booked.len())?;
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

fn validate_course(item: Item, course: &Course) -> Result<(), Flaw> {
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
) -> Result<(), Flaw> {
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
