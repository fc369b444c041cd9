//! Keeps a step on a long sequence to the time around what it frees.
//!
//! Tasks that start outside the window are frozen, and those inside stay there. Frozen tasks that nothing can then meet
//! are left out of the resources, so each propagation takes time in proportion to the window and not to the sequence.

use std::ops::RangeInclusive;

use super::groups::Groups;
use crate::base::variable::Interval;
use crate::model::{Constraint, Model, Values};

/// The number of groups on either side of the freed ones that may still slide.
const MARGIN: usize = 50;

/// Shorter sequences slide as a whole.
const LONG: usize = 8 * MARGIN;

/// The starts that may change.
pub(super) struct Window(pub(super) RangeInclusive<i64>);

impl Window {
    /// All of time unless the model is long and its objective a sum. A makespan gains only if all later tasks follow.
    pub(super) fn around(chosen: &[usize], groups: &Groups, model: &Model, values: Values<'_>) -> Self {
        let time = |group: &usize| values.of(groups.time[*group]);
        let hull = chosen.iter().map(time).min().zip(chosen.iter().map(time).max());
        let Some((first, last)) = hull.filter(|_| {
            groups.len() >= LONG && !groups.resources.is_empty() && model.objective.terms.len() > 1
        }) else {
            return Self(i64::MIN..=i64::MAX);
        };
        let position = |limit: i64| groups.chronology.partition_point(|group| time(group) < limit);
        let before = position(first).checked_sub(MARGIN).map_or(i64::MIN, |at| time(&groups.chronology[at]));
        let after = groups.chronology.get(position(last + 1) + MARGIN).map_or(i64::MAX, time);
        Self(before.min(first)..=after.max(last))
    }

    /// Narrows a step's model, of which `values` stay a solution.
    pub(super) fn confine(&self, model: &mut Model, values: Values<'_>) {
        if self.0 == (i64::MIN..=i64::MAX) {
            return;
        }
        for start in
            model.intervals.iter().map(|task| task.start).filter(|start| start.as_constant().is_none())
        {
            let [a, b] = [self.0.start(), self.0.end()].map(|&time| start.invert(time));
            let (domain, value) = (&mut model.domains[start.variable()], values.0[start.variable()]);
            let (min, max) = (domain.min.max(a.min(b)), domain.max.min(a.max(b)));
            if !values.holds(domain.presence) && min <= max {
                (domain.min, domain.max) = (min, max);
            } else if (domain.min..=domain.max).contains(&value) {
                (domain.min, domain.max) = (min.min(value), max.max(value));
            }
        }
        let mut constraints = std::mem::take(&mut model.constraints);
        for constraint in &mut constraints {
            match constraint {
                Constraint::Disjunctive(tasks) => drop_distant(tasks, |&task| (task, true), model),
                Constraint::Cumulative { tasks, capacity } if capacity.as_constant().is_some() => {
                    drop_distant(tasks, |&(task, demand)| (task, demand.as_constant().is_some()), model);
                }
                _ => {}
            }
        }
        model.constraints = constraints;
    }
}

/// Leaves out the frozen tasks that no other can meet. `view` tells whether a task's demand is frozen.
fn drop_distant<T>(tasks: &mut Vec<T>, view: impl Fn(&T) -> (Interval, bool), model: &Model) {
    let is_frozen = |own: &T| {
        let (task, has_fixed_demand) = view(own);
        has_fixed_demand
            && [task.start, task.size, task.end, task.presence.0].iter().all(|x| x.as_constant().is_some())
    };
    let times = |own: &T| {
        let (task, _) = view(own);
        (
            model.min_of(task.start),
            model.max_of(task.end).min(model.max_of(task.start) + model.max_of(task.size)),
        )
    };
    let moving = tasks.iter().filter(|own| !is_frozen(own)).map(times);
    let (first, end) = moving.fold((i64::MAX, i64::MIN), |hull, own| (hull.0.min(own.0), hull.1.max(own.1)));
    tasks.retain(|own| !is_frozen(own) || (times(own).0 < end && times(own).1 > first));
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use rand::{Rng, SeedableRng};

    use super::*;
    use crate::model::LinearExpr;
    use crate::search::lns::NeighbourhoodSearch;
    use crate::strategy::{Random, Standing, run_alone};

    #[test]
    fn frozen_tasks_that_nothing_can_meet_are_left_out() {
        let mut model = Model::new();
        let task = model.interval(0..=100, 5);
        let frozen = |start: i64| Interval {
            start: start.into(),
            size: 10.into(),
            end: (start + 10).into(),
            presence: true.into(),
        };
        model.disjunctive([frozen(20), frozen(31), task, frozen(54), frozen(70)]);
        Window(40..=50).confine(&mut model, Values(&[0, 45]));
        assert!(
            matches!(&model.constraints[..], [Constraint::Disjunctive(tasks)] if tasks[..] == [frozen(31), task, frozen(54)])
        );
    }

    #[test]
    fn steps_on_a_long_sequence_give_better_solutions() {
        let (mut random, mut model) = (Random::seed_from_u64(0), Model::new());
        let (mut tasks, mut cost, mut values) = (Vec::new(), LinearExpr::default(), vec![0]);
        for position in 0..2 * LONG as i64 {
            let size = random.random_range(1..=5);
            let task = model.interval((5 * position - 20).max(0)..=5 * position + 40, size);
            cost += random.random_range(1..=9) * task.end();
            values.push(5 * position);
            tasks.push(task);
        }
        model.disjunctive(tasks.iter().copied().step_by(2));
        model.cumulative(tasks.iter().map(|&task| (task, random.random_range(1..=2))), 2);
        model.minimize(cost);
        let mut standing = Standing::new(&model);
        standing.best = model.solution(values).map(Arc::new);
        let (first, slices) = (standing.objective(), std::cell::Cell::new(0));
        run_alone(&mut NeighbourhoodSearch::new(&model, random), &model, &mut standing, |_| {
            slices.replace(slices.get() + 1) == 30
        });
        assert!(standing.objective() < first);
    }
}
