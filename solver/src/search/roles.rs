//! Which strategies work on a part, and how much of its time each gets.

use std::collections::BTreeMap;
use std::sync::Arc;

use rand::SeedableRng;

use super::ledger::Part;
use super::lns::NeighbourhoodSearch;
use super::proof::{Exchange, ProofSearch};
use crate::relaxation::{Diver, Prover, Relaxation};
use crate::strategy::annealing::Terrain;
use crate::strategy::{Random, Standing, Strategy};
use crate::views::blocks::{Replanner, Shifter, Shifts};
use crate::views::levelling::Levelling;
use crate::views::project::{Evolution, Project};
use crate::views::sequencing::{BeamSearch, Lineup, Market, Resequencer, Sequencing, SlotPricing};

/// The work that a part's solution is given to improve, on top of a multiple of what it has taken so far.
const PATIENCE: f64 = 1e8;

/// On sequences of this many tasks, local search gets as much time as complete search. On more, it gets more.
const FEW_TASKS: f64 = 8.0;

/// Beyond this many tasks in sequences, complete search is not expected to finish.
const PROVABLE_TASKS: usize = 120;

/// Like [`FEW_TASKS`], for the variables of a model that is levelled.
const FEW_VARIABLES: f64 = 100.0;

/// The work that has gone into a part.
#[derive(Default)]
pub(super) struct Effort {
    total: u64,
    until_last_solution: u64,
    /// By the name of a role: the totals at which it found its solutions, summed. Late ones so count most.
    credits: BTreeMap<&'static str, f64>,
}

impl Effort {
    pub(super) fn add(&mut self, role: &Role, work: u64, found_solution: bool) {
        self.total += work;
        if found_solution {
            self.until_last_solution = self.total;
            *self.credits.entry(role.name()).or_default() += self.total as f64;
        }
    }

    /// From a quarter for a role that finds nothing, to almost two for one that finds everything.
    fn merit(&self, role: &Role) -> f64 {
        let own = self.credits.get(role.name()).copied().unwrap_or(0.0);
        0.25 + 1.5 * own / self.credits.values().sum::<f64>().max(1.0)
    }

    /// Falls from one towards a fifth while the best solution stays the same.
    fn freshness(&self) -> f64 {
        let idle = (self.total - self.until_last_solution) as f64;
        0.2 + 0.8 / (1.0 + idle / (PATIENCE + 3.0 * self.until_last_solution as f64))
    }
}

/// Where most of a few tasks are linked, clause learning often proves what local search does not even find.
fn is_provable(view: &Sequencing) -> bool {
    view.len() <= PROVABLE_TASKS && view.linked_share() > 0.5
}

#[derive(Clone)]
pub(super) enum Role {
    Complete { exchange: Arc<Exchange>, member: usize },
    Neighbourhoods,
    Evolution(Arc<Project>),
    Resequencing(Arc<Sequencing>),
    Annealing(Arc<Lineup>),
    SlotPricing(Arc<Sequencing>, Arc<Market>),
    Beam(Arc<Lineup>, Arc<Market>),
    Levelling(Arc<Levelling>),
    Replanning(Arc<Relaxation>),
    Shifting(Arc<Shifts>),
    Pricing(Arc<Relaxation>),
    Diving(Arc<Relaxation>),
}

