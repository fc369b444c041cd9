//! A batch of courses in the benchmark format.

use std::path::Path;

use fractio_rtsp::booking::{self, Breach, Outcome, Problem, Progress, Schedule, Terms, WarmStart, Weights};
use fractio_rtsp::export::Workbook;
use fractio_rtsp::report::Page;
use fractio_rtsp::{InputError, InputFile, Search, SolveError};

use super::{Checked, Kind, read_warm_start, solver};
use crate::exit::{Exit, Failure};
use crate::screen;

pub(crate) struct Booking {
    pub(crate) problem: Problem,
    pub(crate) weights: Weights,
}

impl Booking {
    pub(super) fn read(file: &InputFile, weights: Weights) -> Result<Self, InputError> {
        Ok(Self { problem: file.parse(Problem::from_json)?, weights })
    }
}

impl Kind for Booking {
    type Schedule = Schedule;
    type Terms = Terms;
    type Breach = Breach;
    type Conflict = Breach;
    type WarmStart<'a> = WarmStart<'a>;

    const DONE: &'static str = "Booked";

    fn read_warm_start(&self, path: &Path) -> Result<WarmStart<'_>, Failure> {
        let all = screen::count(self.problem.courses().len(), "course");
        read_warm_start(&self.problem, path, |kept| {
            format!("the search starts from {kept} of the {all} and books the rest anew")
        })
    }

    fn solve(
        &self,
        start: Option<WarmStart>,
        search: Search,
        listener: impl FnMut(Progress),
    ) -> Result<Outcome, SolveError> {
        solver(&self.problem, start, search).weights(self.weights).solve_with(listener)
    }

    fn check(&self, path: &Path) -> Result<Checked<Self>, Failure> {
        if path.extension().is_some_and(|extension| extension == "sol" || extension == "mst") {
            let cause = format_args!("{}: this is an IP solver's file, not a schedule", path.display());
            let remedy = "turn it into one: solve with it as --warm-start, --time-limit 0 and --out";
            return Err(Failure::new(Exit::BadInput, cause, remedy));
        }
        let schedule = Schedule::read(path)?;
        Ok(Checked::new(booking::check(&self.problem, &schedule), schedule, |terms: &Terms| {
            terms.objective(&self.weights)
        }))
    }

    fn to_file(&self, schedule: &Schedule) -> String {
        schedule.to_csv()
    }

    fn workbook(&self, schedule: &Schedule) -> Workbook {
        Workbook::of_booking(&self.problem, schedule)
    }

    fn page(&self, schedule: &Schedule, terms: &Terms) -> Page {
        let costs = screen::booking::cost_rows(terms, &self.weights, 0);
        Page::of_booking(&self.problem, schedule).with_table("Costs", screen::COST_COLUMNS, costs)
    }

    fn size(&self) -> String {
        self.problem.to_string()
    }

    fn figures(&self, schedule: &Schedule, terms: &Terms) -> String {
        screen::booking::figures(&self.problem, schedule, terms, &self.weights)
    }

    fn explain(conflict: &Breach) -> (String, &'static str) {
        (format!("no schedule can keep {conflict}"), conflict.rule().remedy())
    }
}
