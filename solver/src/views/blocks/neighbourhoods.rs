//! Which blocks to free together.

use rand::Rng;
use rand::seq::IndexedRandom;

use super::plan::{Guidance, Plan};
use super::{Block, Order};
use crate::graph::{FORBIDDEN, Route, Router, Timing, Tolls};
use crate::strategy::Random;

#[derive(Clone, Copy, Debug)]
pub(super) enum Neighbourhood {
    /// The blocks in the way of the route that one would like, then those in the way of theirs.
    Obstacles,
    /// Blocks that use bins near to each other's.
    Nearby,
    /// Blocks near to each other that also start at about the same time.
    Peers,
}

/// The tolls of a block that may push others aside, at a price.
struct Wish<'a> {
    block: &'a Block,
    plan: &'a Plan,
    /// Cheaper timings than this are too much to ask.
    least_timing_cost: i64,
    push: f64,
    guidance: Guidance<'a>,
}

impl Tolls for Wish<'_> {
    fn on_timing(&self, index: usize, timing: &Timing) -> f64 {
        if self.block.is_open[index] && timing.cost >= self.least_timing_cost { 0.0 } else { FORBIDDEN }
    }

    #[inline(always)]
    fn on_nodes(&self, step: usize, first: usize, costs: &mut [f64]) {
        self.block.restrict(step, first, self.block.ranges[step], &self.plan.view.capacity, costs);
        self.block.charge_shortage(step, first, &self.plan.room, self.push, costs);
        if let Some((prices, scale)) = self.guidance {
            self.block.charge_prices(step, first, prices, scale, costs);
        }
    }
}

/// A block that is out of the plan, and what it had.
#[derive(Default)]
pub(super) struct Freed {
    pub(super) block: usize,
    pub(super) route: Route,
    pub(super) cost: i64,
}

/// Takes blocks out of a plan, and remembers how to put them back.
#[derive(Default)]
pub(super) struct Ruin {
    /// Entries beyond `count` only keep their buffers.
    entries: Vec<Freed>,
    count: usize,
    wish: Route,
}

/// What a ruin works with.
pub(super) struct Site<'a> {
    pub(super) plan: &'a mut Plan,
    pub(super) guidance: Guidance<'a>,
    pub(super) router: &'a mut Router,
    pub(super) random: &'a mut Random,
}

impl Ruin {
    pub(super) fn freed(&self) -> &[Freed] {
        &self.entries[..self.count]
    }

    /// Frees `seed` and about `size - 1` other blocks.
    pub(super) fn make(&mut self, kind: Neighbourhood, seed: usize, size: usize, site: &mut Site<'_>) {
        self.count = 0;
        self.free(seed, site.plan);
        if matches!(kind, Neighbourhood::Obstacles) {
            let mut next = 0;
            while next < self.count && self.count < size {
                self.free_obstacles(next, 2 * size, site);
                next += 1;
            }
        }
        for _ in 0..4 * size {
            if self.count < size {
                self.free_neighbour(matches!(kind, Neighbourhood::Peers), site);
            }
        }
    }

    /// Returns every freed block to its old route.
    pub(super) fn undo(&mut self, plan: &mut Plan) {
        self.freed().iter().for_each(|freed| plan.lift(freed.block));
        for Freed { block, route, cost } in &mut self.entries[..self.count] {
            std::mem::swap(route, &mut plan.routes[*block]);
            plan.settle(*block, *cost);
        }
    }

    fn free(&mut self, block: usize, plan: &mut Plan) {
        let Some(cost) = plan.costs[block] else { return };
        plan.lift(block);
        if self.count == self.entries.len() {
            self.entries.push(Freed::default());
        }
        let entry = &mut self.entries[self.count];
        (entry.block, entry.cost) = (block, cost);
        std::mem::swap(&mut entry.route, &mut plan.routes[block]);
        self.count += 1;
    }

    /// Clears the way for the route that a freed block would like, up to `limit` blocks in all.
    fn free_obstacles(
        &mut self,
        entry: usize,
        limit: usize,
        Site { plan, guidance, router, random }: &mut Site<'_>,
    ) {
        let view = plan.view.clone();
        let Freed { block: index, ref route, cost } = self.entries[entry];
        let block = &view.blocks[index];
        let graph = &block.path.graph;
        let regret = (cost - block.costs.0) as f64;
        let wish = Wish {
            block,
            plan,
            least_timing_cost: graph.timings()[route.timing.saturating_sub(random.random_range(0..4))].cost,
            push: (0.1 + regret / graph.steps() as f64) * random.random::<f64>().powi(3),
            guidance: *guidance,
        };
        router.shuffle_ties(random);
        let mut wished = std::mem::take(&mut self.wish);
        if router.cheapest(graph, &wish, FORBIDDEN, &mut wished).is_some() {
            for (demand, bin) in block.bins(&wished) {
                while plan.room[bin] < demand.size && self.count < limit {
                    let Some(&occupant) = plan.occupants[bin].choose(random) else { break };
                    self.free(occupant as usize, plan);
                }
            }
            self.free_out_of_order(index, block.timing(&wished), limit, plan);
        }
        self.wish = wished;
    }

    /// Frees the blocks whose precedences forbid `timing`, and so on along their chains.
    fn free_out_of_order(&mut self, block: usize, timing: &Timing, limit: usize, plan: &mut Plan) {
        for at in 0..plan.view.blocks[block].orders.len() {
            let Order { before, after, lag } = plan.view.orders[plan.view.blocks[block].orders[at]];
            let (other, is_broken) = if after.block == block {
                (before, plan.period(before).is_some_and(|period| period + lag > after.period(timing)))
            } else {
                (after, plan.period(after).is_some_and(|period| before.period(timing) + lag > period))
            };
            if is_broken && self.count < limit {
                self.free(other.block, plan);
                self.free_out_of_order(other.block, timing, limit, plan);
            }
        }
    }

    /// Frees an occupant of a bin that a freed block could have used at about the same time.
    fn free_neighbour(&mut self, among_peers: bool, Site { plan, random, .. }: &mut Site<'_>) -> Option<()> {
        let Freed { block, route, .. } = self.freed().choose(random)?;
        let block = &plan.view.blocks[*block];
        let (graph, timing) = (&block.path.graph, block.timing(route));
        let demand = if among_peers { block.demands.first()? } else { block.demands.choose(random)? };
        let period = timing.periods[demand.step].saturating_add_signed(random.random_range(-2..=1)) as usize;
        let option = match random.random_bool(0.3) {
            true => route.nodes[demand.step] as usize % graph.options(),
            false => *block.options.choose(random)?,
        };
        let occupants = plan.occupants.get(demand.bin(period * graph.options() + option))?;
        let distance = |other: usize| {
            (plan.view.blocks[other].timing(&plan.routes[other]).start() - timing.start()).abs()
        };
        let drawn = (0..if among_peers { 4 } else { 1 }).filter_map(|_| occupants.choose(random));
        let occupant = drawn.map(|&other| other as usize).min_by_key(|&other| distance(other))?;
        self.free(occupant, plan);
        Some(())
    }
}
