//! The kinds of input. Commands are written once, against [`Kind`].
//!
//! A new kind is a module that implements it, a variant of [`Input`] and a rule that recognises its files.

mod arguments;
mod booking;
mod chum;
mod classic;
mod clinic;
mod general;
mod input;
mod particle;
mod weekly;

use std::path::{Path, PathBuf};

use fractio_rtsp::export::{Events, Workbook};
use fractio_rtsp::report::Page;
use fractio_rtsp::{Outcome, Progress, Report, Search, Solution, Solvable, SolveError, Solver, WarmStart};
use serde::Serialize;

pub(crate) use self::arguments::ProblemArguments;
pub(crate) use self::booking::Booking;
pub(crate) use self::clinic::{Clinic, ClinicArguments};
pub(crate) use self::input::Input;
use crate::exit::{Exit, Failure};
use crate::screen::{self, Breach};

const WARM_START_FAULTS_SHOWN_PER_RULE: usize = 3;

/// A checked schedule of some kind.
pub(crate) type Best<K> = Solution<<K as Kind>::Schedule, <K as Kind>::Terms>;

/// The result of a search of some kind.
pub(crate) type Answer<K> = Outcome<Best<K>, <K as Kind>::Conflict>;

/// Turns a schedule of some kind into events with dates.
pub(crate) type ToEvents<'a, K> = Box<dyn Fn(&<K as Kind>::Schedule) -> Events + 'a>;

/// A problem that has been read, and everything that commands need to know of its kind.
pub(crate) trait Kind: Sized {
    type Schedule: Clone + PartialEq + Serialize;
    /// The parts of the objective, by name.
    type Terms: Serialize;
    type Breach: Breach;
    /// Why there is no schedule.
    type Conflict: Serialize;
    type WarmStart<'a>
    where
        Self: 'a;

    /// What a summary says was done, such as `Booked`.
    const DONE: &'static str;

    /// What to try first if a schedule that `solve` wrote fails its check.
    const FLAGS_TO_REPEAT: Option<&'static str> = None;

    /// Reads an earlier schedule, and warns of what cannot be used.
    fn read_warm_start(&self, path: &Path) -> Result<Self::WarmStart<'_>, Failure>;

    fn solve(
        &self,
        warm_start: Option<Self::WarmStart<'_>>,
        search: Search,
        listener: impl FnMut(Progress<Best<Self>>),
    ) -> Result<Answer<Self>, SolveError>;

    /// Reads a schedule and checks it.
    fn check(&self, path: &Path) -> Result<Checked<Self>, Failure>;

    /// The files besides the input that the problem was read from.
    fn sources(&self) -> Vec<PathBuf> {
        Vec::new()
    }

    /// The schedule as CSV.
    fn to_file(&self, schedule: &Self::Schedule) -> String;

    fn workbook(&self, schedule: &Self::Schedule) -> Workbook {
        Workbook::from_csv(&self.to_file(schedule))
    }

    /// The way to calendars and FHIR, which can be refused before there is a schedule.
    fn events(&self) -> Result<ToEvents<'_, Self>, Failure> {
        let cause = "this kind of problem has no dates, which calendars and FHIR need";
        Err(Failure::new(
            Exit::BadInput,
            cause,
            "write .csv, .xlsx or a report; only a clinic file has dates",
        ))
    }

    /// The report on a valid schedule.
    fn page(&self, schedule: &Self::Schedule, terms: &Self::Terms) -> Page;

    /// The problem in a phrase, such as `12 courses on 3 linacs`.
    fn size(&self) -> String;

    /// The tables that sum up a valid schedule.
    fn figures(&self, schedule: &Self::Schedule, terms: &Self::Terms) -> String;

    /// Like [`size`](Self::size), where that depends on the schedule.
    fn size_of(&self, _schedule: &Self::Schedule) -> String {
        self.size()
    }

    /// The flags that make the problem narrower than its file, so that its bounds do not hold for that.
    fn narrowed_by(&self) -> Option<String> {
        None
    }

    /// A sentence on what a written schedule lacks, and may be expected to have.
    fn omission(&self) -> Option<&'static str> {
        None
    }

    /// What `--json` says of a schedule besides its costs.
    fn review(&self, _schedule: &Self::Schedule) -> Option<serde_json::Value> {
        None
    }

    /// What cannot be done, and how to change the problem so that it can.
    fn explain(conflict: &Self::Conflict) -> (String, &'static str);
}

/// A schedule from a file, and what the checker made of it.
pub(crate) struct Checked<K: Kind> {
    pub(crate) schedule: K::Schedule,
    /// In order of rule.
    pub(crate) breaches: Vec<K::Breach>,
    pub(crate) terms: K::Terms,
    pub(crate) objective: i64,
}

impl<K: Kind> Checked<K> {
    fn new(
        report: Report<K::Breach, K::Terms>,
        schedule: K::Schedule,
        objective: impl FnOnce(&K::Terms) -> i64,
    ) -> Self {
        Self { schedule, objective: objective(&report.terms), breaches: report.breaches, terms: report.terms }
    }
}

/// A command that works on any kind: a closure that is generic, which Rust has no syntax for.
pub(crate) trait ForAnyKind {
    fn run<K: Kind>(self, kind: &K) -> Result<Exit, Failure>;
}

fn solver<'a, P: Solvable>(
    problem: &'a P,
    warm_start: Option<WarmStart<'a, P>>,
    search: Search,
) -> Solver<'a, P> {
    warm_start.map_or_else(|| Solver::new(problem), Solver::from_warm_start).search(search)
}

/// Reads a warm start, and warns of its faults. `plan` says what the search does with so many items kept.
fn read_warm_start<'a, P: Solvable<Breach: Breach>>(
    problem: &'a P,
    path: &Path,
    plan: impl FnOnce(usize) -> String,
) -> Result<WarmStart<'a, P>, Failure> {
    let warm_start = WarmStart::read(problem, path)?;
    if !warm_start.faults().is_empty() {
        let list = screen::breaches(warm_start.faults(), WARM_START_FAULTS_SHOWN_PER_RULE);
        let plan = plan(warm_start.kept());
        screen::warn(format_args!("{}: not a valid schedule; {plan}\n{}", path.display(), list.trim_end()));
    }
    Ok(warm_start)
}
