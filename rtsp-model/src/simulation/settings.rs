//! What to simulate.

use std::num::NonZeroUsize;
use std::ops::RangeInclusive;

use super::Policy;
use crate::InputError;
use crate::input::limits::{Limit, within};

pub(super) const DAYS: RangeInclusive<usize> = 1..=100_000;
pub(super) const RUNS: RangeInclusive<usize> = 1..=10_000;
pub(super) const LINACS: RangeInclusive<usize> = 1..=200;
pub(super) const RESERVE: RangeInclusive<f64> = 0.0..=0.9;
pub(super) const POLICIES: Limit = Limit::overall(50, "policies", "name each once");

/// What to simulate. Whatever is left unsaid is as the input has it.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Settings {
    /// The policies to compare.
    pub policies: Vec<Policy>,
    /// The working days on which requests arrive. The simulation goes on until all are booked.
    pub days: Option<usize>,
    /// How many of those days are left out of the figures.
    pub warm_up: Option<usize>,
    /// How often to run each policy.
    pub runs: Option<usize>,
    /// The seed of the first run; each further run takes the next. Equal seeds give equal bookings.
    pub seed: u64,
    /// How many runs go on at once, if not one per core. It does not change the results.
    pub threads: Option<NonZeroUsize>,
    /// The engine's work for each decision, if not what the policy usually spends.
    pub work_limit: Option<u64>,
    /// The share of each linac-day that first fit and the batches keep for urgent courses.
    pub reserve: Option<f64>,
    /// What if there were so many linacs?
    pub linacs: Option<usize>,
    /// What if a linac treated for so many hours a day?
    pub hours: Option<f64>,
    /// What if there were so many times the requests?
    pub demand: Option<f64>,
    /// Draws requests at random from the recorded ones, at their mean rate, instead of replaying them.
    pub resample: bool,
    /// Keeps each policy's schedule of the first run.
    pub keep_schedules: bool,
}

impl Settings {
    pub(super) fn validate(&self) -> Result<(), InputError> {
        POLICIES.check_at("policies", self.policies.len())?;
        self.days.map(|days| within("days", days, DAYS)).transpose()?;
        self.runs.map(|runs| within("runs", runs, RUNS)).transpose()?;
        self.linacs.map(|linacs| within("linacs", linacs, LINACS)).transpose()?;
        self.hours.map(|hours| within("hours", hours, 0.5..=24.0)).transpose()?;
        self.demand.map(|demand| within("demand", demand, 0.01..=5.0)).transpose()?;
        let Some(share) = self.reserve.filter(|share| !RESERVE.contains(share)) else { return Ok(()) };
        let [share, most] = [share, *RESERVE.end()].map(|share| (1e4 * share).round() / 100.0);
        let remedy = format!("keep from 0% to {most}% free, so that routine courses have some room");
        Err(InputError::new(format!("{share}% of each day is out of range"), remedy).at("reserve"))
    }
}
