//! What makes a problem well formed.
//!
//! The limits are far above any real department. They keep every cost well inside 64 bits, and each
//! table of the model within a few hundred megabytes.

use std::collections::BTreeSet;
use std::fmt::{self, Display};
use std::ops::RangeInclusive;

use super::slots::Slots;
use super::{Course, Department, Matching, Problem, Queue};
use crate::InputError;
use crate::input::limits::Limit;

const MAX_DAYS: usize = 2_000;
const MAX_SLOTS: usize = 2_048;
const MAX_WEIGHT: u32 = 1_000;
const MINUTES_PER_DAY: u32 = 24 * 60;

const FEWER_COURSES: &str = "book fewer courses at a time";
const SHORTER_HORIZON: &str = "shorten the horizon, or book fewer courses at a time";

pub(super) const COURSES: Limit = Limit::overall(20_000, "courses", FEWER_COURSES);
const FRACTIONS: Limit = Limit::overall(1_000_000, "fractions", FEWER_COURSES);
const QUEUED: Limit = Limit::overall(200_000, "places in queues", "list each course once");

// A course has a timing for each day, which lists all its fractions, and a cost for each slot.
const COURSE_DAYS: Limit = Limit::overall(10_000_000, "pairs of a course and a day", SHORTER_HORIZON);
const FRACTION_DAYS: Limit = Limit::overall(100_000_000, "pairs of a fraction and a day", SHORTER_HORIZON);
const COURSE_SLOTS: Limit = Limit::overall(
    10_000_000,
    "pairs of a course and a linac's window",
    "use fewer windows, or book each site on its own",
);

/// An error that has yet to be given its place.
pub(super) struct Flaw {
    pub(super) field: Field,
    pub(super) error: InputError,
}

/// The part of a problem that is at fault. Each file format has its own name for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Field {
    Windows,
    Linacs,
    MatchingRow { linac: usize },
    Matching { linac: usize, other: usize },
    Slots,
    OpenMinutes { slot: usize },
    Days,
    Day { day: usize },
    FreeMinutes { day: usize, slot: usize },
    Courses,
    Weight { course: usize },
    Ready { course: usize },
    Target { course: usize },
    Fractions { course: usize },
    Minutes { course: usize, fraction: usize },
    Eligibility { course: usize },
    PreferredWindow { course: usize },
    Queues,
    Protocol { queue: usize },
    Queued { queue: usize, position: usize },
}

impl Field {
    fn fault(self, cause: impl Into<String>, remedy: impl Into<String>) -> Result<(), Flaw> {
        Err(Flaw { field: self, error: InputError::new(cause, remedy) })
    }

    fn admit(self, limit: Limit, count: usize) -> Result<(), Flaw> {
        limit.check(count).map_err(|error| Flaw { field: self, error })
    }

    fn within<T: PartialOrd + Display>(
        self,
        value: T,
        range: RangeInclusive<T>,
        what: &str,
    ) -> Result<(), Flaw> {
        if range.contains(&value) {
            return Ok(());
        }
        let remedy = format!("give a value from {} to {}", range.start(), range.end());
        self.fault(format!("{what} is {value}"), remedy)
    }

    fn one_per<T>(self, entries: &[T], wanted: usize, what: &str) -> Result<(), Flaw> {
        if entries.len() == wanted {
            return Ok(());
        }
        self.fault(
            format!("its length is {}, not {wanted}", entries.len()),
            format!("give one entry per {what}"),
        )
    }
}

impl Display for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Windows => write!(f, "windows"),
            Self::Linacs => write!(f, "matching"),
            Self::MatchingRow { linac } => write!(f, "matching[{linac}]"),
            Self::Matching { linac, other } => write!(f, "matching[{linac}][{other}]"),
            Self::Slots => write!(f, "open_minutes"),
            Self::OpenMinutes { slot } => write!(f, "open_minutes[{slot}]"),
            Self::Days => write!(f, "free_minutes"),
            Self::Day { day } => write!(f, "free_minutes[{day}]"),
            Self::FreeMinutes { day, slot } => write!(f, "free_minutes[{day}][{slot}]"),
            Self::Courses => write!(f, "courses"),
            Self::Weight { course } => write!(f, "courses[{course}].weight"),
            Self::Ready { course } => write!(f, "courses[{course}].ready"),
            Self::Target { course } => write!(f, "courses[{course}].target"),
            Self::Fractions { course } => write!(f, "courses[{course}].minutes"),
            Self::Minutes { course, fraction } => write!(f, "courses[{course}].minutes[{fraction}]"),
            Self::Eligibility { course } => write!(f, "courses[{course}].eligibility"),
            Self::PreferredWindow { course } => write!(f, "courses[{course}].preferred_window"),
            Self::Queues => write!(f, "queues"),
            Self::Protocol { queue } => write!(f, "queues[{queue}].protocol"),
            Self::Queued { queue, position } => write!(f, "queues[{queue}].courses[{position}]"),
        }
    }
}

pub(super) fn validate(department: &Department, courses: &[Course], queues: &[Queue]) -> Result<(), Flaw> {
    Field::Linacs.within(department.linacs(), 1..=MAX_SLOTS, "the number of linacs")?;
    Field::Windows.within(
        department.windows,
        1..=MAX_SLOTS / department.linacs(),
        "the number of windows",
    )?;
    Field::Days.within(department.days(), 1..=MAX_DAYS, "the number of days")?;
    validate_size(courses, department.days(), department.linacs() * department.windows)?;
    validate_matching(&department.matching)?;
    validate_minutes(department)?;
    for (index, course) in courses.iter().enumerate() {
        validate_course(index, course, department)?;
    }
    validate_queues(queues, courses.len())
}

