//! Schedules from lists: each task in turn starts as early as the resources allow.
//!
//! A schedule is then packed to the right and to the left again, which often shortens it (Valls,
//! Ballestín and Quintanilla, *Justification and RCPSP*, 2005).

use super::genes::Genes;
use super::{Link, Mode, Project, Timetable};
use crate::base::jagged::Jagged;

/// What is free of each resource over time, as a linked list of steps. Step 0 is the first.
#[derive(Default)]
struct Profile {
    /// When each step begins, and which is next. Step 1 lies beyond all times.
    steps: Vec<(i64, usize)>,
    /// By step and resource.
    free: Vec<i64>,
    resources: usize,
    work: u64,
}

impl Profile {
    fn reset(&mut self, capacities: &[i64]) {
        self.resources = capacities.len();
        self.steps.clear();
        self.steps.extend([(i64::MIN, 1), (i64::MAX, 1)]);
        self.free.clear();
        self.free.extend(capacities.iter().chain(capacities));
    }

    /// The step that begins at `time`, which is made if need be. `step` must not begin later.
    fn cut(&mut self, mut step: usize, time: i64) -> usize {
        while self.steps[self.steps[step].1].0 <= time {
            step = self.steps[step].1;
        }
        if self.steps[step].0 < time {
            self.steps.push((time, self.steps[step].1));
            self.free.extend_from_within(step * self.resources..(step + 1) * self.resources);
            self.steps[step].1 = self.steps.len() - 1;
            step = self.steps.len() - 1;
        }
        step
    }

    /// Books a mode as early as possible from the beginning of `first`, and returns the step after it.
    fn book(&mut self, mut first: usize, Mode { size, demands, .. }: &Mode) -> usize {
        let mut step = first;
        while self.steps[step].0 < self.steps[first].0 + size {
            let free = &self.free[step * self.resources..][..self.resources];
            let is_blocked = demands
                .iter()
                .fold(false, |blocked, &(resource, amount)| blocked | (free[resource] < amount));
            step = self.steps[step].1;
            first = if is_blocked { step } else { first };
            self.work += 1;
        }
        let last = self.cut(first, self.steps[first].0 + size);
        while first != last {
            demands
                .iter()
                .for_each(|&(resource, amount)| self.free[first * self.resources + resource] -= amount);
            first = self.steps[first].1;
        }
        last
    }
}

#[derive(Default)]
pub(super) struct ListScheduler {
    profile: Profile,
    /// By task: its end in the last pass, and the step of the profile that begins there.
    ends: Vec<(i64, usize)>,
    order: Vec<usize>,
}

impl ListScheduler {
    pub(super) fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.profile.work) / 2
    }

    /// Schedules the tasks in order, and then packs them both ways.
    pub(super) fn justify(&mut self, project: &Project, Genes { order, modes }: Genes) -> Timetable {
        self.order = order;
        self.pass(project, &modes, &project.predecessors, |task| project.tasks[task].release);
        self.reverse_by_ends();
        self.pass(project, &modes, &project.successors, |task| project.tasks[task].delivery.unwrap_or(0));
        self.reverse_by_ends();
        self.pass(project, &modes, &project.predecessors, |task| project.tasks[task].release);
        self.timetable(project, modes)
    }

    /// The sort is stable, so empty tasks stay on the right side of their neighbours.
    fn reverse_by_ends(&mut self) {
        self.order.sort_by_key(|&task| self.ends[task].0);
        self.order.reverse();
    }

    fn pass(
        &mut self,
        project: &Project,
        modes: &[usize],
        earlier: &Jagged<Link>,
        release: impl Fn(usize) -> i64,
    ) {
        self.profile.reset(&project.capacities);
        self.profile.work += 20 * self.order.len() as u64;
        self.ends.resize(self.order.len(), (0, 0));
        for &task in &self.order {
            let ready =
                earlier[task].iter().map(|link| (self.ends[link.task].0 + link.lag, self.ends[link.task].1));
            let (time, step) = ready.max().unwrap_or((i64::MIN, 0));
            let first = self.profile.cut(step, time.max(release(task)));
            let last = self.profile.book(first, &project.tasks[task].modes[modes[task]]);
            self.ends[task] = (self.profile.steps[last].0, last);
        }
    }

    fn timetable(&self, project: &Project, modes: Vec<usize>) -> Timetable {
        let tasks = project.tasks.iter().zip(&self.ends).zip(&modes);
        let starts = tasks.clone().map(|((task, (end, _)), &mode)| end - task.modes[mode].size).collect();
        let makespan = tasks.map(|((task, (end, _)), _)| end + task.delivery.unwrap_or(0)).max().unwrap_or(0);
        Timetable { makespan, starts, modes }
    }
}
