//! The blocks that are still free.

use super::{Placement, Request};
use crate::chum::Problem;

/// The free blocks of every linac on every day. There is no last day.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Room {
    blocks_per_day: u32,
    /// By linac: what requests leave free, unless they may use the reserve.
    reserves: Vec<u32>,
    /// By day and linac, up to the last day that has any.
    taken: Vec<u32>,
}

impl Room {
    /// An empty department, with one linac for each of the `reserves`, and 64 at most.
    pub(crate) fn new(blocks_per_day: u32, reserves: Vec<u32>) -> Self {
        Self { blocks_per_day, reserves, taken: Vec::new() }
    }

    /// What the booked appointments leave, with the problem's reserve on every linac.
    pub(crate) fn of(problem: &Problem) -> Self {
        let department = problem.department();
        let mut room = Self::new(department.blocks_per_day, vec![department.reserve; department.linacs]);
        problem.booked().iter().for_each(|booked| room.take(booked.day, booked.linac, booked.blocks));
        room
    }

    pub(crate) fn linacs(&self) -> usize {
        self.reserves.len()
    }

    /// The blocks that a request finds.
    pub(crate) fn free(&self, day: usize, linac: usize, may_use_reserve: bool) -> u32 {
        let taken = self.taken.get(day * self.linacs() + linac).copied().unwrap_or(0);
        let reserved = if may_use_reserve { 0 } else { self.reserves[linac] };
        self.blocks_per_day.saturating_sub(taken).saturating_sub(reserved)
    }

    pub(crate) fn take(&mut self, day: usize, linac: usize, blocks: u32) {
        let linacs = self.linacs();
        self.taken.resize(self.taken.len().max((day + 1) * linacs), 0);
        self.taken[day * linacs + linac] += blocks;
    }

    pub(crate) fn book(&mut self, request: &Request, placement: &Placement) {
        placement.fractions().for_each(|(day, linac)| self.take(day, linac, request.blocks));
    }

    /// The earliest start at which one linac has room for the whole course, on the first such linac.
    ///
    /// `None` if a fraction is too long even for an empty day.
    pub(crate) fn first_fit(&self, request: &Request) -> Option<Placement> {
        let fits = |&(start, linac): &(usize, usize)| {
            let has_room = |day| self.free(day, linac, request.may_use_reserve) >= request.blocks;
            (start..start + request.fractions).all(has_room)
        };
        let starts = request.ready..=request.ready.max(self.first_empty_day());
        let (start, linac) =
            starts.flat_map(|start| (0..self.linacs()).map(move |linac| (start, linac))).find(fits)?;
        Some(Placement { start, linacs: vec![linac; request.fractions] })
    }

    /// From this day on, nothing is taken.
    pub(super) fn first_empty_day(&self) -> usize {
        self.taken.len() / self.linacs()
    }

    pub(super) fn has_reserve(&self) -> bool {
        self.reserves.iter().any(|&reserve| reserve > 0)
    }
}
