//! The results of a simulation.

use serde::Serialize;

use super::experiment::Outcome;
use super::tally::{Sums, Tally};
use super::{Estimate, Policy};

/// How several policies fared on the same arrivals.
///
/// Intervals come from the spread between the runs, or between ten periods if there was only one.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// The name of the department or the study.
    pub name: String,
    /// The working days on which requests arrived.
    pub days: usize,
    /// The first of those days, which are not measured.
    pub warm_up: usize,
    /// How often each policy was run.
    pub runs: usize,
    /// The seed of the first run. Each further run takes the next.
    pub seed: u64,
    /// What the figures count in.
    pub units: Units,
    /// What a reader should know about the arrivals and the department, in a sentence each.
    pub remarks: Vec<String>,
    /// In the order in which they were asked for.
    pub policies: Vec<Performance>,
}

/// What the figures count in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Units {
    /// Of waiting and lateness: `calendar days` or `working days`.
    pub days: &'static str,
    /// What waiting counts from: `admission` or `the ready day`.
    pub wait_from: &'static str,
}

/// How one policy fared.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Performance {
    /// The policy.
    pub policy: Policy,
    /// As [`Policy::sees_ahead`].
    pub sees_ahead: bool,
    /// For all courses together.
    pub all: Figures,
    /// For each priority, most urgent first.
    pub priorities: Vec<Figures>,
    /// The cost of each run. Policies share their arrivals run by run, so these can be compared in pairs.
    pub run_costs: Vec<f64>,
    /// For each course of a clinic that the first run could not book: why not.
    pub unbookable: Vec<String>,
    /// The checked schedule of the first run as CSV, if it was asked for.
    #[serde(skip)]
    pub schedule: Option<String>,
}

/// The figures for one priority, or for all. Shares are percentages.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Figures {
    /// The priority's name, or `all`.
    pub priority: String,
    /// The requests in a run.
    pub courses: Estimate,
    /// The days until a course starts.
    pub wait: Estimate,
    /// The days by which a course starts after its target, which are 0 if it is on time.
    pub late: Estimate,
    /// The most days by which any course was late.
    pub most_days_late: u64,
    /// The share of requests that started within their target.
    pub on_time: Estimate,
    /// The share that started after it.
    pub overdue: Estimate,
    /// The share that got no start: diverted, rejected, or impossible to book.
    pub diverted: Estimate,
    /// The share that started within each of the waits that a scenario asks about.
    pub within: Vec<Within>,
    /// The first appointments in a run that were cancelled because the treatment plan was not ready.
    pub cancelled: Estimate,
    /// The most working days that any request waited to be booked.
    pub longest_hold: u64,
    /// The minutes of overtime in a day.
    pub overtime: Estimate,
    /// The share of the regular hours that is used. That of all courses includes earlier bookings.
    pub utilisation: Estimate,
    /// The cost of a run by a scenario's own prices, without discount.
    pub cost: Estimate,
    /// By the days waited: how many courses started, in all runs together.
    pub waits: Vec<u64>,
}

/// The share of requests that started soon enough.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Within {
    /// The longest wait that counts.
    pub days: usize,
    /// The percentage.
    pub share: Estimate,
}

/// What a study says about its figures.
pub(super) struct Legend {
    pub(super) priorities: Vec<String>,
    pub(super) units: Units,
    /// The waits for [`Figures::within`].
    pub(super) within: Vec<usize>,
    /// The length of a unit of linac time.
    pub(super) slot_minutes: f64,
}

impl Performance {
    pub(super) fn new(policy: Policy, runs: &[&Tally], first: &Outcome, legend: &Legend) -> Self {
        Self {
            policy,
            sees_ahead: policy.sees_ahead(),
            all: Figures::new(runs, None, legend),
            priorities: (0..legend.priorities.len())
                .map(|own| Figures::new(runs, Some(own), legend))
                .collect(),
            run_costs: runs.iter().map(|run| Sums::total(run.periods(None)).cost).collect(),
            unbookable: first.unbookable.clone(),
            schedule: first.schedule.clone(),
        }
    }
}

impl Figures {
    fn new(runs: &[&Tally], priority: Option<usize>, legend: &Legend) -> Self {
        let samples: Vec<Sums> = match runs {
            [only] => only.periods(priority).cloned().collect(),
            _ => runs.iter().map(|run| Sums::total(run.periods(priority))).collect(),
        };
        let total = Sums::total(&samples);
        let ratio = |amount: &dyn Fn(&Sums) -> f64, base: fn(&Sums) -> u64| {
            Estimate::of_ratio(samples.iter().map(|sums| (amount(sums), base(sums) as f64)))
        };
        let share =
            |count: &dyn Fn(&Sums) -> u64| ratio(&|sums| 100.0 * count(sums) as f64, |sums| sums.courses);
        let days_per_run = total.days as f64 / runs.len() as f64;
        let per_run = |amount: fn(&Sums) -> f64| ratio(&|sums| amount(sums) * days_per_run, |sums| sums.days);
        let within = |&days: &usize| Within { days, share: share(&|sums| sums.started_within(days)) };
        Self {
            priority: priority.map_or("all", |priority| &legend.priorities[priority]).to_owned(),
            courses: per_run(|sums| sums.courses as f64),
            wait: ratio(&|sums| sums.days_waited() as f64, Sums::started),
            late: ratio(&|sums| sums.days_late as f64, Sums::started),
            most_days_late: total.most_days_late,
            on_time: share(&|sums| sums.started() - sums.late_courses),
            overdue: share(&|sums| sums.late_courses),
            diverted: share(&|sums| sums.courses - sums.started()),
            within: legend.within.iter().map(within).collect(),
            cancelled: per_run(|sums| sums.cancelled as f64),
            longest_hold: total.longest_hold,
            overtime: ratio(&|sums| legend.slot_minutes * sums.overtime as f64, |sums| sums.days),
            utilisation: ratio(&|sums| 100.0 * sums.regular as f64, |sums| sums.capacity),
            cost: per_run(|sums| sums.cost),
            waits: total.waits,
        }
    }
}
