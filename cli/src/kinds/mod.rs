//! The kinds of input. Commands are written once, against [`Kind`].
//!
//! A new kind is a module that implements it, a variant of [`Input`] and a rule in [`Input::read`].

mod booking;
mod chum;
mod classic;
mod clinic;
mod general;
mod particle;
mod weekly;

use std::fmt::Display;
use std::path::{Path, PathBuf};

use fractio_rtsp::booking::{GeneratorSettings, Weights};
use fractio_rtsp::classic::Format;
use fractio_rtsp::export::{Events, Workbook};
use fractio_rtsp::report::Page;
use fractio_rtsp::{InputFile, Outcome, Progress, Search, Solution, SolveError};
use serde::Serialize;

pub(crate) use self::booking::Booking;
use self::chum::{Chum, ChumArguments};
use self::classic::Classic;
pub(crate) use self::clinic::{Clinic, ClinicArguments};
use self::general::General;
use self::particle::Particle;
use self::weekly::{Weekly, WeeklyArguments};
use crate::exit::{Exit, Failure};
use crate::files::{self, Named};
use crate::{screen, values};

const WARM_START_FAULTS_SHOWN_PER_RULE: usize = 3;

/// A checked schedule of some kind.
pub(crate) type Best<K> = Solution<<K as Kind>::Schedule, <K as Kind>::Terms>;

/// The result of a search of some kind.
pub(crate) type Answer<K> = Outcome<Best<K>, <K as Kind>::Conflict>;

/// Turns a schedule of some kind into events with dates.
pub(crate) type ToEvents<'a, K> = Box<dyn Fn(&<K as Kind>::Schedule) -> Events + 'a>;

/// A problem that has been read, and everything that commands need to know of its kind.
pub(crate) trait Kind: Sized {
    type Schedule: Serialize;
    /// The parts of the objective, by name.
    type Terms: Clone + PartialEq + Serialize;
    type Breach: Breach;
    /// Why there is no schedule.
    type Conflict: Serialize;
    type WarmStart<'a>
    where
        Self: 'a;

    /// What a summary says was done, such as `Booked`.
    const DONE: &'static str;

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

    /// What `--json` says of a schedule besides its costs.
    fn review(&self, _schedule: &Self::Schedule) -> Option<serde_json::Value> {
        None
    }

    /// What cannot be done, and how to change the problem so that it can.
    fn explain(conflict: &Self::Conflict) -> (String, &'static str);
}

/// A fault in a schedule.
pub(crate) trait Breach: Display + Serialize {
    /// Long lists are cut short rule by rule.
    fn rule(&self) -> impl Display + PartialEq;
}

/// A schedule from a file, and what the checker made of it.
pub(crate) struct Checked<K: Kind> {
    pub(crate) schedule: K::Schedule,
    /// In order of rule.
    pub(crate) breaches: Vec<K::Breach>,
    pub(crate) terms: K::Terms,
    pub(crate) objective: i64,
}

/// A command that works on any kind: a closure that is generic, which Rust has no syntax for.
pub(crate) trait ForAnyKind {
    fn run<K: Kind>(self, kind: &K) -> Result<Exit, Failure>;
}

/// The arguments that say what the problem is.
#[derive(clap::Args)]
pub(crate) struct ProblemArguments {
    /// The problem: a clinic file (.toml), a booking file, a week or particle therapy (.json), a CHUM file (.csv), a job shop (.jss), a flexible job shop (.fjs), a project (.sm) or a model (.json, .toml)
    pub(crate) input: PathBuf,

    /// The preset that weighs the costs of a booking [default: 4]
    #[arg(long, value_name = "1-4", value_parser = values::preset)]
    objective: Option<Weights>,

    #[command(flatten)]
    clinic: ClinicArguments,

    #[command(flatten)]
    chum: ChumArguments,

    #[command(flatten)]
    weekly: WeeklyArguments,
}

impl ProblemArguments {
    pub(crate) fn read(&self) -> Result<Input, Failure> {
        let input = Input::read(&self.input, self.objective, &self.clinic)?;
        let strays = [
            self.clinic.given().filter(|_| !matches!(input, Input::Clinic(_))).zip(Some("clinic")),
            self.chum.given().filter(|_| !matches!(input, Input::Chum(_))).zip(Some("CHUM")),
            self.weekly.given().filter(|_| !matches!(input, Input::Weekly(_))).zip(Some("week")),
        ];
        match (input, strays.into_iter().flatten().next()) {
            (_, Some((flag, kind))) => {
                let cause = format_args!("{}: {flag} is for {kind} files", self.input.display());
                Err(Failure::new(Exit::BadInput, cause, "leave it out"))
            }
            (Input::Chum(chum), None) => Ok(Input::Chum(chum.with(self.chum))),
            (Input::Weekly(weekly), None) => Ok(Input::Weekly(weekly.with(&self.weekly)?)),
            (input, None) => Ok(input),
        }
    }

    /// The input, and the `sources` of its kind.
    pub(crate) fn files<'a>(&'a self, sources: &'a [PathBuf]) -> Vec<Named<'a>> {
        let sources = sources.iter().map(|source| ("a table of the input", Some(source.as_path())));
        [("the input", Some(self.input.as_path()))].into_iter().chain(sources).collect()
    }

