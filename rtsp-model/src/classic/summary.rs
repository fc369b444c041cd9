//! How busy a schedule keeps each machine and resource.

use std::collections::BTreeMap;

use super::{Problem, Schedule};

/// The figures of a valid schedule.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Summary {
    /// By the machine's number in the file.
    pub machines: BTreeMap<usize, Load>,
    /// In the order of the file.
    pub resources: Vec<Load>,
}

/// The work of one machine or resource.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Load {
    /// The number of tasks that occupy it.
    pub tasks: usize,
    /// For how much of the makespan it is in use, from 0 to 1. A resource that is half used counts half.
    pub share: f64,
}

impl Summary {
    /// Sums up `schedule`. Placements that name an unknown task or a wrong machine are left out.
    pub fn new(problem: &Problem, schedule: &Schedule) -> Self {
        let known = schedule.placements().iter().filter_map(|placement| {
            let task = problem.tasks().get(placement.task)?;
            Some((placement, task, task.duration_on(placement.machine)? as f64))
        });
        let ends = known.clone().map(|(placement, _, duration)| placement.start as f64 + duration);
        let makespan = ends.fold(1.0, f64::max);

        let mut machines: BTreeMap<_, _> =
            problem.machines().into_iter().map(|machine| (machine, Load::default())).collect();
        let mut resources = vec![Load::default(); problem.capacities().len()];
        for (placement, task, duration) in known.filter(|&(_, _, duration)| duration > 0.0) {
            if let Some(machine) = placement.machine {
                machines.entry(machine).or_default().add(duration / makespan);
            }
            for ((load, &demand), &capacity) in
                resources.iter_mut().zip(&task.demands).zip(problem.capacities())
            {
                if demand > 0 {
                    load.add(duration / makespan * demand as f64 / capacity as f64);
                }
            }
        }
        Self { machines, resources }
    }
}

impl Load {
    fn add(&mut self, share: f64) {
        self.tasks += 1;
        self.share += share;
    }
}
