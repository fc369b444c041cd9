//! The relaxation of one branch of the search, solved round by round.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::division::Decision;
use super::master::{Column, Master, NEGLIGIBLE};
use super::pricing::{Bound, Pricer, Scope};
use super::separation::Separator;
use crate::base::budget::Budget;
use crate::graph::Route;
use crate::strategy::Random;
use crate::views::blocks::{Blocks, Order, Point};

/// The number of sweeps in a round, which makes them take about as long as its pricing.
const SWEEPS: usize = 8;

/// What all nodes share.
pub(super) struct Workshop {
    pub(super) pricer: Pricer,
    separator: Separator,
    pub(super) random: Random,
}

impl Workshop {
    pub(super) fn new(view: &Blocks, random: Random) -> Self {
        Self { pricer: Pricer::new(view), separator: Separator::default(), random }
    }
}

/// When to stop solving a node: at this [`Node::error`], or after this many rounds.
#[derive(Clone, Copy)]
pub(super) struct Precision {
    pub(super) error: f64,
    pub(super) rounds: u32,
}

#[derive(Clone)]
pub(super) struct Node {
    pub(super) master: Master,
    /// By block.
    pub(super) scopes: Vec<Scope>,
    /// The best so far.
    pub(super) bound: Bound,
    /// The bound at the latest prices.
    latest: Bound,
    /// What the bound seems to be heading for.
    pub(super) estimate: f64,
    /// Since the last decision.
    pub(super) rounds: u32,
    /// Whether the last look for broken rows found none.
    has_all_rows: bool,
    /// How far the last round was from consistent, in items.
    error: f64,
}

impl Node {
    pub(super) const ROOT_PRECISION: Precision = Precision { error: 0.01, rounds: 200 };

    pub(super) fn root(view: Arc<Blocks>) -> Self {
        let scopes = view.blocks.iter().map(Scope::whole).collect();
        let unknown = Bound(f64::NEG_INFINITY);
        Self {
            master: Master::new(view),
            scopes,
            bound: unknown,
            latest: unknown,
            estimate: f64::INFINITY,
            rounds: 0,
            has_all_rows: false,
            error: f64::INFINITY,
        }
    }

    /// Gives a root the routes of a solution, one for each block.
    pub(super) fn offer(&mut self, routes: &[Route]) {
        routes.iter().enumerate().for_each(|(block, route)| self.master.add_column(block, route));
    }

    /// Looks for broken rows, adjusts the prices, and asks the blocks for better routes.
    pub(super) fn round(&mut self, workshop: &mut Workshop, budget: &mut Budget) {
        if self.rounds > 0 && self.rounds.is_multiple_of(2) {
            self.master.age();
            self.add_broken_rows(workshop);
        }
        self.reprice(workshop, budget);
    }

    /// A round on the rows that the master has. Returns how far it was from consistent, in items.
    pub(super) fn reprice(&mut self, workshop: &mut Workshop, budget: &mut Budget) -> f64 {
        if self.free_blocks().all(|block| !self.master.columns[block].is_empty()) {
            (0..SWEEPS).for_each(|_| self.master.sweep());
        }
        self.latest = workshop.pricer.price(&mut self.master, &self.scopes, &mut workshop.random);
        self.bound = Bound(self.bound.0.max(self.latest.0));
        self.estimate = self.master.estimate();

        let (duals, regret) = (&mut self.master.duals, (self.estimate - self.latest.0).abs());
        self.error = duals.largest_excess().max(regret / (10.0 * duals.stiffness.sqrt()));
        if self.rounds > 0 {
            duals.balance(regret);
        }
        self.rounds += 1;
        budget.spend(50 + std::mem::take(&mut self.master.work));
        self.error
    }

    /// Tells whether there were any.
    pub(super) fn add_broken_rows(&mut self, workshop: &mut Workshop) -> bool {
        // Cuts made for a mix that is still far off would only be ballast.
        let prices = (self.error < 1.0).then_some(&workshop.pricer.prices);
        let has_added = workshop.separator.separate(&mut self.master, prices) > 0;
        self.has_all_rows = !has_added && prices.is_some();
        has_added
    }

    /// Whether more rounds would change little.
    pub(super) fn has_converged(&self, precision: Precision) -> bool {
        self.rounds >= precision.rounds || (self.error < precision.error && self.has_all_rows)
    }

    pub(super) fn free_blocks(&self) -> impl Iterator<Item = usize> {
        (0..self.scopes.len()).filter(|&block| !self.scopes[block].is_fixed)
    }

    pub(super) fn decide(&mut self, Decision { block, step, nodes: (min, max) }: Decision) {
        let scope = &mut self.scopes[block];
        let range = &mut scope.ranges[step];
        *range = (range.0.max(min), range.1.min(max));
        let graph = &self.master.view.blocks[block].path.graph;
        for (is_open, timing) in
            scope.is_open.iter_mut().zip(graph.timings()).filter(|(is_open, _)| **is_open)
        {
            *is_open = graph.meets(timing, &scope.ranges);
        }
        self.narrowed(block);
    }

