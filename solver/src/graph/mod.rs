//! The layered graph of a costed path, and the search for its cheapest route.
//!
//! One search serves the path propagator, the priced relaxation and replanning. They differ only in
//! the [`Tolls`] that they add to the graph's own costs.
//!
//! Costs are `f64`, because vector units add and compare those best and infinity forbids for free.
//! Without fractional tolls every sum is a whole number far below 2^53, and so exact.

mod layers;
mod matrix;
mod search;
mod tiers;
mod visits;

use std::ops::RangeInclusive;
use std::sync::Arc;

pub(crate) use matrix::Matrix;
pub(crate) use search::{Router, Tolls, forbid_outside};
pub(crate) use visits::Visits;

pub(crate) const FORBIDDEN: f64 = f64::INFINITY;

/// Rows of costs are padded to a multiple of this. Tolls are asked for the padding too.
pub(crate) const LANES: usize = 8;

pub(crate) fn as_cost(cost: Option<i64>) -> f64 {
    cost.map_or(FORBIDDEN, |cost| cost as f64)
}

fn from_cost(cost: f64) -> Option<i64> {
    cost.is_finite().then_some(cost as i64)
}

/// Unlike `f64::min`, which must look for NaN, this is one instruction.
#[inline(always)]
fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// One way to spread a route's steps over periods.
#[derive(Clone, Debug)]
pub(crate) struct Timing {
    pub(crate) cost: i64,
    pub(crate) periods: Box<[u32]>,
}

impl Timing {
    pub(crate) fn start(&self) -> i64 {
        self.periods[0].into()
    }

    pub(crate) fn end(&self) -> i64 {
        self.periods[self.periods.len() - 1].into()
    }
}

/// A way through a graph.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Route {
    pub(crate) timing: usize,
    /// By step.
    pub(crate) nodes: Vec<u32>,
}

/// What a graph's steps cost inside one band of the matrix.
#[derive(Debug)]
struct Track {
    band: usize,
    /// The rows of option costs, padded.
    rows: Vec<f64>,
    /// By step: the least that the later steps can add.
    remaining: Vec<f64>,
    /// The least that a route in this band can cost, apart from its timing.
    floor: f64,
}

#[derive(Debug)]
pub(crate) struct Graph {
    matrix: Arc<Matrix>,
    visits: Visits,
    /// Cheapest first, and all different.
    timings: Vec<Timing>,
    /// Those that can hold a route, cheapest first.
    tracks: Vec<Track>,
}

impl Graph {
    pub(crate) fn new(matrix: Arc<Matrix>, visits: Visits, mut timings: Vec<Timing>) -> Self {
        timings.sort_by(|a, b| (&a.periods, a.cost).cmp(&(&b.periods, b.cost)));
        timings.dedup_by(|later, kept| later.periods == kept.periods);
        timings.sort_by_key(|timing| timing.cost);
        let mut graph = Self { matrix, visits, timings, tracks: Vec::new() };
        let tracks = (0..graph.matrix.bands.len()).map(|band| graph.track(band));
        graph.tracks = tracks.filter(|track| track.floor < FORBIDDEN).collect();
        graph.tracks.sort_by(|a, b| a.floor.total_cmp(&b.floor));
        graph
    }

    fn track(&self, index: usize) -> Track {
        let band = &self.matrix.bands[index];
        let (mut rows, mut least) = (Vec::new(), Vec::new());
        for costs in self.visits.rows.iter().map(|row| &row[band.options.clone()]) {
            rows.extend(costs);
            rows.resize(rows.len().next_multiple_of(band.width), FORBIDDEN);
            least.push(costs.iter().copied().fold(FORBIDDEN, f64::min));
        }
        let mut remaining = vec![0.0; self.steps()];
        for step in (1..self.steps()).rev() {
            remaining[step - 1] = remaining[step] + band.cheapest + self.visits.least(step, &least);
        }
        Track { band: index, rows, floor: self.visits.least(0, &least) + remaining[0], remaining }
    }

    /// The node of a band's first option, in the period of `step`.
    #[inline(always)]
    fn first_node(&self, band: &matrix::Band, timing: &Timing, step: usize) -> usize {
        timing.periods[step] as usize * self.options() + band.options.start
    }

    pub(crate) fn steps(&self) -> usize {
        self.visits.steps()
    }

    /// The number of options in a period.
    pub(crate) fn options(&self) -> usize {
        self.matrix.options()
    }

    pub(crate) fn timings(&self) -> &[Timing] {
        &self.timings
    }

    /// Whether no move between options costs anything.
    pub(crate) fn moves_freely(&self) -> bool {
        self.matrix.range == (0.0, 0.0)
    }

