//! The relaxation as a member of the portfolio.

use std::sync::Arc;

use rand::Rng;

use super::dive::{Dive, Progress};
use super::node::{Node, Workshop};
use super::tree::Tree;
use crate::blocks::{Blocks, Plan};
use crate::budget::Budget;
use crate::graph::Router;
use crate::model::Model;
use crate::strategy::{Findings, Random, Standing, Strategy};

pub(crate) struct BranchAndPrice {
    root: Node,
    workshop: Workshop,
    tree: Option<Tree>,
    dive: Option<Dive>,
    plan: Plan,
    router: Router,
    spent: [u64; 3],
    fraction: f64,
    dives: u64,
}

impl BranchAndPrice {
    pub(crate) fn new(view: Arc<Blocks>, random: Random) -> Self {
        Self {
            workshop: Workshop::new(&view, random),
            plan: Plan::empty(view.clone()),
            root: Node::root(view),
            spent: [0; 3],
            tree: None,
            dive: None,
            router: Router::default(),
            fraction: 0.3,
            dives: 0,
        }
    }
}

fn round_off(
    node: &Node,
    plan: &mut Plan,
    router: &mut Router,
    workshop: &Workshop,
    budget: &mut Budget,
) -> bool {
    plan.clear();
    let favourites = node.favourites();
    budget.spend(40 * favourites.len() as u64);
    let left: Vec<usize> = favourites
        .into_iter()
        .filter(|&(block, route, _)| !plan.place(block, route))
        .map(|(block, ..)| block)
        .collect();
    let complete = left
        .into_iter()
        .all(|block| plan.insert(block, i64::MAX, Some((&workshop.pricer.prices, 0.5)), router));
    budget.spend(router.take_work());
    complete
}

