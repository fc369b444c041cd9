//! A Boolean for each pair of tasks that cannot run together, which says who goes first.
//!
//! Deciding orders instead of times makes the search independent of the unit of time, and lets it
//! learn clauses that hold wherever the tasks slide. Two tasks that can meet on several resources,
//! as options of alternatives, share one Boolean.

use hashbrown::HashMap;

use super::{Overloads, Sequence};
use crate::base::variable::{Domain, Interval, Literal};
use crate::constraints::precedence::Precedences;
use crate::kernel::{Bounds, Domains, Engine};
use crate::model::{Constraint, Model, Values};

/// With more pairs than this, propagating their orders costs more than deciding them gains.
const MAX_PAIRS: usize = 40_000;

pub(crate) struct Order {
    /// The first of a pair goes first.
    pub(crate) literal: Literal,
    /// The ways in which the two tasks can meet.
    pub(crate) pairs: Vec<[Interval; 2]>,
}

impl Order {
    /// Whether the tasks can no longer meet.
    pub(crate) fn is_moot(&self, domains: &Domains) -> bool {
        self.pairs.iter().all(|pair| pair.iter().any(|task| domains.is_false(task.presence)))
    }

    /// The order in a solution, if the tasks meet there.
    pub(crate) fn holds_in(&self, values: Values<'_>) -> Option<bool> {
        let [a, b] =
            self.pairs.iter().find(|pair| pair.iter().all(|task| values.holds(task.presence.into())))?;
        Some(values.of(a.start) <= values.of(b.start))
    }
}

pub(super) fn post(
    engine: &mut Engine,
    precedences: &mut Precedences,
    model: &Model,
    overloads: &Overloads,
    sequence: &Sequence,
) -> Vec<Order> {
    let mut orders: Vec<Order> = Vec::new();
    let mut shared = HashMap::new();
    let mut pairs = open_pairs(model, sequence, engine.domains());
    let overloading = overloads.pairs.iter().map(|pair| pair.map(|task| overloads.tasks[task]));
    let may_meet = |[a, b]: &[Interval; 2]| {
        let domains = engine.domains();
        domains.min(a.start) < domains.max(b.end)
            && domains.min(b.start) < domains.max(a.end)
            && !sequence.keeps_apart(sequence.task(*a), sequence.task(*b))
    };
    pairs.extend(overloading.filter(may_meet).map(|pair| (pair, [None; 2])));
    for ([a, b], tasks) in pairs {
        let mut add = || {
            let literal = engine.add_variable(Domain::new(0, 1)).at_least(1);
            orders.push(Order { literal, pairs: Vec::new() });
            orders.len() - 1
        };
        let index = match tasks {
            [Some(first), Some(second)] if first != second => {
                *shared.entry([first, second]).or_insert_with(add)
            }
            _ => add(),
        };
        let Order { literal, pairs } = &mut orders[index];
        pairs.push([a, b]);
        precedences.add(engine.domains(), a.end, b.start, &[*literal, a.presence.into(), b.presence.into()]);
        precedences.add(engine.domains(), b.end, a.start, &[!*literal, a.presence.into(), b.presence.into()]);
    }
    orders
}

/// The pairs on disjunctives that nothing keeps apart yet, each with its tasks in ascending order; or none, if too many.
fn open_pairs(
    model: &Model,
    sequence: &Sequence,
    domains: &Domains,
) -> Vec<([Interval; 2], [Option<usize>; 2])> {
    let mut pairs = Vec::new();
    for constraint in &model.constraints {
        let Constraint::Disjunctive(intervals) = constraint else { continue };
        // A task that may be empty may lie inside another, and so has no order.
        let occupying =
            intervals.iter().filter(|task| domains.min(task.size) > 0 && !domains.is_false(task.presence));
        let mut tasks: Vec<_> = occupying.map(|&interval| (sequence.task(interval), interval)).collect();
        tasks.sort_by_key(|(_, interval)| domains.min(interval.start));
        for (position, &first) in tasks.iter().enumerate() {
            let overlapping = tasks[position + 1..]
                .iter()
                .take_while(|(_, b)| domains.min(b.start) < domains.max(first.1.end));
            for &second in overlapping.filter(|second| !sequence.keeps_apart(first.0, second.0)) {
                let (a, b) = if first.0 <= second.0 { (first, second) } else { (second, first) };
                pairs.push(([a.1, b.1], [a.0, b.0]));
            }
            if pairs.len() > MAX_PAIRS {
                return Vec::new();
            }
        }
    }
    pairs
}
