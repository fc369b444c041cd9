//! Large neighbourhood search on a model that is all blocks.
//!
//! A step frees a few blocks and puts each back on its cheapest route, often with the relaxation's
//! prices added so that an early block leaves room for the later ones. A bandit picks the kind and
//! size of each step, and worse plans are accepted as in simulated annealing.

use std::sync::Arc;

use fixedbitset::FixedBitSet;
use rand::Rng;
use rand::seq::SliceRandom;

use super::construct::Construction;
use super::neighbourhoods::{Freed, Neighbourhood, Ruin, Site};
use super::plan::{Guidance, Plan};
use super::{Blocks, PriceBoard, Prices};
use crate::base::budget::Budget;
use crate::graph::{Route, Router};
use crate::model::Model;
use crate::strategy::annealing::Annealing;
use crate::strategy::bandit::Bandit;
use crate::strategy::{Findings, NO_SOLUTION, Random, Standing, Strategy};

/// The work of the first cycle of annealing, for each block.
const FIRST_CYCLE: u64 = 3000;

/// The starting temperature, in multiples of the average block's share of the gap.
const HEAT: f64 = 6.0;

/// A kind of step.
#[derive(Clone, Copy)]
struct Move {
    neighbourhood: Neighbourhood,
    size: usize,
    is_priced: bool,
    /// Whether the blocks go back in about the order of their old starts, rather than in any order.
    keeps_order: bool,
}

/// Where moves are free only timings matter, and those shift along like a queue. A large step then
/// succeeds only if it disturbs that queue little.
fn moves(view: &Blocks) -> Vec<Move> {
    let mut sizes = Vec::from([2, 4, 7, 12].map(|size| (size, false)));
    if view.blocks.iter().all(|block| block.path.graph.moves_freely()) {
        sizes.extend([7, 12, 16, 20].map(|size| (size, true)));
    }
    let mut moves = Vec::new();
    for neighbourhood in [Neighbourhood::Obstacles, Neighbourhood::Nearby, Neighbourhood::Peers] {
        for &(size, keeps_order) in &sizes {
            moves.extend([false, true].map(|is_priced| Move { neighbourhood, size, is_priced, keeps_order }));
        }
    }
    moves
}

pub(crate) struct Replanner {
    view: Arc<Blocks>,
    prices: PriceBoard,
    construction: Construction,
    plan: Plan,
    /// The best objective that this search has reached or taken over.
    record: i64,
    best: Vec<Route>,
    /// The blocks whose routes may differ from `best`.
    changed: FixedBitSet,
    moves: Vec<Move>,
    bandit: Bandit,
    annealing: Annealing,
    ruin: Ruin,
    /// The freed blocks, as they are put back.
    order: Vec<usize>,
    router: Router,
    random: Random,
}

impl Replanner {
    pub(crate) fn new(view: Arc<Blocks>, prices: PriceBoard, random: Random) -> Self {
        let moves = moves(&view);
        Self {
            prices,
            construction: Construction::new(&view),
            plan: Plan::empty(Arc::clone(&view)),
            record: NO_SOLUTION,
            best: Vec::new(),
            changed: FixedBitSet::with_capacity(view.blocks.len()),
            bandit: Bandit::new(moves.len()),
            moves,
            annealing: Annealing::new(FIRST_CYCLE * view.blocks.len() as u64),
            ruin: Ruin::default(),
            order: Vec::new(),
            router: Router::default(),
            random,
            view,
        }
    }

    fn construct(&mut self, model: &Model, budget: &mut Budget) -> Option<Vec<i64>> {
        let mut hints = model.hinted_values();
        while !budget.is_exhausted() {
            if self.construction.attempt(&mut self.plan, &hints, &mut self.router, &mut self.random, budget) {
                return Some(self.plan.values());
            }
            // The hinted blocks may be what leaves no room, so ever fewer of them are kept.
            hints.iter_mut().filter(|_| self.random.random_ratio(1, 50)).for_each(|hint| *hint = None);
        }
        None
    }

    pub(crate) fn adopt(&mut self, routes: Vec<Route>) {
        self.plan.clear();
        for (block, route) in routes.iter().enumerate() {
            assert!(self.plan.place(block, route), "a solution's routes fit together");
        }
        (self.best, self.record) = (routes, self.plan.objective());
        self.changed.clear();
    }

