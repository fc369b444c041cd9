//! Large neighbourhood search on a model that is all blocks.
//!
//! A step frees a few blocks and puts each back on its cheapest route, often with the relaxation's
//! prices added so that an early block leaves room for the later ones. Worse plans are accepted as in
//! simulated annealing, in cycles that grow longer.

use std::sync::Arc;

use rand::Rng;
use rand::seq::SliceRandom;

use super::neighbourhoods::{Neighbourhood, Ruin, Site};
use super::plan::{Guidance, Plan};
use super::{Blocks, PriceBoard, Prices};
use crate::bandit::Bandit;
use crate::budget::Budget;
use crate::graph::{Route, Router};
use crate::model::Model;
use crate::strategy::{Findings, NO_SOLUTION, Random, Standing, Strategy};

/// A kind of step.
#[derive(Clone, Copy, Debug)]
struct Move {
    neighbourhood: Neighbourhood,
    size: usize,
    is_priced: bool,
}

fn moves() -> Vec<Move> {
    let mut moves = Vec::new();
    for neighbourhood in [Neighbourhood::Obstacles, Neighbourhood::Nearby, Neighbourhood::Peers] {
        for size in [2, 4, 7, 12] {
            moves.extend([false, true].map(|is_priced| Move { neighbourhood, size, is_priced }));
        }
    }
    moves
}

/// A temperature that falls, and rises again for a longer cycle.
struct Annealing {
    /// The work done in this cycle, and the work that it lasts.
    elapsed: f64,
    length: f64,
    hottest: f64,
}

impl Annealing {
    fn temperature(&self) -> f64 {
        let coldest = tune!("COLD", 0.15);
        self.hottest * (coldest / self.hottest).min(1.0).powf(self.elapsed / self.length)
    }
}

pub(crate) struct Replanner {
    plan: Plan,
    prices: PriceBoard,
    /// The best objective that this search has reached or taken over.
    record: i64,
    best: Vec<Route>,
    /// The blocks whose routes may differ from `best`.
    changed: fixedbitset::FixedBitSet,
    /// The order in which blocks are put back.
    order: Vec<usize>,
    moves: Vec<Move>,
    bandit: Bandit,
    annealing: Annealing,
    ruin: Ruin,
    router: Router,
    random: Random,
}

impl Replanner {
    pub(crate) fn new(view: Arc<Blocks>, prices: PriceBoard, random: Random) -> Self {
        let moves = moves();
        Self {
            record: NO_SOLUTION,
            best: Vec::new(),
            changed: fixedbitset::FixedBitSet::with_capacity(view.blocks.len()),
            order: view.by_urgency(),
            bandit: Bandit::new(moves.len()),
            moves,
            prices,
            annealing: Annealing {
                elapsed: 0.0,
                length: tune!("CYCLE", 1000.0) * view.blocks.len() as f64,
                hottest: 0.1,
            },
            ruin: Ruin::default(),
            router: Router::default(),
            random,
            plan: Plan::empty(view),
        }
    }

    /// Tries to place all blocks: the hinted ones as hinted, and the others greedily.
    ///
    /// A block that finds no room goes nearer to the front for the next attempt.
    fn construct(&mut self, hints: &[Option<i64>], budget: &mut Budget) -> bool {
        let view = Arc::clone(&self.plan.view);
        self.plan.clear();
        let hinted = |block: usize| view.blocks[block].path.route(|variable| *hints.get(variable)?);
        for &block in &self.order {
            hinted(block).map(|route| self.plan.place(block, &route));
        }
        let stuck = self.order.iter().position(|&block| {
            self.router.tie_break = self.random.random::<u32>() as usize;
            budget.spend(self.router.take_work());
            budget.is_stopped()
                || !(self.plan.is_placed(block) || self.plan.insert(block, i64::MAX, None, &mut self.router))
        });
        if let Some(position) = stuck {
            self.order[self.random.random_range(0..=position)..=position].rotate_right(1);
        }
        stuck.is_none()
    }

    fn adopt(&mut self, routes: Vec<Route>) {
        self.plan.clear();
        for (block, route) in routes.iter().enumerate() {
            assert!(self.plan.place(block, route), "a solution's routes fit together");
        }
        (self.best, self.record) = (routes, self.plan.objective());
        self.changed.clear();
    }

    /// Prefers blocks that cost more than they would alone.
    fn choose_seed(&mut self) -> usize {
        let blocks = &self.plan.view.blocks;
        let mut seed = 0;
        for _ in 0..tune!("SEEDS", 4.0) as usize {
            seed = self.random.random_range(0..blocks.len());
            if self.plan.costs[seed] > Some(blocks[seed].costs.0) {
                break;
            }
        }
        seed
    }

