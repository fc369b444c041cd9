//! Decisions that build a schedule from left to right.

use hashbrown::{HashMap, HashSet};
use rand::Rng;

use crate::base::budget::Budget;
use crate::base::variable::{Interval, Literal};
use crate::kernel::{Bounds, Domains};
use crate::model::{Model, Values};
use crate::strategy::Random;

struct Task {
    interval: Interval,
    /// If it is an alternative.
    options: Vec<Interval>,
    /// Its start in the solution that is being followed.
    rank: i64,
}

pub(super) struct Greedy {
    tasks: Vec<Task>,
    /// The tasks that may still need a decision.
    pending: Vec<usize>,
    is_stale: bool,
}

impl Greedy {
    pub(super) fn new(model: &Model) -> Self {
        let options_of: HashMap<Interval, &[Interval]> = model.alternatives().collect();
        let is_option: HashSet<_> = options_of.values().copied().flatten().collect();
        let own = model
            .intervals
            .iter()
            .filter(|interval| options_of.contains_key(*interval) || !is_option.contains(interval));
        let task = |&interval: &Interval| Task {
            interval,
            options: options_of.get(&interval).map_or(Vec::new(), |options| options.to_vec()),
            rank: 0,
        };
        Self { tasks: own.map(task).collect(), pending: Vec::new(), is_stale: true }
    }

    /// From now on, takes the tasks in the order in which they start in `values`.
    pub(super) fn follow(&mut self, values: Values<'_>) {
        self.tasks.iter_mut().for_each(|task| task.rank = values.of(task.interval.start));
    }

    /// From now on, takes the tasks in about the order of `values`, each up to its size away.
    pub(super) fn follow_loosely(&mut self, values: Values<'_>, random: &mut Random) {
        for Task { interval, rank, .. } in &mut self.tasks {
            *rank = values.of(interval.start)
                + random.random_range(-values.of(interval.size)..=values.of(interval.size));
        }
    }

    pub(super) fn on_backtrack(&mut self) {
        self.is_stale = true;
    }

    /// Takes the task that can start first, the most urgent among equals; puts it on the option that
    /// ends first; and starts it.
    pub(super) fn next(&mut self, domains: &Domains, budget: &mut Budget) -> Option<Literal> {
        if std::mem::take(&mut self.is_stale) {
            self.pending.clear();
            self.pending.extend(0..self.tasks.len());
        }
        let is_undecided = |interval: &Interval| domains.fixed(interval.presence.0).is_none();
        self.pending.retain(|&task| {
            let Task { interval, options, .. } = &self.tasks[task];
            is_undecided(interval)
                || !domains.is_false(interval.presence)
                    && (!domains.is_settled(interval.start) || options.iter().any(is_undecided))
        });
        let pending = self.pending.iter().map(|&task| &self.tasks[task]);
        let first = pending.min_by_key(|task| {
            (task.rank, domains.min(task.interval.start), domains.max(task.interval.start))
        });
        budget.spend(self.pending.len() as u64);
        first.map(|Task { interval, options, .. }| {
            let open = options.iter().filter(|option| is_undecided(option));
            match open.min_by_key(|option| domains.min(option.end) + domains.min(option.size)) {
                _ if is_undecided(interval) => interval.presence.into(),
                Some(option) => option.presence.into(),
                None => interval.start.at_most(domains.min(interval.start)),
            }
        })
    }
}
