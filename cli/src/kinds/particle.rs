//! Any of the five problems of particle therapy.

use std::path::Path;

use fractio_rtsp::particle::{
    self, Breach, Conflict, Outcome, Problem, Progress, Schedule, Terms, WarmStart,
};
use fractio_rtsp::report::Page;
use fractio_rtsp::{InputError, InputFile, Search, SolveError};

use super::{Checked, Kind, read_warm_start, solver};
use crate::exit::Failure;
use crate::screen;

pub(crate) struct Particle(Problem);

impl Particle {
    pub(super) fn read(file: &InputFile) -> Result<Self, InputError> {
        let problem = file.parse(Problem::from_json)?;
        problem.warnings().iter().for_each(screen::warn);
        Ok(Self(problem))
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
        read_warm_start(&self.0, path, |kept| format!("the search starts from {kept} of the {}", self.0))
    }

    fn solve(
        &self,
        start: Option<WarmStart>,
        search: Search,
        listener: impl FnMut(Progress),
    ) -> Result<Outcome, SolveError> {
        solver(&self.0, start, search).solve_with(listener)
    }

    fn check(&self, path: &Path) -> Result<Checked<Self>, Failure> {
        let schedule = Schedule::read(&self.0, path)?;
        Ok(Checked::new(particle::check(&self.0, &schedule), schedule, Terms::objective))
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
        (conflict.to_string(), conflict.remedy())
    }
}
