//! Tasks at their times, with a cost that is always up to date and changes that can be undone.

use std::sync::Arc;

use crate::views::sequencing::{Decisions, Measure, Plan, Pull, Sequencing, Series};

impl Pull {
    /// Adds the costs of the starts from `first` on.
    pub(super) fn add_to(self, first: i64, costs: &mut [f64]) {
        if self.weight > 0 {
            let (early, late, weight) =
                ((self.first - first) as f64, (self.last - first) as f64, self.weight as f64);
            for (cost, step) in costs.iter_mut().zip(0..) {
                let step = f64::from(step);
                *cost += weight * 0.5 * ((step - early).abs() + (step - late).abs() - (late - early));
            }
        }
    }
}

impl Series {
    /// What one more start adds to the cost of `count` others, which `nth` gives in ascending order.
    ///
    /// For both measures that is exactly its distance from a range: their hull, or their medians.
    fn pull(&self, count: usize, nth: impl Fn(usize) -> i64) -> Pull {
        let (first, last) = match self.measure {
            _ if count == 0 => return Pull::default(),
            Measure::Spread => (0, count - 1),
            Measure::Deviation { .. } => ((count - 1) / 2, count / 2),
        };
        Pull { first: nth(first), last: nth(last), weight: self.weight }
    }
}

/// A decision with the value that it had.
#[derive(Clone, Copy)]
pub(super) enum Change {
    Start(usize, Option<i64>),
    Plan(usize, Option<usize>),
}

pub(super) struct Layout {
    view: Arc<Sequencing>,
    pub(super) decisions: Decisions,
    /// Of what is placed. It differs from the model's objective by a constant.
    pub(super) cost: i64,
    /// By track: its tasks in order.
    pub(super) sequences: Vec<Vec<usize>>,
    /// By track: how often it has changed.
    pub(super) versions: Vec<u64>,
    /// By series: its starts, ascending.
    starts: Vec<Vec<i64>>,
    /// By quota: what is left.
    room: Vec<i64>,
    /// The changes that have not been kept yet.
    journal: Vec<Change>,
}

impl Layout {
    pub(super) fn empty(view: Arc<Sequencing>) -> Self {
        Self {
            decisions: Decisions {
                starts: vec![None; view.tasks.len()],
                plans: vec![None; view.jobs.len()],
                anchors: Vec::new(),
            },
            cost: 0,
            sequences: vec![Vec::new(); view.tracks],
            versions: vec![0; view.tracks],
            starts: view.series.iter().map(|series| series.fixed.clone()).collect(),
            room: view.quotas.clone(),
            journal: Vec::new(),
            view,
        }
    }

    /// Takes over decisions that keep every rule.
    pub(super) fn adopt(&mut self, Decisions { starts, plans, .. }: &Decisions) {
        (0..starts.len()).for_each(|task| _ = self.apply(Change::Start(task, None)));
        starts.iter().enumerate().for_each(|(task, &start)| _ = self.apply(Change::Start(task, start)));
        plans.iter().enumerate().for_each(|(job, &plan)| _ = self.apply(Change::Plan(job, plan)));
        self.journal.clear();
    }

    pub(super) fn start(&self, task: usize) -> Option<i64> {
        self.decisions.starts[task]
    }

    /// The start of a task that is in a sequence.
    pub(super) fn placed_at(&self, task: usize) -> i64 {
        self.start(task).expect("the task is in a sequence")
    }

    /// The number of tasks on `track` that start before `time`.
    pub(super) fn position(&self, track: usize, time: i64) -> usize {
        self.sequences[track].partition_point(|&task| self.placed_at(task) < time)
    }

    /// The pull of the other starts in the task's series.
    pub(super) fn pull_on(&self, task: usize) -> Pull {
        let Some(series) = self.view.tasks[task].series else { return Pull::default() };
        let (all, series) = (&self.starts[series], &self.view.series[series]);
        match self.start(task) {
            Some(own) => series.pull(all.len() - 1, |rank| all[rank + usize::from(all[rank] >= own)]),
            None => series.pull(all.len(), |rank| all[rank]),
        }
    }

