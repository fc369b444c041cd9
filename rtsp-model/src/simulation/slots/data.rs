//! A department whose day is a number of equal slots, and what is asked of it.

use std::ops::{Range, RangeInclusive};

use crate::chum::calendar_day;
use crate::simulation::day_loop::Day;

pub(super) const DAYS_PER_WEEK: usize = 5;

/// All that a policy is told of a study. Day 0 is a Monday, and only working days have numbers.
#[derive(Clone, Debug)]
pub(super) struct Setting {
    pub(super) facility: Facility,
    /// Most urgent first.
    pub(super) classes: Vec<Class>,
    /// Whether the classes have rates and costs. Those of recorded arrivals do not.
    pub(super) has_rates: bool,
    pub(super) parameters: Parameters,
}

/// Interchangeable linacs. A course stays on one, and has a session on each of consecutive working days.
#[derive(Clone, Debug)]
pub(super) struct Facility {
    pub(super) linacs: usize,
    /// The regular slots of a linac-day.
    pub(super) slots: u32,
    pub(super) slot_minutes: f64,
    pub(super) overtime: Overtime,
    /// How many requests a day can be served elsewhere, or turned away.
    pub(super) diversions: u32,
    /// The working days from a booking to the first day that it can use.
    pub(super) notice: usize,
    /// A routine course has the same slot on all its days. Sessions then take one slot, of at most 128.
    pub(super) keeps_time_of_day: bool,
    /// Waiting and targets count weekends too.
    pub(super) counts_calendar_days: bool,
    pub(super) dosimetry: Option<Dosimetry>,
}

/// Slots beyond the regular ones, on each linac.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Overtime {
    pub(super) daily: u32,
    pub(super) weekly: u32,
    pub(super) is_for_urgent_only: bool,
    /// Of one slot.
    pub(super) cost: f64,
}

