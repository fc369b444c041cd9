//! A week to be timetabled.

use std::fmt;
use std::path::Path;

use fractio_rtsp::report::Page;
use fractio_rtsp::weekly::{self, Breach, Conflict, Outcome, Problem, Progress, Schedule, Terms, WarmStart};
use fractio_rtsp::{InputError, InputFile, Search, SolveError};

use super::{Checked, Kind, read_warm_start, solver};
use crate::exit::Failure;
use crate::screen;

/// The arguments that only a week takes.
#[derive(Clone, Default, clap::Args)]
#[group(skip)]
pub(crate) struct WeeklyArguments {
    /// First confine each new patient to a cluster of linacs: `single`, or clusters such as 1,3/2,6/4,5/7,8
    #[arg(long, value_name = "CLUSTERS", value_parser = Clusters::parse, help_heading = "Weeks")]
    preassign: Option<Clusters>,
}

impl WeeklyArguments {
    /// One of the flags that were given.
    pub(super) fn given(&self) -> Option<&'static str> {
        self.preassign.as_ref().map(|_| "--preassign")
    }
}

#[derive(Clone, Debug)]
struct Clusters(Vec<Vec<usize>>);

impl Clusters {
    fn parse(text: &str) -> Result<Self, &'static str> {
        let cluster = |linacs: &str| linacs.split(',').map(|linac| linac.trim().parse()).collect();
        let clusters: Result<_, _> =
            if text == "single" { Ok(Vec::new()) } else { text.split('/').map(cluster).collect() };
        clusters.map(Self).map_err(
            |_| "write `single`, or linacs with commas within a cluster and slashes between, as in 1,3/2,4",
        )
    }
}

impl fmt::Display for Clusters {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let cluster = |linacs: &Vec<usize>| Vec::from_iter(linacs.iter().map(usize::to_string)).join(",");
        match &self.0[..] {
            [] => f.write_str("single"),
            clusters => f.write_str(&Vec::from_iter(clusters.iter().map(cluster)).join("/")),
        }
    }
}

pub(crate) struct Weekly {
    problem: Problem,
    clusters: Option<Clusters>,
}

impl Weekly {
    pub(super) fn read(file: &InputFile) -> Result<Self, InputError> {
        Ok(Self { problem: file.parse(Problem::from_json)?, clusters: None })
    }

    pub(super) fn with(self, arguments: &WeeklyArguments) -> Result<Self, InputError> {
        let Some(clusters) = &arguments.preassign else { return Ok(self) };
        Ok(Self { problem: self.problem.preassigned(&clusters.0)?, clusters: Some(clusters.clone()) })
    }
}

impl Kind for Weekly {
    type Schedule = Schedule;
    type Terms = Terms;
    type Breach = Breach;
    type Conflict = Conflict;
    type WarmStart<'a> = WarmStart<'a>;

    const DONE: &'static str = "Timetabled";

    fn read_warm_start(&self, path: &Path) -> Result<WarmStart<'_>, Failure> {
        let all = screen::count(self.problem.patients().len(), "patient");
        read_warm_start(&self.problem, path, |kept| {
            format!("the search starts from {kept} of the {all} and timetables the rest anew")
        })
    }

    fn solve(
        &self,
        start: Option<WarmStart>,
        search: Search,
        listener: impl FnMut(Progress),
    ) -> Result<Outcome, SolveError> {
        solver(&self.problem, start, search).solve_with(listener)
    }

    fn check(&self, path: &Path) -> Result<Checked<Self>, Failure> {
        let schedule = Schedule::read(path)?;
        Ok(Checked::new(weekly::check(&self.problem, &schedule), schedule, Terms::objective))
    }

    fn to_file(&self, schedule: &Schedule) -> String {
        schedule.to_csv()
    }

    fn page(&self, schedule: &Schedule, _: &Terms) -> Page {
        Page::of_weekly(&self.problem, schedule)
    }

    fn narrowed_by(&self) -> Option<String> {
        self.clusters.as_ref().map(|clusters| format!("--preassign {clusters}"))
    }

    fn size(&self) -> String {
        self.problem.to_string() + if self.clusters.is_some() { ", as pre-assigned" } else { "" }
    }

    fn figures(&self, schedule: &Schedule, terms: &Terms) -> String {
        screen::weekly::figures(&self.problem, schedule, terms)
    }

    fn explain(conflict: &Conflict) -> (String, &'static str) {
        (conflict.to_string(), conflict.remedy())
    }
}
