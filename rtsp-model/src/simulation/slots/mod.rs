//! Departments whose day is a number of equal slots: those of scenario files and CHUM files.

mod agenda;
mod arrivals;
mod batch;
mod check;
mod chum;
mod data;
mod diary;
mod menu;
mod policies;
mod results;
mod room;
mod scenario;
mod size;
#[cfg(test)]
mod tests;

use self::arrivals::Source;
use self::check::History;
use self::data::{Request, Setting, Taken};
use self::diary::Diary;
pub use self::scenario::Scenario;
use super::comparison::{Legend, Units};
use super::day_loop::play;
use super::dice::{Dice, Purpose};
use super::experiment::{Outcome, Protocol, Study, Trial};
use super::{Policy, Settings};
use crate::{InputError, InternalError, SolveError};

/// The slots in a day of which [`diary`] can tell which are kept.
const MAX_TIMES_OF_DAY: u32 = u128::BITS;

#[derive(Clone, Debug)]
pub(super) struct SlotStudy {
    protocol: Protocol,
    setting: Setting,
    source: Source,
    taken: Vec<Taken>,
    /// The linacs count as one with the slots of all.
    is_pooled: bool,
    within: Vec<usize>,
}

impl SlotStudy {
    /// The study as the settings would have it.
    pub(super) fn what_if(mut self, settings: &Settings) -> Result<Self, InputError> {
        self.setting.parameters.reserve = settings.reserve.unwrap_or(self.setting.parameters.reserve);
        let facility = &mut self.setting.facility;
        facility.linacs = settings.linacs.unwrap_or(facility.linacs);
        self.taken.retain(|taken| taken.linac < facility.linacs);
        if let Some(hours) = settings.hours {
            facility.slots = (60.0 * hours / facility.slot_minutes + 1e-9) as u32;
        }
        if std::mem::take(&mut self.is_pooled) {
            let linacs = std::mem::replace(&mut facility.linacs, 1) as u32;
            for slots in [&mut facility.slots, &mut facility.overtime.daily, &mut facility.overtime.weekly] {
                *slots *= linacs;
            }
        }
        self.scale_demand(settings.demand.unwrap_or(1.0), settings.resample)?;
        self.check_that_sessions_fit()?;
        size::admit(&self, settings.days.unwrap_or(self.protocol.days))?;
        Ok(self)
    }

    fn scale_demand(&mut self, factor: f64, resample: bool) -> Result<(), InputError> {
        match &mut self.source {
            Source::Replayed { requests, .. } if resample => {
                let rate = factor * requests.len() as f64 / self.protocol.days as f64;
                self.source = Source::Resampled { requests: std::mem::take(requests), rate };
                self.protocol.is_recorded = false;
            }
            Source::Replayed { demand, .. } => *demand *= factor,
            _ if resample => {
                return Err(InputError::new(
                    "a scenario has no recorded arrivals to resample",
                    "leave that out",
                ));
            }
            _ => {
                for class in &mut self.setting.classes {
                    class.rate *= factor;
                    class.max_arrivals =
                        class.max_arrivals.map(|most| (most as f64 * factor).ceil() as usize);
                }
            }
        }
        Ok(())
    }

    fn check_that_sessions_fit(&self) -> Result<(), InputError> {
        let largest = match &self.source {
            Source::Rates => self.setting.classes.iter().map(|class| class.sessions.largest()).max(),
            Source::Replayed { requests, .. } | Source::Resampled { requests, .. } => {
                requests.iter().map(Request::largest_session).max()
            }
        };
        let (largest, facility) = (largest.unwrap_or(0), &self.setting.facility);
        let slots = facility.slots;
        if largest > slots {
            let cause = format!("a session takes {largest} slots, but a linac's day has {slots}");
            return Err(InputError::new(cause, "make the day longer"));
        }
        if facility.keeps_time_of_day && slots > MAX_TIMES_OF_DAY {
            let cause = format!("a day has {slots} slots, and courses keep their time of day");
            return Err(InputError::new(cause, format!("give a day at most {MAX_TIMES_OF_DAY} slots")));
        }
        Ok(())
    }

    fn play(&self, trial: &Trial) -> Result<History<'_>, SolveError> {
        let mut dice = Dice::new(trial.effort.seed, Purpose::Arrivals);
        let requests = self.source.arrivals(&self.setting, trial.measured.end, &mut dice);
        let mut diary = Diary::new(&self.setting, &self.taken, trial.effort);
        let foresight = if trial.policy.sees_ahead() { requests.clone() } else { Vec::new() };
        let mut policy = policies::build(trial.policy, &self.setting, foresight, trial.effort);
        let entries = play(&mut diary, &requests, policy.as_mut(), trial.passed)?;
        Ok(History { setting: &self.setting, taken: &self.taken, requests, entries, jobs: diary.into_jobs() })
    }
}

impl Study for SlotStudy {
    fn protocol(&self) -> &Protocol {
        &self.protocol
    }

    fn legend(&self) -> Legend {
        let facility = &self.setting.facility;
        let days = if facility.counts_calendar_days { "calendar days" } else { "working days" };
        Legend {
            priorities: self.setting.classes.iter().map(|class| class.name.clone()).collect(),
            units: Units { days, wait_from: "admission" },
            within: self.within.clone(),
            slot_minutes: facility.slot_minutes,
        }
    }

    fn lacks(&self, policy: Policy) -> Option<&'static str> {
        policies::lacks(policy, &self.setting)
    }

    fn run(&self, trial: &Trial) -> Result<Outcome, SolveError> {
        let history = self.play(trial)?;
        history.check().map_err(InternalError::invalid_schedule)?;
        let schedule = trial.keeps_schedule.then(|| history.to_csv());
        Ok(Outcome { tally: history.tally(trial.measured.clone()), schedule, unbookable: Vec::new() })
    }
}
