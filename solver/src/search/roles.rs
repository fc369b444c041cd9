//! Which strategies work on a part, and how much of its time each gets.

use std::sync::Arc;

use rand::SeedableRng;

use super::ledger::Part;
use super::lns::NeighbourhoodSearch;
use super::proof::{Exchange, ProofSearch};
use crate::blocks::{Replanner, Shifter, Shifts};
use crate::project::{Evolution, Project};
use crate::relaxation::{Diver, Prover, Relaxation};
use crate::sequencing::{Resequencer, Sequencing, SlotPricing};
use crate::strategy::{Random, Standing, Strategy};

/// The work that a part's solution is given to improve, on top of a multiple of what it has taken so far.
const PATIENCE: f64 = 1e8;

/// On sequences of this many tasks, local search gets as much time as complete search. On more, it gets more.
const FEW_TASKS: f64 = 8.0;

/// The work that has gone into a part.
#[derive(Default)]
pub(super) struct Effort {
    total: u64,
    until_last_solution: u64,
}

impl Effort {
    pub(super) fn add(&mut self, work: u64, found_solution: bool) {
        self.total += work;
        if found_solution {
            self.until_last_solution = self.total;
        }
    }

    /// Falls from one towards a fifth while the best solution stays the same.
    pub(super) fn freshness(&self) -> f64 {
        let idle = (self.total - self.until_last_solution) as f64;
        0.2 + 0.8 / (1.0 + idle / (PATIENCE + 3.0 * self.until_last_solution as f64))
    }
}

#[derive(Clone)]
pub(super) enum Role {
    Complete { exchange: Arc<Exchange>, member: usize },
    Neighbourhoods,
    Evolution(Arc<Project>),
    Resequencing(Arc<Sequencing>),
    SlotPricing(Arc<Sequencing>),
    Replanning(Arc<Relaxation>),
    Shifting(Arc<Shifts>),
    Pricing(Arc<Relaxation>),
    Diving(Arc<Relaxation>),
}

impl Role {
    /// In the order in which they first run. There is enough to keep every thread busy.
    pub(super) fn for_part(part: &Part, threads: usize) -> Vec<Self> {
        if let Some(view) = &part.sequencing {
            return Self::for_sequences(view, threads);
        }
        let members = if part.is_all_blocks() || threads == 1 { 1 } else { 1 + threads / 2 };
        let exchange = Arc::new(Exchange::new(members));
        let complete = |member| Self::Complete { exchange: Arc::clone(&exchange), member };
        let (mut roles, improvers) = match (&part.relaxation, &part.project) {
            (Some(relaxation), _) if part.is_all_blocks() => {
                let [replanning, pricing, diving] =
                    [Self::Replanning, Self::Pricing, Self::Diving].map(|role| role(Arc::clone(relaxation)));
                let mut roles = vec![replanning.clone(), pricing, diving.clone(), complete(0)];
                match Shifts::find(&relaxation.view).map(|shifts| Self::Shifting(Arc::new(shifts))) {
                    Some(shifting) => {
                        roles.extend(vec![shifting; threads]);
                        (roles, Vec::new())
                    }
                    None => (roles, vec![replanning, diving]),
                }
            }
            (_, Some(project)) => {
                let evolution = Self::Evolution(Arc::clone(project));
                (vec![evolution.clone(), complete(0), Self::Neighbourhoods], vec![evolution])
            }
            (relaxation, None) => {
                let roles = [complete(0), Self::Neighbourhoods]
                    .into_iter()
                    .chain(relaxation.clone().map(Self::Pricing));
                (roles.collect(), vec![Self::Neighbourhoods])
            }
        };
        roles.extend((1..members).map(complete));
        roles.extend(improvers.into_iter().cycle().take(threads.saturating_sub(members + 1)));
        roles
    }

