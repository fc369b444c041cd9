//! The last word on a clinic's schedule.
//!
//! Rules about days, linacs and windows are those of [`booking::check`]. Rules about clock times are read
//! here, straight from the clinic's own dates and times.

mod rows;
mod times;

use serde::Serialize;

pub(super) use self::rows::{Fraction, Reading};
use super::batch::Fit;
use super::caseload::Caseload;
use super::limits::MAX_DAYS;
use super::{Clinic, Schedule};
use crate::booking::{self, Problem, Rule, Weights};

/// What [`check`] found.
pub type Report = crate::Report<Breach, Terms>;

/// What a schedule costs. It serialises as one map by name.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Terms {
    /// The terms of the objective, before weighting.
    #[serde(flatten)]
    pub booking: booking::Terms,
    /// What the placeholders add to a search's objective. A schedule does not hold them, so a check finds 0.
    pub placeholders: i64,
    /// The minutes by which fractions start outside their preferred times.
    pub minutes_outside: i64,
    /// The minutes by which fractions start away from their course's usual time in their window.
    pub minutes_unsteady: i64,
}

impl Terms {
    /// One plus the weighted costs of booking, under [`Clinic::weights`]. Clock times are not part of it.
    pub fn objective(&self, weights: &Weights) -> i64 {
        self.booking.objective(weights) + self.placeholders
    }
}

/// A broken rule. Its ids are those of the courses involved.
///
/// It describes both a fault in a schedule and the reason why a clinic has no schedule.
pub type Breach = crate::Breach<Rule, String>;

impl Breach {
    pub(super) fn of(breach: &booking::Breach, problem: &Problem) -> Self {
        let courses: Vec<_> = breach.ids().iter().map(|&course| problem.course_id(course)).collect();
        Self::new(breach.rule(), courses, breach.message().to_owned())
    }

    /// How to change a clinic in which the rule cannot be kept.
    pub fn remedy(&self) -> &'static str {
        match self.rule() {
            Rule::ConsecutiveDays | Rule::StartDay => "allow more start days, or a later latest_start",
            Rule::Capacity => "allow more linacs or a later latest_start, or lengthen the windows",
            Rule::QueueOrder => "give the course that cannot wait an earlier due date, which puts it ahead",
            Rule::ClockTime => "lengthen the windows, so that two fractions fit six hours apart",
            rule => rule.remedy(),
        }
    }
}

/// Checks any schedule against every rule, and counts its costs.
///
/// Rows that repeat a booked appointment are passed over. A schedule that moves one is checked as a re-planning.
pub fn check(clinic: &Clinic, schedule: &Schedule) -> Report {
    let (caseload, _) = Caseload::answered_by(clinic, schedule);
    Checker::new(&caseload, schedule.days(clinic)).check(schedule).0
}

/// Holds what checking any schedule of one caseload needs.
pub(super) struct Checker<'a> {
    caseload: &'a Caseload<'a>,
    pub(super) problem: Problem,
}

impl<'a> Checker<'a> {
    pub(super) fn new(caseload: &'a Caseload<'a>, days: usize) -> Self {
        let days = days.max(caseload.likely_days()).min(MAX_DAYS);
        Self { caseload, problem: caseload.problem(caseload.real(), days, Fit::Possible) }
    }

    pub(super) fn check<'s>(&self, schedule: &'s Schedule) -> (Report, Reading<'s>)
    where
        'a: 's,
    {
        let mut reading = Reading::new(self.caseload, &self.problem, schedule);
        let booking::Report { breaches, terms, warnings, .. } =
            booking::check(&self.problem, &reading.placed);
        let mut report = Report {
            breaches: breaches.iter().map(|breach| Breach::of(breach, &self.problem)).collect(),
            terms: Terms { booking: terms, ..Terms::default() },
            warnings,
        };
        report.breaches.append(&mut reading.breaches);
        times::check(self.caseload, &reading, &mut report);
        report.breaches.sort_by_key(Breach::rule);
        (report, reading)
    }
}
