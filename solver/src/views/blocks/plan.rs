//! Routes for some or all blocks that fit together, changed one block at a time.

use std::sync::Arc;

use super::{Block, Blocks, Order, Point, Prices};
use crate::graph::{FORBIDDEN, Route, Router, Timing, Tolls};

/// How many unplaced blocks a deadline or release is passed through.
const LOOK_THROUGH: usize = 12;

/// The most that a route pays for the room that it leaves. Costs are whole, so this only breaks ties.
const BEST_FIT: f64 = 0.4;

/// Prices that steer a block, and how much they count.
pub(crate) type Guidance<'a> = Option<(&'a Prices, f64)>;

#[derive(Clone)]
pub(crate) struct Plan {
    pub(super) view: Arc<Blocks>,
    /// By block. That of an unplaced block means nothing.
    pub(super) routes: Vec<Route>,
    /// By block, if it is placed.
    pub(super) costs: Vec<Option<i64>>,
    /// By bin.
    pub(super) room: Vec<f64>,
    largest_bin: f64,
    /// By bin: the blocks in it.
    pub(super) occupants: Vec<Vec<u32>>,
    /// The objective, counting placed blocks only.
    objective: i64,
}

/// The periods in which a block may start and end, indexed by [`Point::is_end`].
#[derive(Clone, Copy)]
pub(super) struct Window(pub(super) [(i64, i64); 2]);

impl Window {
    pub(super) const OPEN: Self = Self([(i64::MIN / 2, i64::MAX / 2); 2]);

    pub(super) fn admits(&self, timing: &Timing) -> bool {
        let [start, end] = self.0;
        (start.0..=start.1).contains(&timing.start()) && (end.0..=end.1).contains(&timing.end())
    }
}

/// The tolls of a block that must fit among the others.
struct Fitting<'a> {
    block: &'a Block,
    room: &'a [f64],
    window: Window,
    /// What a unit of room in a bin costs.
    best_fit: Option<f64>,
    guidance: Guidance<'a>,
}

impl Tolls for Fitting<'_> {
    fn on_timing(&self, index: usize, timing: &Timing) -> f64 {
        if self.block.is_open[index] && self.window.admits(timing) { 0.0 } else { FORBIDDEN }
    }

    #[inline(always)]
    fn on_nodes(&self, step: usize, first: usize, costs: &mut [f64]) {
        self.block.restrict(step, first, self.block.ranges[step], self.room, costs);
        if let Some(rate) = self.best_fit {
            self.block.charge_room(step, first, self.room, rate, costs);
        }
        if let Some((prices, scale)) = self.guidance {
            self.block.charge_prices(step, first, prices, scale, costs);
        }
    }
}

impl Plan {
    pub(crate) fn empty(view: Arc<Blocks>) -> Self {
        Self {
            routes: vec![Route::default(); view.blocks.len()],
            costs: vec![None; view.blocks.len()],
            room: view.capacity.clone(),
            largest_bin: view.capacity.iter().copied().fold(1.0, f64::max),
            occupants: vec![Vec::new(); view.capacity.len()],
            objective: view.rest,
            view,
        }
    }

    pub(crate) fn objective(&self) -> i64 {
        self.objective
    }

    pub(crate) fn is_placed(&self, block: usize) -> bool {
        self.costs[block].is_some()
    }

    /// The values of the model's variables, once every block is placed.
    pub(crate) fn values(&self) -> Vec<i64> {
        self.view.values(&self.routes)
    }

    pub(crate) fn clear(&mut self) {
        (0..self.routes.len()).for_each(|block| self.lift(block));
    }

    /// Takes a block out, if it is placed.
    pub(super) fn lift(&mut self, block: usize) {
        let Some(cost) = self.costs[block].take() else { return };
        self.objective -= cost;
        for (demand, bin) in self.view.blocks[block].bins(&self.routes[block]) {
            self.room[bin] += demand.size;
            let occupants = &mut self.occupants[bin];
            occupants.swap_remove(
                occupants.iter().position(|&other| other as usize == block).expect("it is there"),
            );
        }
    }

    /// Puts an unplaced block on the route that it holds, and tells whether there was room.
    pub(super) fn settle(&mut self, block: usize, cost: i64) -> bool {
        self.costs[block] = Some(cost);
        self.objective += cost;
        let mut fits = true;
        for (demand, bin) in self.view.blocks[block].bins(&self.routes[block]) {
            self.room[bin] -= demand.size;
            self.occupants[bin].push(block as u32);
            fits &= self.room[bin] >= 0.0;
        }
        fits
    }

