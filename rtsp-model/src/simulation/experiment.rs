//! Runs every policy on every set of arrivals, on all cores.

use std::fmt;
use std::num::NonZeroUsize;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use super::clinic::ClinicStudy;
use super::comparison::Legend;
use super::day_loop::Day;
use super::effort::Effort;
use super::slots::SlotStudy;
use super::tally::Tally;
use super::{Comparison, Performance, Policy, Scenario, Settings};
use crate::clinic::Clinic;
use crate::input::limits::Limit;
use crate::wording::count;
use crate::{InputError, InternalError, SolveError, chum};

/// The sums of every run are kept until the last has ended.
const TALLIES: Limit = Limit::overall(
    200_000,
    "combinations of a run, a policy and a priority",
    "split the runs by their seeds",
);

/// A department with its arrivals, after any what-if.
pub(super) trait Study: Send + Sync {
    fn protocol(&self) -> &Protocol;

    fn legend(&self) -> Legend;

    /// What a reader should know about the arrivals and the department, in a sentence each.
    fn remarks(&self) -> Vec<String> {
        Vec::new()
    }

    /// What the study lacks for a policy, as in "it needs ...".
    fn lacks(&self, policy: Policy) -> Option<&'static str>;

    /// Runs a policy that suits the study, and checks its schedule.
    fn run(&self, trial: &Trial) -> Result<Outcome, SolveError>;
}

/// How a study is run unless the settings say otherwise.
#[derive(Clone, Debug)]
pub(super) struct Protocol {
    pub(super) name: String,
    pub(super) policies: Vec<Policy>,
    pub(super) days: usize,
    /// Recorded arrivals end after [`days`](Self::days).
    pub(super) is_recorded: bool,
    pub(super) warm_up: usize,
    pub(super) runs: usize,
}

/// One run of one policy.
pub(super) struct Trial<'a> {
    pub(super) policy: Policy,
    /// Requests arrive until its end.
    pub(super) measured: Range<Day>,
    /// Its seed is also that of the arrivals.
    pub(super) effort: Effort,
    pub(super) keeps_schedule: bool,
    /// Hears of each day that has passed.
    pub(super) passed: &'a dyn Fn(Day),
}

pub(super) struct Outcome {
    pub(super) tally: Tally,
    pub(super) schedule: Option<String>,
    /// As [`Performance::unbookable`].
    pub(super) unbookable: Vec<String>,
}

/// A study, and policies that suit it.
pub struct Simulation {
    study: Box<dyn Study>,
    /// With at least one policy.
    settings: Settings,
    measured: Range<Day>,
}

impl Simulation {
    /// Draws arrivals from a scenario's rates.
    pub fn of_scenario(scenario: Scenario, settings: Settings) -> Result<Self, InputError> {
        Self::new(settings, |settings| scenario.0.what_if(settings))
    }

    /// Replays the arrivals of a CHUM file. Each course stays on one linac, and gets no clock times.
    pub fn of_chum(problem: &chum::Problem, settings: Settings) -> Result<Self, InputError> {
        Self::new(settings, |settings| SlotStudy::of_chum(problem)?.what_if(settings))
    }

    /// Replays a clinic's courses by their request dates, under all its rules.
    pub fn of_clinic(clinic: &Clinic, settings: Settings) -> Result<Self, InputError> {
        Self::new(settings, |settings| ClinicStudy::new(clinic, settings))
    }