    /// Refuses an `--out` that would overwrite a file of the problem, or one of the `others`.
    pub(crate) fn protect(&self, kind: &impl Kind, out: &Path, others: &[Named]) -> Result<(), Failure> {
        files::keep_apart(("--out", Some(out)), &self.files(&kind.sources()))?;
        files::keep_apart(("--out", Some(out)), others)
    }
}

pub(crate) enum Input {
    Booking(Booking),
    Chum(Chum),
    Classic(Classic),
    Clinic(Box<Clinic>),
    General(General),
    Particle(Particle),
    Weekly(Weekly),
}

impl Input {
    /// Recognises the kind by the extension, or failing that by the content.
    pub(crate) fn read(
        path: &Path,
        objective: Option<Weights>,
        tables: &ClinicArguments,
    ) -> Result<Self, Failure> {
        Self::of(InputFile::read(path)?, path, objective, tables)
    }

    /// The same, for a file that has been read from `path`.
    pub(crate) fn of(
        file: InputFile,
        path: &Path,
        objective: Option<Weights>,
        tables: &ClinicArguments,
    ) -> Result<Self, Failure> {
        if fractio_rtsp::simulation::Scenario::is_in(&file) {
            let remedy = format!("compare policies on it: fractio simulate {}", path.display());
            return Err(file.error("this is a scenario, which has no courses to book", remedy).into());
        }
        if fractio_rtsp::clinic::Clinic::is_in(&file) {
            return Ok(Self::Clinic(Box::new(Clinic::read(&file, tables, objective)?)));
        }
        if fractio_rtsp::chum::Problem::is_in(&file) {
            return match objective {
                Some(_) => Err(file
                    .error("--objective is for bookings, and a CHUM file has its own", "leave it out")
                    .into()),
                None => Ok(Self::Chum(Chum::read(&file)?)),
            };
        }
        if fractio_rtsp::weekly::Problem::is_in(&file) {
            return match objective {
                Some(_) => Err(file
                    .error("--objective is for bookings, and a week has its own", "leave it out")
                    .into()),
                None => Ok(Self::Weekly(Weekly::read(&file)?)),
            };
        }
        if fractio_rtsp::particle::Problem::is_in(&file) {
            return match objective {
                Some(_) => Err(file
                    .error("--objective is for bookings, and particle therapy has its own", "leave it out")
                    .into()),
                None => Ok(Self::Particle(Particle::read(&file)?)),
            };
        }
        let read_booking = || Ok(Self::Booking(Booking::read(&file, objective.unwrap_or_default())?));
        let is_model = fractio_rtsp::general::Problem::is_in(&file);
        if !is_model && file.has_extension("toml") && GeneratorSettings::read(path).is_ok() {
            let remedy =
                format!("make one from them first: fractio generate {} --out batch.json", path.display());
            return Err(file.error("these are settings for the generator, not a problem", remedy).into());
        }
        if file.has_extension("csv") && Format::of(&file).is_none() {
            return Err(file
                .error("this is a table, not a problem", "name the problem first, and a schedule after it")
                .into());
        }
        if is_model || file.has_extension("toml") {
            let general = General::read(&file)?;
            return match objective {
                Some(_) => Err(file
                    .error("--objective is for bookings, and a model has its own", "leave it out")
                    .into()),
                None => Ok(Self::General(general)),
            };
        }
        if file.has_extension("json") {
            return read_booking();
        }
        match Format::of(&file) {
            Some(_) if objective.is_some() => Err(file
                .error("--objective is for bookings, and this has only a makespan", "leave it out")
                .into()),
            Some(format) => Ok(Self::Classic(Classic::read(&file, format)?)),
            None if file.text().trim_start().starts_with('{') => read_booking(),
            None => {
                let remedy = "name a clinic file (.toml), a booking file (.json), a CHUM file (.csv), a job shop (.jss), a flexible job shop (.fjs), a project (.sm) or a model (.json, .toml)";
                Err(file.error("this is no kind of problem that Fractio knows", remedy).into())
            }
        }
    }

    pub(crate) fn give_to(&self, command: impl ForAnyKind) -> Result<Exit, Failure> {
        match self {
            Self::Booking(booking) => command.run(booking),
            Self::Chum(chum) => command.run(chum),
            Self::Classic(classic) => command.run(classic),
            Self::Clinic(clinic) => command.run(clinic.as_ref()),
            Self::General(general) => command.run(general),
            Self::Particle(particle) => command.run(particle),
            Self::Weekly(weekly) => command.run(weekly),
        }
    }
}

/// Warns if a warm start has `faults`. `plan` says what the search does about them.
fn warn_of_faults(path: &Path, faults: &[impl Breach], plan: impl Display) {
    if !faults.is_empty() {
        let list = screen::breaches(faults, WARM_START_FAULTS_SHOWN_PER_RULE);
        screen::note(format_args!(
            "warning: {}: not a valid schedule; {plan}\n{}",
            path.display(),
            list.trim_end()
        ));
    }
}
