//! Explanations for paths, built from counterexamples.
//!
//! Suppose that the inferred literal is false, and forget all but the root's bounds. While a route
//! exists, something that held at the time of the inference rules it out: a bound, or a full bin.
//! That becomes a premise. The result names only what the cheap routes actually ran into.

use hashbrown::HashSet;

use super::view::View;
use super::{Loads, Packed, PackedPath, Scratch};
use crate::base::variable::{Literal, Signed};
use crate::graph::Route;
use crate::kernel::{Bounds, Past};
use crate::model::PathConstraint;

/// The root's bounds, and some more.
struct Supposed<'a> {
    root: Past<'a>,
    literals: Vec<Literal>,
}

impl Bounds for Supposed<'_> {
    fn upper(&self, signed: Signed) -> i64 {
        let on_it = self.literals.iter().filter(|literal| literal.signed == signed);
        on_it.fold(self.root.upper(signed), |bound, literal| bound.min(literal.bound))
    }
}

impl PackedPath {
    pub(super) fn explain(
        &self,
        literal: Literal,
        packings: &[Loads],
        past: Past<'_>,
        Scratch { router, route, ranges, .. }: &mut Scratch,
        premises: &mut Vec<Literal>,
    ) {
        let PathConstraint { graph, vars } = &self.constraint;
        let root = past.root();
        let mut supposed = Supposed { root, literals: vec![!literal] };
        let mut closed = HashSet::new();
        loop {
            ranges.read(vars, &supposed);
            let view = View::new(ranges, |step, node| {
                closed.contains(&(step, node)) || self.obstacle(step, node, packings, root).is_some()
            });
            if router.cheapest(graph, &view, (supposed.max(vars.cost) + 1) as f64, route).is_none() {
                return premises.extend(&supposed.literals[1..]);
            }
            if let Some(bound) = self.broken_bound(route, past) {
                supposed.literals.push(bound);
                continue;
            }
            let mut visits = route.nodes.iter().map(|&node| i64::from(node)).enumerate();
            let (step, node, Packed { packing, item, shift }) = visits
                .find_map(|(step, node)| Some((step, node, self.obstacle(step, node, packings, past)?)))
                .expect("the inference rests on bounds and full bins alone");
            packings[packing].explain_shut_out(item, packings[packing].bin(node + shift), past, premises);
            closed.insert((step, node));
        }
    }

    /// A bound that `route` breaks. The cost's lower bound is never used, so it does not count.
    fn broken_bound(&self, route: &Route, past: Past<'_>) -> Option<Literal> {
        self.constraint.assignment(route).enumerate().find_map(|(at, (x, value))| {
            let is_cost = at == route.nodes.len() + 2;
            if value > past.max(x) {
                Some(past.max_literal(x))
            } else {
                (value < past.min(x) && !is_cost).then(|| past.min_literal(x))
            }
        })
    }

    /// A packing that had no room for `step` at `node`.
    fn obstacle(&self, step: usize, node: i64, packings: &[Loads], past: Past<'_>) -> Option<Packed> {
        self.packed[step].iter().copied().find(|&Packed { packing, item, shift }| {
            packings[packing].had_shut_out(item, packings[packing].bin(node + shift), past)
        })
    }
}