    /// Gives a block its route for good. The route must fit beside those fixed before.
    pub(super) fn fix(&mut self, block: usize, route: &Route) {
        self.master.fix(block, route);
        self.scopes[block].is_fixed = true;
        self.keep_timing(block, route.timing);
    }

    /// Closes all other timings of a block, if this one is open.
    pub(super) fn keep_timing(&mut self, block: usize, timing: usize) {
        let is_open = &mut self.scopes[block].is_open;
        if is_open[timing] {
            is_open.fill(false);
            is_open[timing] = true;
            self.narrowed(block);
        }
    }

    pub(super) fn copy(&self, budget: &mut Budget) -> Self {
        budget.spend(10 * self.size() as u64);
        self.clone()
    }

    /// A measure of the memory that the node holds, in columns.
    pub(super) fn size(&self) -> usize {
        self.master.columns.iter().map(|columns| 2 + columns.len()).sum::<usize>()
            + self.master.room.len() / 8
    }

    /// Drops the routes for which the fixed blocks have left no room.
    pub(super) fn drop_unfitting_columns(&mut self) {
        let (view, room) = (Arc::clone(&self.master.view), self.master.room.clone());
        for (index, block) in view.blocks.iter().enumerate() {
            self.master.retain_columns(index, |column| {
                block.bins(&column.route).all(|(demand, bin)| demand.size <= room[bin])
            });
        }
    }

    /// Passes a block's narrower scope on along its orders, and drops the columns that fall outside.
    fn narrowed(&mut self, block: usize) {
        (self.rounds, self.has_all_rows) = (0, false);
        let view = Arc::clone(&self.master.view);
        let mut pending = vec![block];
        while let Some(block) = pending.pop() {
            let scope = &self.scopes[block];
            self.master.retain_columns(block, |column| scope.admits(&column.route));
            for &order in &view.blocks[block].orders {
                let Order { before, after, lag } = view.orders[order];
                let earliest = self.periods(before).min().map_or(i64::MAX, |period| period + lag);
                let latest = self.periods(after).max().map_or(i64::MIN, |period| period - lag);
                pending.extend(self.keep_periods(after, earliest..=i64::MAX).then_some(after.block));
                pending.extend(self.keep_periods(before, i64::MIN..=latest).then_some(before.block));
            }
        }
    }

    /// The periods that a start or end can still be in.
    pub(super) fn periods(&self, point: Point) -> impl Iterator<Item = i64> + Clone {
        let timings = self.master.view.blocks[point.block].path.graph.timings().iter();
        timings
            .zip(&self.scopes[point.block].is_open)
            .filter(|(_, is_open)| **is_open)
            .map(move |(timing, _)| point.period(timing))
    }

    /// Tells whether that closed any timing.
    fn keep_periods(&mut self, point: Point, periods: RangeInclusive<i64>) -> bool {
        let timings = self.master.view.blocks[point.block].path.graph.timings().iter();
        let outside = timings
            .zip(&mut self.scopes[point.block].is_open)
            .filter(|(timing, _)| !periods.contains(&point.period(timing)));
        outside.fold(false, |closed_any, (_, is_open)| std::mem::take(is_open) | closed_any)
    }

    /// Closes the timings that no solution of cost `limit` or less can have. A round must come just before.
    pub(super) fn prune(&mut self, limit: i64, workshop: &mut Workshop, budget: &mut Budget) {
        let slack = limit as f64 - self.latest.0;
        let hopeless = self
            .free_blocks()
            .map(|block| (block, workshop.pricer.hopeless_timings(block, &self.master, &self.scopes, slack)));
        let hopeless: Vec<_> = hopeless.filter(|(_, timings)| !timings.is_empty()).collect();
        budget.spend(workshop.pricer.take_work());
        for (block, timings) in hopeless {
            timings.into_iter().for_each(|timing| self.scopes[block].is_open[timing] = false);
            self.narrowed(block);
        }
    }

    /// Each block with its heaviest route and that route's weight, the most decided blocks first.
    pub(super) fn favourites(&self) -> Vec<(usize, &Route, f64)> {
        let heaviest = self.master.columns.iter().enumerate().filter_map(|(block, columns)| {
            let column = columns.iter().max_by(|a, b| a.weight.total_cmp(&b.weight))?;
            Some((block, &column.route, column.weight))
        });
        let mut favourites: Vec<_> = heaviest.collect();
        favourites.sort_by(|a, b| b.2.total_cmp(&a.2));
        favourites
    }

    /// The routes of a block that have weight.
    pub(super) fn mix(&self, block: usize) -> impl Iterator<Item = &Column> + Clone {
        self.master.columns[block].iter().filter(|column| column.weight > NEGLIGIBLE)
    }
}
