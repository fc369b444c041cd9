//! Lets the tasks that a step does not free slide in time, while they keep their order.
//!
//! Frozen start times would leave the freed tasks only the gaps that they came from. So the other
//! tasks keep their presence, their size and their order on each resource, and nothing more: a
//! partial-order schedule (Laborie and Godard, *Self-adapting large neighborhood search*, 2007).

use fixedbitset::FixedBitSet;

use super::window::Window;
use crate::base::variable::{IntVar, Interval};
use crate::model::{Constraint, Model, Values};

/// What is left to decide about the tasks that are kept.
#[derive(Default)]
pub(super) struct Sliding {
    /// Their start variables.
    pub(super) variables: Vec<usize>,
    /// Other variables of theirs, each with the view of a start that it equals.
    pub(super) ties: Vec<(usize, IntVar)>,
    /// Precedences that keep their order.
    pub(super) order: Vec<Constraint>,
}

impl Sliding {
    /// `is_free` is by variable.
    pub(super) fn new(model: &Model, values: Values<'_>, is_free: &FixedBitSet, window: &Window) -> Self {
        let is_kept = |task: &Interval| {
            values.holds(task.presence.into())
                && !is_free.contains(task.start.variable())
                && window.0.contains(&values.of(task.start))
        };
        let mut sliding = Self::default();
        // By variable: what it has become.
        let mut views: Vec<Option<IntVar>> = vec![None; model.domains.len()];
        views[0] = Some(IntVar::ZERO);
        is_free.ones().for_each(|variable| views[variable] = Some(IntVar::new(variable)));

        let kept = model.alternatives().filter(|(task, _)| is_kept(task));
        let alternatives =
            kept.filter_map(|(task, options)| Some((task, options.iter().copied().find(is_kept)?)));
        for (leader, task) in
            alternatives.chain(model.intervals.iter().copied().filter(is_kept).map(|task| (task, task)))
        {
            let variable = leader.start.variable();
            let start = leader.start.substitute(*views[variable].get_or_insert_with(|| {
                sliding.variables.push(variable);
                IntVar::new(variable)
            }));
            for time in [leader.end, task.start, task.end] {
                // The variable stays as far from the start as it is now. But the sums that it is in were
                // admitted for its own magnitude, so if it is much further than that, it stays put.
                let (variable, own) = (time.variable(), model.domains[time.variable()]);
                let view = start + (values.0[variable] - values.of(start));
                if views[variable].is_none() && view.offset.abs() <= 2 * own.min.abs().max(own.max.abs()) {
                    sliding.ties.push((variable, view));
                    views[variable] = Some(view);
                }
            }
        }

        for constraint in &model.constraints {
            match constraint {
                Constraint::Disjunctive(tasks) => {
                    sliding.chain(
                        tasks.iter().filter(|task| is_kept(task)).map(|&task| (task, 1)),
                        1,
                        values,
                    );
                }
                Constraint::Cumulative { tasks, capacity } => {
                    let kept = tasks
                        .iter()
                        .filter(|(task, _)| is_kept(task))
                        .map(|&(task, demand)| (task, values.of(demand)));
                    sliding.chain(kept, values.of(*capacity), values);
                }
                _ => {}
            }
        }
        sliding
    }

    /// Has each task take over its demand from tasks that ended before it, and keeps it after those.
    fn chain(&mut self, demands: impl Iterator<Item = (Interval, i64)>, capacity: i64, values: Values<'_>) {
        let mut demands: Vec<_> =
            demands.filter(|&(task, demand)| demand > 0 && values.of(task.size) > 0).collect();
        demands.sort_by_key(|&(task, _)| values.of(task.start));
        // Who last held how much of the resource, by the time at which they let go.
        let mut holders: Vec<(i64, Option<Interval>, i64)> = vec![(i64::MIN, None, capacity)];
        for (task, demand) in demands {
            let mut missing = demand;
            while missing > 0 {
                // Taking from whoever let go first leaves most slack.
                let (_, holder, held) = &mut holders[0];
                let precedence = |holder: Interval| Constraint::Precedence {
                    before: holder.end,
                    after: task.start,
                    conditions: vec![holder.presence.into(), task.presence.into()],
                };
                self.order.extend(holder.map(precedence));
                let taken = missing.min(*held);
                (missing, *held) = (missing - taken, *held - taken);
                if *held == 0 {
                    holders.remove(0);
                }
            }
            let end = values.of(task.end);
            holders.insert(holders.partition_point(|holder| holder.0 <= end), (end, Some(task), demand));
        }
    }
}
