//! The inner loop of the search for routes, compiled for each vector unit and each common width.

use multiversion::multiversion;

use super::{FORBIDDEN, Graph, LANES, Timing, Tolls, Track, lesser};

/// The costs of the cheapest ways to each node of one timing and band.
#[derive(Default)]
pub(super) struct Table {
    /// By step and option.
    pub(super) costs: Vec<f64>,
    /// By step.
    pub(super) least: Vec<f64>,
}

/// One pass through a graph, with one timing and in one band.
pub(super) struct Pass<'a, T> {
    pub(super) graph: &'a Graph,
    pub(super) track: &'a Track,
    pub(super) timing: &'a Timing,
    pub(super) tolls: &'a T,
    /// The pass gives up once no route can cost less than this, apart from its timing.
    pub(super) cutoff: f64,
}

impl<T: Tolls> Pass<'_, T> {
    /// Returns the cost of the cheapest route, or [`FORBIDDEN`], and the number of layers filled.
    pub(super) fn fill(&self, table: &mut Table) -> (f64, usize) {
        let (steps, width) = (self.graph.steps(), self.graph.matrix.bands[self.track.band].width);
        table.costs.resize(table.costs.len().max(steps * width), 0.0);
        table.least.resize(table.least.len().max(steps), 0.0);
        fill_vectorised(self, table, width)
    }

    /// Keeps a layer in registers, and takes every move without a branch.
    #[inline(always)]
    fn fill_narrow<const WIDTH: usize>(&self, table: &mut Table) -> (f64, usize) {
        let moves = self.graph.matrix.bands[self.track.band].onward.as_chunks::<WIDTH>().0;
        let layers = table.costs.as_chunks_mut::<WIDTH>().0;
        for step in 0..self.graph.steps() {
            let mut layer = [0.0; WIDTH];
            if step > 0 {
                let mut reached = [FORBIDDEN; WIDTH];
                for (&cost, moves) in layers[step - 1].iter().zip(moves) {
                    relax(&mut reached, cost, moves);
                }
                layer = reached;
            }
            if !self.finish_layer(step, &mut layer, &mut table.least) {
                return (FORBIDDEN, step + 1);
            }
            layers[step] = layer;
        }
        (table.least[self.graph.steps() - 1], self.graph.steps())
    }

    #[inline(always)]
    fn fill_wide(&self, table: &mut Table) -> (f64, usize) {
        let band = &self.graph.matrix.bands[self.track.band];
        let mut previous: &[f64] = &[];
        for (step, layer) in table.costs.chunks_exact_mut(band.width).take(self.graph.steps()).enumerate() {
            match (step.checked_sub(1).map(|before| table.least[before]), &band.tiers) {
                (None, _) => layer.fill(0.0),
                (Some(least), Some(tiers)) => tiers.spread(previous, least, band.options.len(), layer),
                (Some(least), None) => {
                    spread(previous, &band.onward, least + band.dearest - band.cheapest, layer);
                }
            }
            if !self.finish_layer(step, layer, &mut table.least) {
                return (FORBIDDEN, step + 1);
            }
            previous = layer;
        }
        (table.least[self.graph.steps() - 1], self.graph.steps())
    }

    /// Tells whether the pass is worth going on with.
    #[inline(always)]
    fn finish_layer(&self, step: usize, layer: &mut [f64], least: &mut [f64]) -> bool {
        enter(self.graph, self.track, self.timing, self.tolls, step, layer);
        least[step] = minimum(layer);
        least[step] + self.track.remaining[step] < self.cutoff
    }
}

#[multiversion(targets("x86_64+avx512f+avx512vl", "x86_64+avx2"))]
fn fill_vectorised<T: Tolls>(pass: &Pass<'_, T>, table: &mut Table, width: usize) -> (f64, usize) {
    match width {
        8 => pass.fill_narrow::<8>(table),
        16 => pass.fill_narrow::<16>(table),
        24 => pass.fill_narrow::<24>(table),
        32 => pass.fill_narrow::<32>(table),
        _ => pass.fill_wide(table),
    }
}

/// Adds what `step` pays at each option.
#[inline(always)]
pub(super) fn enter(
    graph: &Graph,
    track: &Track,
    timing: &Timing,
    tolls: &impl Tolls,
    step: usize,
    layer: &mut [f64],
) {
    let own = &track.rows[graph.visits.row(step, timing.periods[step]) * layer.len()..][..layer.len()];
    for (cost, own) in layer.iter_mut().zip(own) {
        *cost += own;
    }
    tolls.on_nodes(step, graph.first_node(&graph.matrix.bands[track.band], timing, step), layer);
}

/// `to[j] = min over i of from[i] + moves[i][j]`, where no `from[i]` above `useful` can matter.
#[inline(always)]
pub(super) fn spread(from: &[f64], moves: &[f64], useful: f64, to: &mut [f64]) {
    to.fill(FORBIDDEN);
    for (&cost, moves) in from.iter().zip(moves.chunks_exact(to.len())) {
        if cost <= useful && cost < FORBIDDEN {
            for (to, moves) in to.as_chunks_mut::<LANES>().0.iter_mut().zip(moves.as_chunks().0) {
                relax(to, cost, moves);
            }
        }
    }
}

#[inline(always)]
fn relax<const WIDTH: usize>(to: &mut [f64; WIDTH], cost: f64, moves: &[f64; WIDTH]) {
    for lane in 0..WIDTH {
        to[lane] = lesser(cost + moves[lane], to[lane]);
    }
}

#[inline(always)]
pub(super) fn minimum(costs: &[f64]) -> f64 {
    let mut lanes = [FORBIDDEN; LANES];
    costs.as_chunks().0.iter().for_each(|chunk| relax(&mut lanes, -0.0, chunk));
    let half: [f64; 4] = std::array::from_fn(|lane| lesser(lanes[lane], lanes[lane + 4]));
    lesser(lesser(half[0], half[2]), lesser(half[1], half[3]))
}
