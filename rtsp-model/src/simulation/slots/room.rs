//! The slots that a policy lets some courses use.

use super::data::{Place, Request};
use super::diary::Diary;
use crate::simulation::day_loop::Day;

/// Slots by day and linac, for ever: all days after the last that is held are like it.
#[derive(Clone)]
pub(super) struct Room {
    first_day: Day,
    linacs: usize,
    /// By day, and then by linac. Nothing is ever taken from the last day.
    slots: Vec<u32>,
}

impl Room {
    /// The diary's free regular slots.
    pub(super) fn free(diary: &Diary) -> Self {
        Self::new(diary, |day, linac| diary.free(day, linac))
    }

    /// `slots` is asked about the days up to the diary's end.
    pub(super) fn new(diary: &Diary, slots: impl Fn(Day, usize) -> u32) -> Self {
        let (first_day, linacs) = (diary.first_day(), diary.setting.facility.linacs);
        let days = first_day..=diary.end().max(first_day);
        let slots = days.flat_map(|day| (0..linacs).map(move |linac| (day, linac))).map(|(d, l)| slots(d, l));
        Self { first_day, linacs, slots: slots.collect() }
    }

    /// What is left when `withhold` has taken from each day's linacs. It treats all days from `steady` on alike.
    pub(super) fn less(&self, steady: Day, mut withhold: impl FnMut(Day, &mut [u32])) -> Self {
        let mut room = self.clone();
        room.hold_until(steady);
        (room.first_day..)
            .zip(room.slots.chunks_mut(room.linacs))
            .for_each(|(day, slots)| withhold(day, slots));
        room
    }

    /// What is left when every linac-day keeps so many slots free.
    pub(super) fn less_evenly(&self, reserve: u32) -> Self {
        Self { slots: self.slots.iter().map(|slots| slots.saturating_sub(reserve)).collect(), ..*self }
    }

    pub(super) fn first_day(&self) -> Day {
        self.first_day
    }

    pub(super) fn linacs(&self) -> usize {
        self.linacs
    }

    pub(super) fn on(&self, day: Day, linac: usize) -> u32 {
        self.slots[((day - self.first_day) * self.linacs).min(self.slots.len() - self.linacs) + linac]
    }

    pub(super) fn fits(&self, request: &Request, place: Place) -> bool {
        request.sessions_from(place.start).all(|(day, slots)| slots <= self.on(day, place.linac))
    }

    /// The places that fit from a day on, by day and then by linac.
    ///
    /// They never end, so some linac's last day must hold the request's largest session.
    pub(super) fn places(&self, request: &Request, from: Day) -> impl Iterator<Item = Place> {
        let all = (from..).flat_map(|start| (0..self.linacs).map(move |linac| Place::new(start, linac)));
        all.filter(|&place| self.fits(request, place))
    }

    pub(super) fn first_fit(&self, request: &Request, from: Day) -> Place {
        self.places(request, from).next().expect("the places never end")
    }

    /// Takes a course's slots, or as many of them as there are.
    pub(super) fn take(&mut self, request: &Request, place: Place) {
        self.hold_until(request.days_from(place.start).end);
        for (day, slots) in request.sessions_from(place.start) {
            let left = &mut self.slots[(day - self.first_day) * self.linacs + place.linac];
            *left = left.saturating_sub(slots);
        }
    }

    fn hold_until(&mut self, last: Day) {
        while self.slots.len() <= last.saturating_sub(self.first_day) * self.linacs {
            self.slots.extend_from_within(self.slots.len() - self.linacs..);
        }
    }
}
