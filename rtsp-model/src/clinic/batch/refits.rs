//! Lets an appointment that cannot stay as it is use its own old time: a little longer, earlier or later.

use hashbrown::HashMap;
use jiff::civil::Date;

use crate::booking::{Course, Promise};
use crate::clinic::calendar::Hours;
use crate::clinic::caseload::Case;
use crate::clinic::hours::{Occupancy, hours_on, overlap, without};
use crate::clinic::{Appointment, Clinic};

/// A course's start rarely slips by more days than this, and time set aside in vain is lost to others.
const STARTS_CATERED_FOR: usize = 3;

/// By linac and day: the time that refits would take.
pub(super) type SetAside = HashMap<(usize, usize), Vec<Hours>>;

pub(super) struct Refitter<'a> {
    pub(super) clinic: &'a Clinic,
    pub(super) occupancy: &'a Occupancy<'a>,
    pub(super) is_cautious: bool,
    pub(super) set_aside: SetAside,
}

impl Refitter<'_> {
    /// Gives the course's promises their refits. If cautious, only likely ones, whose time is then set aside.
    pub(super) fn refit(&mut self, case: &Case<'_>, course: &mut Course) {
        let Course { needs, .. } = course;
        if self.is_cautious && needs.pattern.per_day() > 1 {
            return;
        }
        let may_slip = needs.follows.is_some()
            || needs.promises.first().is_some_and(|first| first.is_lost || !first.suits_first);
        let mut starts = match () {
            () if needs.past.is_some() => 0,
            () if self.is_cautious => usize::from(may_slip) * STARTS_CATERED_FOR,
            () => usize::MAX,
        };
        for (promise, row) in needs.promises.iter_mut().zip(&case.promises) {
            if starts > 0 && (promise.is_lost || !promise.suits_first) {
                promise.refits[0] =
                    self.find(promise, row, case.course.first_minutes, needs.fractions_with_doctor > 0);
            }
            if promise.is_lost {
                let needs_doctor = needs.fractions_with_doctor > usize::from(needs.past.is_none());
                promise.refits[1] = self.find(promise, row, case.course.minutes, needs_doctor);
            }
            starts -= usize::from(starts > 0 && (!promise.is_lost || promise.refits[0].is_some()));
            if self.is_cautious {
                self.set_aside
                    .entry((promise.linac, promise.day))
                    .or_default()
                    .extend(promise.refits.iter().flatten().cloned());
            }
        }
    }

    /// The `minutes` that overlap the promise and start nearest to it.
    fn find(&self, promise: &Promise, row: &Appointment, minutes: u32, needs_doctor: bool) -> Option<Hours> {
        let date: Date = row.start.date();
        let others = self.occupancy.on(promise.linac, date).iter().filter(|other| other.id != row.id);
        let taken = others.filter_map(|other| hours_on(date, other.start, other.end));
        let set_aside = self.set_aside.get(&(promise.linac, promise.day)).into_iter().flatten().cloned();
        let mut free = without(self.clinic.open_hours(promise.linac, date), taken.chain(set_aside));
        if needs_doctor {
            free = self.clinic.with_doctor(date, &free);
        }
        let fitting = free.into_iter().filter(|free| free.len() as u32 >= minutes).map(|free| {
            let start = promise.hours.start.clamp(free.start, free.end - minutes);
            start..start + minutes
        });
        let is_own = |hours: &Hours| {
            !overlap(hours, &promise.hours).is_empty()
                && self.clinic.calendar.window_at(hours.start) == promise.window
        };
        fitting.filter(is_own).min_by_key(|hours| hours.start.abs_diff(promise.hours.start))
    }
}
