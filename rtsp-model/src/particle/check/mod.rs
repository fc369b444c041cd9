//! The independent checker. It reads the rules off the problem, and shares no logic with the models.

mod day;
mod ledger;
mod plan;

use self::ledger::Ledger;
use super::problem::Work;
use super::{Breach, Problem, Schedule, Terms};

/// What [`check`] found.
pub type Report = crate::Report<Breach, Terms>;

/// Checks a schedule against every rule, and counts its terms.
pub fn check(problem: &Problem, schedule: &Schedule) -> Report {
    let mut ledger = Ledger::new(problem);
    let terms = match &problem.work {
        Work::Day(day) => day::check(problem.kind, day, schedule, &mut ledger),
        Work::Plan(plan) => plan::check(plan, schedule, &mut ledger),
    };
    Report::new(ledger.into_breaches(), terms)
}

/// A sum that even the times of an absurd schedule cannot overflow.
fn total(amounts: impl IntoIterator<Item = i64>) -> i64 {
    amounts.into_iter().fold(0, i64::saturating_add)
}
