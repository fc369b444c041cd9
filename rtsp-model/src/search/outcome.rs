//! What a search hands out, whatever the model. Each model has aliases with its own types filled in.

use std::fmt::{self, Display};

use fractio_solver::Status;
use serde::Serialize;

use super::InternalError;
use crate::Report;

/// A schedule that the checker has passed, with the costs that the checker counted.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Solution<Schedule, Terms> {
    schedule: Schedule,
    terms: Terms,
    objective: i64,
}

impl<Schedule, Terms> Solution<Schedule, Terms> {
    pub(crate) fn new(schedule: Schedule, terms: Terms, objective: i64) -> Self {
        Self { schedule, terms, objective }
    }

    /// The schedule with the terms of its `report`, unless that has a breach.
    pub(crate) fn certified(
        report: Report<impl Display, Terms>,
        schedule: Schedule,
        objective: impl FnOnce(&Terms) -> i64,
    ) -> Result<Self, InternalError> {
        if let Some(breach) = report.breaches.first() {
            return Err(InternalError::invalid_schedule(breach));
        }
        Ok(Self { objective: objective(&report.terms), schedule, terms: report.terms })
    }

    /// The schedule.
    pub fn schedule(&self) -> &Schedule {
        &self.schedule
    }

    /// Its costs, before weighting.
    pub fn terms(&self) -> &Terms {
        &self.terms
    }

    /// Its objective.
    pub fn objective(&self) -> i64 {
        self.objective
    }
}

/// The state of a search whose schedule or bound has improved.
#[derive(Debug)]
#[non_exhaustive]
pub struct Progress<'a, Solution> {
    /// The best schedule so far.
    pub best: &'a Solution,
    /// No schedule has a better objective than this.
    pub bound: i64,
}

// Deriving these would ask the same of `Solution`.
impl<Solution> Copy for Progress<'_, Solution> {}

impl<Solution> Clone for Progress<'_, Solution> {
    fn clone(&self) -> Self {
        *self
    }
}

/// The result of a search.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome<Solution, Conflict = NoConflict> {
    /// What the search has established.
    pub status: Status,
    /// The best schedule found.
    pub best: Option<Solution>,
    /// No schedule has a better objective than this. It is absent if the problem is infeasible.
    pub bound: Option<i64>,
    /// If the problem is infeasible, the reason.
    pub conflict: Option<Conflict>,
}

impl<Schedule, Terms, Conflict> Outcome<Solution<Schedule, Terms>, Conflict> {
    pub(crate) fn new(best: Option<Solution<Schedule, Terms>>, bound: i64) -> Self {
        let status = match &best {
            Some(best) if best.objective == bound => Status::Optimal,
            Some(_) => Status::Feasible,
            None => Status::Unknown,
        };
        Self { status, best, bound: Some(bound), conflict: None }
    }
}

impl<Solution, Conflict> Outcome<Solution, Conflict> {
    pub(crate) fn infeasible(conflict: Conflict) -> Self {
        Self { status: Status::Infeasible, best: None, bound: None, conflict: Some(conflict) }
    }
}

/// The conflict of problems that always have a schedule. It has no values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub enum NoConflict {}

impl Display for NoConflict {
    fn fmt(&self, _: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {}
    }
}
