//! The relaxation of one branch of the search, solved round by round.

use std::sync::Arc;

use super::master::{Master, NEGLIGIBLE};
use super::pricing::{Bound, Pricer, Scope};
use super::separation::Separator;
use crate::blocks::Blocks;
use crate::budget::Budget;
use crate::graph::Route;
use crate::strategy::Random;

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

#[derive(Clone)]
pub(super) struct Node {
    pub(super) master: Master,
    /// By block.
    pub(super) scopes: Vec<Scope>,
    /// The best so far.
    pub(super) bound: Bound,
    /// The bound at the latest prices.
    pub(super) latest: Bound,
    pub(super) rounds: u32,
    pub(super) new_rows: usize,
}

impl Node {
    pub(super) fn root(view: Arc<Blocks>) -> Self {
        let scopes = view.blocks.iter().map(Scope::whole).collect();
        let unknown = Bound(f64::NEG_INFINITY);
        Self { master: Master::new(view), scopes, bound: unknown, latest: unknown, rounds: 0, new_rows: 0 }
    }

    pub(super) fn offer(&mut self, routes: &[Route]) {
        for (block, route) in
            routes.iter().enumerate().filter(|&(block, route)| self.scopes[block].admits(route))
        {
            self.master.add_column(block, route);
        }
    }

    /// Looks for broken rows, adjusts the prices, and asks the blocks for better routes.
    pub(super) fn round(&mut self, workshop: &mut Workshop, budget: &mut Budget) {
        if self.rounds % tune!("SEPEVERY", 2.0) as u32 == 1 {
            self.master.age();
            self.new_rows =
                workshop.separator.separate(&mut self.master, tune!("TOL", 0.02), tune!("COVERS", 1.0) > 0.0);
        }
        if self.master.columns.iter().all(|columns| !columns.is_empty()) {
            (0..tune!("SWEEPS", 8.0) as usize).for_each(|_| self.master.sweep());
        }
        self.latest = workshop.pricer.price(&mut self.master, &self.scopes, &mut workshop.random);
        self.bound = Bound(self.bound.0.max(self.latest.0));
        self.rounds += 1;
        budget.spend(std::mem::take(&mut self.master.work));
    }

    /// Confines one step of a block to the nodes `min..=max`.
    pub(super) fn confine(&mut self, block: usize, step: usize, (min, max): (i64, i64)) {
        let scope = &mut self.scopes[block];
        let range = &mut scope.ranges[step];
        *range = (range.0.max(min), range.1.min(max));
        let graph = &self.master.view.blocks[block].path.graph;
        for (is_open, timing) in
            scope.is_open.iter_mut().zip(graph.timings()).filter(|(is_open, _)| **is_open)
        {
            *is_open = graph.meets(timing, &scope.ranges);
        }
        self.master.retain_columns(block, |column| scope.admits(&column.route));
        self.rounds = 0;
    }

    pub(super) fn fix(&mut self, block: usize, route: &Route) {
        let scope = &mut self.scopes[block];
        scope.ranges = route.nodes.iter().map(|&node| (node.into(), node.into())).collect();
        scope.is_open.iter_mut().enumerate().for_each(|(timing, is_open)| *is_open = timing == route.timing);
        self.master.retain_columns(block, |column| column.route == *route);
        self.rounds = 0;
    }

    /// Closes the timings that no solution of cost `limit` or less can have.
    pub(super) fn prune(&mut self, limit: i64, workshop: &mut Workshop) {
        let slack = limit as f64 - self.latest.0;
        let hopeless: Vec<_> = (0..self.scopes.len())
            .map(|block| workshop.pricer.hopeless_timings(block, &self.master, &self.scopes, slack))
            .collect();
        for (block, timings) in hopeless.into_iter().enumerate().filter(|(_, timings)| !timings.is_empty()) {
            let scope = &mut self.scopes[block];
            timings.into_iter().for_each(|timing| scope.is_open[timing] = false);
            self.master.retain_columns(block, |column| scope.is_open[column.route.timing]);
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
    pub(super) fn mix(&self, block: usize) -> impl Iterator<Item = &super::master::Column> + Clone {
        self.master.columns[block].iter().filter(|column| column.weight > NEGLIGIBLE)
    }
}
