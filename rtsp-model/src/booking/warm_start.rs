//! Saving what can be saved of an earlier schedule.

use std::collections::BTreeSet;
use std::path::Path;

use fractio_solver::ip::Hints;

use super::integer_program::read_solution;
use super::{Breach, Problem, Schedule, check};
use crate::InputError;
use crate::input::table;

/// An earlier schedule, cut down to whole courses that keep every rule among themselves.
#[derive(Clone, Debug)]
pub struct WarmStart<'a> {
    problem: &'a Problem,
    usable: Schedule,
    faults: Vec<Breach>,
}

impl<'a> WarmStart<'a> {
    /// Checks `schedule`, and gives up courses one at a time until no fault is left among the rest.
    pub fn new(problem: &'a Problem, schedule: &Schedule) -> Self {
        let faults = check(problem, schedule).breaches;
        let mut usable = schedule.clone();
        let mut breaches = faults.clone();
        loop {
            let culprits = culprits(&breaches, &usable);
            if culprits.is_empty() {
                return Self { problem, usable, faults };
            }
            usable =
                usable.appointments().iter().filter(|a| !culprits.contains(&a.course)).copied().collect();
            breaches = check(problem, &usable).breaches;
        }
    }

    /// Reads a schedule's CSV file, or an IP solver's solution of what [`formulate`](super::formulate) gave.
    pub fn read(problem: &'a Problem, path: impl AsRef<Path>) -> Result<Self, InputError> {
        // A solver that found nothing writes a file that only its extension gives away.
        let is_sol = path.as_ref().extension().is_some_and(|extension| extension.eq_ignore_ascii_case("sol"));
        let schedule = table::parse_file(path.as_ref(), |text| {
            if is_sol || Hints::are_in(text) {
                read_solution(problem, text)
            } else {
                Schedule::from_csv(text)
            }
        })?;
        Ok(Self::new(problem, &schedule))
    }

    /// Everything that was wrong with the schedule. If nothing was, a search can only improve on it.
    pub fn faults(&self) -> &[Breach] {
        &self.faults
    }

    /// The number of courses that were kept.
    pub fn usable_courses(&self) -> usize {
        self.usable.appointments().iter().filter(|appointment| appointment.fraction == 1).count()
    }

    pub(super) fn problem(&self) -> &'a Problem {
        self.problem
    }

    pub(crate) fn usable(&self) -> &Schedule {
        &self.usable
    }
}

/// One booked course for each breach, unless a course already chosen has a part in it.
fn culprits(breaches: &[Breach], schedule: &Schedule) -> BTreeSet<usize> {
    let mut culprits = BTreeSet::new();
    for breach in breaches {
        if !breach.courses().iter().any(|course| culprits.contains(course)) {
            culprits.extend(breach.courses().iter().rfind(|&&course| !schedule.course(course).is_empty()));
        }
    }
    culprits
}
