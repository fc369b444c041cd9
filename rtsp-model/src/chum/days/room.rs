//! The blocks that are still free.

use std::ops::Range;

use super::{LAST_DAY, Placement, Request};
use crate::chum::{Department, Problem};

/// The free blocks of every linac on every day. There is no last day.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Room {
    blocks_per_day: u32,
    linacs: usize,
    /// What requests leave free of each linac-day, unless they may use it.
    reserve: u32,
    /// By day and linac, up to the last day that has any.
    taken: Vec<u32>,
}

impl Room {
    /// What the booked appointments leave, with the problem's reserve on every linac.
    pub(crate) fn of(problem: &Problem) -> Self {
        let &Department { blocks_per_day, linacs, reserve, .. } = problem.department();
        let mut room = Self { blocks_per_day, linacs, reserve, taken: Vec::new() };
        problem.booked().iter().for_each(|booked| room.take(booked.day, booked.linac, booked.blocks));
        room
    }

    pub(crate) fn linacs(&self) -> usize {
        self.linacs
    }

    /// The blocks that a request finds.
    pub(crate) fn free(&self, day: usize, linac: usize, may_use_reserve: bool) -> u32 {
        let taken = self.taken.get(day * self.linacs() + linac).copied().unwrap_or(0);
        let reserved = if may_use_reserve { 0 } else { self.reserve };
        self.blocks_per_day.saturating_sub(taken).saturating_sub(reserved)
    }

    fn take(&mut self, day: usize, linac: usize, blocks: u32) {
        let linacs = self.linacs();
        self.taken.resize(self.taken.len().max((day + 1) * linacs), 0);
        self.taken[day * linacs + linac] += blocks;
    }

    pub(crate) fn book(&mut self, request: &Request, placement: &Placement) {
        placement.fractions().for_each(|(day, linac)| self.take(day, linac, request.blocks));
    }

    /// The earliest start at which one linac has room for the whole course, on the first such linac.
    ///
    /// The start days that are known to be `full` are passed over, and extended by those that turn out to be.
    pub(crate) fn first_fit(&self, request: &Request, full: &mut Range<usize>) -> Option<Placement> {
        let fits = |&(start, linac): &(usize, usize)| {
            let has_room = |day| self.free(day, linac, request.may_use_reserve) >= request.blocks;
            (start..start + request.fractions).all(has_room)
        };
        let starts = (request.ready..full.start).chain(request.ready.max(full.end)..=LAST_DAY);
        let (start, linac) =
            starts.flat_map(|start| (0..self.linacs()).map(move |linac| (start, linac))).find(fits)?;
        let is_joined = request.ready <= full.end && full.start <= start;
        *full =
            if is_joined { full.start.min(request.ready)..full.end.max(start) } else { request.ready..start };
        Some(Placement { start, linacs: vec![linac; request.fractions] })
    }

    /// From this day on, nothing is taken.
    pub(super) fn first_empty_day(&self) -> usize {
        self.taken.len() / self.linacs()
    }

    pub(super) fn has_reserve(&self) -> bool {
        self.reserve > 0
    }
}