    fn new<S: Study + 'static>(
        mut settings: Settings,
        study: impl FnOnce(&Settings) -> Result<S, InputError>,
    ) -> Result<Self, InputError> {
        settings.validate()?;
        let study = study(&settings)?;
        if settings.policies.is_empty() {
            settings.policies.clone_from(&study.protocol().policies);
        }
        settings.policies.iter().try_for_each(|policy| policy.admit(|policy| study.lacks(policy)))?;
        let runs = settings.runs.unwrap_or(study.protocol().runs);
        TALLIES.check_at("runs", runs * settings.policies.len() * study.legend().priorities.len())?;
        Ok(Self { measured: measured_days(study.protocol(), &settings)?, study: Box::new(study), settings })
    }

    /// The policies that are compared.
    pub fn policies(&self) -> &[Policy] {
        &self.settings.policies
    }

    /// Runs every policy on the same arrivals, and checks every schedule.
    ///
    /// `progress` hears, from any thread, how many days have been simulated and how many there are.
    pub fn run(&self, progress: impl Fn(usize, usize) + Sync) -> Result<Comparison, SolveError> {
        let Self { study, settings, measured } = self;
        let (protocol, policies) = (study.protocol(), self.policies());
        let runs = settings.runs.unwrap_or(protocol.runs);
        let (days_done, trials) = (AtomicUsize::new(0), policies.len() * runs);
        let passed = |day| {
            if day < measured.end {
                progress(days_done.fetch_add(1, Ordering::Relaxed) + 1, trials * measured.end);
            }
        };
        // The policies take turns, so that the pace of the first runs foretells that of the rest.
        let outcomes = in_parallel(trials, settings.threads, |trial| {
            let (run, policy) = (trial / policies.len(), policies[trial % policies.len()]);
            let effort =
                Effort { seed: settings.seed.wrapping_add(run as u64), work_limit: settings.work_limit };
            let keeps_schedule = settings.keep_schedules && run == 0;
            study.run(&Trial { policy, measured: measured.clone(), effort, keeps_schedule, passed: &passed })
        })?;

        let legend = study.legend();
        let performance = |(first, &policy): (usize, &Policy)| {
            let tallies: Vec<&Tally> =
                outcomes[first..].iter().step_by(policies.len()).map(|run| &run.tally).collect();
            Performance::new(policy, &tallies, &outcomes[first], &legend)
        };
        let mut remarks = study.remarks();
        if settings.days.is_some_and(|asked| asked > measured.end) {
            remarks.push(format!("The recorded arrivals end after {}.", count(measured.end, "day")));
        }
        Ok(Comparison {
            name: protocol.name.clone(),
            days: measured.end,
            warm_up: measured.start,
            runs,
            seed: settings.seed,
            units: legend.units,
            remarks,
            policies: policies.iter().enumerate().map(performance).collect(),
        })
    }
}

impl fmt::Debug for Simulation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Simulation").field("settings", &self.settings).finish_non_exhaustive()
    }
}

fn measured_days(protocol: &Protocol, settings: &Settings) -> Result<Range<Day>, InputError> {
    let asked = settings.days.unwrap_or(protocol.days);
    let days = if protocol.is_recorded { asked.min(protocol.days) } else { asked };
    // A shorter run keeps the same share for warming up.
    let warm_up = settings.warm_up.unwrap_or(protocol.warm_up * days.min(protocol.days) / protocol.days);
    if warm_up >= days {
        let cause =
            format!("a warm-up of {} leaves nothing to measure in a run of {days}", count(warm_up, "day"));
        return Err(InputError::new(cause, "shorten the warm-up, or simulate more days"));
    }
    Ok(warm_up..days)
}

/// The results of the jobs in their order. After an error no further job is begun.
fn in_parallel<T: Send>(
    jobs: usize,
    threads: Option<NonZeroUsize>,
    work: impl Fn(usize) -> Result<T, SolveError> + Sync,
) -> Result<Vec<T>, SolveError> {
    let threads = threads.or_else(|| thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
    let next = AtomicUsize::new(0);
    let serve = || -> Result<Vec<(usize, T)>, SolveError> {
        let taken =
            std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed)).take_while(|&job| job < jobs);
        let done: Result<_, _> = taken.map(|job| work(job).map(|result| (job, result))).collect();
        done.inspect_err(|_| next.store(jobs, Ordering::Relaxed))
    };
    let mut results = Vec::with_capacity(jobs);
    thread::scope(|scope| {
        let workers: Vec<_> = (0..threads.min(jobs)).map(|_| scope.spawn(serve)).collect();
        let ended: Vec<_> = workers.into_iter().map(thread::ScopedJoinHandle::join).collect();
        ended.into_iter().try_for_each(|end| {
            results.extend(end.map_err(|panic| InternalError::panicked("a simulation", &*panic))??);
            Ok::<(), SolveError>(())
        })
    })?;
    results.sort_by_key(|&(job, _)| job);
    Ok(results.into_iter().map(|(_, result)| result).collect())
}
