//! The engine's numbering of the places in which a fraction can be.

use super::{Department, Matching, Problem, Room};

#[derive(Clone, Copy)]
pub(super) struct Slot {
    pub(super) linac: usize,
    pub(super) window: usize,
    pub(super) room: Room,
}

/// Every linac has the same slots each day. The engine is much faster when each beam group's are contiguous.
pub(super) struct Slots {
    /// The window and the room of one linac's slots.
    of_linac: Vec<(usize, Room)>,
    /// The linacs, group by group.
    linacs: Vec<usize>,
    /// Each linac's position in that order.
    positions: Vec<usize>,
}

impl Slots {
    pub(super) fn new(problem: &Problem) -> Self {
        let department = problem.department();
        let group =
            |&linac: &usize| department.matching[linac].iter().position(|&m| m != Matching::Unmatched);
        let mut linacs: Vec<usize> = (0..department.linacs()).collect();
        linacs.sort_by_cached_key(group);
        let mut positions: Vec<usize> = (0..linacs.len()).collect();
        positions.sort_by_key(|&position| linacs[position]);

        let promises = || problem.courses().iter().flat_map(|course| &course.needs.promises);
        let promised = promises().next().map(|_| Room::Promised);
        let refitted =
            promises().flat_map(|promise| promise.refits.iter().flatten()).next().map(|_| Room::Refitted);
        let of_window = |window| {
            let rooms = free_rooms(department, window).into_iter().chain(promised).chain(refitted);
            rooms.map(move |room| (window, room))
        };
        Self { of_linac: (0..department.windows).flat_map(of_window).collect(), linacs, positions }
    }

    pub(super) fn len(&self) -> usize {
        self.linacs.len() * self.per_linac()
    }

    pub(super) fn per_linac(&self) -> usize {
        self.of_linac.len()
    }

    pub(super) fn linacs(&self) -> &[usize] {
        &self.linacs
    }

    pub(super) fn get(&self, option: usize) -> Slot {
        let (window, room) = self.of_linac[option % self.per_linac()];
        Slot { linac: self.linacs[option / self.per_linac()], window, room }
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = Slot> {
        (0..self.len()).map(|option| self.get(option))
    }

    pub(super) fn node(&self, day: usize, Slot { linac, window, room }: Slot) -> Option<i64> {
        let within = self.of_linac.iter().position(|&slot| slot == (window, room))?;
        Some((day * self.len() + self.positions[linac] * self.per_linac() + within) as i64)
    }

    pub(super) fn day_and_slot(&self, node: i64) -> (usize, Slot) {
        (node as usize / self.len(), self.get(node as usize % self.len()))
    }
}

/// Enough for the most broken-up day that any linac has in this window.
fn free_rooms(department: &Department, window: usize) -> Vec<Room> {
    let Some(agenda) = &department.agenda else { return vec![Room::Window] };
    let most = agenda.linac_days.iter().flatten().map(|day| day.gaps[window].len()).max();
    (0..most.unwrap_or(0).max(1)).map(Room::Gap).collect()
}
