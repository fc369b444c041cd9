//! A priced relaxation of the capacities and precedences that blocks share.

mod cuts;
mod dive;
mod master;
mod node;
mod pricing;
mod rows;
mod separation;
mod strategy;
mod tree;

use std::sync::Arc;

use rand::SeedableRng;

use self::node::{Node, Workshop};
pub(crate) use self::strategy::BranchAndPrice;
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
