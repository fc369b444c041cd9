//! Saving what can be saved of an earlier schedule.

use std::collections::BTreeSet;
use std::path::Path;

use super::days::Placement;
use super::{Appointment, Breach, Problem, Schedule, check};
use crate::InputError;

/// A later day is a slip of the keyboard, and a calendar that long would not fit into memory.
const LAST_DAY: usize = 30_000;

/// An earlier schedule, cut down to whole courses whose days and linacs keep every rule.
///
/// Its clock times are used only if nothing at all is wrong with it.
#[derive(Clone, Debug)]
pub struct WarmStart<'a> {
    problem: &'a Problem,
    /// By new course.
    placements: Vec<Option<Placement>>,
    whole: Option<Schedule>,
    faults: Vec<Breach>,
}

impl<'a> WarmStart<'a> {
    /// Checks `schedule`, and gives up courses one at a time until no fault is left among the rest.
    pub fn new(problem: &'a Problem, schedule: &Schedule) -> Self {
        let is_new = |a: &&Appointment| problem.courses().get(a.course).is_some_and(|course| course.is_new());
        let new = schedule.appointments().iter().filter(is_new).filter(|a| a.day <= LAST_DAY);
        let mut usable: Schedule =
            new.map(|&appointment| Appointment { block: None, ..appointment }).collect();
        loop {
            let culprits = culprits(&check(problem, &usable).breaches, &usable);
            if culprits.is_empty() {
                break;
            }
            usable =
                usable.appointments().iter().filter(|a| !culprits.contains(&a.course)).copied().collect();
        }

        let placement = |(course, _)| {
            let appointments = usable.course(course);
            Some(Placement {
                start: appointments.first()?.day,
                linacs: appointments.iter().map(|a| a.linac).collect(),
            })
        };
        let placements: Vec<_> = problem.new_courses().map(placement).collect();
        let faults = check(problem, schedule).breaches;
        let is_whole = faults.is_empty() && schedule.has_times() && placements.iter().all(Option::is_some);
        Self { problem, placements, whole: is_whole.then(|| schedule.clone()), faults }
    }

    /// Reads a schedule's CSV file, with or without clock times.
    pub fn read(problem: &'a Problem, path: impl AsRef<Path>) -> Result<Self, InputError> {
        Ok(Self::new(problem, &Schedule::read(path)?))
    }

    /// Everything that was wrong with the schedule. If nothing was, a search can only improve on it.
    pub fn faults(&self) -> &[Breach] {
        &self.faults
    }

    /// The number of new courses whose days and linacs were kept.
    pub fn usable_courses(&self) -> usize {
        self.placements.iter().flatten().count()
    }

    pub(super) fn problem(&self) -> &'a Problem {
        self.problem
    }

    /// The placements, and the schedule if it is valid and has clock times.
    pub(super) fn into_parts(self) -> (Vec<Option<Placement>>, Option<Schedule>) {
        (self.placements, self.whole)
    }
}

/// One listed course for each breach, unless a course already chosen has a part in it.
fn culprits(breaches: &[Breach], schedule: &Schedule) -> BTreeSet<usize> {
    let mut culprits = BTreeSet::new();
    for breach in breaches {
        if !breach.courses().iter().any(|course| culprits.contains(course)) {
            culprits.extend(breach.courses().iter().rfind(|&&course| !schedule.course(course).is_empty()));
        }
    }
    culprits
}