    /// Whether a route's cost depends on its timing alone.
    pub(crate) fn is_indifferent(&self) -> bool {
        let is_flat = |row: &Vec<f64>| row.iter().all(|&cost| cost == row[0] && cost < FORBIDDEN);
        let can_move_anywhere = matches!(&self.matrix.bands[..], [only] if only.dearest < FORBIDDEN);
        can_move_anywhere && self.moves_freely() && self.visits.rows.iter().all(is_flat)
    }

    /// Whether every timing gives each step a later period than the one before.
    pub(crate) fn is_spread_out(&self) -> bool {
        self.timings.iter().all(|timing| timing.periods.is_sorted_by(|a, b| a < b))
    }

    /// Whether the timing gives each step a period that has a node within that step's range.
    pub(crate) fn meets(&self, timing: &Timing, ranges: &[(i64, i64)]) -> bool {
        let options = self.options() as i64;
        let firsts = timing.periods.iter().map(|&period| i64::from(period) * options);
        firsts.zip(ranges).all(|(first, &(min, max))| min.max(first) <= max.min(first + options - 1))
    }

    /// The options that some step may take.
    pub(crate) fn usable_options(&self) -> impl Iterator<Item = usize> {
        (0..self.options()).filter(|&option| self.visits.rows.iter().any(|row| row[option] < FORBIDDEN))
    }

    pub(crate) fn node_cost(&self, step: usize, node: usize) -> Option<i64> {
        let row = self.visits.row(step, (node / self.options()) as u32);
        from_cost(self.visits.rows[row][node % self.options()])
    }

    /// Whether two steps pay the same at every node.
    pub(crate) fn cost_alike(&self, a: usize, b: usize) -> bool {
        self.visits.are_alike(a, b)
    }

    pub(crate) fn transition_cost(&self, from: usize, to: usize) -> Option<i64> {
        from_cost(self.matrix.cost(from, to))
    }

    /// The cost of a route without tolls, or `None` if it does something forbidden.
    pub(crate) fn cost(&self, route: &Route) -> Option<i64> {
        let timing = &self.timings[route.timing];
        let (mut total, mut previous) = (timing.cost as f64, None);
        for (step, (&node, &period)) in route.nodes.iter().zip(&timing.periods).enumerate() {
            let option = node as usize - period as usize * self.options();
            total += self.visits.rows[self.visits.row(step, period)][option];
            total += previous.replace(option).map_or(0.0, |previous| self.matrix.cost(previous, option));
        }
        from_cost(total)
    }

    /// The route through `nodes`, one for each step, if there is one.
    pub(crate) fn route(&self, nodes: impl IntoIterator<Item = i64>) -> Option<Route> {
        let nodes: Vec<u32> =
            nodes.into_iter().map(|node| u32::try_from(node).ok()).collect::<Option<_>>()?;
        let periods: Box<[u32]> = nodes.iter().map(|node| node / self.options() as u32).collect();
        let timing = self.timings.iter().position(|timing| timing.periods == periods)?;
        Some(Route { timing, nodes }).filter(|route| self.cost(route).is_some())
    }

    pub(crate) fn period_range(&self, step: usize) -> RangeInclusive<i64> {
        let periods = self.timings.iter().map(|timing| i64::from(timing.periods[step]));
        periods.clone().min().unwrap_or(0)..=periods.max().unwrap_or(0)
    }

    pub(crate) fn node_range(&self, step: usize) -> RangeInclusive<i64> {
        let (periods, options) = (self.period_range(step), self.options() as i64);
        periods.start() * options..=(periods.end() + 1) * options - 1
    }

    /// A range that holds the cost of every route.
    pub(crate) fn cost_range(&self) -> RangeInclusive<i64> {
        let (Some(cheapest), Some(dearest), Some(track)) =
            (self.timings.first(), self.timings.last(), self.tracks.first())
        else {
            return 0..=0;
        };
        let most = self.sum_of_largest(|cost| cost) + (self.steps() - 1) as f64 * self.matrix.range.1;
        cheapest.cost + track.floor as i64..=dearest.cost + most as i64
    }

    /// The most that the absolute costs along any route add up to.
    pub(crate) fn magnitude(&self) -> f64 {
        let timing = self.timings.iter().map(|timing| timing.cost.abs()).max().unwrap_or(0);
        let transition = self.matrix.range.1.max(-self.matrix.range.0);
        timing as f64 + self.sum_of_largest(f64::abs) + (self.steps() - 1) as f64 * transition
    }

    /// Adds up, over the steps, the largest `measure` of an allowed option's cost, or zero if higher.
    fn sum_of_largest(&self, measure: fn(f64) -> f64) -> f64 {
        let largest =
            |row: &Vec<f64>| row.iter().filter(|c| c.is_finite()).fold(0.0, |m, &c| measure(c).max(m));
        let negated: Vec<f64> = self.visits.rows.iter().map(|row| -largest(row)).collect();
        (0..self.steps()).map(|step| -self.visits.least(step, &negated)).sum()
    }
}
