//! Branching on the relaxation, to close what is left of a gap.
//!
//! A branch puts one step of one block at or below a node, or above it. That divides timings as well
//! as options, and pricing sees it as a narrower domain. The search plunges into the likelier side and
//! then takes up the open branch with the lowest bound.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::sync::Arc;

use super::master::Column;
use super::node::{Node, Workshop};
use super::pricing::Bound;
use crate::budget::Budget;
use crate::strategy::NO_SOLUTION;

/// About how many columns may be kept in the snapshots that open branches start from.
const SNAPSHOT_COLUMNS: usize = 100_000;

#[derive(Clone, Copy, Debug)]
struct Decision {
    block: usize,
    step: usize,
    nodes: (i64, i64),
}

/// A way to rebuild a node: an ancestor, and the decisions taken since.
#[derive(Clone)]
struct Branch {
    bound: Bound,
    ancestor: Arc<Snapshot>,
    decisions: Vec<Decision>,
}

struct Snapshot {
    node: Node,
    /// Shared by all snapshots of a tree, which counts them.
    _census: Arc<()>,
}

impl PartialEq for Branch {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Branch {}

impl PartialOrd for Branch {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Branch {
    /// The lowest bound ranks highest.
    fn cmp(&self, other: &Self) -> Ordering {
        other.bound.0.total_cmp(&self.bound.0)
    }
}

pub(super) struct Tree {
    open: BinaryHeap<Branch>,
    current: Option<(Node, Branch)>,
    /// The lowest bound of a branch that could be neither closed nor divided.
    unresolved: i64,
    census: Arc<()>,
    pub(super) nodes: u64,
}

impl Tree {
    pub(super) fn new(root: Node) -> Self {
        let census = Arc::new(());
        let bound = root.bound;
        let ancestor = Arc::new(Snapshot { node: root, _census: Arc::clone(&census) });
        let open = BinaryHeap::from([Branch { bound, ancestor, decisions: Vec::new() }]);
        Self { open, current: None, unresolved: NO_SOLUTION, census, nodes: 0 }
    }

    /// No solution that is better than `to_beat` ever was costs less than this.
    pub(super) fn bound(&self) -> i64 {
        let bounds = self
            .open
            .peek()
            .map(|branch| branch.bound)
            .into_iter()
            .chain(self.current.as_ref().map(|(node, _)| node.bound));
        bounds.map(Bound::whole).fold(self.unresolved, i64::min)
    }

    pub(super) fn is_finished(&self) -> bool {
        self.open.is_empty() && self.current.is_none()
    }

    /// Does one round. Before a node is divided, `round_off` may make a solution of it and return the
    /// objective that is then to be beaten.
    pub(super) fn advance(
        &mut self,
        to_beat: i64,
        workshop: &mut Workshop,
        budget: &mut Budget,
        round_off: impl FnOnce(&Node, &mut Workshop, &mut Budget) -> i64,
    ) {
        let Some((mut node, mut branch)) = self.current.take().or_else(|| self.reopen(to_beat, budget))
        else {
            return;
        };
        node.round(workshop, budget);
        if node.bound.whole() >= to_beat {
            return;
        }
        let may_yet_close = node.master.estimate().0 > (to_beat - 1) as f64;
        let patience = tune!("PATIENCE", 20.0) as u32 * if may_yet_close { 3 } else { 1 };
        if !node.has_converged(if may_yet_close { 1e-4 } else { tune!("NODETOL", 0.05) }, patience) {
            self.current = Some((node, branch));
            return;
        }
        let to_beat = round_off(&node, workshop, budget);
        if node.bound.whole() >= to_beat {
            return;
        }
        let Some([likelier, other]) = choose_division(&node) else {
            if node.rounds < 50 * patience {
                self.current = Some((node, branch));
            } else {
                self.unresolved = self.unresolved.min(node.bound.whole());
            }
            return;
        };
        if tune!("TRACE", 0.0) > 1.0 {
            eprintln!(
                "n={} node {} rounds {} bound {:.2} ub {} {:?}",
                node.scopes.len(),
                self.nodes,
                node.rounds,
                node.bound.0,
                to_beat,
                likelier
            );
        }
        node.prune(to_beat - 1, workshop);
        self.nodes += 1;
        branch.bound = node.bound;
        if Arc::strong_count(&self.census) * node.size() < SNAPSHOT_COLUMNS {
            budget.spend(10 * node.size() as u64);
            branch.ancestor = Arc::new(Snapshot { node: node.clone(), _census: Arc::clone(&self.census) });
            branch.decisions.clear();
        }
        let mut sibling = branch.clone();
        sibling.decisions.push(other);
        self.open.push(sibling);
        branch.decisions.push(likelier);
        node.confine(likelier.block, likelier.step, likelier.nodes);
        self.current = Some((node, branch));
    }

    fn reopen(&mut self, to_beat: i64, budget: &mut Budget) -> Option<(Node, Branch)> {
        let branch = std::iter::from_fn(|| self.open.pop()).find(|branch| branch.bound.whole() < to_beat)?;
        let mut node = branch.ancestor.node.clone();
        budget.spend(10 * node.size() as u64);
        node.bound = branch.bound;
        branch
            .decisions
            .iter()
            .for_each(|decision| node.confine(decision.block, decision.step, decision.nodes));
        Some((node, branch))
    }
}

/// The division that separates most weight and cost, with the heavier side first.
fn choose_division(node: &Node) -> Option<[Decision; 2]> {
    let mut best = (0.0, None);
    let mut visits: Vec<(u32, f64, f64)> = Vec::new();
    for block in node.free_blocks().filter(|&block| node.mix(block).nth(1).is_some()) {
        let graph = &node.master.view.blocks[block].path.graph;
        for step in 0..graph.steps() {
            let stake = |column: &Column| {
                let own = graph.option_cost(step, column.route.nodes[step] as usize % graph.options());
                column.cost * tune!("WHOLE", 0.2)
                    + (own.unwrap_or(0) + graph.timings()[column.route.timing].cost) as f64
            };
            visits.clear();
            visits.extend(
                node.mix(block).map(|column| (column.route.nodes[step], column.weight, stake(column))),
            );
            visits.sort_unstable_by_key(|&(node, ..)| node);
            let total: f64 = visits.iter().map(|&(_, weight, stake)| weight * stake).sum();
            let (mut below, mut stake_below) = (0.0, 0.0);
            for pair in visits.windows(2) {
                let [(low, weight, stake), (high, ..)] = [pair[0], pair[1]];
                (below, stake_below) = (below + weight, stake_below + weight * stake);
                let spread = (stake_below / below - (total - stake_below) / (1.0 - below).max(1e-9)).abs();
                let score = below * (1.0 - below) * (tune!("EPS", 0.3) + spread);
                if low < high && score > best.0 {
                    let options = graph.options() as u32;
                    let cut = i64::from(if low / options < high / options {
                        (low / options + 1) * options - 1
                    } else {
                        (low + high) / 2
                    });
                    let sides =
                        [(i64::MIN, cut), (cut + 1, i64::MAX)].map(|nodes| Decision { block, step, nodes });
                    best = (score, Some(if below >= 0.5 { sides } else { [sides[1], sides[0]] }));
                }
            }
        }
    }
    best.1
}
