//! Branch and price, to close what is left of a gap.
//!
//! The search plunges into the likelier side of each division, and then takes up the open branch
//! with the lowest bound.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::division::{self, Decision, Experience};
use super::node::{Node, Precision, Workshop};
use super::pricing::Bound;
use crate::base::budget::Budget;
use crate::graph::Router;
use crate::strategy::NO_SOLUTION;
use crate::views::blocks::Plan;

/// The total [`Node::size`] of the snapshots that open branches start from: some tens of megabytes.
const SNAPSHOT_ALLOWANCE: usize = 100_000;

/// Enough to choose a division.
const ROUGH: Precision = Precision { error: 0.05, rounds: 20 };

/// For a node whose bound may yet reach the objective.
const FINE: Precision = Precision { error: 1e-4, rounds: 60 };

/// For a node that offers no division.
const FINAL: Precision = Precision { error: 1e-7, rounds: 300 };

/// A way to rebuild a node: an ancestor, and the decisions taken since.
#[derive(Clone)]
struct Branch {
    bound: Bound,
    /// The second field is shared by all of a tree's snapshots, and so counts them.
    ancestor: Arc<(Node, Arc<()>)>,
    decisions: Vec<Decision>,
}

pub(super) struct Tree {
    /// By bound, then youngest first.
    open: BTreeMap<(i64, std::cmp::Reverse<u64>), Branch>,
    current: Option<(Node, Branch)>,
    divisions: u64,
    experience: Experience,
    /// The lowest bound of a branch that could be neither closed nor divided. That happens where
    /// the blocks are not the whole model.
    unresolved: i64,
    snapshots: Arc<()>,
    /// The objective at which branches are closed. It may only fall.
    pub(super) to_beat: i64,
    /// The solution that last lowered it, until it is taken.
    pub(super) solution: Option<Vec<i64>>,
    plan: Plan,
    router: Router,
}

impl Tree {
    pub(super) fn new(root: Node) -> Self {
        let snapshots = Arc::new(());
        let ancestor = Arc::new((root.clone(), Arc::clone(&snapshots)));
        let branch = Branch { bound: root.bound, ancestor, decisions: Vec::new() };
        Self {
            open: BTreeMap::new(),
            divisions: 0,
            experience: Experience::default(),
            unresolved: NO_SOLUTION,
            snapshots,
            to_beat: NO_SOLUTION,
            solution: None,
            plan: Plan::empty(Arc::clone(&root.master.view)),
            router: Router::default(),
            current: Some((root, branch)),
        }
    }

    pub(super) fn bound(&self) -> i64 {
        let open = self.open.first_key_value().map(|(&(bound, _), _)| bound);
        let current = self.current.as_ref().map(|(node, _)| node.bound.whole());
        open.into_iter().chain(current).fold(self.unresolved.min(self.to_beat), i64::min)
    }

    pub(super) fn is_finished(&self) -> bool {
        self.open.is_empty() && self.current.is_none()
    }

    /// Does one round on the current node, and then perhaps closes or divides it.
    pub(super) fn advance(&mut self, workshop: &mut Workshop, budget: &mut Budget) {
        let Some((mut node, branch)) = self.current.take().or_else(|| self.reopen(budget)) else { return };
        node.round(workshop, budget);
        let may_yet_close = node.estimate > (self.to_beat - 1) as f64;
        let is_ripe = node.has_converged(if may_yet_close { FINE } else { ROUGH });
        if is_ripe && node.bound.whole() < self.to_beat {
            self.round_off(&node, workshop, budget);
        }
        let is_closed = node.bound.whole() >= self.to_beat;
        if let Some(&decision) = branch.decisions.last().filter(|_| is_closed || is_ripe) {
            let closed = (node.bound.0 - branch.bound.0) / (self.to_beat as f64 - branch.bound.0);
            self.experience.record(decision, if is_closed { 1.0 } else { closed });
        }
        if is_closed {
            return;
        }
        match is_ripe.then(|| division::choose(&node, &self.experience)).flatten() {
            Some(sides) => self.divide(node, branch, sides, workshop, budget),
            // The mix may have moved since rows were last looked for.
            None if is_ripe && node.has_converged(FINAL) && !node.add_broken_rows(workshop) => {
                self.unresolved = self.unresolved.min(node.bound.whole());
            }
            None => self.current = Some((node, branch)),
        }
    }

    /// Tries each block's favourite route, and the cheapest that fits where that does not.
    fn round_off(&mut self, node: &Node, workshop: &Workshop, budget: &mut Budget) {
        if !node.master.view.is_whole {
            return;
        }
        let mut left = node.favourites();
        let everyone = left.len() == node.scopes.len();
        self.plan.clear();
        left.retain(|&(block, route, _)| !self.plan.place(block, route));
        let guidance = Some((&workshop.pricer.prices, 0.5));
        let is_complete = everyone
            && left.iter().all(|&(block, ..)| self.plan.insert(block, i64::MAX, guidance, &mut self.router));
        budget.spend(40 * node.scopes.len() as u64 + self.router.take_work());
        if is_complete && self.plan.objective() < self.to_beat {
            (self.to_beat, self.solution) = (self.plan.objective(), Some(self.plan.values()));
        }
    }

    fn divide(
        &mut self,
        mut node: Node,
        mut branch: Branch,
        [likelier, other]: [Decision; 2],
        workshop: &mut Workshop,
        budget: &mut Budget,
    ) {
        node.prune(self.to_beat - 1, workshop, budget);
        branch.bound = node.bound;
        if Arc::strong_count(&self.snapshots) * node.size() < SNAPSHOT_ALLOWANCE {
            branch.ancestor = Arc::new((node.copy(budget), Arc::clone(&self.snapshots)));
            branch.decisions.clear();
        }
        self.divisions += 1;
        let mut sibling = branch.clone();
        sibling.decisions.push(other);
        self.open.insert((sibling.bound.whole(), std::cmp::Reverse(self.divisions)), sibling);
        branch.decisions.push(likelier);
        node.decide(likelier);
        self.current = Some((node, branch));
    }

    fn reopen(&mut self, budget: &mut Budget) -> Option<(Node, Branch)> {
        let (_, branch) =
            std::iter::from_fn(|| self.open.pop_first()).find(|&((bound, _), _)| bound < self.to_beat)?;
        let mut node = branch.ancestor.0.copy(budget);
        node.bound = branch.bound;
        branch.decisions.iter().for_each(|&decision| node.decide(decision));
        Some((node, branch))
    }
}
