//! Each block's cheapest route under the master's prices, and the bound that follows.
//!
//! For any prices that are not negative, no solution costs less than the sum of the blocks' cheapest
//! priced routes minus the price of all the rows' limits. That sum is taken in floating point, so the
//! most that rounding can have added is taken off before the bound is used.

use std::ops::Range;

use super::master::Master;
use super::rows::{Row, order_coefficient};
use crate::graph::{FORBIDDEN, Route, Router, Timing, Tolls};
use crate::strategy::{NO_SOLUTION, Random};
use crate::views::blocks::{Block, Blocks, Prices};

/// A new route must be this much cheaper than those that a block has.
const WORTHWHILE: f64 = 1e-5;

/// The routes that a block may take in one branch of the search.
#[derive(Clone)]
pub(super) struct Scope {
    /// By step: the least and the greatest node.
    pub(super) ranges: Vec<(i64, i64)>,
    /// By timing.
    pub(super) is_open: Vec<bool>,
    /// Whether the block has its route for good, and has left the master.
    pub(super) is_fixed: bool,
}

impl Scope {
    pub(super) fn whole(block: &Block) -> Self {
        Self { ranges: block.ranges.clone(), is_open: block.is_open.clone(), is_fixed: false }
    }

    pub(super) fn admits(&self, route: &Route) -> bool {
        let mut nodes = route.nodes.iter().zip(&self.ranges);
        self.is_open[route.timing] && nodes.all(|(&node, &(min, max))| (min..=max).contains(&node.into()))
    }
}

/// A lower bound that allows for rounding errors.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(super) struct Bound(pub(super) f64);

impl Bound {
    /// Objectives are whole numbers, so the bound rounds up. Infinity means that there is no solution.
    pub(super) fn whole(self) -> i64 {
        if self.0 == FORBIDDEN { NO_SOLUTION } else { (self.0.ceil() as i64).min(NO_SOLUTION - 1) }
    }
}

/// A price that one step pays at the nodes of one bin, on top of its class's.
#[derive(Clone)]
struct Surcharge {
    step: usize,
    nodes: Range<usize>,
    price: f64,
}

struct Priced<'a> {
    index: usize,
    master: &'a Master,
    scope: &'a Scope,
    prices: &'a Prices,
    surcharges: &'a [Surcharge],
    /// The block's order rows that have a price: order, period and price.
    orders: &'a [(usize, i64, f64)],
}

impl Tolls for Priced<'_> {
    fn rebate(&self) -> f64 {
        let as_earlier = self
            .orders
            .iter()
            .filter(|&&(order, ..)| self.master.view.orders[order].before.block == self.index);
        as_earlier.map(|&(.., price)| price).sum()
    }

    fn on_timing(&self, index: usize, timing: &Timing) -> f64 {
        let toll = |&(order, period, price): &(usize, i64, f64)| {
            price * order_coefficient(&self.master.view.orders[order], period, self.index, timing)
        };
        if self.scope.is_open[index] { self.orders.iter().map(toll).sum() } else { FORBIDDEN }
    }

    #[inline(always)]
    fn on_nodes(&self, step: usize, first: usize, costs: &mut [f64]) {
        let block = &self.master.view.blocks[self.index];
        block.restrict(step, first, self.scope.ranges[step], &self.master.room, costs);
        block.charge_prices(step, first, self.prices, 1.0, costs);
        let own = &self.surcharges[self.surcharges.partition_point(|surcharge| surcharge.step < step)..];
        for surcharge in own.iter().take_while(|surcharge| surcharge.step == step) {
            let [from, until] = [surcharge.nodes.start, surcharge.nodes.end]
                .map(|node| node.saturating_sub(first).min(costs.len()));
            costs[from..until].iter_mut().for_each(|cost| *cost += surcharge.price);
        }
    }
}

pub(super) struct Pricer {
    pub(super) prices: Prices,
    priced_bins: Vec<usize>,
    /// By block.
    surcharges: Vec<Vec<Surcharge>>,
    /// By block.
    orders: Vec<Vec<(usize, i64, f64)>>,
    /// By block: no route is cheaper than this at the last prices.
    cheapest: Vec<f64>,
    /// The blocks' costs and the objective's rest, as absolute values.
    magnitude: f64,
    router: Router,
    found: Vec<(usize, Route)>,
}

impl Pricer {
    pub(super) fn new(view: &Blocks) -> Self {
        Self {
            prices: Prices::zero(view),
            priced_bins: Vec::new(),
            surcharges: vec![Vec::new(); view.blocks.len()],
            orders: vec![Vec::new(); view.blocks.len()],
            cheapest: vec![0.0; view.blocks.len()],
            magnitude: view.rest.abs() as f64
                + view.blocks.iter().map(|block| block.path.graph.magnitude()).sum::<f64>(),
            router: Router::default(),
            found: Vec::new(),
        }
    }

