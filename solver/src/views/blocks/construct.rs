//! A first plan, block by block.

use std::sync::Arc;

use rand::Rng;

use super::{Block, Blocks, Plan};
use crate::base::budget::Budget;
use crate::graph::Router;
use crate::strategy::Random;

/// The order in which blocks are placed.
pub(super) struct Construction(Vec<usize>);

impl Construction {
    /// Blocks go by their earliest start, but none before one that must precede it.
    pub(super) fn new(view: &Blocks) -> Self {
        let mut blocks: Vec<usize> = (0..view.blocks.len()).collect();
        blocks.sort_by_cached_key(|&block| urgency(&view.blocks[block]));
        let mut order = Vec::with_capacity(blocks.len());
        let mut is_visited = vec![false; blocks.len()];
        let mut stack: Vec<(usize, bool)> = blocks.into_iter().rev().map(|block| (block, false)).collect();
        while let Some((block, is_ready)) = stack.pop() {
            if is_ready {
                order.push(block);
            } else if !std::mem::replace(&mut is_visited[block], true) {
                stack.push((block, true));
                let orders = view.blocks[block].orders.iter().map(|&order| view.orders[order]);
                stack.extend(orders.filter(|order| order.lag >= 0).map(|order| (order.before.block, false)));
            }
        }
        Self(order)
    }

    /// Tries to place all blocks: the hinted ones as hinted where they fit, and the others greedily.
    ///
    /// A block that finds no room goes nearer to the front for the next attempt.
    pub(super) fn attempt(
        &mut self,
        plan: &mut Plan,
        hints: &[Option<i64>],
        router: &mut Router,
        random: &mut Random,
        budget: &mut Budget,
    ) -> bool {
        let view = Arc::clone(&plan.view);
        plan.clear();
        for &block in &self.0 {
            if let Some(route) = view.blocks[block].path.route(|variable| *hints.get(variable)?) {
                plan.place(block, &route);
            }
        }
        let stuck = self.0.iter().position(|&block| {
            router.shuffle_ties(random);
            let is_placed = plan.is_placed(block) || plan.insert(block, i64::MAX, None, router);
            budget.spend(20 + router.take_work());
            !is_placed || budget.is_stopped()
        });
        if let Some(position) = stuck {
            self.0[random.random_range(0..=position)..=position].rotate_right(1);
        }
        stuck.is_none()
    }
}

/// The start of the cheapest timing; then, negated, what the second cheapest would cost more.
fn urgency(block: &Block) -> Option<(i64, Option<i64>)> {
    let timings = block.path.graph.timings().iter().zip(&block.is_open);
    let mut open = timings.filter_map(|(timing, &is_open)| is_open.then_some(timing));
    let first = open.next()?;
    Some((first.start(), open.next().map(|second| first.cost - second.cost)))
}