    /// Prefers blocks that cost more than they would alone.
    fn choose_seed(&mut self) -> usize {
        let drawn = [(); 4].map(|()| self.random.random_range(0..self.view.blocks.len()));
        let is_dear = |&block: &usize| self.plan.costs[block] > Some(self.view.blocks[block].costs.0);
        drawn.into_iter().find(is_dear).unwrap_or(drawn[0])
    }

    /// Returns the work done.
    pub(crate) fn step(&mut self, prices: Option<&Prices>) -> u64 {
        let arm = self.bandit.choose(&mut self.random);
        let Move { neighbourhood, size, is_priced, keeps_order } = self.moves[arm];
        let guidance =
            prices.filter(|_| is_priced).map(|prices| (prices, self.random.random_range(0.3..1.0)));
        let (before, seed) = (self.plan.objective(), self.choose_seed());
        let mut site =
            Site { plan: &mut self.plan, guidance, router: &mut self.router, random: &mut self.random };
        self.ruin.make(neighbourhood, seed, size, &mut site);

        let limit = before.saturating_add(self.annealing.tolerance(&mut self.random));
        self.choose_order(keeps_order);
        if self.refill(limit, guidance) {
            self.changed.extend(self.order.iter().copied());
        } else {
            self.ruin.undo(&mut self.plan);
        }
        if self.plan.objective() < self.record {
            self.record = self.plan.objective();
            self.changed.ones().for_each(|block| self.best[block].clone_from(&self.plan.routes[block]));
            self.changed.clear();
        }
        let steps: usize = self.order.iter().map(|&block| self.view.blocks[block].ranges.len()).sum();
        let work = 100 + 5 * steps as u64 + self.router.take_work();
        // The root keeps one large gain from drowning out many small ones.
        self.bandit.record(arm, ((before - self.plan.objective()).max(0) as f64).sqrt(), work);
        work
    }

    /// Mostly the seed goes first, to take what was cleared for it.
    fn choose_order(&mut self, keeps_order: bool) {
        let freed = self.ruin.freed();
        self.order.clear();
        self.order.extend(0..freed.len());
        let others = &mut self.order[usize::from(self.random.random_bool(0.7))..];
        if keeps_order {
            let blur = self.random.random_range(1..5);
            let start = |Freed { block, route, .. }: &Freed| self.view.blocks[*block].timing(route).start();
            others.shuffle(&mut self.random);
            others.sort_by_cached_key(|&entry| start(&freed[entry]) + self.random.random_range(0..blur));
        } else if self.random.random_bool(0.7) {
            others.shuffle(&mut self.random);
        }
        self.order.iter_mut().for_each(|entry| *entry = freed[*entry].block);
    }

    /// Puts the freed blocks back, unless the objective would pass `limit`.
    fn refill(&mut self, limit: i64, guidance: Guidance<'_>) -> bool {
        let floor = |block: usize| self.view.blocks[block].costs.0;
        let mut still_to_pay: i64 = self.order.iter().map(|&block| floor(block)).sum();
        self.order.iter().all(|&block| {
            still_to_pay -= floor(block);
            self.router.shuffle_ties(&mut self.random);
            let allowance = limit.saturating_sub(self.plan.objective() + still_to_pay);
            self.plan.insert(block, allowance, guidance, &mut self.router)
        })
    }
}

impl Strategy for Replanner {
    fn run(&mut self, model: &Model, standing: &Standing, budget: &mut Budget) -> Findings {
        let Some(best) = &standing.best else {
            return Findings { solution: self.construct(model, budget), ..Findings::default() };
        };
        if self.annealing.is_cycle_over() || best.objective < self.record {
            self.adopt(self.view.routes(&best.values));
        }
        if self.annealing.is_cycle_over() {
            let gap = (best.objective - standing.bound) as f64;
            self.annealing.reheat(HEAT * gap / self.view.blocks.len() as f64, &mut self.random);
        }
        let prices = self.prices.latest();
        while !budget.is_exhausted() && self.record > standing.bound {
            let work = self.step(prices.as_deref());
            self.annealing.spend(work);
            budget.spend(work);
        }
        let solution = (self.record < best.objective).then(|| self.view.values(&self.best));
        Findings { solution, ..Findings::default() }
    }
}
