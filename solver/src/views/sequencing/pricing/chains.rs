//! Prices tasks together with their precedences, so that a whole chain of operations is timed as one.
//!
//! Each task keeps its precedence to one successor. That leaves trees, whose cheapest starts dynamic programming
//! finds exactly (after Lancia, 2011).

use super::prices::{Prices, SCALE};
use crate::base::jagged::Jagged;
use crate::views::sequencing::{FAR, Sequencing, Unit};

/// The most entries in the tables of all trees.
const MAX_ENTRIES: usize = 1 << 21;

/// One of the tasks of which a node needs exactly one.
#[derive(Clone, Copy)]
struct Choice {
    task: usize,
    /// That of its plan.
    cost: i64,
    /// Until the start of the successor.
    lag: i64,
}

/// The cheapest way to place a node and all its predecessors.
#[derive(Clone, Copy)]
struct Label {
    cost: i64,
    task: usize,
    start: i64,
}

const NO_WAY: Label = Label { cost: i64::MAX, task: 0, start: 0 };

pub(super) struct Tree {
    /// Each after its predecessors. The root is last.
    nodes: Vec<Node>,
    table: Vec<(i64, i64)>,
}

struct Node {
    unit: Unit,
    choices: Vec<Choice>,
    predecessors: Vec<usize>,
    /// By the bucket in which the successor starts.
    ready: Vec<Label>,
}

impl Tree {
    /// Those of more than one unit.
    pub(super) fn find_all(view: &Sequencing, buckets: usize) -> Vec<Self> {
        let is_linked = |unit: &Unit| view.tasks_of(unit).iter().any(|&task| !view.lags(task).is_empty());
        let node = |unit| {
            Some(Node { unit, choices: choices(view, unit)?, predecessors: Vec::new(), ready: Vec::new() })
        };
        let mut nodes: Vec<Node> = view.units().filter(is_linked).filter_map(node).collect();
        if nodes.iter().map(|node| node.choices.len() * buckets).sum::<usize>() > MAX_ENTRIES {
            return Vec::new();
        }
        let mut node_of = vec![None; view.len()];
        for (at, node) in nodes.iter().enumerate() {
            node.choices.iter().for_each(|choice| node_of[choice.task] = Some(at));
        }
        let mut successors = vec![None; nodes.len()];
        for (at, successor) in successors.iter_mut().enumerate() {
            let mut candidates =
                view.lags(nodes[at].choices[0].task).iter().filter_map(|link| node_of[link.other]);
            if let Some((next, choices)) =
                candidates.find_map(|next| Some((next, lagged(view, &nodes[at], &nodes[next])?)))
            {
                (*successor, nodes[at].choices) = (Some(next), choices);
            }
        }

        let arcs = successors.iter().enumerate().filter_map(|(at, &next)| Some((next?, at)));
        let predecessors = Jagged::new(nodes.len(), arcs);
        let roots = (0..nodes.len()).filter(|&at| successors[at].is_none() && !predecessors[at].is_empty());
        let mut nodes: Vec<Option<Node>> = nodes.into_iter().map(Some).collect();
        roots.map(|root| Self::gather(root, &predecessors, &mut nodes)).collect()
    }

    fn gather(root: usize, predecessors: &Jagged<usize>, all: &mut [Option<Node>]) -> Self {
        let (mut order, mut nodes) = (vec![root], Vec::new());
        while let Some(&at) = order.get(nodes.len()) {
            let own = (order.len()..order.len() + predecessors[at].len()).collect();
            nodes.extend(all[at].take().map(|node| Node { predecessors: own, ..node }));
            order.extend(&predecessors[at]);
        }
        nodes.reverse();
        nodes.iter_mut().flat_map(|node| &mut node.predecessors).for_each(|at| *at = order.len() - 1 - *at);
        Self { nodes, table: Vec::new() }
    }

    pub(super) fn units(&self) -> impl Iterator<Item = Unit> {
        self.nodes.iter().map(|node| node.unit)
    }

    /// The least that the tree pays, with its tasks and their starts appended to `placed`.
    pub(super) fn cheapest(
        &mut self,
        view: &Sequencing,
        prices: &Prices,
        placed: &mut Vec<(usize, i64)>,
        work: &mut u64,
    ) -> i64 {
        let (grid, root) = (prices.grid, self.nodes.len() - 1);
        for at in 0..=root {
            let (earlier, [node, ..]) = self.nodes.split_at_mut(at) else { unreachable!("the node exists") };
            node.ready.clear();
            node.ready.resize(grid.buckets, NO_WAY);
            for &Choice { task, cost: plan_cost, lag } in &node.choices {
                *work += prices.tabulate(&view.tasks[task].cost, &view.uses[task], &mut self.table)
                    + grid.buckets as u64 / 2;
                let entries = self.table.iter().enumerate().filter(|(_, entry)| entry.0 < i64::MAX);
                for (bucket, &(own, start)) in entries {
                    let mut before =
                        node.predecessors.iter().map(|&before| earlier[before].ready[bucket].cost);
                    let cost = before
                        .try_fold(own + SCALE * plan_cost, |sum, cost| (cost < i64::MAX).then(|| sum + cost));
                    let label = node.ready.get_mut(bucket + (lag >> grid.shift) as usize);
                    if let Some((cost, label)) = cost.zip(label).filter(|(cost, label)| *cost < label.cost) {
                        *label = Label { cost, task, start };
                    }
                }
            }
            node.ready.iter_mut().fold(NO_WAY, |best, label| {
                *label = if label.cost < best.cost { *label } else { best };
                *label
            });
        }
        let mut pending = vec![(root, grid.buckets - 1)];
        while let Some((at, bucket)) = pending.pop() {
            let Label { task, start, .. } = self.nodes[at].ready[bucket];
            placed.push((task, start));
            pending.extend(self.nodes[at].predecessors.iter().map(|&before| (before, grid.bucket(start))));
        }
        self.nodes[root].ready[grid.buckets - 1].cost
    }
}

/// `None` unless every plan of the unit has exactly one task.
fn choices(view: &Sequencing, unit: Unit) -> Option<Vec<Choice>> {
    let Unit::Job(job) = unit else {
        return Some(vec![Choice { task: view.tasks_of(&unit)[0], cost: 0, lag: 0 }]);
    };
    let plans = view.jobs[job].plans.iter();
    plans
        .map(|plan| (plan.tasks.len() == 1).then(|| Choice { task: plan.tasks[0], cost: plan.cost, lag: 0 }))
        .collect()
}

/// The choices of a node with their lags, if each starts before every choice of the `next`.
fn lagged(view: &Sequencing, node: &Node, next: &Node) -> Option<Vec<Choice>> {
    let lag = |from: &Choice, to: &Choice| {
        let links = view.lags(from.task).iter().filter(|link| link.other == to.task && link.until == FAR);
        links.map(|link| 1 - link.from).max().filter(|&lag| lag > 0)
    };
    let least_lag =
        |from: &Choice| next.choices.iter().try_fold(FAR, |least, to| Some(least.min(lag(from, to)?)));
    node.choices.iter().map(|choice| Some(Choice { lag: least_lag(choice)?, ..*choice })).collect()
}