    /// Whether a task would be cheaper elsewhere, or its series is not in one place.
    pub(super) fn is_dear(&self, task: usize) -> bool {
        let own = &self.view.tasks[task];
        let is_unsteady = |series: usize| self.starts[series].first() != self.starts[series].last();
        let is_plan_dear = |job: usize| {
            let job_at = &self.view.jobs[job];
            self.decisions.plans[job].is_some_and(|plan| job_at.plans[plan].cost > job_at.least)
        };
        self.start(task).is_some_and(|start| own.cost.at(start) > Some(own.cost.least()))
            || own.series.is_some_and(is_unsteady)
            || own.job.is_some_and(is_plan_dear)
    }

    pub(super) fn has_room_for(&self, plan: &Plan) -> bool {
        plan.usage.iter().all(|&(quota, amount)| amount <= self.room[quota])
    }

    /// Places a task in a gap, takes it out, or moves it without changing the order.
    pub(super) fn set_start(&mut self, task: usize, start: Option<i64>) {
        if start != self.start(task) {
            let undo = self.apply(Change::Start(task, start));
            self.journal.push(undo);
        }
    }

    /// Leaves the job's tasks as they are.
    pub(super) fn set_plan(&mut self, job: usize, plan: Option<usize>) {
        let undo = self.apply(Change::Plan(job, plan));
        self.journal.push(undo);
    }

    /// A point to [`undo`](Self::undo) to. That of the last [`keep`](Self::keep) is 0.
    pub(super) fn mark(&self) -> usize {
        self.journal.len()
    }

    pub(super) fn undo(&mut self, mark: usize) {
        while self.journal.len() > mark {
            let undo = self.journal.pop().expect("the journal is longer than the mark");
            self.apply(undo);
        }
    }

    /// Makes the changes final, and tells which they were.
    pub(super) fn keep(&mut self) -> impl Iterator<Item = Change> {
        self.journal.drain(..)
    }

    /// Returns the change that reverses this one.
    fn apply(&mut self, change: Change) -> Change {
        match change {
            Change::Start(task, start) => Change::Start(task, self.move_task(task, start)),
            Change::Plan(job, new) => {
                let old = std::mem::replace(&mut self.decisions.plans[job], new);
                for (plan, sign) in [(old, -1), (new, 1)] {
                    let Some(plan) = plan.map(|plan| &self.view.jobs[job].plans[plan]) else { continue };
                    self.cost += sign * plan.cost;
                    plan.usage.iter().for_each(|&(quota, amount)| self.room[quota] -= sign * amount);
                }
                Change::Plan(job, old)
            }
        }
    }

    fn move_task(&mut self, task: usize, new: Option<i64>) -> Option<i64> {
        let (own, old, pull) = (&self.view.tasks[task], self.start(task), self.pull_on(task));
        let cost = |start| own.cost.at(start).expect("the start is allowed") + pull.at(start);
        self.cost += new.map_or(0, cost) - old.map_or(0, cost);
        if let Some(all) = own.series.map(|series| &mut self.starts[series]) {
            old.into_iter().for_each(|old| _ = all.remove(all.partition_point(|&other| other < old)));
            new.into_iter().for_each(|new| all.insert(all.partition_point(|&other| other <= new), new));
        }
        match (old, new) {
            (None, Some(start)) => {
                let position = self.position(own.track, start);
                self.sequences[own.track].insert(position, task);
            }
            (Some(start), None) => {
                let position = self.position(own.track, start);
                self.sequences[own.track].remove(position);
            }
            _ => {}
        }
        self.versions[own.track] += 1;
        self.decisions.starts[task] = new;
        old
    }
}
