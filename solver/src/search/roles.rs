//! Which strategies work on a part, and how much of its time each gets.

use std::sync::Arc;

use rand::SeedableRng;

use super::complete::CompleteSearch;
use super::ledger::Part;
use super::lns::NeighbourhoodSearch;
use crate::blocks::{Blocks, Replanner};
use crate::relaxation::BranchAndPrice;
use crate::strategy::Random;
use crate::strategy::{Standing, Strategy};

#[derive(Clone)]
pub(super) enum Role {
    Complete,
    Neighbourhoods { copies: usize },
    Replanning { blocks: Arc<Blocks>, copies: usize },
    Pricing(Arc<Blocks>),
}

impl Role {
    /// In the order in which they first run. There is enough to keep every thread busy.
    pub(super) fn for_part(part: &Part, copies: usize) -> Vec<Self> {
        let improver = match &part.blocks {
            Some(blocks) if blocks.is_whole => Self::Replanning { blocks: Arc::clone(blocks), copies },
            _ => Self::Neighbourhoods { copies },
        };
        let mut roles = vec![improver.clone()];
        roles.extend(part.blocks.clone().map(Self::Pricing));
        roles.push(Self::Complete);
        roles.extend(std::iter::repeat_n(improver, copies - 1));
        roles
    }

    /// Relative to the other roles; zero while the role has nothing to do.
    pub(super) fn share(&self, part: &Part, standing: &Standing) -> f64 {
        let is_solved = standing.best.is_some();
        let is_all_blocks = part.blocks.as_ref().is_some_and(|blocks| blocks.is_whole);
        match *self {
            // On blocks alone the relaxation proves far more, once it has a solution to start from.
            Self::Complete if is_all_blocks && is_solved => 0.02,
            Self::Complete => 1.0,
            Self::Neighbourhoods { .. } | Self::Pricing(_) if !is_solved && !is_all_blocks => 0.0,
            Self::Neighbourhoods { copies } | Self::Replanning { copies, .. } => 1.0 / copies as f64,
            Self::Pricing(_) => tune!("PSHARE", 1.0),
        }
    }

    pub(super) fn strategy(&self, part: &Part, seed: u64) -> Box<dyn Strategy> {
        let random = Random::seed_from_u64(seed);
        match self {
            Self::Complete => Box::new(CompleteSearch::new(&part.model)),
            Self::Neighbourhoods { .. } => Box::new(NeighbourhoodSearch::new(&part.model, random)),
            Self::Replanning { blocks, .. } => Box::new(Replanner::new(Arc::clone(blocks), random)),
            Self::Pricing(blocks) => Box::new(BranchAndPrice::new(Arc::clone(blocks), random)),
        }
    }

    pub(super) fn name(&self) -> &'static str {
        match self {
            Self::Complete => "complete search",
            Self::Neighbourhoods { .. } => "neighbourhood search",
            Self::Replanning { .. } => "replanning",
            Self::Pricing(_) => "branch and price",
        }
    }
}
