//! What a department with real dates and clock times adds to numbered days and windows.

use std::ops::{Range, RangeInclusive};

use jiff::ToSpan;
use jiff::civil::Date;

use crate::dates::monday_of;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Agenda {
    /// By day. The last ends a week.
    pub(crate) dates: Vec<Date>,
    pub(crate) linac_ids: Vec<String>,
    /// By day and linac.
    pub(crate) linac_days: Vec<Vec<LinacDay>>,
    /// Whether every schedule is sure to fit on the clock, though some that would fit may be lost.
    /// Otherwise none is lost, which is what a bound needs.
    pub(crate) is_cautious: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct LinacDay {
    pub(crate) outage: Outage,
    /// By window: the stretches of free time that some fraction could use.
    pub(crate) gaps: Vec<Vec<Gap>>,
    /// The early and the late [`Zone`].
    pub(crate) halves: [Range<u32>; 2],
    /// How many more courses may start, if staffing limits that.
    pub(crate) starts: Option<u32>,
    /// What routine courses may take, if some minutes are reserved.
    pub(crate) routine_minutes: Option<u32>,
}

/// For how much of its windows a linac is down.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Outage {
    None,
    Partial,
    AllDay,
}

/// Free time in one piece, in minutes from midnight.
///
/// In a cautious agenda, each zone that is not empty reaches one of its ends, and at most one stops short of
/// either. So fractions that fit the gap and their zones by their minutes also fit on the clock.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Gap {
    pub(crate) hours: Range<u32>,
    /// By [`Zone`]: the part of `hours` that lies in it.
    pub(crate) zones: [Range<u32>; Zone::ALL.len()],
}

/// A part of the day to which some fractions are confined.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Zone {
    /// A doctor is present.
    Doctor,
    /// For the first of a day's two fractions.
    Early,
    /// For the second, six hours later.
    Late,
}

impl Zone {
    pub(crate) const ALL: [Self; 3] = [Self::Doctor, Self::Early, Self::Late];
}

impl Gap {
    pub(super) fn minutes_in(&self, zone: Zone) -> u32 {
        self.zones[zone as usize].len() as u32
    }
}

impl Agenda {
    /// From the first to the last treatment day of the week that `day` is in. Day 0's begins on its Monday.
    pub(super) fn week(&self, day: usize) -> RangeInclusive<Date> {
        let monday = monday_of(self.dates[day]);
        let first = self.dates.partition_point(|&date| date < monday);
        let after = self.dates.partition_point(|&date| date < monday + 7.days());
        (if first == 0 { monday } else { self.dates[first] })..=self.dates[after - 1]
    }
}
