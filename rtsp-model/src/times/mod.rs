//! Clock times: when, on its linac-day, each session starts.
//!
//! Every kind of problem that has clock times describes them as a [`Timetable`], and [`TimeModel`] states that
//! for the engine. Times are whole numbers in any one unit, counted from the same hour on every day.

mod choices;
mod model;
#[cfg(test)]
mod tests;

use std::ops::{Range, RangeInclusive};

pub(crate) use choices::{Choices, Quota};
pub(crate) use model::TimeModel;

/// Sessions that have their linac and their day, and lack a time. They are known by their position.
#[derive(Clone, Debug, Default)]
pub(crate) struct Timetable {
    pub(crate) sessions: Vec<Session>,
    pub(crate) series: Vec<Series>,
    pub(crate) lags: Vec<Lag>,
    /// Sets of sessions that must not overlap even on different tracks, such as one patient's on one day.
    pub(crate) apart: Vec<Vec<usize>>,
    pub(crate) weights: TimeWeights,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Session {
    /// Any number for its linac-day. Sessions on one track never overlap.
    pub(crate) track: usize,
    pub(crate) length: i64,
    /// It lies wholly inside one of these, which ascend. Appointments that cannot move are the holes.
    pub(crate) open: Vec<Range<i64>>,
    /// When it should start.
    pub(crate) preferred: Option<RangeInclusive<i64>>,
    /// The start that the patient has been told.
    pub(crate) promised: Option<i64>,
    /// A start to try first. If all sessions have one and they break no rule, that is the first solution.
    pub(crate) hint: Option<i64>,
}

/// Sessions that should start at the same time of day.
#[derive(Clone, Debug)]
pub(crate) struct Series {
    pub(crate) sessions: Vec<usize>,
    pub(crate) measure: Steadiness,
    /// The time that a course which is under way has had so far.
    pub(crate) usual: Option<i64>,
}

/// How far the starts of a series are from being the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Steadiness {
    /// The latest less the earliest. A usual start counts as one of them.
    Spread,
    /// The sum of their distances from the usual start, which is their median unless it is given.
    Deviation,
}

/// One session starts at least `gap` after another ends.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lag {
    pub(crate) before: usize,
    pub(crate) after: usize,
    pub(crate) gap: i64,
}

/// What a unit of time costs. None is negative.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct TimeWeights {
    /// Between a start and the preferred range.
    pub(crate) outside: i64,
    /// Of a series' [`Steadiness`].
    pub(crate) unsteady: i64,
    /// Between a start and the promised one.
    pub(crate) moved: i64,
}

impl Session {
    /// The times at which it can start, as ranges that ascend.
    pub(crate) fn starts(&self) -> impl DoubleEndedIterator<Item = RangeInclusive<i64>> {
        self.open.iter().map(|open| open.start..=open.end - self.length).filter(|starts| !starts.is_empty())
    }
}