    fn step(&mut self, prices: Option<&Prices>, temperature: f64) -> u64 {
        let arm = self.bandit.choose(&mut self.random);
        let Move { neighbourhood, size, is_priced } = self.moves[arm];
        let guidance = prices
            .filter(|_| is_priced)
            .map(|prices| (prices, self.random.random_range(tune!("PLO", 0.3)..tune!("PHI", 1.0))));
        let before = self.plan.objective();
        let seed = self.choose_seed();
        let mut site =
            Site { plan: &mut self.plan, guidance, router: &mut self.router, random: &mut self.random };
        self.ruin.make(neighbourhood, seed, size, &mut site);

        let tolerance = -temperature * (1.0 - self.random.random::<f64>()).ln();
        if self.refill(before + tolerance as i64, guidance) {
            self.changed.extend(self.ruin.freed().iter().map(|freed| freed.block));
        } else {
            self.ruin.undo(&mut self.plan);
        }
        if self.plan.objective() < self.record {
            self.record = self.plan.objective();
            self.changed.ones().for_each(|block| self.best[block].clone_from(&self.plan.routes[block]));
            self.changed.clear();
        }
        let steps: usize = self.ruin.freed().iter().map(|freed| freed.route.nodes.len()).sum();
        let work = 50 + 2 * steps as u64 + self.router.take_work();
        self.bandit.record(
            arm,
            ((before - self.plan.objective()).max(0) as f64).powf(tune!("GAINP", 0.5)),
            work,
        );
        work
    }

    /// Puts the freed blocks back, unless the objective would pass `limit`.
    fn refill(&mut self, limit: i64, guidance: Guidance<'_>) -> bool {
        self.order.clear();
        self.order.extend(self.ruin.freed().iter().map(|freed| freed.block));
        let kept = usize::from(self.random.random_bool(tune!("KEEP", 0.7)));
        if self.random.random_bool(tune!("SHUF", 0.7)) {
            self.order[kept..].shuffle(&mut self.random);
        }
        let view = Arc::clone(&self.plan.view);
        let mut still_to_pay: i64 = self.order.iter().map(|&block| view.blocks[block].costs.0).sum();
        self.order.iter().all(|&block| {
            still_to_pay -= view.blocks[block].costs.0;
            self.router.tie_break = self.random.random::<u32>() as usize;
            self.plan.insert(block, limit - self.plan.objective() - still_to_pay, guidance, &mut self.router)
        })
    }
}

impl Strategy for Replanner {
    fn run(&mut self, model: &Model, standing: &Standing, budget: &mut Budget) -> Findings {
        let Some(best) = &standing.best else {
            let mut hints = model.hinted_values();
            while !budget.is_exhausted() {
                if self.construct(&hints, budget) {
                    return Findings { solution: Some(self.plan.values()), ..Findings::default() };
                }
                // The hinted blocks may be what leaves no room.
                hints.clear();
            }
            return Findings::default();
        };
        let view = Arc::clone(&self.plan.view);
        let is_new_cycle = self.annealing.elapsed >= self.annealing.length;
        if is_new_cycle {
            let gap = (best.objective - standing.bound) as f64 / view.blocks.len() as f64;
            self.annealing = Annealing {
                elapsed: 0.0,
                length: tune!("GROW", 1.5) * self.annealing.length,
                hottest: (tune!("HOT", 6.0) * gap * self.random.random_range(0.3..1.5))
                    .max(tune!("MINHOT", 0.4)),
            };
        }
        if is_new_cycle || best.objective < self.record {
            self.adopt(view.routes(&best.values));
        }
        let prices = self.prices.latest();
        while !budget.is_exhausted() && self.record > standing.bound {
            let work = self.step(prices.as_deref(), self.annealing.temperature());
            self.annealing.elapsed += work as f64;
            budget.spend(work);
        }
        Findings {
            solution: (self.record < best.objective).then(|| view.values(&self.best)),
            ..Findings::default()
        }
    }
}

impl Blocks {
    /// Blocks by their earliest start, and among equals those first whose second choice is dearest.
    /// No block comes before one that must precede it, unless they are in a cycle.
    pub(crate) fn by_urgency(&self) -> Vec<usize> {
        let mut blocks: Vec<usize> = (0..self.blocks.len()).collect();
        blocks.sort_by_cached_key(|&block| {
            let block = &self.blocks[block];
            let mut timings =
                block.path.graph.timings().iter().zip(&block.is_open).filter(|(_, is_open)| **is_open);
            let (first, second) = (timings.next(), timings.next());
            first.map(|(first, _)| (first.start(), second.map(|(second, _)| first.cost - second.cost)))
        });
        let mut order = Vec::with_capacity(blocks.len());
        let mut is_visited = vec![false; blocks.len()];
        let mut stack: Vec<(usize, bool)> = blocks.into_iter().rev().map(|block| (block, false)).collect();
        while let Some((block, is_ready)) = stack.pop() {
            if is_ready {
                order.push(block);
            } else if !std::mem::replace(&mut is_visited[block], true) {
                stack.push((block, true));
                let orders = self.blocks[block].orders.iter().map(|&order| self.orders[order]);
                stack.extend(orders.filter(|order| order.lag >= 0).map(|order| (order.before.block, false)));
            }
        }
        order
    }
}
