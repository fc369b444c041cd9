//! The relaxation as a source of bounds: first at the root, then by branching.

use std::sync::Arc;

use super::Relaxation;
use super::node::{Node, Workshop};
use super::tree::Tree;
use crate::base::budget::Budget;
use crate::base::variable::Literal;
use crate::model::Model;
use crate::strategy::{Findings, Random, Standing, Strategy};
use crate::views::blocks::Point;

pub(crate) struct Prover {
    relaxation: Arc<Relaxation>,
    workshop: Workshop,
    root: Node,
    /// Once the root has converged.
    tree: Option<Tree>,
    /// The gap to the root's bound when facts were last drawn from it.
    pruned_at: f64,
}

impl Prover {
    pub(crate) fn new(relaxation: Arc<Relaxation>, random: Random) -> Self {
        let workshop = Workshop::new(&relaxation.view, random);
        let root = Node::root(Arc::clone(&relaxation.view));
        Self { relaxation, workshop, root, tree: None, pruned_at: f64::INFINITY }
    }

    fn solve_root(&mut self, standing: &Standing, to_beat: i64, budget: &mut Budget) -> Findings {
        let root = &mut self.root;
        if let Some(best) = standing.best.as_ref().filter(|_| root.rounds == 0) {
            root.offer(&self.relaxation.view.routes(&best.values));
        }
        let mut findings = Findings::default();
        while self.tree.is_none() && !budget.is_exhausted() && root.bound.whole() < to_beat {
            root.round(&mut self.workshop, budget);
            if root.has_converged(Node::ROOT_PRECISION) {
                self.tree = Some(Tree::new(root.clone()));
                self.relaxation.root.get_or_init(|| root.clone());
                let favourites = root.favourites().into_iter();
                let paths = favourites
                    .map(|(block, route, _)| self.relaxation.view.blocks[block].path.assignment(route));
                findings.suggestion =
                    paths.flatten().flat_map(|(x, value)| [x.at_most(value), x.at_least(value)]).collect();
            }
        }

        self.relaxation.prices.post(self.workshop.pricer.prices.clone());
        Findings { bound: Some(root.bound.whole()), ..findings }
    }

    /// Reduced-cost pruning: bounds on starts and ends that hold up to an objective of `limit`.
    fn facts(&mut self, limit: i64, budget: &mut Budget) -> Vec<Literal> {
        self.root.round(&mut self.workshop, budget);
        self.root.prune(limit, &mut self.workshop, budget);
        let mut facts = Vec::new();
        for (index, block) in self.relaxation.view.blocks.iter().enumerate() {
            for (x, is_end) in [(block.path.vars.start, false), (block.path.vars.end, true)] {
                let periods = self.root.periods(Point { block: index, is_end });
                facts.extend(periods.clone().min().map(|first| x.at_least(first)));
                facts.extend(periods.max().map(|last| x.at_most(last)));
            }
        }
        facts
    }
}

impl Strategy for Prover {
    fn run(&mut self, model: &Model, standing: &Standing, budget: &mut Budget) -> Findings {
        let to_beat = standing.objective().min(model.range_of(&model.objective).1 + 1);
        let gap = to_beat as f64 - self.root.bound.0;
        let Some(tree) = &mut self.tree else { return self.solve_root(standing, to_beat, budget) };
        if standing.best.is_some() && gap < self.pruned_at / 2.0 {
            self.pruned_at = gap;
            return Findings { facts: self.facts(to_beat, budget), ..Findings::default() };
        }
        tree.to_beat = tree.to_beat.min(to_beat);
        while !budget.is_exhausted() && !tree.is_finished() {
            tree.advance(&mut self.workshop, budget);
        }
        Findings {
            solution: tree.solution.take(),
            bound: Some(tree.bound()),
            is_last: tree.is_finished(),
            ..Findings::default()
        }
    }
}
