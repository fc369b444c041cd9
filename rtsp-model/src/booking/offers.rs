//! What a course that is planned again can make of its promises.

use super::{Course, Department, Promise, Room, Zone};

/// A slot that only one course has, on one day.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Offer {
    pub(super) linac: usize,
    pub(super) window: usize,
    /// Promised or refitted.
    pub(super) room: Room,
    /// Whether the fraction must take it, to stay six hours from the other of its day.
    pub(super) is_binding: bool,
}

impl Course {
    /// What `step` is offered if it falls on `day`.
    pub(super) fn offer(&self, department: &Department, step: usize, day: usize) -> Option<Offer> {
        let promise = self.promise_for(department, step, day)?;
        let agenda = department.agenda.as_ref()?;
        let offer =
            |room, is_binding| Some(Offer { linac: promise.linac, window: promise.window, room, is_binding });
        let half = [Zone::Early, Zone::Late].into_iter().position(|zone| self.is_confined_to(zone, step));
        match half.filter(|_| agenda.is_cautious) {
            _ if !self.can_keep(promise, step) => self.refit(promise, step).and(offer(Room::Refitted, false)),
            None => offer(Room::Promised, false),
            Some(_)
                if self
                    .promise_for(department, step ^ 1, day)
                    .is_some_and(|twin| self.can_keep(twin, step ^ 1)) =>
            {
                offer(Room::Promised, true)
            }
            Some(half) => {
                let half = &agenda.linac_days[day][promise.linac].halves[half];
                offer(Room::Promised, false)
                    .filter(|_| half.start <= promise.hours.start && promise.hours.end <= half.end)
            }
        }
    }

    /// Of a day's two fractions, the first has the earlier promise. A lone one goes by its hour.
    pub(crate) fn promise_for(&self, department: &Department, step: usize, day: usize) -> Option<&Promise> {
        let promises = &self.needs.promises;
        let is_second = self.is_confined_to(Zone::Late, step);
        match &promises[promises.partition_point(|p| p.day < day)..promises.partition_point(|p| p.day <= day)]
        {
            [only] if is_second || self.is_confined_to(Zone::Early, step) => {
                let late = &department.agenda.as_ref()?.linac_days[day][only.linac].halves[1];
                Some(only).filter(|_| is_second == (only.hours.start >= late.start))
            }
            of_day => of_day.get(usize::from(is_second)),
        }
    }

    /// Where `step` would be if it overlapped a promise that it cannot keep.
    pub(crate) fn refit<'a>(&self, promise: &'a Promise, step: usize) -> Option<&'a std::ops::Range<u32>> {
        promise.refits[usize::from(!self.is_first(step))].as_ref()
    }

    fn can_keep(&self, promise: &Promise, step: usize) -> bool {
        !promise.is_lost && (promise.suits_first || !self.is_first(step))
    }
}
