//! How busy a schedule keeps each resource.

use super::{Problem, Schedule};

/// The figures of a valid schedule.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// The beam, the rooms, the staff and then any other resources.
    pub loads: Vec<Load>,
}

/// The work of one resource.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Load {
    /// Its id.
    pub resource: String,
    /// The number of tasks or treatments that use it.
    pub uses: usize,
    /// For how long they do.
    pub time: i64,
}

impl Summary {
    /// Sums up `schedule`. Placements of unknown tasks are left out.
    pub fn new(problem: &Problem, schedule: &Schedule) -> Self {
        let mut totals = vec![(0, 0); problem.resources.len()];
        for (item, visits) in schedule.visits(problem).iter().enumerate() {
            for used in problem.jobs(item).into_iter().take(visits.len()).flat_map(|job| &job.uses) {
                let (uses, time) = &mut totals[used.resource];
                *uses += 1;
                *time += used.during.end - used.during.start;
            }
        }
        let mut resources = Vec::from_iter(problem.resources.iter().zip(totals));
        resources.sort_by_key(|(resource, _)| resource.role);
        let loads = resources.into_iter().map(|(resource, (uses, time))| Load {
            resource: resource.id.clone(),
            uses,
            time,
        });
        Self { loads: loads.collect() }
    }
}
