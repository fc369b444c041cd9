//! The linacs and their free time.

use super::{Agenda, Room};

/// The linacs and their free time.
///
/// Its methods panic if they are given a day, a linac or a window that it does not have.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Department {
    pub(crate) windows: usize,
    pub(crate) matching: Vec<Vec<Matching>>,
    /// By *slot*, which is one window of one linac: `linac * windows + window`.
    pub(crate) open_minutes: Vec<u32>,
    /// By day and slot.
    pub(crate) free_minutes: Vec<Vec<u32>>,
    pub(crate) agenda: Option<Agenda>,
}

impl Department {
    /// A department of fully matched linacs with nothing booked, whose windows have these lengths.
    pub fn new(linacs: usize, window_minutes: &[u32], days: usize) -> Self {
        let open_minutes = window_minutes.repeat(linacs);
        Self {
            windows: window_minutes.len(),
            matching: vec![vec![Matching::Full; linacs]; linacs],
            free_minutes: vec![open_minutes.clone(); days],
            open_minutes,
            agenda: None,
        }
    }

    /// The number of linacs.
    pub fn linacs(&self) -> usize {
        self.matching.len()
    }

    /// The number of days in the horizon.
    pub fn days(&self) -> usize {
        self.free_minutes.len()
    }

    /// The number of windows in a linac's day.
    pub fn windows(&self) -> usize {
        self.windows
    }

    /// How alike the beams of two linacs are.
    pub fn matching(&self, linac: usize, other: usize) -> Matching {
        self.matching[linac][other]
    }

    /// Sets that, in both directions. Being matched must split the linacs into groups.
    pub fn set_matching(&mut self, linac: usize, other: usize, matching: Matching) {
        self.matching[linac][other] = matching;
        self.matching[other][linac] = matching;
    }

    /// The length of one window in minutes.
    pub fn open(&self, linac: usize, window: usize) -> u32 {
        self.open_minutes[self.slot(linac, window)]
    }

    /// Sets that, and makes the whole window free on every day.
    pub fn set_open(&mut self, linac: usize, window: usize, minutes: u32) {
        let slot = self.slot(linac, window);
        self.open_minutes[slot] = minutes;
        self.free_minutes.iter_mut().for_each(|day| day[slot] = minutes);
    }

    /// The minutes that earlier bookings leave of one window.
    pub fn free(&self, day: usize, linac: usize, window: usize) -> u32 {
        self.free_minutes[day][self.slot(linac, window)]
    }

    /// Sets those.
    pub fn set_free(&mut self, day: usize, linac: usize, window: usize, minutes: u32) {
        let slot = self.slot(linac, window);
        self.free_minutes[day][slot] = minutes;
    }

    fn slot(&self, linac: usize, window: usize) -> usize {
        assert!(window < self.windows, "there is no window {window}");
        linac * self.windows + window
    }

    /// The free minutes of a window, or of one of its gaps.
    pub(super) fn minutes_of(&self, day: usize, linac: usize, window: usize, room: Room) -> u32 {
        match (&self.agenda, room) {
            (Some(agenda), Room::Gap(gap)) => {
                agenda.linac_days[day][linac].gaps[window].get(gap).map_or(0, |gap| gap.hours.len() as u32)
            }
            _ => self.free(day, linac, window),
        }
    }
}

/// Whether a course may move between two linacs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Matching {
    /// It may not: their beams differ.
    Unmatched,
    /// It may, at a cost: they are of one type but stand at different sites.
    Partial,
    /// It may.
    Full,
}
