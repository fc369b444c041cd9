//! A job shop, a flexible job shop or a project.

use std::fmt::Display;
use std::path::Path;

use fractio_rtsp::classic::{
    self, Breach, Format, Outcome, Problem, Progress, Schedule, Solver, Terms, WarmStart,
};
use fractio_rtsp::report::Page;
use fractio_rtsp::{InputError, InputFile, NoConflict, Search, SolveError};

use super::{Checked, Kind, warn_of_faults};
use crate::exit::Failure;
use crate::screen;

pub(crate) struct Classic {
    problem: Problem,
    format: Format,
}

impl Classic {
    pub(super) fn read(file: &InputFile, format: Format) -> Result<Self, InputError> {
        Ok(Self { problem: file.parse(|text| Problem::parse(text, format))?, format })
    }
}

impl Kind for Classic {
    type Schedule = Schedule;
    type Terms = Terms;
    type Breach = Breach;
    type Conflict = NoConflict;
    type WarmStart<'a> = WarmStart<'a>;

    const DONE: &'static str = "Scheduled";

    fn read_warm_start(&self, path: &Path) -> Result<WarmStart<'_>, Failure> {
        let warm_start = WarmStart::new(&self.problem, &Schedule::read(path)?);
        let (kept, all) = (warm_start.usable_tasks(), screen::count(self.problem.tasks().len(), "task"));
        let plan = format!("the search starts from {kept} of the {all} and schedules the rest anew");
        warn_of_faults(path, warm_start.faults(), plan);
        Ok(warm_start)
    }

    fn solve(
        &self,
        warm_start: Option<WarmStart<'_>>,
        search: Search,
        listener: impl FnMut(Progress),
    ) -> Result<Outcome, SolveError> {
        let solver = warm_start.map_or(Solver::new(&self.problem), Solver::from_warm_start);
        solver.search(search).solve_with(listener)
    }

    fn check(&self, path: &Path) -> Result<Checked<Self>, Failure> {
        let schedule = Schedule::read(path)?;
        let classic::Report { breaches, terms, .. } = classic::check(&self.problem, &schedule);
        Ok(Checked { schedule, breaches, terms, objective: terms.makespan })
    }

    fn to_file(&self, schedule: &Schedule) -> String {
        schedule.to_csv()
    }

    fn page(&self, schedule: &Schedule, _: &Terms) -> Page {
        Page::of_classic(&self.problem, schedule)
    }

    fn size(&self) -> String {
        screen::classic::size(&self.problem, self.format)
    }

    fn figures(&self, schedule: &Schedule, terms: &Terms) -> String {
        screen::classic::figures(&self.problem, schedule, terms)
    }

    fn explain(conflict: &NoConflict) -> (String, &'static str) {
        match *conflict {}
    }
}

impl super::Breach for Breach {
    fn rule(&self) -> impl Display + PartialEq {
        Breach::rule(self)
    }
}