    /// Gives the master the routes that are cheaper than those it has, and returns the bound.
    pub(super) fn price(&mut self, master: &mut Master, scopes: &[Scope], random: &mut Random) -> Bound {
        let (credit, error) = self.post_prices(master);
        let mut router = std::mem::take(&mut self.router);
        let mut route = Route::default();
        for (index, block) in master.view.blocks.iter().enumerate() {
            if scopes[index].is_fixed {
                self.cheapest[index] = 0.0;
                continue;
            }
            let known = master.columns[index].iter().map(|column| master.priced_cost(column));
            let cutoff = known.fold(FORBIDDEN, f64::min) - WORTHWHILE;
            router.shuffle_ties(random);
            let cost =
                router.cheapest(&block.path.graph, &self.tolls(index, master, scopes), cutoff, &mut route);
            self.cheapest[index] = cost.unwrap_or(cutoff);
            self.found.extend(cost.map(|_| (index, std::mem::take(&mut route))));
        }
        master.work += router.take_work() + 10 * scopes.len() as u64;
        self.router = router;
        self.found.drain(..).for_each(|(block, route)| master.add_column(block, &route));
        Bound(master.rest + self.cheapest.iter().sum::<f64>() - credit - error)
    }

    /// Reduced-cost pruning: the open timings of a block that would lift the last bound by more than `slack`.
    pub(super) fn hopeless_timings(
        &mut self,
        block: usize,
        master: &Master,
        scopes: &[Scope],
        slack: f64,
    ) -> Vec<usize> {
        let graph = &master.view.blocks[block].path.graph;
        let mut router = std::mem::take(&mut self.router);
        let (tolls, cutoff) = (self.tolls(block, master, scopes), self.cheapest[block] + slack + WORTHWHILE);
        let open = (0..graph.timings().len()).filter(|&timing| scopes[block].is_open[timing]);
        let hopeless = open.filter(|&timing| !router.reaches(graph, &tolls, timing, cutoff)).collect();
        self.router = router;
        hopeless
    }

    pub(super) fn take_work(&mut self) -> u64 {
        self.router.take_work()
    }

    fn tolls<'a>(&'a self, index: usize, master: &'a Master, scopes: &'a [Scope]) -> Priced<'a> {
        let (surcharges, orders) = (&self.surcharges[index], &self.orders[index]);
        Priced { index, master, scope: &scopes[index], prices: &self.prices, surcharges, orders }
    }

    /// Turns the rows' prices into tolls. Returns the price of their limits, and the most that
    /// rounding can add to the bound.
    fn post_prices(&mut self, master: &Master) -> (f64, f64) {
        let view = &master.view;
        self.priced_bins.drain(..).for_each(|bin| self.prices.of_bin(bin).for_each(|price| *price = 0.0));
        self.surcharges.iter_mut().for_each(Vec::clear);
        self.orders.iter_mut().for_each(Vec::clear);
        let (mut credit, mut magnitude) = (0.0, self.magnitude);
        for (row, price, limit) in master.priced_rows() {
            credit += price * limit;
            magnitude += 2.0 * price * (1.0 + row.limit());
            match row {
                Row::Bins { bins, knapsack } => {
                    self.priced_bins.extend(bins);
                    for &bin in bins {
                        let tolls = self.prices.of_bin(bin).zip(&knapsack.weights);
                        tolls.for_each(|(toll, &weight)| *toll += price * weight as f64);
                    }
                    for item in &knapsack.members {
                        let demand = &view.blocks[item.block].demands[item.demand];
                        let nodes = bins.iter().map(|&bin| demand.nodes(bin));
                        let surcharges = nodes.map(|nodes| Surcharge { step: demand.step, nodes, price });
                        self.surcharges[item.block].extend(surcharges);
                    }
                }
                &Row::Order { order, period } => {
                    for point in [view.orders[order].before, view.orders[order].after] {
                        self.orders[point.block].push((order, period, price));
                    }
                }
            }
        }
        self.surcharges.iter_mut().for_each(|surcharges| surcharges.sort_by_key(|surcharge| surcharge.step));
        // The bound must not pass the priced cost of any solution. The absolute terms of that sum add
        // up to at most `magnitude`, and none goes through more than `depth` roundings.
        let longest =
            view.blocks.iter().map(|block| block.ranges.len() + block.demands.len()).max().unwrap_or(0);
        let depth = 4 * longest + 2 * master.rows.list.len() + view.blocks.len() + 8;
        (credit, 2.0 * depth as f64 * f64::EPSILON * magnitude)
    }
}
