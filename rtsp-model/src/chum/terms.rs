//! The published costs of the two phases.

use serde::Serialize;

/// What a search optimises. Whichever it is, every schedule has clock times.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Phases {
    /// Days and linacs, and then clock times for those. The objective and the bound are the day cost's.
    ///
    /// The result is optimal once no schedule has a lower day cost, and none with the same days and
    /// linacs has a lower time cost.
    #[default]
    Both,
    /// Days and linacs alone. The objective is the day cost.
    Days,
    /// Clock times alone, for the warm start's days and linacs. The objective is the time cost.
    ///
    /// Courses that the warm start lacks go where they first fit.
    Times,
}

/// The costs of a schedule. It serialises as one flat object.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Terms {
    /// Those of its days and linacs.
    #[serde(flatten)]
    pub days: DayTerms,
    /// Those of its clock times, if it has any.
    #[serde(flatten)]
    pub times: Option<TimeTerms>,
    /// The new courses that it does not book.
    pub unscheduled: usize,
}

impl Terms {
    /// The objective under these `phases`. Without clock times, the time cost is 0.
    pub fn objective(&self, phases: Phases) -> i64 {
        match phases {
            Phases::Both | Phases::Days => self.days.day_cost,
            Phases::Times => self.times.map_or(0, |times| times.time_cost),
        }
    }
}

/// What phase 1 minimises, summed over the new courses.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct DayTerms {
    /// The weighted sum of the others.
    pub day_cost: i64,
    /// The squares of the days from ready to start.
    pub squared_wait: i64,
    /// The squares of the days from due to start.
    pub squared_lateness: i64,
    /// The different linacs that each course uses.
    pub linacs_used: i64,
}

impl DayTerms {
    /// The weight of [`squared_lateness`](Self::squared_lateness). The other terms weigh 1.
    pub const LATENESS_WEIGHT: i64 = 1000;
}

/// What phase 2 minimises, in blocks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct TimeTerms {
    /// The weighted sum of the others.
    pub time_cost: i64,
    /// How far new curative fractions start outside their preferred range.
    pub outside: i64,
    /// From the earliest start of each new curative course to its latest.
    pub spread: i64,
    /// How far booked appointments move.
    pub moved: i64,
}

impl TimeTerms {
    /// The weight of [`moved`](Self::moved). The other terms weigh 1.
    pub const MOVE_WEIGHT: i64 = 60;
}