    /// Proofs are rare here, so every thread gets a local search of its own.
    fn for_sequences(view: &Arc<Sequencing>, threads: usize) -> Vec<Self> {
        let mut roles = vec![Self::Resequencing(Arc::clone(view)); threads];
        roles.extend(view.can_be_priced().then(|| Self::SlotPricing(Arc::clone(view))));
        roles.extend([
            Self::Complete { exchange: Arc::new(Exchange::new(1)), member: 0 },
            Self::Neighbourhoods,
        ]);
        roles
    }

    /// Relative to the other roles; zero while the role has nothing to do.
    ///
    /// As the solution loses its [`Effort::freshness`], time passes from improving to proving.
    pub(super) fn share(&self, part: &Part, standing: &Standing, freshness: f64) -> f64 {
        let is_solved = standing.best.is_some();
        let scale = |view: &Sequencing| (view.len() as f64 / FEW_TASKS).max(1.0);
        match self {
            // On blocks alone the relaxation proves far more, once it has a solution to start from.
            Self::Complete { .. } if part.is_all_blocks() && is_solved => 0.02,
            Self::Complete { member: 0, .. } => 1.0,
            Self::Complete { .. } => f64::from(is_solved) * (1.01 - freshness),
            Self::Neighbourhoods | Self::Pricing(_) if !is_solved && !part.is_all_blocks() => 0.0,
            // Local search finds more, unless the model has deadlines that it keeps missing.
            Self::Neighbourhoods if part.project.is_some() => 0.03,
            // Only this search lets tasks slide together with those that they are linked to.
            Self::Neighbourhoods if part.sequencing.is_some() => {
                let need = |view: &Sequencing| (2.0 * view.linked_share() - 1.0).max(0.0);
                part.sequencing.as_ref().map_or(0.0, |view| freshness * scale(view) * need(view))
            }
            Self::Resequencing(view) => freshness * scale(view),
            Self::SlotPricing(view) => f64::from(is_solved) * 0.1 * scale(view),
            // Complete search is the one to repair hints.
            Self::Evolution(_) if !is_solved && !part.model.hints.is_empty() => 0.0,
            Self::Neighbourhoods | Self::Evolution(_) => freshness,
            Self::Replanning(_) => 1.0,
            Self::Shifting(_) => f64::from(is_solved) * 8.0 * freshness,
            Self::Pricing(relaxation) if relaxation.has_converged() => 0.5,
            Self::Pricing(_) => 2.0,
            Self::Diving(relaxation) => f64::from(relaxation.has_converged()) * 0.5,
        }
    }

    pub(super) fn strategy(&self, part: &Part, seed: u64) -> Box<dyn Strategy> {
        let random = Random::seed_from_u64(seed);
        match self.clone() {
            Self::Complete { exchange, member } => Box::new(ProofSearch::new(exchange, member)),
            Self::Neighbourhoods => Box::new(NeighbourhoodSearch::new(&part.model, random)),
            Self::Evolution(project) => Box::new(Evolution::new(project, random)),
            Self::Resequencing(view) => Box::new(Resequencer::new(view, random)),
            Self::SlotPricing(view) => Box::new(SlotPricing::new(view)),
            Self::Replanning(relaxation) => {
                Box::new(Replanner::new(Arc::clone(&relaxation.view), relaxation.prices.clone(), random))
            }
            Self::Shifting(shifts) => Box::new(Shifter::new(shifts, random)),
            Self::Pricing(relaxation) => Box::new(Prover::new(relaxation, random)),
            Self::Diving(relaxation) => Box::new(Diver::new(relaxation, random)),
        }
    }

    pub(super) fn name(&self) -> &'static str {
        match self {
            Self::Complete { .. } => "complete search",
            Self::Neighbourhoods => "neighbourhood search",
            Self::Evolution(_) => "local search",
            Self::Resequencing(_) => "resequencing",
            Self::SlotPricing(_) => "slot pricing",
            Self::Replanning(_) => "replanning",
            Self::Shifting(_) => "shifting",
            Self::Pricing(_) => "branch and price",
            Self::Diving(_) => "diving",
        }
    }
}
