//! A clerk's diary: first come, first served, and each course in one slot throughout.
//!
//! It stands for the bookings of the weeks before a batch, and shows that the batch fits the horizon.

use super::Arrival;
use crate::booking::Eligibility;

#[derive(Clone)]
pub(super) struct Diary {
    windows: usize,
    window_minutes: u32,
    /// The minutes booked, by slot and day. Days past the end of a row are empty.
    booked: Vec<Vec<u32>>,
}

#[derive(Clone, Copy)]
pub(super) struct Entry {
    pub(super) start: usize,
    slot: usize,
}

impl Diary {
    pub(super) fn new(linacs: usize, windows: usize, window_minutes: u32) -> Self {
        Self { windows, window_minutes, booked: vec![Vec::new(); linacs * windows] }
    }

    pub(super) fn free_minutes(&self, day: usize) -> Vec<u32> {
        (0..self.booked.len()).map(|slot| self.free(slot, day)).collect()
    }

    /// Books a course on the first day from `earliest` that has room.
    pub(super) fn book(&mut self, course: &Arrival, earliest: usize) -> Entry {
        let entry = (earliest..)
            .filter(|&start| course.may_start(start))
            .find_map(|start| self.best_entry(course, start))
            .expect("every course has a linac, and any fraction fits an empty window");
        let days = &mut self.booked[entry.slot];
        days.resize(days.len().max(entry.start + course.minutes.len()), 0);
        days[entry.start..].iter_mut().zip(&course.minutes).for_each(|(booked, minutes)| *booked += minutes);
        entry
    }

    pub(super) fn cancel(&mut self, course: &Arrival, entry: Entry) {
        let days = &mut self.booked[entry.slot][entry.start..];
        days.iter_mut().zip(&course.minutes).for_each(|(booked, minutes)| *booked -= minutes);
    }

    /// The slot with room that suits the patient best, and among those the emptiest.
    fn best_entry(&self, course: &Arrival, start: usize) -> Option<Entry> {
        let eligibility = |slot: usize| course.eligibility[slot / self.windows];
        let has_room =
            |slot| (start..).zip(&course.minutes).all(|(day, &minutes)| minutes <= self.free(slot, day));
        let drawbacks = |&slot: &usize| {
            let distance = course.preferred_window.map(|window| window.abs_diff(slot % self.windows));
            (
                eligibility(slot) != Eligibility::Preferred,
                distance,
                self.window_minutes - self.free(slot, start),
            )
        };
        let slots = (0..self.booked.len()).filter(|&slot| eligibility(slot) != Eligibility::Forbidden);
        slots.filter(|&slot| has_room(slot)).min_by_key(drawbacks).map(|slot| Entry { start, slot })
    }

    fn free(&self, slot: usize, day: usize) -> u32 {
        self.window_minutes - self.booked[slot].get(day).unwrap_or(&0)
    }
}
