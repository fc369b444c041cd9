//! Saying why a week has no timetable.

use std::fmt;

use serde::Serialize;

use super::hours::Hours;
use super::model::WeeklyModel;
use super::{Problem, Rule, Schedule};
use crate::search::{Run, WORK_PER_TRIAL, narrow_down};
use crate::wording::name_all;
use crate::{SolveError, Status};

/// Why a week has no timetable.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Conflict {
    /// The rule that is in their way.
    pub rule: Rule,
    /// Patients who cannot all be treated, even without the others.
    pub patients: Vec<usize>,
}

impl Conflict {
    /// How to change the week so that it has a timetable.
    pub fn remedy(&self) -> &'static str {
        "open more slots, or allow more linacs, later starts or more new patients a day"
    }
}

impl fmt::Display for Conflict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (rule, patients) = (self.rule, name_all("patient", &self.patients));
        match rule {
            Rule::OpenSlots => write!(f, "no linac is open for every session of {patients}"),
            Rule::NewPatients => {
                write!(f, "no timetable can keep {rule}: {patients} cannot all begin in time")
            }
            _ => write!(f, "no timetable can keep {rule}: there is no room for {patients} together"),
        }
    }
}

/// The week must be proved infeasible.
pub(super) fn isolate(problem: &Problem, run: &Run) -> Result<Conflict, SolveError> {
    let (all, hours) = (1..=problem.patients.len(), Hours::new(problem));
    let stranded: Vec<_> = all
        .clone()
        .filter(|&number| hours.plans_of(&problem.patients[number - 1]).next().is_none())
        .collect();
    if !stranded.is_empty() {
        return Ok(Conflict { rule: Rule::OpenSlots, patients: stranded });
    }
    let trial = |patients: &[usize], new_per_linac_day| {
        let patients = patients.iter().map(|&number| problem.patients[number - 1].clone()).collect();
        let part = Problem { patients, new_per_linac_day, ..problem.clone() };
        run.first_solution(WeeklyModel::new(&part, &Schedule::default()).model(), Some(WORK_PER_TRIAL))
    };
    let is_infeasible =
        |patients: &[usize]| Ok(trial(patients, problem.new_per_linac_day)?.status() == Status::Infeasible);
    let patients = narrow_down(all.collect(), run, is_infeasible)?;
    let rule = if !run.is_over() && trial(&patients, patients.len())?.solution().is_some() {
        Rule::NewPatients
    } else {
        Rule::NoOverlap
    };
    Ok(Conflict { rule, patients })
}