impl Role {
    /// In the order in which they first run. There is enough to keep every thread busy.
    pub(super) fn for_part(part: &Part, threads: usize) -> Vec<Self> {
        if let Some(view) = &part.sequencing {
            return Self::for_sequences(view, part.lineup.as_ref(), threads);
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
                    .chain(relaxation.clone().map(Self::Pricing))
                    .chain(
                        part.levelling
                            .iter()
                            .flat_map(|view| vec![Self::Levelling(Arc::clone(view)); threads]),
                    );
                (roles.collect(), vec![Self::Neighbourhoods])
            }
        };
        roles.extend((1..members).map(complete));
        roles.extend(improvers.into_iter().cycle().take(threads.saturating_sub(members + 1)));
        roles
    }

    /// Proofs are rare here, so every thread gets a local search of its own.
    fn for_sequences(view: &Arc<Sequencing>, lineup: Option<&Arc<Lineup>>, threads: usize) -> Vec<Self> {
        let resequencing = view.can_be_resequenced().then(|| Self::Resequencing(Arc::clone(view)));
        let improvers = resequencing.into_iter().chain(lineup.cloned().map(Self::Annealing));
        let mut roles: Vec<Self> = std::iter::repeat_n(improvers, threads).flatten().collect();
        if view.can_be_priced() {
            let market = Arc::new(Market::new());
            roles.push(Self::SlotPricing(Arc::clone(view), Arc::clone(&market)));
            roles.extend(
                lineup
                    .filter(|lineup| lineup.can_be_swept())
                    .map(|lineup| Self::Beam(Arc::clone(lineup), market)),
            );
        }
        let members = if lineup.is_some() && is_provable(view) { 1 + threads / 2 } else { 1 };
        let exchange = Arc::new(Exchange::new(members));
        roles.extend((0..members).map(|member| Self::Complete { exchange: Arc::clone(&exchange), member }));
        roles.extend(vec![Self::Neighbourhoods; if lineup.is_some() { threads } else { 1 }]);
        roles
    }

    /// Relative to the other roles; zero while the role has nothing to do.
    ///
    /// As the solution loses its [freshness](Effort::freshness), time passes from improving to proving.
    pub(super) fn share(&self, part: &Part, standing: &Standing, effort: &Effort) -> f64 {
        let (is_solved, freshness) = (standing.best.is_some(), effort.freshness());
        // Which of the local searches suits a lineup depends on its costs, so they compete.
        let promise = freshness * if part.lineup.is_some() { effort.merit(self) } else { 1.0 };
        let is_jagged = part.lineup.as_ref().is_some_and(|lineup| lineup.is_jagged());
        let scale = |view: &Sequencing| (view.len() as f64 / FEW_TASKS).max(1.0);
        let need = |view: &Sequencing| (2.0 * view.linked_share() - 1.0).max(0.0);
        match self {
            // On blocks alone the relaxation proves far more, once it has a solution to start from.
            Self::Complete { .. } if part.is_all_blocks() && is_solved => 0.02,
            Self::Complete { member, .. } => {
                let boost = part.lineup.as_ref().map(|lineup| lineup.view()).filter(|view| is_provable(view));
                let turn = if *member == 0 { 1.0 } else { f64::from(is_solved) * (1.01 - freshness) };
                turn * (1.0 + boost.map_or(0.0, |view| 2.0 * scale(view) * need(view)))
            }
            Self::Neighbourhoods | Self::Pricing(_) if !is_solved && !part.is_all_blocks() => 0.0,
            // Local search finds more, unless the model has deadlines that it keeps missing.
            Self::Neighbourhoods if part.project.is_some() => 0.03,
            // Only this search lets tasks slide together with those that they are linked to.
            Self::Neighbourhoods if part.sequencing.is_some() => {
                part.sequencing.as_ref().map_or(0.0, |view| promise * scale(view) * need(view))
            }
            // It only polishes what jostling has found.
            Self::Resequencing(view) if is_jagged && is_solved => 0.03 * freshness * scale(view),
            Self::Annealing(lineup) if is_jagged => scale(lineup.view()),
            Self::Resequencing(view) => promise * scale(view),
            Self::Annealing(lineup) if is_provable(lineup.view()) => promise.max(0.5) * scale(lineup.view()),
            Self::Annealing(lineup) => promise * scale(lineup.view()),
            Self::SlotPricing(view, market) => {
                let is_for_beam =
                    part.lineup.as_ref().is_some_and(|lineup| lineup.can_be_swept() && !lineup.is_jagged());
                f64::from(market.has_work_at(standing.objective()))
                    * scale(view)
                    * if is_for_beam { 2.0 } else { 0.1 }
            }
            // Where costs are jagged, a list that is built from the left learns too late what it has given away.
            Self::Beam(_, market) if is_jagged => f64::from(market.is_open()),
            Self::Beam(lineup, market) => f64::from(market.is_open()) * 2.0 * scale(lineup.view()),
            // Complete search is the one to repair hints.
            Self::Evolution(_) if !is_solved && !part.model.hints.is_empty() => 0.0,
            Self::Neighbourhoods | Self::Evolution(_) => freshness,
            // Complete search finds a first solution before the diagrams are compiled.
            Self::Levelling(_) if !is_solved => 0.1,
            Self::Levelling(view) => freshness * (view.size() as f64 / FEW_VARIABLES).max(1.0),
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
            Self::Annealing(lineup) => lineup.annealer(random),
            Self::SlotPricing(view, market) => Box::new(SlotPricing::new(view, market)),
            Self::Beam(lineup, market) => Box::new(BeamSearch::new(lineup, market)),
            Self::Levelling(view) => view.annealer(random),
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
            Self::Annealing(_) => "annealing",
            Self::SlotPricing(..) => "slot pricing",
            Self::Beam(..) => "beam search",
            Self::Levelling(_) => "levelling",
            Self::Replanning(_) => "replanning",
            Self::Shifting(_) => "shifting",
            Self::Pricing(_) => "branch and price",
            Self::Diving(_) => "diving",
        }
    }
}
