//! A job shop, a flexible job shop or a project.

use std::path::Path;

use fractio_rtsp::classic::{self, Breach, Format, Outcome, Problem, Progress, Schedule, Terms, WarmStart};
use fractio_rtsp::report::Page;
use fractio_rtsp::{InputError, InputFile, NoConflict, Search, SolveError};

use super::{Checked, Kind, read_warm_start, solver};
use crate::exit::Failure;
use crate::screen;

pub(crate) struct Classic(Problem);

impl Classic {
    pub(super) fn read(file: &InputFile, format: Format) -> Result<Self, InputError> {
        file.parse(|text| Problem::parse(text, format)).map(Self)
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
        let all = screen::count(self.0.tasks().len(), "task");
        read_warm_start(&self.0, path, |kept| {
            format!("the search starts from {kept} of the {all} and schedules the rest anew")
        })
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
        let schedule = Schedule::read(path)?;
        Ok(Checked::new(classic::check(&self.0, &schedule), schedule, Terms::objective))
    }

    fn to_file(&self, schedule: &Schedule) -> String {
        schedule.to_csv()
    }

    fn page(&self, schedule: &Schedule, _: &Terms) -> Page {
        Page::of_classic(&self.0, schedule)
    }

    fn size(&self) -> String {
        self.0.to_string()
    }

    fn figures(&self, schedule: &Schedule, terms: &Terms) -> String {
        screen::classic::figures(&self.0, schedule, terms)
    }

    fn explain(conflict: &NoConflict) -> (String, &'static str) {
        match *conflict {}
    }
}
