//! Shortest routes, layer by layer.

use super::layers::{Pass, Table, enter, minimum, spread};
use super::{FORBIDDEN, Graph, Route, Timing, Track};

/// Costs on top of a graph's own. [`FORBIDDEN`] closes a timing or a node.
pub(crate) trait Tolls {
    /// The most by which a timing's toll can be negative.
    fn rebate(&self) -> f64 {
        0.0
    }

    fn on_timing(&self, index: usize, timing: &Timing) -> f64;

    /// Adds to `costs` what `step` pays, never less than zero, at the nodes from `first` on.
    ///
    /// Implementations are `#[inline(always)]`, to be compiled for the same vector unit as the search.
    fn on_nodes(&self, step: usize, first: usize, costs: &mut [f64]);
}

/// Closes those of the nodes from `first` on that lie outside `min..=max`.
#[inline(always)]
pub(crate) fn forbid_outside((min, max): (i64, i64), first: usize, costs: &mut [f64]) {
    let (first, count) = (first as i64, costs.len() as i64);
    if min > first || max < first + count - 1 {
        costs[..(min - first).clamp(0, count) as usize].fill(FORBIDDEN);
        costs[(max + 1 - first).clamp(0, count) as usize..].fill(FORBIDDEN);
    }
}

/// Finds cheapest routes, and keeps its buffers between searches.
#[derive(Default)]
pub(crate) struct Router {
    table: Table,
    /// The table of the best route so far.
    kept: Table,
    /// Chooses among equally cheap routes.
    tie_break: usize,
    work: u64,
}

impl Router {
    /// Changes which of equally cheap routes is found, so that blocks do not all flock to one.
    pub(crate) fn shuffle_ties(&mut self, random: &mut impl rand::Rng) {
        self.tie_break = random.next_u32() as usize;
    }

    /// The work done since the last call.
    pub(crate) fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.work)
    }

    /// Writes the cheapest route to `route` and returns its cost with tolls, if that is below `cutoff`.
    pub(crate) fn cheapest<T: Tolls>(
        &mut self,
        graph: &Graph,
        tolls: &T,
        mut cutoff: f64,
        route: &mut Route,
    ) -> Option<f64> {
        let floor = graph.tracks.first()?.floor - tolls.rebate();
        let mut best = None;
        for (index, timing) in graph.timings.iter().enumerate() {
            if timing.cost as f64 + floor >= cutoff {
                break;
            }
            let entry = timing.cost as f64 + tolls.on_timing(index, timing);
            for track in rotated(&graph.tracks, self.tie_break) {
                if entry + track.floor < cutoff {
                    let cost = entry + self.advance(graph, track, timing, tolls, cutoff - entry);
                    if cost < cutoff {
                        (cutoff, best) = (cost, Some((index, track)));
                        std::mem::swap(&mut self.table, &mut self.kept);
                    }
                }
            }
        }
        let (timing, track) = best?;
        self.trace(graph, track, timing, route);
        Some(cutoff)
    }

    /// Whether some route with this timing costs less than `cutoff`, with tolls.
    pub(crate) fn reaches(&mut self, graph: &Graph, tolls: &impl Tolls, index: usize, cutoff: f64) -> bool {
        let timing = &graph.timings[index];
        let cutoff = cutoff - timing.cost as f64 - tolls.on_timing(index, timing);
        let mut tracks = graph.tracks.iter().filter(|track| track.floor < cutoff);
        tracks.any(|track| self.advance(graph, track, timing, tolls, cutoff) < cutoff)
    }

    /// Calls `visit(step, node)` for each node on a route with this timing that costs less than `cutoff`.
    pub(crate) fn usable_nodes(
        &mut self,
        graph: &Graph,
        tolls: &impl Tolls,
        index: usize,
        cutoff: f64,
        mut visit: impl FnMut(usize, usize),
    ) {
        let timing = &graph.timings[index];
        let cutoff = cutoff - timing.cost as f64 - tolls.on_timing(index, timing);
        for track in graph.tracks.iter().filter(|track| track.floor < cutoff) {
            if self.advance(graph, track, timing, tolls, cutoff) >= cutoff {
                continue;
            }
            let band = &graph.matrix.bands[track.band];
            self.kept.costs.clear();
            self.kept.costs.resize(2 * band.width, 0.0);
            let (to_go, from_here) = self.kept.costs.split_at_mut(band.width);
            for step in (0..graph.steps()).rev() {
                let first = graph.first_node(band, timing, step);
                let through = self.table.costs[step * band.width..].iter().zip(&to_go[..band.options.len()]);
                for (option, _) in through.enumerate().filter(|&(_, (so_far, to_go))| so_far + to_go < cutoff)
                {
                    visit(step, first + option);
                }
                from_here.copy_from_slice(to_go);
                enter(graph, track, timing, tolls, step, from_here);
                match &band.tiers {
                    Some(tiers) => tiers.spread(from_here, minimum(from_here), band.options.len(), to_go),
                    None => spread(from_here, &band.backward, FORBIDDEN, to_go),
                }
            }
        }
    }

    /// Fills the table, and returns the least cost of its last layer, or gives up at `cutoff`.
    fn advance(
        &mut self,
        graph: &Graph,
        track: &Track,
        timing: &Timing,
        tolls: &impl Tolls,
        cutoff: f64,
    ) -> f64 {
        let pass = Pass { graph, track, timing, tolls, cutoff };
        let (cost, layers) = pass.fill(&mut self.table);
        self.work += (3 + layers * (1 + graph.matrix.bands[track.band].width / 6)) as u64;
        cost
    }

    /// Reads the cheapest route backwards from the kept table.
    fn trace(&self, graph: &Graph, track: &Track, timing: usize, route: &mut Route) {
        let band = &graph.matrix.bands[track.band];
        let (width, count) = (band.width, band.options.len());
        let layer = |step: usize| &self.kept.costs[step * width..][..count];
        let last = graph.steps() - 1;
        route.timing = timing;
        route.nodes.resize(graph.steps(), 0);
        let mut option = argmin(count, self.tie_break % count, |option| layer(last)[option]);
        for step in (0..=last).rev() {
            route.nodes[step] = (graph.first_node(band, &graph.timings[timing], step) + option) as u32;
            if step > 0 {
                let (before, moves) = (layer(step - 1), &band.backward[option * width..][..count]);
                if before[option] + moves[option] > self.kept.least[step - 1] + band.cheapest {
                    option = argmin(count, option, |from| before[from] + moves[from]);
                }
            }
        }
    }
}

fn rotated<T>(items: &[T], by: usize) -> impl Iterator<Item = &T> {
    let (front, back) = items.split_at(by / 64 % items.len());
    back.iter().chain(front)
}

/// The position of the least cost, `preferred` if that is one.
fn argmin(count: usize, preferred: usize, cost: impl Fn(usize) -> f64) -> usize {
    let (mut best, mut least) = (preferred, cost(preferred));
    for position in (preferred + 1..count).chain(0..preferred) {
        if cost(position) < least {
            (best, least) = (position, cost(position));
        }
    }
    best
}
