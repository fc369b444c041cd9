//! Where to divide a node whose blocks are spread over several routes.

use hashbrown::HashMap;

use super::master::Column;
use super::node::Node;

/// How much a route's whole cost counts at each step, beside what that step and its timing cost.
const WHOLE_ROUTE: f64 = 0.2;

/// What dividing is worth where both sides cost the same.
const EVEN_SPLIT: f64 = 0.3;

/// Confines one step of one block to a range of nodes. That divides timings as well as options.
#[derive(Clone, Copy, Debug)]
pub(super) struct Decision {
    pub(super) block: usize,
    pub(super) step: usize,
    pub(super) nodes: (i64, i64),
}

/// Where one route of a block is at one step.
#[derive(Clone, Copy)]
struct Visit {
    node: u32,
    weight: f64,
    stake: f64,
}

/// What decisions on each step of each block have achieved (pseudo-costs).
#[derive(Default)]
pub(super) struct Experience(HashMap<(usize, usize), (f64, f64)>);

impl Experience {
    /// Notes the share of its parent's gap that a decision has closed.
    pub(super) fn record(&mut self, decision: Decision, closed: f64) {
        let (total, count) = self.0.entry((decision.block, decision.step)).or_default();
        (*total, *count) = (*total + closed, *count + 1.0);
    }

    /// Starts as if one decision had closed half a gap, so that untried steps get their turn.
    fn promise(&self, block: usize, step: usize) -> f64 {
        let (total, count) = self.0.get(&(block, step)).copied().unwrap_or_default();
        ((total + 0.5) / (count + 1.0)).powi(2)
    }
}

/// The division that separates most weight and cost, with the heavier side first.
pub(super) fn choose(node: &Node, experience: &Experience) -> Option<[Decision; 2]> {
    let mut best = (0.0, None);
    let mut visits = Vec::new();
    for block in node.free_blocks().filter(|&block| node.mix(block).nth(1).is_some()) {
        let graph = &node.master.view.blocks[block].path.graph;
        let options = graph.options() as u32;
        for step in 0..graph.steps() {
            let visit = |Column { route, cost, weight, .. }: &Column| {
                let own = graph.node_cost(step, route.nodes[step] as usize).unwrap_or(0);
                let stake = WHOLE_ROUTE * cost + (own + graph.timings()[route.timing].cost) as f64;
                Visit { node: route.nodes[step], weight: *weight, stake }
            };
            visits.clear();
            visits.extend(node.mix(block).map(visit));
            visits.sort_unstable_by_key(|visit| visit.node);
            let promise = experience.promise(block, step);
            if let Some(split) = best_split(&visits).filter(|split| promise * split.score > best.0) {
                let Split { low, high, .. } = split;
                let last = if low / options < high / options {
                    (low / options + 1) * options - 1
                } else {
                    low.midpoint(high)
                };
                let [below, above] = [(i64::MIN, last.into()), (i64::from(last) + 1, i64::MAX)]
                    .map(|nodes| Decision { block, step, nodes });
                best = (
                    promise * split.score,
                    Some(if split.weight_below >= 0.5 { [below, above] } else { [above, below] }),
                );
            }
        }
    }
    best.1
}

/// A gap between two visited nodes.
#[derive(Clone, Copy)]
struct Split {
    low: u32,
    high: u32,
    weight_below: f64,
    score: f64,
}

fn best_split(visits: &[Visit]) -> Option<Split> {
    let total: f64 = visits.iter().map(|visit| visit.weight * visit.stake).sum();
    let (mut weight, mut stake) = (0.0, 0.0);
    let splits = visits.windows(2).map(|pair| {
        (weight, stake) = (weight + pair[0].weight, stake + pair[0].weight * pair[0].stake);
        let above = (1.0 - weight).max(f64::EPSILON);
        let score = weight * above * (EVEN_SPLIT + (stake / weight - (total - stake) / above).abs());
        Split { low: pair[0].node, high: pair[1].node, weight_below: weight, score }
    });
    splits.filter(|split| split.low < split.high).max_by(|a, b| a.score.total_cmp(&b.score))
}
