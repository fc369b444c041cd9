//! Which strategies work on a part, and how much of its time each gets.

use std::sync::Arc;

use rand::SeedableRng;

use super::complete::CompleteSearch;
use super::ledger::Part;
use super::lns::NeighbourhoodSearch;
use crate::blocks::Replanner;
use crate::relaxation::{Diver, Prover, Relaxation};
use crate::strategy::{Random, Standing, Strategy};

#[derive(Clone)]
pub(super) enum Role {
    Complete,
    Neighbourhoods,
    Replanning(Arc<Relaxation>),
    Proving(Arc<Relaxation>),
    Diving(Arc<Relaxation>),
}

impl Role {
    /// In the order in which they first run. There is enough to keep every thread busy.
    pub(super) fn for_part(part: &Part, threads: usize) -> Vec<Self> {
        let (mut roles, improvers) = match &part.relaxation {
            Some(relaxation) if relaxation.view.is_whole => {
                let [replanning, proving, diving] =
                    [Self::Replanning, Self::Proving, Self::Diving].map(|role| role(Arc::clone(relaxation)));
                (vec![replanning.clone(), proving, diving.clone(), Self::Complete], vec![replanning, diving])
            }
            Some(relaxation) => (
                vec![Self::Complete, Self::Proving(Arc::clone(relaxation)), Self::Neighbourhoods],
                vec![Self::Neighbourhoods],
            ),
            None => (vec![Self::Complete, Self::Neighbourhoods], vec![Self::Neighbourhoods]),
        };
        roles.extend(improvers.into_iter().cycle().take(threads.saturating_sub(2)));
        roles
    }

    /// Relative to the other roles; zero while the role has nothing to do.
    pub(super) fn share(&self, part: &Part, standing: &Standing) -> f64 {
        let is_solved = standing.best.is_some();
        let is_all_blocks = part.relaxation.as_ref().is_some_and(|relaxation| relaxation.view.is_whole);
        match self {
            // On blocks alone the relaxation proves far more, once it has a solution to start from.
            Self::Complete if is_all_blocks && is_solved => 0.02,
            Self::Neighbourhoods | Self::Proving(_) if !is_solved && !is_all_blocks => 0.0,
            Self::Proving(relaxation) if relaxation.has_converged() => 0.5,
            Self::Proving(_) => 2.0,
            Self::Diving(relaxation) => f64::from(relaxation.has_converged()) * 0.5,
            _ => 1.0,
        }
    }

    pub(super) fn strategy(&self, part: &Part, seed: u64) -> Box<dyn Strategy> {
        let random = Random::seed_from_u64(seed);
        match self {
            Self::Complete => Box::new(CompleteSearch::new(&part.model)),
            Self::Neighbourhoods => Box::new(NeighbourhoodSearch::new(&part.model, random)),
            Self::Replanning(relaxation) => {
                Box::new(Replanner::new(Arc::clone(&relaxation.view), relaxation.prices.clone(), random))
            }
            Self::Proving(relaxation) => Box::new(Prover::new(Arc::clone(relaxation), random)),
            Self::Diving(relaxation) => Box::new(Diver::new(Arc::clone(relaxation), random)),
        }
    }

    pub(super) fn name(&self) -> &'static str {
        match self {
            Self::Complete => "complete search",
            Self::Neighbourhoods => "neighbourhood search",
            Self::Replanning(_) => "replanning",
            Self::Proving(_) => "branch and price",
            Self::Diving(_) => "diving",
        }
    }
}
