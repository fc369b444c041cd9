//! A model file.

use std::fmt::Display;
use std::path::Path;

use fractio_rtsp::general::{Breach, Conflict, Outcome, Problem, Progress, Solver, Values};
use fractio_rtsp::report::Page;
use fractio_rtsp::{InputError, InputFile, Search, SolveError};

use super::{Checked, Kind, warn_of_faults};
use crate::exit::Failure;
use crate::screen;

const CONFLICTING_CONSTRAINTS_SHOWN: usize = 20;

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
    type WarmStart<'a> = Values;

    const DONE: &'static str = "Solved";

    fn read_warm_start(&self, path: &Path) -> Result<Values, Failure> {
        let Checked { schedule, breaches, .. } = self.check(path)?;
        warn_of_faults(path, &breaches, "the search takes its values as hints");
        Ok(schedule)
    }

    fn solve(
        &self,
        warm_start: Option<Values>,
        search: Search,
        listener: impl FnMut(Progress),
    ) -> Result<Outcome, SolveError> {
        let solver = warm_start.iter().fold(Solver::new(&self.0), Solver::warm_start);
        solver.search(search).solve_with(listener)
    }

    fn check(&self, path: &Path) -> Result<Checked<Self>, Failure> {
        let schedule = Values::read(path)?;
        let (terms, breaches) = match self.0.check(&schedule) {
            Ok(terms) => (terms, Vec::new()),
            Err(breaches) => (Values::default(), breaches),
        };
        Ok(Checked { schedule, breaches, objective: terms.first(), terms })
    }

    fn to_file(&self, values: &Values) -> String {
        values.to_csv()
    }

    fn page(&self, values: &Values, objectives: &Values) -> Page {
        Page::of_model(values, objectives)
    }

    fn size(&self) -> String {
        let (variables, constraints) = self.0.size();
        format!(
            "a model of {} and {}",
            screen::count(variables, "variable"),
            screen::count(constraints, "constraint")
        )
    }

    fn figures(&self, values: &Values, terms: &Values) -> String {
        screen::general::figures(values, terms)
    }

    fn explain(Conflict { constraints, .. }: &Conflict) -> (String, &'static str) {
        if constraints.is_empty() {
            let remedy = "check that each interval fits its window, each index its array, and that each path has a route";
            return ("the variables have no values, even without the constraints".to_owned(), remedy);
        }
        let mut list = constraints[..constraints.len().min(CONFLICTING_CONSTRAINTS_SHOWN)].join(", ");
        if let more @ 1.. = constraints.len().saturating_sub(CONFLICTING_CONSTRAINTS_SHOWN) {
            list += &format!(" and {more} more");
        }
        (format!("no solution can keep {list}"), "relax one of these, or widen the ranges of their variables")
    }
}

impl super::Breach for Breach {
    fn rule(&self) -> impl Display + PartialEq {
        "the model"
    }
}
