//! A shop or a project, stated for the engine.

use std::collections::BTreeMap;

use fractio_solver::{IntVar, Interval, Model, Solution};

use super::{Placement, Problem, Schedule, Task};

pub(super) struct ClassicModel<'a> {
    problem: &'a Problem,
    model: Model,
    tasks: Vec<TaskVars>,
    makespan: IntVar,
}

struct TaskVars {
    interval: Interval,
    /// For each of the task's modes, its machine and the interval that is present if it is chosen.
    modes: Vec<(Option<usize>, Interval)>,
}

impl<'a> ClassicModel<'a> {
    pub(super) fn new(problem: &'a Problem) -> Self {
        let mut model = Model::new();
        // Time enough to run the tasks one after another, each in its slowest mode.
        let horizon = problem.tasks().iter().map(Task::longest).sum();
        let tasks: Vec<_> =
            problem.tasks().iter().map(|task| TaskVars::new(&mut model, task, horizon)).collect();
        let intervals = || problem.tasks().iter().zip(tasks.iter().map(|vars| vars.interval));

        for (task, interval) in intervals() {
            for &successor in &task.successors {
                model.precedence(interval, tasks[successor].interval);
            }
        }

        let mut machines: BTreeMap<usize, Vec<Interval>> = BTreeMap::new();
        for &(machine, interval) in tasks.iter().flat_map(|vars| &vars.modes) {
            if let Some(machine) = machine {
                machines.entry(machine).or_default().push(interval);
            }
        }
        for intervals in machines.into_values() {
            model.disjunctive(intervals);
        }

        for (resource, &capacity) in problem.capacities().iter().enumerate() {
            let demands = intervals().map(|(task, interval)| (interval, task.demands[resource]));
            model.cumulative(demands.filter(|&(_, demand)| demand > 0), capacity);
        }

        let last_tasks = intervals().filter(|(task, _)| task.successors.is_empty());
        let makespan = model.max(last_tasks.map(|(_, interval)| interval.end()));
        model.minimize(makespan);
        Self { problem, model, tasks, makespan }
    }

    pub(super) fn model(&self) -> &Model {
        &self.model
    }

    /// Suggests the placements of a warm start, which name known tasks and allowed machines.
    pub(super) fn hint(&mut self, schedule: &Schedule) {
        let mut makespan = 0;
        for &Placement { task, machine, start, .. } in schedule.placements() {
            let Some(duration) = self.problem.tasks()[task].duration_on(machine) else { continue };
            self.tasks[task].hint(&mut self.model, machine, start, duration);
            makespan = makespan.max(start + duration);
        }
        if schedule.placements().len() == self.tasks.len() {
            self.model.hint(self.makespan, makespan);
        }
    }

    pub(super) fn decode(&self, solution: &Solution) -> Schedule {
        let placements = self.tasks.iter().enumerate().flat_map(|(task, vars)| {
            vars.modes.iter().filter_map(move |&(machine, interval)| {
                let times = solution.times(interval)?;
                Some(Placement { task, machine, start: times.start, end: Some(times.end) })
            })
        });
        placements.collect()
    }
}

impl TaskVars {
    fn new(model: &mut Model, task: &Task, horizon: i64) -> Self {
        if let [only] = task.modes[..] {
            let interval = model.interval(0..=horizon, only.duration);
            return Self { interval, modes: vec![(only.machine, interval)] };
        }
        let size = model.int(task.shortest()..=task.longest());
        let interval = model.interval(0..=horizon, size);
        let modes =
            task.modes.iter().map(|mode| (mode.machine, model.optional_interval(0..=horizon, mode.duration)));
        let modes: Vec<_> = modes.collect();
        model.alternative(interval, modes.iter().map(|&(_, option)| option));
        Self { interval, modes }
    }

    fn hint(&self, model: &mut Model, chosen: Option<usize>, start: i64, duration: i64) {
        model.hint(self.interval.start(), start);
        model.hint(self.interval.size(), duration);
        model.hint(self.interval.end(), start + duration);
        for &(machine, option) in &self.modes {
            model.hint(option.presence(), i64::from(machine == chosen));
            if machine == chosen {
                model.hint(option.start(), start);
            }
        }
    }
}