    /// Like [`settle`](Self::settle), but leaves the block out unless it fits and costs at most `limit`.
    fn try_settle(&mut self, index: usize, limit: i64) -> bool {
        let block = &self.view.blocks[index];
        let cost = block.path.graph.cost(&self.routes[index]);
        let cost = cost.filter(|cost| (block.costs.0..=block.costs.1.min(limit)).contains(cost));
        // The search for a route does not count a block's own steps against each other.
        let fits = cost.is_some_and(|cost| self.settle(index, cost));
        if !fits {
            self.lift(index);
        }
        fits
    }

    /// Puts an unplaced block on `route`, if that breaks no constraint.
    pub(crate) fn place(&mut self, index: usize, route: &Route) -> bool {
        let block = &self.view.blocks[index];
        let mut nodes = route.nodes.iter().zip(&block.ranges);
        let is_allowed = block.is_open[route.timing]
            && nodes.all(|(&node, &(min, max))| (min..=max).contains(&node.into()))
            && self.window(index).admits(block.timing(route));
        self.routes[index].clone_from(route);
        is_allowed && self.try_settle(index, i64::MAX)
    }

    /// Puts an unplaced block on its cheapest route that fits, if that costs at most `limit`.
    pub(crate) fn insert(
        &mut self,
        index: usize,
        limit: i64,
        guidance: Guidance<'_>,
        router: &mut Router,
    ) -> bool {
        let block = &self.view.blocks[index];
        // Where moves are free, each step picks its bin alone, and the fullest leaves most for the others.
        let best_fit = block
            .path
            .graph
            .moves_freely()
            .then(|| BEST_FIT / (self.largest_bin * block.demands.len().max(1) as f64));
        let tolls = Fitting { block, room: &self.room, window: self.window(index), best_fit, guidance };
        let cutoff = if guidance.is_some() { FORBIDDEN } else { limit as f64 + 0.5 };
        router.cheapest(&block.path.graph, &tolls, cutoff, &mut self.routes[index]).is_some()
            && self.try_settle(index, limit)
    }

    /// What the placed blocks leave of a block's time.
    fn window(&self, block: usize) -> Window {
        let mut window = Window::OPEN;
        for &order in &self.view.blocks[block].orders {
            let Order { before, after, lag } = self.view.orders[order];
            if after.block == block {
                let earliest = &mut window.0[usize::from(after.is_end)].0;
                *earliest = (*earliest).max(self.earliest(before, &mut { LOOK_THROUGH }) + lag);
            } else {
                let latest = &mut window.0[usize::from(before.is_end)].1;
                *latest = (*latest).min(self.latest(after, &mut { LOOK_THROUGH }) - lag);
            }
        }
        window
    }

    pub(super) fn period(&self, point: Point) -> Option<i64> {
        let timing = || self.view.blocks[point.block].timing(&self.routes[point.block]);
        self.is_placed(point.block).then(|| point.period(timing()))
    }

    /// The orders of an unplaced block, while the allowance for looking through such blocks lasts.
    fn orders_through(&self, block: usize, allowance: &mut usize) -> impl Iterator<Item = &Order> + use<'_> {
        let orders = if *allowance == 0 { &[][..] } else { &self.view.blocks[block].orders };
        *allowance = allowance.saturating_sub(1);
        orders.iter().map(|&order| &self.view.orders[order])
    }

    fn earliest(&self, point: Point, allowance: &mut usize) -> i64 {
        self.period(point).unwrap_or_else(|| {
            let orders = self.orders_through(point.block, allowance).filter(|order| order.after == point);
            orders
                .map(|order| self.earliest(order.before, allowance) + order.lag)
                .max()
                .unwrap_or(i64::MIN / 2)
        })
    }

    fn latest(&self, point: Point, allowance: &mut usize) -> i64 {
        self.period(point).unwrap_or_else(|| {
            let orders = self.orders_through(point.block, allowance).filter(|order| order.before == point);
            orders.map(|order| self.latest(order.after, allowance) - order.lag).min().unwrap_or(i64::MAX / 2)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Model, Path, Transitions};

    #[test]
    fn where_moves_are_free_each_step_takes_the_fullest_bin_that_has_room() {
        let mut path = Path::new(&Transitions::new(3, |_, _| Some(0)));
        path.steps(2, [Some(0); 3]);
        path.timing(0, 0..2);
        let mut model = Model::new();
        let path = model.path(path);
        model.bin_packing(path.nodes().iter().map(|&node| (node, 5)), [9, 6, 4, 20, 7, 5]);
        model.minimize(path.cost());

        let mut plan = Plan::empty(Arc::new(Blocks::find(&model).unwrap()));
        assert!(plan.insert(0, 0, None, &mut Router::default()));
        assert_eq!(plan.routes[0].nodes, [1, 5]);
    }
}
