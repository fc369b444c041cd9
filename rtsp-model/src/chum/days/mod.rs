//! Phase 1: a start day for each course of a batch, and a linac for each fraction.

mod model;
mod room;
mod solve;
mod tally;

pub(crate) use room::Room;
pub(crate) use solve::Plan;

use hashbrown::HashMap;

use super::{Course, DayTerms};
use crate::{InputError, SolveError};

/// No plan begins with a later day. It keeps calendars small, and squared waits within the engine's integers.
pub(super) const LAST_DAY: usize = 30_000;

/// What phase 1 needs to know of a course.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Request {
    pub(crate) fractions: usize,
    pub(crate) blocks: u32,
    pub(crate) ready: usize,
    pub(crate) due: usize,
    pub(crate) may_use_reserve: bool,
}

impl From<&Course> for Request {
    fn from(&Course { fractions, blocks, ready, due, priority, .. }: &Course) -> Self {
        Self { fractions, blocks, ready, due, may_use_reserve: !priority.is_curative() }
    }
}

impl Request {
    fn start_cost(&self, start: usize) -> i64 {
        let (wait, lateness) = ((start - self.ready) as i64, start.saturating_sub(self.due) as i64);
        wait * wait + DayTerms::LATENESS_WEIGHT * lateness * lateness
    }

    /// What it costs in an empty department.
    fn least_cost(&self) -> i64 {
        self.start_cost(self.ready) + 1
    }
}

/// Where a course goes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Placement {
    pub(crate) start: usize,
    /// By fraction.
    pub(crate) linacs: Vec<usize>,
}

impl Placement {
    /// The day and linac of each fraction.
    pub(crate) fn fractions(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        (self.start..).zip(self.linacs.iter().copied())
    }

    fn linacs_used(&self) -> i64 {
        self.linacs.iter().fold(0_u64, |used, linac| used | 1 << linac).count_ones().into()
    }
}

/// Courses to be booked together.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Batch<'a> {
    pub(crate) room: &'a Room,
    pub(crate) requests: &'a [Request],
}

impl Batch<'_> {
    /// Gives the requests without a placement their [first fit](Room::first_fit), by due day.
    ///
    /// The placements that are `kept`, by request, must fit together, and each request into an empty day.
    pub(crate) fn complete(&self, mut kept: Vec<Option<Placement>>) -> Result<Plan, SolveError> {
        let mut order: Vec<usize> = (0..kept.len()).collect();
        order.sort_by_key(|&index| (kept[index].is_none(), self.requests[index].due));
        let mut room = self.room.clone();
        // By the shape of a request: start days that had no room. They never will, so a backlog is crossed once.
        let mut full = HashMap::new();
        for index in order {
            let request = &self.requests[index];
            let full =
                full.entry((request.fractions, request.blocks, request.may_use_reserve)).or_insert(0..0);
            let placement =
                kept[index].take().or_else(|| room.first_fit(request, full)).ok_or_else(endless_backlog)?;
            room.book(request, &placement);
            kept[index] = Some(placement);
        }
        let placements: Vec<_> = kept.into_iter().flatten().collect();
        Ok(Plan { cost: self.cost(&placements), bound: self.least_cost(), placements })
    }

    fn cost(&self, placements: &[Placement]) -> i64 {
        let costs = self.requests.iter().zip(placements);
        costs.map(|(request, placement)| request.start_cost(placement.start) + placement.linacs_used()).sum()
    }

    fn least_cost(&self) -> i64 {
        self.requests.iter().map(Request::least_cost).sum()
    }
}

fn endless_backlog() -> SolveError {
    let cause = format!("the new courses would fill the linacs beyond day {LAST_DAY}");
    SolveError::TooLarge(InputError::new(
        cause,
        "book fewer courses at a time, or check K, S and the reserve",
    ))
}
