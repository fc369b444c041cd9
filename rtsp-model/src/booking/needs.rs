//! What a course asks for beyond the studies' rules. The default is nothing.

use std::collections::BTreeSet;
use std::ops::{Range, RangeInclusive};

use jiff::civil::Date;

use super::{Course, Zone};

/// A course may skip a day on which it could also be treated, but only one of the first few of those.
/// Each doubles its number of timings.
pub(super) const SKIPPABLE_BY_CHOICE: usize = 5;

/// Anything but the default needs a department with an [`Agenda`](super::Agenda).
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Needs {
    /// What messages call the course, if not its number.
    pub(crate) id: Option<String>,
    /// The fractions of the course that come before the ones to book.
    pub(crate) fractions_before: usize,
    pub(crate) pattern: Pattern,
    /// The fractions that a full week keeps if the course skips a day in it.
    pub(crate) min_per_week: u32,
    /// The days on which the patient cannot come.
    pub(crate) away: BTreeSet<usize>,
    /// Unlike the target, this is a rule. It is negative if that day has passed.
    pub(crate) latest_start: Option<i64>,
    pub(crate) turn: Option<Turn>,
    pub(crate) follows: Option<Chain>,
    /// For a course that follows a booked one: each day that it starts after this one, it is held up.
    pub(crate) held_up_after: Option<usize>,
    /// How many of the fractions to book, from the first on, need a doctor present.
    pub(crate) fractions_with_doctor: usize,
    /// Whether it must leave the reserve free.
    pub(crate) is_routine: bool,
    /// By linac: whether it stands at another site than the patient would like. Empty if any will do.
    pub(crate) is_off_site: Vec<bool>,
    /// Takes the place of a single preferred window.
    pub(crate) preferred_windows: Option<RangeInclusive<usize>>,
    /// For a course that is under way. The fractions to book carry on from there.
    pub(crate) past: Option<Past>,
    /// For a course that is planned again: its appointments so far, in order.
    pub(crate) promises: Vec<Promise>,
}

/// How a course's fractions are spaced. Each comes on the first treatment day that the pattern allows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Pattern {
    #[default]
    Daily,
    /// With at least one calendar day of rest in between.
    EveryOtherDay,
    /// At least seven calendar days apart.
    Weekly,
    /// Two on each day, with at least six hours from the end of one to the start of the other.
    TwiceDaily,
}

impl Pattern {
    /// The minutes between a day's two fractions.
    pub(crate) const REST: u32 = 6 * 60;

    pub(crate) fn per_day(self) -> usize {
        if self == Self::TwiceDaily { 2 } else { 1 }
    }

    /// The least number of calendar days from one day of treatment to the next.
    pub(crate) fn spacing(self) -> i64 {
        match self {
            Self::Daily | Self::TwiceDaily => 1,
            Self::EveryOtherDay => 2,
            Self::Weekly => 7,
        }
    }
}

/// A place in a queue. Of two courses in one queue, the one with the earlier target starts no later.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Turn {
    pub(crate) queue: usize,
    pub(crate) target: Date,
}

/// Days from the last fraction of another course in the batch to the first of this one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Chain {
    pub(crate) head: usize,
    pub(crate) least: usize,
    pub(crate) most: Option<usize>,
}

/// The part of a course that is settled.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Past {
    /// Those of its fractions that are known, in order.
    pub(crate) dates: Vec<Date>,
    /// The linac and window of the last.
    pub(crate) slot: Option<(usize, usize)>,
}

/// An appointment that the patient has been told. No other course gets its time, even if it is given up.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Promise {
    pub(crate) day: usize,
    pub(crate) linac: usize,
    pub(crate) window: usize,
    pub(crate) hours: Range<u32>,
    /// Whether its linac is down then, or the patient cannot come.
    pub(crate) is_lost: bool,
    /// Whether it is long enough, and staffed, to become the course's first fraction.
    pub(crate) suits_first: bool,
    /// Where the first fraction, and a later one, could overlap it if they cannot keep it.
    pub(crate) refits: [Option<Range<u32>>; 2],
}

impl Course {
    /// Whether `step` is the first fraction of the whole course.
    pub(super) fn is_first(&self, step: usize) -> bool {
        step == 0 && self.needs.past.is_none()
    }

    /// Whether the fraction at `step`, counted from 0, must lie in `zone`.
    pub(crate) fn is_confined_to(&self, zone: Zone, step: usize) -> bool {
        let is_paired = self.needs.pattern.per_day() == 2 && step ^ 1 < self.minutes.len();
        match zone {
            Zone::Doctor => step < self.needs.fractions_with_doctor,
            Zone::Early => is_paired && step.is_multiple_of(2),
            Zone::Late => is_paired && !step.is_multiple_of(2),
        }
    }
}
