//! A priced relaxation of the capacities and precedences that blocks share.
//!
//! With a price on each shared row instead of the row itself, every block can find its best route
//! alone ([`pricing`]), and their sum is a bound. The [`master`] adjusts the prices, and
//! [`separation`] adds the rows that turn out to matter. On top of that, [`prove`] branches to close
//! the gap, and [`dive`] rounds the relaxation to solutions.

mod cuts;
mod dive;
mod division;
mod duals;
mod master;
mod node;
mod pools;
mod pricing;
mod prove;
mod rows;
mod separation;
mod shadow;
#[cfg(test)]
mod tests;
mod tree;

use std::sync::{Arc, OnceLock};

use rand::SeedableRng;

pub(crate) use self::dive::Diver;
use self::node::{Node, Workshop};
pub(crate) use self::prove::Prover;
pub(crate) use self::shadow::shadow_prices;
use crate::base::budget::Budget;
use crate::graph::Route;
use crate::model::Model;
use crate::strategy::Random;
use crate::views::blocks::{Blocks, PriceBoard};

/// What the strategies that work on one model's blocks share.
pub(crate) struct Relaxation {
    pub(crate) view: Arc<Blocks>,
    pub(crate) prices: PriceBoard,
    /// Set once the relaxation of the whole has converged.
    root: OnceLock<Node>,
}

impl Relaxation {
    /// `None` if the model has no blocks.
    pub(crate) fn of(model: &Model) -> Option<Self> {
        Some(Self {
            view: Arc::new(Blocks::find(model)?),
            prices: PriceBoard::default(),
            root: OnceLock::new(),
        })
    }

    pub(crate) fn has_converged(&self) -> bool {
        self.root.get().is_some()
    }
}

/// The result of column generation.
pub(crate) struct Columns {
    /// No solution of the model is better than this.
    pub(crate) bound: i64,
    /// For each path of the model, the routes that the relaxation has a use for.
    pub(crate) routes: Vec<Vec<Route>>,
}

/// Solves the relaxation, starting from the routes of a solution. `None` if the model has no paths.
pub(crate) fn generate_columns(model: &Model, incumbent: &[i64], budget: &mut Budget) -> Option<Columns> {
    let view = Arc::new(Blocks::find(model)?);
    let routes = view.routes(incumbent);
    let mut workshop = Workshop::new(&view, Random::seed_from_u64(0));
    let mut node = Node::root(view);
    node.offer(&routes);
    while !node.has_converged(Node::ROOT_PRECISION) && !budget.is_exhausted() {
        node.round(&mut workshop, budget);
    }
    node.offer(&routes);
    let routes = node
        .master
        .columns
        .into_iter()
        .map(|columns| columns.into_iter().map(|column| column.route).collect());
    Some(Columns { bound: node.bound.whole(), routes: routes.collect() })
}