impl Strategy for BranchAndPrice {
    fn run(&mut self, _: &Model, standing: &Standing, budget: &mut Budget) -> Findings {
        let view = self.root.master.view.clone();
        let mut findings = Findings::default();
        let mut to_beat = standing.objective();
        let trace = tune!("TRACE", 0.0) > 0.0;
        let n = view.blocks.len();
        let Some(tree) = &mut self.tree else {
            let root = &mut self.root;
            if root.rounds == 0 {
                root.master.base_stiffness = tune!("RHO", 1.0);
                standing.best.iter().for_each(|best| root.offer(&view.routes(&best.values)));
            }
            while !budget.is_exhausted() && root.bound.whole() < to_beat {
                root.round(&mut self.workshop, budget);
                let done = root.has_converged(tune!("ROOTTOL", 0.01), tune!("ROOTPAT", 300.0) as u32);
                if trace && (done || root.rounds.is_power_of_two() && root.rounds > 30) {
                    eprintln!(
                        "n={} round {} work {}k ub {} bound {:.2} latest {:.2} est {:.3?} rows {} cols {} frac {}",
                        n,
                        root.rounds,
                        (self.spent[0] + budget.spent()) / 1000,
                        standing.objective(),
                        root.bound.0,
                        root.latest.0,
                        root.master.estimate(),
                        root.master.rows.list.len(),
                        root.master.columns.iter().flatten().count(),
                        root.favourites().iter().filter(|f| f.2 < 0.99).count()
                    );
                }
                if done {
                    self.tree = Some(Tree::new(root.clone()));
                    break;
                }
            }
            self.spent[0] += budget.spent();
            return Findings {
                bound: Some(root.bound.whole()),
                prices: Some(Arc::new(self.workshop.pricer.prices.clone())),
                ..findings
            };
        };
        if self.spent[1] as f64 * tune!("DIVESHARE", 1.0) < self.spent[2] as f64 {
            while !budget.is_exhausted() && !tree.is_finished() {
                let (plan, router) = (&mut self.plan, &mut self.router);
                tree.advance(to_beat, &mut self.workshop, budget, |node, workshop, budget| {
                    if view.is_whole
                        && round_off(node, plan, router, workshop, budget)
                        && plan.objective() < to_beat
                    {
                        to_beat = plan.objective();
                        if trace {
                            eprintln!("n={n} tree found {to_beat}");
                        }
                        findings.solution = Some(plan.values());
                    }
                    to_beat
                });
            }
            if trace
                && (tree.is_finished()
                    || (self.spent[1] + budget.spent()) / 20_000_000 > self.spent[1] / 20_000_000)
            {
                eprintln!(
                    "n={n} tree nodes {} work {}k bound {} ub {to_beat} dives {} fraction {:.2}",
                    tree.nodes,
                    (self.spent[1] + budget.spent()) / 1000,
                    tree.bound(),
                    self.dives,
                    self.fraction
                );
            }
            self.spent[1] += budget.spent();
        } else {
            while !budget.is_exhausted()
                && view.is_whole
                && findings.solution.is_none()
                && to_beat > tree.bound()
            {
                let dive = self.dive.get_or_insert_with(|| {
                    self.dives += 1;
                    let random = &mut self.workshop.random;
                    let routes = standing
                        .best
                        .as_ref()
                        .filter(|_| self.dives > 1)
                        .map_or(Vec::new(), |best| view.routes(&best.values));
                    let mut blocks: Vec<usize> = (0..routes.len()).collect();
                    if !routes.is_empty() {
                        let centre = {
                            let b = random.random_range(0..n);
                            view.blocks[b].timing(&routes[b]).start()
                        };
                        let kind = random.random_range(0..3);
                        let blur = random.random_range(0.0..tune!("BLUR", 6.0));
                        let options = view.blocks[0].path.graph.options();
                        let favourite: Vec<f64> = (0..options).map(|_| random.random()).collect();
                        blocks.sort_by_cached_key(|&block| {
                            let timing = view.blocks[block].timing(&routes[block]);
                            let distance = match kind {
                                0 => (timing.start() - centre).abs() as f64,
                                1 => (timing.start() - centre).max(centre - timing.end()).max(0) as f64,
                                _ => {
                                    30.0 * favourite[routes[block].nodes[0] as usize % options]
                                        + 0.5 * (timing.start() - centre).abs() as f64
                                }
                            };
                            (1000.0 * (distance + blur * random.random::<f64>())) as i64
                        });
                    }
                    let fixed = blocks
                        .iter()
                        .skip((self.fraction * n as f64) as usize + 2)
                        .map(|&block| (block, &routes[block]));
                    Dive::new(&self.root, fixed, budget)
                });
                let free = dive.node.free_blocks().count();
                match dive.advance(to_beat, &mut self.workshop, budget) {
                    Progress::Ongoing => continue,
                    Progress::Complete => {
                        to_beat = dive.plan.objective();
                        if trace {
                            eprintln!(
                                "n={n} dive {} found {to_beat} from {} fraction {:.2} work {}k",
                                self.dives,
                                standing.objective(),
                                self.fraction,
                                self.spent[2] / 1000
                            );
                        }
                        findings.solution = Some(dive.plan.values());
                    }
                    Progress::Failed => {
                        if tune!("TRACE", 0.0) > 1.0 {
                            eprintln!(
                                "n={n} dive {} failed at {free} fraction {:.2} bound {:.1} ub {to_beat}",
                                self.dives, self.fraction, dive.node.bound.0
                            );
                        }
                        let early = free >= (self.fraction * n as f64) as usize + 2
                            && dive.node.bound.0 < f64::INFINITY
                            && !dive.has_decided;
                        self.fraction =
                            (self.fraction * if early { 1.1 } else { tune!("SHRINK", 0.97) }).min(1.0);
                    }
                }
                self.dive = None;
            }
            self.spent[2] += budget.spent().max(1);
        }
        Findings { bound: Some(tree.bound().min(to_beat)), is_last: tree.is_finished(), ..findings }
    }
}
