//! A department's week, and the patients who need a place in it.

use std::fmt;
use std::ops::{Range, RangeInclusive};

use crate::wording::count;

pub(super) const MAX_LINACS: usize = 50;
pub(super) const MAX_PATIENTS: usize = 2500;

/// A week to be timetabled. All its times are whole slots.
///
/// It displays as a phrase, such as `a week of 260 patients (91 new) on 8 linacs`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    pub(super) linacs: usize,
    pub(super) opening: i64,
    pub(super) slots: i64,
    pub(super) slot_minutes: i64,
    pub(super) new_per_linac_day: usize,
    /// By day.
    pub(super) staffed: Vec<RangeInclusive<i64>>,
    pub(super) closures: Vec<Closure>,
    pub(super) patients: Vec<Patient>,
}

/// A time at which a linac treats nobody.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Closure {
    /// The linac.
    pub linac: usize,
    /// The day.
    pub day: usize,
    /// The minutes that are closed.
    pub minutes: Range<i64>,
}

/// What one patient needs and prefers.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Patient {
    /// The sessions that remain of the course, in this week and later ones.
    pub sessions: usize,
    /// The length of each.
    pub minutes: i64,
    /// The days from one session to the next.
    pub spacing: usize,
    /// The last day on which the first of them may fall.
    pub latest_start: usize,
    /// The linacs that can give them, ascending.
    pub linacs: Vec<usize>,
    /// The linac of a patient whose course is under way. Without one, the patient is new.
    pub current: Option<usize>,
    /// When the patient would like each session to start.
    pub window: RangeInclusive<i64>,
    /// Whether each session must start while a doctor is present.
    pub needs_doctor: bool,
}

impl Problem {
    /// The number of days.
    pub fn days(&self) -> usize {
        self.staffed.len()
    }

    /// The number of linacs.
    pub fn linacs(&self) -> usize {
        self.linacs
    }

    /// The minutes from midnight to opening.
    pub fn opening(&self) -> i64 {
        self.opening
    }

    /// The minutes from opening to closing.
    pub fn day_minutes(&self) -> i64 {
        self.slots * self.slot_minutes
    }

    /// The times at which linacs are closed. They may overlap.
    pub fn closures(&self) -> &[Closure] {
        &self.closures
    }

    /// The patients, of whom the first is number 1.
    pub fn patients(&self) -> &[Patient] {
        &self.patients
    }

    /// The stretches of a linac-day that are open, in ascending order.
    pub(crate) fn open_minutes(&self, linac: usize, day: usize) -> Vec<Range<i64>> {
        let own = self.closures.iter().filter(|closure| (closure.linac, closure.day) == (linac, day));
        let mut closed: Vec<_> = own.map(|closure| (closure.minutes.start, closure.minutes.end)).collect();
        closed.sort_unstable();
        let (mut open, mut from) = (Vec::new(), 0);
        for (start, end) in closed.into_iter().chain([(self.day_minutes(), self.day_minutes())]) {
            open.extend((from < start).then_some(from..start));
            from = from.max(end);
        }
        open
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let new = self.patients.iter().filter(|patient| patient.current.is_none()).count();
        let (patients, linacs) = (count(self.patients.len(), "patient"), count(self.linacs, "linac"));
        write!(f, "a week of {patients} ({new} new) on {linacs}")
    }
}
