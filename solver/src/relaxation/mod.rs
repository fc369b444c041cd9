//! A priced relaxation of the capacities and precedences that blocks share.

mod cuts;
mod master;
mod node;
mod pricing;
mod rows;
mod separation;

use std::sync::Arc;

use rand::SeedableRng;

use self::node::{Node, Workshop};
use crate::blocks::Blocks;
use crate::budget::Budget;
use crate::graph::Route;
use crate::model::Model;
use crate::strategy::{Findings, Random, Standing, Strategy};

pub(crate) struct Columns {
    pub(crate) bound: i64,
    pub(crate) routes: Vec<Vec<Route>>,
}

pub(crate) fn generate_columns(model: &Model, incumbent: &[i64], budget: &mut Budget) -> Option<Columns> {
    let view = Arc::new(Blocks::find(model)?);
    let mut workshop = Workshop::new(&view, Random::seed_from_u64(0));
    let mut node = Node::root(Arc::clone(&view));
    node.offer(&view.routes(incumbent));
    node.round(&mut workshop, budget);
    while node.rounds < 500 && !budget.is_exhausted() {
        node.round(&mut workshop, budget);
    }
    node.offer(&view.routes(incumbent));
    let routes = node
        .master
        .columns
        .into_iter()
        .map(|columns| columns.into_iter().map(|column| column.route).collect());
    Some(Columns { bound: node.bound.whole(), routes: routes.collect() })
}

pub(crate) struct BranchAndPrice {
    root: Node,
    workshop: Workshop,
    spent: u64,
}

impl BranchAndPrice {
    pub(crate) fn new(view: Arc<Blocks>, random: Random) -> Self {
        Self { workshop: Workshop::new(&view, random), root: Node::root(view), spent: 0 }
    }
}

impl Strategy for BranchAndPrice {
    fn run(&mut self, _: &Model, standing: &Standing, budget: &mut Budget) -> Findings {
        let root = &mut self.root;
        if root.rounds == 0 {
            root.master.base_stiffness = tune!("RHO", 1.0);
            standing.best.iter().for_each(|best| root.offer(&root.master.view.routes(&best.values)));
        }
        while !budget.is_exhausted() && root.bound.whole() < standing.objective() {
            root.round(&mut self.workshop, budget);
            if tune!("TRACE", 0.0) > 0.0 && root.rounds.is_power_of_two() && root.rounds > 8 {
                eprintln!(
                    "n={} round {} work {}k ub {} bound {:.2} latest {:.2} est {:.3?} rows {} cols {} frac {}",
                    root.scopes.len(),
                    root.rounds,
                    (self.spent + budget.spent()) / 1000,
                    standing.objective(),
                    root.bound.0,
                    root.latest.0,
                    root.master.estimate(),
                    root.master.rows.list.len(),
                    root.master.columns.iter().flatten().count(),
                    root.favourites().iter().filter(|f| f.2 < 0.99).count()
                );
            }
        }
        self.spent += budget.spent();
        Findings {
            bound: Some(root.bound.whole()),
            prices: Some(Arc::new(self.workshop.pricer.prices.clone())),
            ..Findings::default()
        }
    }
}