/// The people who make treatment plans.
#[derive(Clone, Copy, Debug)]
pub(super) struct Dosimetry {
    /// At least two, since nobody verifies their own plan.
    pub(super) staff: usize,
    /// In a working day.
    pub(super) hours: usize,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Class {
    pub(super) name: String,
    pub(super) is_urgent: bool,
    /// The mean number of arrivals a day.
    pub(super) rate: f64,
    pub(super) max_arrivals: Option<usize>,
    /// The working days from admission to the ready day.
    pub(super) ready: usize,
    /// The days within which a course should start.
    pub(super) target: usize,
    pub(super) sessions: Sessions,
    /// From which day of waiting on each further day costs how much, in order.
    pub(super) penalties: Vec<(usize, f64)>,
    pub(super) diversion_cost: f64,
    /// Under booking limits, the free slots that a day must have to take one more of this class.
    pub(super) limit: u32,
    /// The clairvoyant reference is shown these arrivals.
    pub(super) is_known_ahead: bool,
    pub(super) planning: Option<Planning>,
}

#[derive(Clone, Debug)]
pub(super) enum Sessions {
    /// The slots of each.
    Fixed(Vec<u32>),
    /// Any of these numbers of sessions, each of one slot.
    Uniform(RangeInclusive<usize>),
}

/// The making of a treatment plan.
#[derive(Clone, Copy, Debug)]
pub(super) struct Planning {
    /// The working days from admission until it can begin.
    pub(super) delay: usize,
    /// The hours to prepare it, and to verify it.
    pub(super) hours: [usize; 2],
}

/// What the published policies are tuned by.
#[derive(Clone, Copy, Debug)]
pub(super) struct Parameters {
    /// The share of each linac-day that first fit and the batches keep for urgent courses.
    pub(super) reserve: f64,
    /// How many days ahead Patrick's and Sauré's policies book.
    pub(super) horizon: usize,
    /// Their daily discount.
    pub(super) discount: f64,
    /// The slots of each linac-day that Legrain's baseline keeps for urgent courses.
    pub(super) spare_slots: u32,
    /// How many working days past its target Legrain's policies consider starting a course.
    pub(super) tolerance: usize,
    /// How many sampled futures their prices are the mean of.
    pub(super) futures: usize,
    /// How many of those are sampled anew each day.
    pub(super) fresh_futures: usize,
    /// The share of futures in which a treatment plan must be ready in time.
    pub(super) confidence: f64,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Request {
    /// Its number in a schedule.
    pub(super) id: usize,
    pub(super) class: usize,
    pub(super) is_urgent: bool,
    pub(super) admitted: Day,
    pub(super) ready: Day,
    /// The last day on which it starts in time.
    pub(super) due: Day,
    /// The longest wait that is not late.
    pub(super) target: i64,
    /// The slots of each session. There is at least one, and each fits into an empty day.
    pub(super) sessions: Vec<u32>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Booking {
    Start(Place),
    Diverted,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Place {
    pub(super) start: Day,
    pub(super) linac: usize,
    /// The slot of the day, for a course that keeps one.
    pub(super) time: Option<u32>,
}

/// Slots that were booked before the simulation.
#[derive(Clone, Copy, Debug)]
pub(super) struct Taken {
    pub(super) day: Day,
    pub(super) linac: usize,
    pub(super) slots: u32,
}

impl Setting {
    /// The days from admission to `start`.
    pub(super) fn wait(&self, request: &Request, start: Day) -> usize {
        self.facility.days_between(request.admitted, start)
    }

    pub(super) fn lateness(&self, request: &Request, start: Day) -> usize {
        (self.wait(request, start) as i64 - request.target).max(0) as usize
    }

    /// What the wait until `start` costs, without discount.
    pub(super) fn penalty(&self, request: &Request, start: Day) -> f64 {
        let (wait, mut earlier) = (self.wait(request, start), 0.0);
        let rises = self.classes[request.class].penalties.iter().map(|&(from, cost)| {
            (wait + 1).saturating_sub(from) as f64 * (cost - std::mem::replace(&mut earlier, cost))
        });
        rises.sum()
    }
}

impl Facility {
    pub(super) fn days_between(&self, from: Day, until: Day) -> usize {
        if self.counts_calendar_days { calendar_day(until) - calendar_day(from) } else { until - from }
    }
}

impl Class {
    /// The cost of the `day`th day of waiting.
    pub(super) fn penalty_on(&self, day: usize) -> f64 {
        self.penalties.iter().rfind(|&&(from, _)| from <= day).map_or(0.0, |&(_, cost)| cost)
    }
}

impl Default for Sessions {
    fn default() -> Self {
        Self::Fixed(vec![1])
    }
}

impl Sessions {
    /// The most that a course has.
    pub(super) fn longest(&self) -> usize {
        match self {
            Self::Fixed(slots) => slots.len(),
            Self::Uniform(counts) => *counts.end(),
        }
    }

    /// The most slots that one takes.
    pub(super) fn largest(&self) -> u32 {
        match self {
            Self::Fixed(slots) => slots.iter().copied().max().unwrap_or(0),
            Self::Uniform(_) => 1,
        }
    }

    /// The sessions of the average course.
    pub(super) fn mean_count(&self) -> f64 {
        match self {
            Self::Fixed(slots) => slots.len() as f64,
            Self::Uniform(counts) => (counts.start() + counts.end()) as f64 / 2.0,
        }
    }

    /// The slots of the average course.
    pub(super) fn mean_work(&self) -> f64 {
        match self {
            Self::Fixed(slots) => slots.iter().sum::<u32>().into(),
            Self::Uniform(_) => self.mean_count(),
        }
    }
}

impl Default for Parameters {
    fn default() -> Self {
        Self {
            reserve: 0.1,
            horizon: 100,
            discount: 0.99,
            spare_slots: 2,
            tolerance: 4,
            futures: 15,
            fresh_futures: 15,
            confidence: 0.2,
        }
    }
}

impl Request {
    /// The slots of all its sessions.
    pub(super) fn work(&self) -> u32 {
        self.sessions.iter().sum()
    }

    pub(super) fn largest_session(&self) -> u32 {
        self.sessions.iter().copied().max().unwrap_or(0)
    }

    pub(super) fn days_from(&self, start: Day) -> Range<Day> {
        start..start + self.sessions.len()
    }

    /// Each session's day and slots.
    pub(super) fn sessions_from(&self, start: Day) -> impl Iterator<Item = (Day, u32)> + Clone {
        (start..).zip(self.sessions.iter().copied())
    }
}

impl Place {
    pub(super) fn new(start: Day, linac: usize) -> Self {
        Self { start, linac, time: None }
    }
}