fn validate_size(courses: &[Course], days: usize, slots: usize) -> Result<(), Flaw> {
    let fractions: usize = courses.iter().map(|course| course.minutes.len()).sum();
    Field::Courses.admit(COURSES, courses.len())?;
    Field::Courses.admit(FRACTIONS, fractions)?;
    Field::Courses.admit(COURSE_DAYS, courses.len() * days)?;
    Field::Courses.admit(FRACTION_DAYS, fractions * days)?;
    Field::Courses.admit(COURSE_SLOTS, courses.len().saturating_mul(slots))
}

impl Problem {
    /// In what way a clinic's problem is too large to be stated, if it is.
    pub(crate) fn excess(&self) -> Option<String> {
        let (days, slots) = (self.department.days(), Slots::new(self).len());
        if slots > 2 * MAX_SLOTS {
            return Some(format!(
                "a day's free time is in up to {slots} pieces, and the limit is {}",
                2 * MAX_SLOTS
            ));
        }
        validate_size(&self.courses, days, slots).err().map(|flaw| flaw.error.to_string())
    }
}

fn validate_matching(matching: &[Vec<Matching>]) -> Result<(), Flaw> {
    for (linac, row) in matching.iter().enumerate() {
        Field::MatchingRow { linac }.one_per(row, matching.len(), "linac")?;
        if row[linac] != Matching::Full {
            let cause = format!("linac {linac} is not fully matched with itself");
            return Field::Matching { linac, other: linac }.fault(cause, "mark it as fully matched");
        }
        if let Some(other) = (0..linac).find(|&other| row[other] != matching[other][linac]) {
            let cause = format!("linacs {linac} and {other} are matched differently in the two directions");
            return Field::Matching { linac, other }.fault(cause, "give both directions the same value");
        }
    }
    // The linacs form groups exactly if each is matched with the same ones as its first match is.
    let matched = |a: usize, b: usize| matching[a][b] != Matching::Unmatched;
    for linac in 0..matching.len() {
        let first = (0..linac).find(|&other| matched(linac, other)).unwrap_or(linac);
        if let Some(other) = (0..matching.len()).find(|&other| matched(linac, other) != matched(first, other))
        {
            let (linac, between) = if matched(linac, other) { (first, linac) } else { (linac, first) };
            return Field::Matching { linac, other }.fault(
                format!("linacs {linac} and {other} both match linac {between}, but not each other"),
                "match every two linacs of a beam group, and none across groups",
            );
        }
    }
    Ok(())
}

fn validate_minutes(department: &Department) -> Result<(), Flaw> {
    let slots = department.linacs() * department.windows;
    Field::Slots.one_per(&department.open_minutes, slots, "window of each linac")?;
    for (slot, &open) in department.open_minutes.iter().enumerate() {
        Field::OpenMinutes { slot }.within(open, 0..=MINUTES_PER_DAY, "a window's length in minutes")?;
    }
    for (day, row) in department.free_minutes.iter().enumerate() {
        Field::Day { day }.one_per(row, slots, "window of each linac")?;
        for (slot, (free, open)) in row.iter().zip(&department.open_minutes).enumerate() {
            if free > open {
                let cause = format!("{free} minutes are free in a window of {open}");
                return Field::FreeMinutes { day, slot }.fault(cause, "lower them, or lengthen the window");
            }
        }
    }
    Ok(())
}

fn validate_course(index: usize, course: &Course, department: &Department) -> Result<(), Flaw> {
    let Course { weight, ready, target, minutes, eligibility, preferred_window, .. } = course;
    let (course, farthest) = (index, MAX_DAYS as i64);
    Field::Weight { course }.within(*weight, 0..=MAX_WEIGHT, "the weight")?;
    Field::Ready { course }.within(*ready, 0..=MAX_DAYS, "the ready day")?;
    Field::Target { course }.within(*target, -farthest..=farthest, "the target day")?;
    Field::Fractions { course }.within(minutes.len(), 1..=MAX_DAYS, "the number of fractions")?;
    for (fraction, &minutes) in minutes.iter().enumerate() {
        Field::Minutes { course, fraction }.within(
            minutes,
            0..=MINUTES_PER_DAY,
            "a fraction's length in minutes",
        )?;
    }
    Field::Eligibility { course }.one_per(eligibility, department.linacs(), "linac")?;
    preferred_window.map_or(Ok(()), |window| {
        Field::PreferredWindow { course }.within(window, 0..=department.windows - 1, "the preferred window")
    })
}

fn validate_queues(queues: &[Queue], courses: usize) -> Result<(), Flaw> {
    Field::Queues.admit(QUEUED, queues.iter().map(|queue| queue.courses.len()).sum())?;
    let mut protocols = BTreeSet::new();
    for (queue, Queue { protocol, courses: queued }) in queues.iter().enumerate() {
        if !protocols.insert(protocol) {
            return Field::Protocol { queue }
                .fault(format!("{protocol} has two queues"), "join or rename them");
        }
        if let Some(position) = queued.iter().position(|&course| course >= courses) {
            let cause = format!("there is no course {}", queued[position]);
            return Field::Queued { queue, position }
                .fault(cause, format!("the {courses} courses count from 0"));
        }
    }
    Ok(())
}
