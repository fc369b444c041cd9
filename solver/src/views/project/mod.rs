//! A model seen as a project: tasks in a precedence network, on resources, to be finished early.
//!
//! In such a model the order of the tasks decides everything, since each then starts as soon as it
//! can. That allows local search at a few microseconds a step, which finds in a moment the solutions
//! that complete search needs for its proofs. Every solution is checked against the model itself.

mod evolution;
mod find;
mod genes;
mod lists;
mod loads;
mod sequences;
mod tabu;
#[cfg(test)]
mod tests;

pub(crate) use evolution::Evolution;

use crate::base::jagged::Jagged;
use crate::base::variable::{IntVar, Interval};
use crate::model::{Model, Values};

pub(crate) struct Project {
    /// Each comes after all its predecessors.
    tasks: Vec<Task>,
    /// By task.
    predecessors: Jagged<Link>,
    successors: Jagged<Link>,
    /// The tasks that can be the last of a longest path.
    sinks: Vec<usize>,
    /// By resource. A disjunctive has 1.
    capacities: Vec<i64>,
    makespan: IntVar,
}

struct Task {
    interval: Interval,
    modes: Vec<Mode>,
    release: i64,
    /// How long after its end the makespan is at least, if it is tied to that directly.
    delivery: Option<i64>,
}

/// One way to do a task: an option of an alternative, or else the task itself.
struct Mode {
    interval: Interval,
    size: i64,
    /// Resources with their amounts. None for an empty task.
    demands: Vec<(usize, i64)>,
}

/// The other end of a precedence, with the least time from an end to the next start.
#[derive(Clone, Copy)]
struct Link {
    task: usize,
    lag: i64,
}

/// A schedule of a project, by task.
#[derive(Clone, Default, PartialEq)]
struct Timetable {
    makespan: i64,
    starts: Vec<i64>,
    modes: Vec<usize>,
}

impl Project {
    /// Whether each task needs at most one resource, and all of it.
    fn is_shop(&self) -> bool {
        let mut modes = self.tasks.iter().flat_map(|task| &task.modes);
        modes.all(|mode| match mode.demands[..] {
            [] => true,
            [(resource, amount)] => amount == self.capacities[resource],
            _ => false,
        })
    }

    fn timetable(&self, values: Values<'_>) -> Timetable {
        let mode =
            |task: &Task| task.modes.iter().position(|mode| values.holds(mode.interval.presence.into()));
        Timetable {
            makespan: values.of(self.makespan),
            starts: self.tasks.iter().map(|task| values.of(task.interval.start)).collect(),
            modes: self.tasks.iter().map(|task| mode(task).unwrap_or(0)).collect(),
        }
    }

    /// The values of the model's variables. They may yet break a deadline, which a project does not have.
    fn values(&self, timetable: &Timetable, model: &Model) -> Vec<i64> {
        let mut values: Vec<i64> = model.domains.iter().map(|domain| domain.min).collect();
        let mut set = |x: IntVar, value: i64| {
            if x.as_constant().is_none() {
                values[x.variable()] = x.invert(value);
            }
        };
        let mut makespan = model.min_of(self.makespan);
        for ((task, &start), &chosen) in self.tasks.iter().zip(&timetable.starts).zip(&timetable.modes) {
            let Mode { interval: own, size, .. } = task.modes[chosen];
            task.modes.iter().for_each(|mode| set(mode.interval.presence.0, 0));
            for Interval { start: from, size: length, end, presence } in [own, task.interval] {
                [(from, start), (length, size), (end, start + size), (presence.0, 1)]
                    .into_iter()
                    .for_each(|(x, value)| set(x, value));
            }
            makespan = task.delivery.map_or(makespan, |delivery| makespan.max(start + size + delivery));
        }
        set(self.makespan, makespan);
        values
    }
}
