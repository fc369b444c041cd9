//! Any of the five problems of particle therapy.

use std::fmt::Display;
use std::path::Path;

use fractio_rtsp::particle::{
    self, Breach, Conflict, Outcome, Problem, Progress, Schedule, Solver, Terms, WarmStart,
};
use fractio_rtsp::report::Page;
use fractio_rtsp::{InputError, InputFile, Search, SolveError};

use super::{Checked, Kind, warn_of_faults};
use crate::exit::Failure;
use crate::screen;

pub(crate) struct Particle(Problem);

impl Particle {
    pub(super) fn read(file: &InputFile) -> Result<Self, InputError> {
        file.parse(Problem::from_json).map(Self)
    }
}

impl Kind for Particle {
    type Schedule = Schedule;
    type Terms = Terms;
    type Breach = Breach;
    type Conflict = Conflict;
    type WarmStart<'a> = WarmStart<'a>;

    const DONE: &'static str = "Scheduled";

    fn read_warm_start(&self, path: &Path) -> Result<WarmStart<'_>, Failure> {
        let warm_start = WarmStart::new(&self.0, &Schedule::read(path, &self.0)?);
        let plan = format!("the search starts from {} of the {}", warm_start.usable_tasks(), self.0);
        warn_of_faults(path, warm_start.faults(), plan);
        Ok(warm_start)
    }

    fn solve(
        &self,
        warm_start: Option<WarmStart<'_>>,
        search: Search,
        listener: impl FnMut(Progress),
    ) -> Result<Outcome, SolveError> {
        warm_start.map_or(Solver::new(&self.0), Solver::from_warm_start).search(search).solve_with(listener)
    }

    fn check(&self, path: &Path) -> Result<Checked<Self>, Failure> {
        let schedule = Schedule::read(path, &self.0)?;
        let particle::Report { breaches, terms, .. } = particle::check(&self.0, &schedule);
        Ok(Checked { schedule, breaches, objective: terms.objective(), terms })
    }

    fn to_file(&self, schedule: &Schedule) -> String {
        schedule.to_csv()
    }

    fn page(&self, schedule: &Schedule, terms: &Terms) -> Page {
        let page = Page::of_particle(&self.0, schedule, terms);
        page.with_table("Costs", screen::COST_COLUMNS, screen::particle::costs(terms))
    }

    fn size(&self) -> String {
        self.0.to_string()
    }

    fn size_of(&self, schedule: &Schedule) -> String {
        match self.0.kind() {
            particle::Kind::Prize => format!("{} of {}", schedule.placements().len(), self.0),
            _ => self.size(),
        }
    }

    fn figures(&self, schedule: &Schedule, terms: &Terms) -> String {
        screen::particle::figures(&self.0, schedule, terms)
    }

    fn explain(conflict: &Conflict) -> (String, &'static str) {
        let remedy = if conflict.resources.is_empty() {
            "loosen those limits, remove any lags that go round in a circle, or leave out what they concern"
        } else {
            "give those resources more hours, widen the windows, or leave something out"
        };
        (conflict.to_string(), remedy)
    }
}

impl super::Breach for Breach {
    fn rule(&self) -> impl Display + PartialEq {
        self.rule
    }
}
