//! A model file.

use std::path::Path;

use fractio_rtsp::general::{self, Breach, Conflict, Outcome, Problem, Progress, Values, WarmStart};
use fractio_rtsp::report::Page;
use fractio_rtsp::{InputError, InputFile, Search, SolveError};

use super::{Checked, Kind, read_warm_start, solver};
use crate::exit::Failure;
use crate::screen;

pub(crate) struct General(Box<Problem>);

impl General {
    pub(super) fn read(file: &InputFile) -> Result<Self, InputError> {
        Ok(Self(Box::new(file.parse(Problem::parse)?)))
    }
}

impl Kind for General {
    type Schedule = Values;
    type Terms = Values;
    type Breach = Breach;
    type Conflict = Conflict;
    type WarmStart<'a> = WarmStart<'a>;

    const DONE: &'static str = "Solved";

    fn read_warm_start(&self, path: &Path) -> Result<WarmStart<'_>, Failure> {
        read_warm_start(&*self.0, path, |_| "the search takes its values as hints".to_owned())
    }

    fn solve(
        &self,
        start: Option<WarmStart>,
        search: Search,
        listener: impl FnMut(Progress),
    ) -> Result<Outcome, SolveError> {
        solver(&*self.0, start, search).solve_with(listener)
    }

    fn check(&self, path: &Path) -> Result<Checked<Self>, Failure> {
        let schedule = Values::read(path)?;
        Ok(Checked::new(general::check(&self.0, &schedule), schedule, Values::first))
    }

    fn to_file(&self, values: &Values) -> String {
        values.to_csv()
    }

    fn page(&self, values: &Values, objectives: &Values) -> Page {
        Page::of_general(values, objectives)
    }

    fn size(&self) -> String {
        self.0.to_string()
    }

    fn figures(&self, values: &Values, terms: &Values) -> String {
        screen::general::figures(values, terms)
    }

    fn explain(conflict: &Conflict) -> (String, &'static str) {
        (conflict.to_string(), conflict.remedy())
    }
}
