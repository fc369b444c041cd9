//! A model seen as blocks that compete for shared capacities.
//!
//! A block is a path, and can find its own cheapest route under any prices. Blocks meet in the bins
//! of packings, and in precedences between their starts and ends. This view is what the relaxation
//! prices. Where it is the whole model, neighbourhood search works on it directly, which is far
//! quicker than through the kernel.

mod construct;
mod find;
mod neighbourhoods;
mod plan;
mod prices;
mod replan;
mod shifting;

use std::ops::Range;

pub(crate) use plan::Plan;
pub(crate) use prices::{PriceBoard, Prices};
pub(crate) use replan::Replanner;
pub(crate) use shifting::{Shifter, Shifts};

use crate::graph::{FORBIDDEN, Route, Timing, forbid_outside};
use crate::model::PathConstraint;

pub(crate) struct Blocks {
    pub(crate) blocks: Vec<Block>,
    /// The bins of all packings, with closed ones at both ends so that rows can be read past them.
    pub(crate) capacity: Vec<f64>,
    /// The different sizes of the demands, ascending.
    pub(crate) sizes: Vec<i64>,
    pub(crate) orders: Vec<Order>,
    /// The least that the objective adds to the sum of the blocks' costs.
    pub(crate) rest: i64,
    /// Whether the model has no other variables, constraints or costs.
    pub(crate) is_whole: bool,
    variables: usize,
}

pub(crate) struct Block {
    pub(crate) path: PathConstraint,
    /// By step: the least and the greatest node.
    pub(crate) ranges: Vec<(i64, i64)>,
    /// By timing: whether the domains allow it.
    pub(crate) is_open: Vec<bool>,
    /// In the order of their steps.
    pub(crate) demands: Vec<Demand>,
    /// By step.
    demands_of: Vec<Range<usize>>,
    /// The options that some step may take.
    options: Vec<usize>,
    /// The orders that this block is in.
    pub(crate) orders: Vec<usize>,
    /// The bounds of its cost variable.
    costs: (i64, i64),
}

/// What a step puts into the bin `(node + shift) / width`.
#[derive(Clone, Copy)]
pub(crate) struct Demand {
    pub(crate) step: usize,
    shift: isize,
    width: usize,
    pub(crate) size: f64,
    /// The size's position in [`Blocks::sizes`].
    pub(crate) class: usize,
}

/// The start or the end of a block.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Point {
    pub(crate) block: usize,
    pub(crate) is_end: bool,
}

/// `before + lag <= after`, between two blocks.
#[derive(Clone, Copy)]
pub(crate) struct Order {
    pub(crate) before: Point,
    pub(crate) after: Point,
    pub(crate) lag: i64,
}

impl Blocks {
    /// The values of the variables, for a route of each block. The view must be the whole model.
    pub(crate) fn values<'a>(&self, routes: impl IntoIterator<Item = &'a Route>) -> Vec<i64> {
        let mut values = vec![0; self.variables];
        self.blocks.iter().zip(routes).for_each(|(block, route)| block.path.write(route, &mut values));
        values
    }

    /// The route of each block in a solution.
    pub(crate) fn routes(&self, values: &[i64]) -> Vec<Route> {
        let route = |block: &Block| block.path.route(|variable| Some(values[variable]));
        self.blocks.iter().map(|block| route(block).expect("a solution follows every path")).collect()
    }
}

impl Block {
    pub(crate) fn timing(&self, route: &Route) -> &Timing {
        &self.path.graph.timings()[route.timing]
    }

    /// The route's demands, each with its bin.
    pub(crate) fn bins<'a>(&'a self, route: &'a Route) -> impl Iterator<Item = (&'a Demand, usize)> + Clone {
        self.demands.iter().map(|demand| (demand, demand.bin(route.nodes[demand.step] as usize)))
    }

    #[inline(always)]
    fn demands_of(&self, step: usize) -> &[Demand] {
        &self.demands[self.demands_of[step].clone()]
    }

    /// Adds `toll` wherever `step` finds too little room, at the nodes from `first` on.
    #[inline(always)]
    pub(crate) fn charge_shortage(
        &self,
        step: usize,
        first: usize,
        room: &[f64],
        toll: f64,
        costs: &mut [f64],
    ) {
        for demand in self.demands_of(step) {
            demand.charge(first, room, costs, |room| if room < demand.size { toll } else { 0.0 });
        }
    }

    /// Adds `rate` for each unit of room in the bins of `step`.
    #[inline(always)]
    fn charge_room(&self, step: usize, first: usize, room: &[f64], rate: f64, costs: &mut [f64]) {
        for demand in self.demands_of(step) {
            demand.charge(first, room, costs, |room| rate * room);
        }
    }

    /// Closes the nodes that lie outside `range` or lack room.
    #[inline(always)]
    pub(crate) fn restrict(
        &self,
        step: usize,
        first: usize,
        range: (i64, i64),
        room: &[f64],
        costs: &mut [f64],
    ) {
        forbid_outside(range, first, costs);
        self.charge_shortage(step, first, room, FORBIDDEN, costs);
    }

    /// Adds what `step` pays for its bins, times `scale`.
    #[inline(always)]
    pub(crate) fn charge_prices(
        &self,
        step: usize,
        first: usize,
        prices: &Prices,
        scale: f64,
        costs: &mut [f64],
    ) {
        for demand in self.demands_of(step) {
            demand.charge(first, prices.of_class(demand.class), costs, |price| scale * price);
        }
    }
}

impl Demand {
    #[inline(always)]
    pub(crate) fn bin(&self, node: usize) -> usize {
        let place = node.wrapping_add_signed(self.shift);
        if self.width == 1 { place } else { place / self.width }
    }

    /// The nodes that lead to `bin`.
    pub(crate) fn nodes(&self, bin: usize) -> Range<usize> {
        let first = |bin: usize| (bin * self.width).saturating_add_signed(-self.shift);
        first(bin)..first(bin + 1)
    }

    /// Adds to each of the nodes from `first` on the `toll` of its bin's entry in `by_bin`.
    #[inline(always)]
    fn charge(&self, first: usize, by_bin: &[f64], costs: &mut [f64], toll: impl Fn(f64) -> f64) {
        let (place, entries) = (first.wrapping_add_signed(self.shift), &by_bin[self.bin(first)..]);
        if self.width == 1 {
            let entries = &entries[..costs.len()];
            return costs.iter_mut().zip(entries).for_each(|(cost, &entry)| *cost += toll(entry));
        }
        let (first_bin, later_bins) = costs.split_at_mut(costs.len().min(self.width - place % self.width));
        for (costs, &entry) in [first_bin].into_iter().chain(later_bins.chunks_mut(self.width)).zip(entries) {
            costs.iter_mut().for_each(|cost| *cost += toll(entry));
        }
    }
}

impl Point {
    pub(crate) fn period(self, timing: &Timing) -> i64 {
        if self.is_end { timing.end() } else { timing.start() }
    }
}
