//! A batch of courses in the benchmark format.

use std::fmt::Display;
use std::path::Path;

use fractio_rtsp::booking::{
    self, Breach, Outcome, Problem, Progress, Schedule, Solver, Terms, WarmStart, Weights,
};
use fractio_rtsp::export::Workbook;
use fractio_rtsp::report::Page;
use fractio_rtsp::{InputError, InputFile, Search, SolveError};

use super::{Checked, Kind, warn_of_faults};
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
        let warm_start = WarmStart::read(&self.problem, path)?;
        let (kept, all) =
            (warm_start.usable_courses(), screen::count(self.problem.courses().len(), "course"));
        let plan = format!("the search starts from {kept} of the {all} and books the rest anew");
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
        solver.weights(self.weights).search(search).solve_with(listener)
    }

    fn check(&self, path: &Path) -> Result<Checked<Self>, Failure> {
        if path.extension().is_some_and(|extension| extension == "sol" || extension == "mst") {
            let cause = format_args!("{}: this is an IP solver's file, not a schedule", path.display());
            let remedy = "turn it into one: solve with it as --warm-start, --time-limit 0 and --out";
            return Err(Failure::new(Exit::BadInput, cause, remedy));
        }
        let schedule = Schedule::read(path)?;
        let booking::Report { breaches, terms, .. } = booking::check(&self.problem, &schedule);
        Ok(Checked { schedule, breaches, objective: terms.objective(&self.weights), terms })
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
        screen::booking::size(&self.problem)
    }

    fn figures(&self, schedule: &Schedule, terms: &Terms) -> String {
        screen::booking::figures(&self.problem, schedule, terms, &self.weights)
    }

    fn explain(conflict: &Breach) -> (String, &'static str) {
        (format!("no schedule can keep {conflict}"), conflict.rule().remedy())
    }
}

impl super::Breach for Breach {
    fn rule(&self) -> impl Display + PartialEq {
        Breach::rule(self)
    }
}
