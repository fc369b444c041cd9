//! Clinic files as studies.
//!
//! No rule of a clinic is stated here. Each evening is a [`Clinic`] of its own, with that evening's first day,
//! courses and appointments, and the clinic's own solver books it. Evening `n` is the one before treatment day `n`.

mod ledger;
mod placeholders;
mod policies;
mod requests;
mod results;
#[cfg(test)]
mod tests;
mod tonight;
mod what_if;

use std::num::NonZeroUsize;

use jiff::civil::Date;

use self::ledger::{Answer, Ledger};
use self::policies::Desk;
use self::requests::Request;
pub use self::tonight::Tonight;
use super::comparison::{Legend, Units};
use super::day_loop::{Entry, play};
use super::dice::{Dice, Purpose};
use super::experiment::{Outcome, Protocol, Study, Trial};
use super::{Policy, Settings};
use crate::clinic::{Clinic, Depth};
use crate::wording::{count, name_all};
use crate::{InputError, Search, SolveError};

/// For an evening's batch.
const WORK: u64 = 10_000_000;

pub(super) struct ClinicStudy {
    protocol: Protocol,
    /// It lists only the courses that are still to be booked.
    clinic: Clinic,
    demand: f64,
    reserve: Option<f64>,
    remarks: Vec<String>,
}

impl ClinicStudy {
    pub(super) fn new(clinic: &Clinic, settings: &Settings) -> Result<Self, InputError> {
        if settings.resample {
            let remedy = "leave that out; a demand other than 1 drops or repeats requests at random";
            return Err(InputError::new("the requests of a clinic file cannot be resampled", remedy));
        }
        let mut clinic = clinic.clone().replanning(false);
        let open = clinic.open_courses();
        clinic.courses.retain(|course| open.contains(&course.id));
        if clinic.courses.iter().all(|course| course.requested.is_none()) {
            let remedy = "give the courses that are not booked yet a column `requested`";
            return Err(InputError::new("no course says when it was requested", remedy));
        }
        let mut remarks = Vec::from_iter(backlog(&clinic));
        if let Some(linacs) = settings.linacs {
            let lost: Vec<_> = clinic.machines.iter().skip(linacs).map(|machine| &machine.id).collect();
            if !lost.is_empty() {
                remarks.push(format!("Taken away, with all appointments: {}.", name_all("linac", &lost)));
            }
            what_if::set_linacs(&mut clinic, linacs);
        }
        if let Some(hours) = settings.hours {
            what_if::set_hours(&mut clinic, hours);
        }
        let protocol = Protocol {
            name: clinic.name.clone(),
            policies: Policy::usual(),
            days: requests::of(&clinic, 0).last().map_or(0, |last| last.admitted) + 1,
            is_recorded: true,
            warm_up: 0,
            runs: 1,
        };
        Ok(Self {
            protocol,
            clinic,
            demand: settings.demand.unwrap_or(1.0),
            reserve: settings.reserve,
            remarks,
        })
    }

    fn play(&self, trial: &Trial) -> Result<(Vec<Request>, Vec<Entry<Answer>>), SolveError> {
        let mut dice = Dice::new(trial.effort.seed, Purpose::Arrivals);
        let mut requests = what_if::scale_demand(requests::of(&self.clinic, 0), self.demand, &mut dice);
        requests.retain(|request| request.admitted < trial.measured.end);
        let search = Search {
            threads: Some(NonZeroUsize::MIN),
            seed: trial.effort.seed,
            work_limit: Some(trial.effort.work(WORK)),
            ..Search::default()
        };
        let mut policy = policies::build(trial.policy, Desk { search, depth: Depth::BestDays }, self.reserve);
        let entries = play(&mut Ledger::new(&self.clinic), &requests, policy.as_mut(), trial.passed)?;
        Ok((requests, entries))
    }
}

/// Warns that the requests from before the last treatment day all arrive on the first evening.
fn backlog(clinic: &Clinic) -> Option<String> {
    let calendar = &clinic.calendar;
    let is_old = |date: Date| calendar.day_of(date) < -1;
    let old =
        clinic.courses.iter().filter_map(|course| course.requested).filter(|&date| is_old(date)).count();
    (old > 0).then(|| {
        format!(
            "The first evening brings {} from earlier days. To replay those days, move first_day back from {}.",
            count(old, "request"),
            calendar.first_day
        )
    })
}

impl Study for ClinicStudy {
    fn protocol(&self) -> &Protocol {
        &self.protocol
    }

    fn legend(&self) -> Legend {
        Legend {
            priorities: self.clinic.priorities.iter().map(|priority| priority.name.clone()).collect(),
            units: Units { days: "calendar days", wait_from: "the ready day" },
            within: Vec::new(),
            slot_minutes: 1.0,
        }
    }

    fn remarks(&self) -> Vec<String> {
        self.remarks.clone()
    }

    fn lacks(&self, policy: Policy) -> Option<&'static str> {
        policies::lacks(policy)
    }

    fn run(&self, trial: &Trial) -> Result<Outcome, SolveError> {
        let (requests, entries) = self.play(trial)?;
        let bookings = entries.iter().map(|entry| (&requests[entry.request], &entry.booking));
        let schedule = results::checked(&self.clinic, bookings)?;
        let unbookable = entries.iter().filter_map(|entry| match &entry.booking {
            Answer::Impossible(left_out) => Some(left_out.reason.clone()),
            Answer::Appointments(_) => None,
        });
        Ok(Outcome {
            unbookable: unbookable.collect(),
            tally: results::tally(&self.clinic, &requests, &entries, trial.measured.clone())?,
            schedule: trial.keeps_schedule.then(|| schedule.to_csv(&self.clinic)),
        })
    }
}
