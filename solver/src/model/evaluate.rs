//! What each constraint means, in the plainest code that will do.
//!
//! Nothing here is shared with the propagators: they are tested against it, and every solution
//! passes it before it is reported.

use super::{Constraint, LinearExpr, Model, Packing, PathConstraint};
use crate::base::variable::{IntVar, Interval, Literal};

/// A value for every variable. That of an absent variable is arbitrary.
#[derive(Clone, Copy)]
pub(crate) struct Values<'a>(pub(crate) &'a [i64]);

impl Values<'_> {
    pub(crate) fn of(self, view: IntVar) -> i64 {
        view.apply(self.0[view.variable()])
    }

    pub(crate) fn holds(self, literal: Literal) -> bool {
        self.of(literal.subject()) <= literal.bound
    }

    pub(crate) fn sum(self, expr: &LinearExpr) -> i64 {
        expr.constant + expr.terms.iter().map(|&(coefficient, x)| coefficient * self.of(x)).sum::<i64>()
    }

    pub(crate) fn satisfy(self, constraint: &Constraint) -> bool {
        let applies = |conditions: &[Literal]| conditions.iter().all(|&condition| self.holds(condition));
        match constraint {
            Constraint::Clause(literals) => literals.iter().any(|&literal| self.holds(literal)),
            Constraint::Linear { excess, conditions } => !applies(conditions) || self.sum(excess) <= 0,
            Constraint::Precedence { before, after, conditions } => {
                !applies(conditions) || self.of(*before) <= self.of(*after)
            }
            Constraint::Maximum { target, operands } => {
                operands.iter().map(|&operand| self.of(operand)).max() == Some(self.of(*target))
            }
            Constraint::Element { target, index, array } => {
                let entry = usize::try_from(self.of(*index)).ok().and_then(|index| array.get(index));
                entry.is_some_and(|&entry| self.of(entry) == self.of(*target))
            }
            Constraint::Alternative { task, options } => {
                options.iter().filter_map(|&option| self.times(option)).eq(self.times(*task))
            }
            Constraint::Disjunctive(tasks) => self.peak(tasks.iter().map(|&task| (task, 1))) <= 1,
            Constraint::Cumulative { tasks, capacity } => {
                self.peak(tasks.iter().map(|&(task, demand)| (task, self.of(demand)))) <= self.of(*capacity)
            }
            Constraint::Packing(packing) => self.fit(packing),
            Constraint::Path(path) => self.route_cost(path) == Some(self.of(path.vars.cost)),
        }
    }

    /// The start and end of a present interval.
    fn times(self, task: Interval) -> Option<(i64, i64)> {
        self.holds(task.presence.into()).then(|| (self.of(task.start), self.of(task.end)))
    }

    /// The highest total demand at any time.
    fn peak(self, demands: impl Iterator<Item = (Interval, i64)>) -> i64 {
        let present = demands.filter_map(|(task, demand)| Some((self.times(task)?, demand)));
        let mut changes: Vec<_> = present.flat_map(|((start, end), d)| [(start, d), (end, -d)]).collect();
        changes.sort_unstable();
        let loads = changes.iter().scan(0, |load, (_, change)| {
            *load += change;
            Some(*load)
        });
        loads.max().unwrap_or(0)
    }

    fn fit(self, packing: &Packing) -> bool {
        let mut room: Vec<i64> = packing.limits.iter().map(|&limit| self.of(limit)).collect();
        for item in &packing.items {
            let bin = self.of(item.place).div_euclid(packing.width);
            match usize::try_from(bin).ok().and_then(|bin| room.get_mut(bin)) {
                Some(room) => *room -= item.size,
                None => return false,
            }
        }
        room.iter().all(|&room| room >= 0)
    }

    /// The cost of the route that the nodes describe, if they describe one.
    fn route_cost(self, PathConstraint { graph, vars }: &PathConstraint) -> Option<i64> {
        let width = graph.options() as i64;
        let period = |step: usize| self.of(vars.nodes[step]).div_euclid(width);
        let option = |step: usize| self.of(vars.nodes[step]).rem_euclid(width) as usize;
        let steps = vars.nodes.len();
        if (period(0), period(steps - 1)) != (self.of(vars.start), self.of(vars.end)) {
            return None;
        }
        let is_followed = |periods: &[u32]| (0..steps).all(|step| i64::from(periods[step]) == period(step));
        let timing = graph.timings().iter().find(|timing| is_followed(&timing.periods))?;
        let visits = (0..steps).map(|step| graph.node_cost(step, self.of(vars.nodes[step]) as usize));
        let moves = (1..steps).map(|step| graph.transition_cost(option(step - 1), option(step)));
        visits.chain(moves).chain([Some(timing.cost)]).sum()
    }
}

impl Model {
    /// Whether `values` lie in their domains and satisfy every constraint.
    pub(crate) fn accepts(&self, values: &[i64]) -> bool {
        values.len() == self.domains.len()
            && self
                .domains
                .iter()
                .zip(values)
                .all(|(domain, value)| (domain.min..=domain.max).contains(value))
            && self.constraints.iter().all(|constraint| Values(values).satisfy(constraint))
    }
}
