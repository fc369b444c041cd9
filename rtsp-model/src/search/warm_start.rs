//! Saving what can be saved of an earlier schedule.

use std::path::Path;

use hashbrown::HashSet;

use super::Solvable;
use crate::{Breach, InputError};

/// For so many rounds, a breach costs one course. After that the number doubles with each round.
const GENTLE_ROUNDS: usize = 8;

/// Each round is a whole check, and a schedule that needs more of them has little to offer.
const MOST_ROUNDS: usize = 32;

/// An earlier schedule, cut down to the courses, tasks or patients that keep every rule among themselves.
#[derive(Clone, Debug)]
pub struct WarmStart<'a, P: Solvable> {
    pub(crate) problem: &'a P,
    pub(crate) usable: P::Schedule,
    pub(crate) kept: usize,
    pub(crate) faults: Vec<P::Breach>,
}

impl<'a, P: Solvable> WarmStart<'a, P> {
    /// Checks `schedule`, and gives up what is at fault.
    pub fn new(problem: &'a P, schedule: &P::Schedule) -> Self {
        problem.salvage(schedule)
    }

    /// The same for a schedule's file.
    pub fn read(problem: &'a P, path: impl AsRef<Path>) -> Result<Self, InputError> {
        Ok(Self::new(problem, &problem.read_start(path.as_ref())?))
    }

    /// Everything that was wrong with the schedule. If nothing was, a search can only improve on it.
    pub fn faults(&self) -> &[P::Breach] {
        &self.faults
    }

    /// The number of courses, tasks, patients or values that were kept.
    pub fn kept(&self) -> usize {
        self.kept
    }

    pub(crate) fn usable(&self) -> &P::Schedule {
        &self.usable
    }
}

/// Gives up whole courses, a few at a time, until none that is left has a part in a breach.
///
/// `breaches` are those of `rows`, and `check` finds those of what is left.
pub(crate) fn without_culprits<Row, Rule: Copy>(
    mut rows: Vec<Row>,
    course: fn(&Row) -> usize,
    mut breaches: Vec<Breach<Rule>>,
    check: impl Fn(&[Row]) -> Vec<Breach<Rule>>,
) -> Vec<Row> {
    for round in 0..MOST_ROUNDS {
        let share = 1_usize << round.saturating_sub(GENTLE_ROUNDS);
        let listed: HashSet<usize> = rows.iter().map(course).collect();
        let mut culprits: HashSet<usize> = HashSet::new();
        for breach in &breaches {
            let involved = breach.ids().iter().rev().copied().filter(|id| listed.contains(id));
            let (gone, left): (Vec<usize>, Vec<usize>) = involved.partition(|id| culprits.contains(id));
            culprits.extend(left.into_iter().take(share.saturating_sub(gone.len())));
        }
        if culprits.is_empty() {
            return rows;
        }
        rows.retain(|row| !culprits.contains(&course(row)));
        breaches = check(&rows);
    }
    Vec::new()
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;

    #[test]
    fn a_crowd_is_thinned_out_in_few_checks_and_a_small_excess_costs_no_more_than_it_must() {
        let thinned = |courses: usize, room: usize| {
            let checks = Cell::new(0);
            let check = |rows: &[usize]| {
                checks.update(|checks| checks + 1);
                Vec::from_iter((rows.len() > room).then(|| Breach::new((), rows, String::new())))
            };
            let rows = Vec::from_iter(0..courses);
            let kept = without_culprits(rows.clone(), |&course| course, check(&rows), check);
            (kept.len(), checks.get())
        };
        assert_eq!(thinned(15, 10), (10, 6));
        let (kept, checks) = thinned(2000, 1000);
        assert!((900..=1000).contains(&kept) && checks < 25, "{kept} after {checks}");
    }
}
