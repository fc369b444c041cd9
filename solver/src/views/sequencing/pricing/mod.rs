//! A lower bound from prices on the time of each track.
//!
//! Let tasks overlap, but charge each for the time that it occupies, and refund the price of all time.
//! No solution gains by that, so the cheapest start of each task and the cheapest plan of each job add
//! up to a bound: the Lagrangian relaxation of the time-indexed program. A peak is a task that occupies the
//! tracks which it closes. Quotas and the lags outside [`chains`] are ignored, and a series counts with its least cost.
//!
//! Tracks that share nothing are then independent, and each such cluster takes steps of its own size.

mod ascent;
mod chains;
mod cluster;
mod market;
mod prices;
mod pruning;

use std::sync::Arc;

use self::ascent::Ascent;
use self::cluster::Cluster;
pub(crate) use self::market::Market;
pub(super) use self::prices::{Grid, Prices, SCALE};
use super::curve::Piece;
use super::{Plan, Sequencing, Unit, Use};
use crate::base::budget::Budget;
use crate::model::{Model, Values};
use crate::strategy::{Findings, Standing, Strategy};

/// With these limits on any cost, on the number of tasks and on the time of all tracks, no sum overflows.
const MAX_COST: i64 = 1 << 26;
const MAX_TASKS: usize = 1 << 20;
const MAX_TIME: i64 = 1 << 32;

/// The step is halved after so many rounds without a better bound: in the first ascent, and in the last.
const PATIENCE: (u32, u32) = (25, 400);

/// Each further ascent is this many times as patient, and starts with a step that is this many times as short.
const REFINEMENT: u32 = 4;

/// The first step and the last, as shares of the one that would close the gap.
const STEPS: (f64, f64) = (0.1, 1e-4);

/// The rounds after which prices are first published. They are again whenever the rounds have doubled.
const FIRST_ISSUE: usize = 128;

/// Pruning is repeated once the gap has shrunk by the inverse of this.
const PRUNING_STEP: i64 = 5;

impl Sequencing {
    /// Whether [`SlotPricing`] can give a bound. With tethers it would see too little of the cost.
    pub(crate) fn can_be_priced(&self) -> bool {
        let extent = self.extent();
        self.floor.is_some()
            && self.tethers.is_empty()
            && self.len() <= MAX_TASKS
            && (extent.end - extent.start).saturating_mul(self.tracks as i64) <= MAX_TIME
            && self.dearest() <= MAX_COST
    }

    /// The greatest magnitude of the cost of a task, a plan or a peak.
    pub(super) fn dearest(&self) -> i64 {
        let curves = self.tasks.iter().map(|task| &task.cost).chain(self.peaks.iter().map(|peak| &peak.cost));
        let plans = self.jobs.iter().flat_map(|job| &job.plans).map(|plan| plan.cost);
        curves.flat_map(|curve| [curve.least(), curve.most()]).chain(plans).map(i64::abs).max().unwrap_or(0)
    }
}

pub(crate) struct SlotPricing {
    view: Arc<Sequencing>,
    market: Arc<Market>,
    prices: Prices,
    /// For each cluster, those that gave its bound.
    best: Prices,
    /// By track.
    ascents: Vec<Ascent>,
    clusters: Vec<Cluster>,
    /// The cluster whose round was the last.
    turn: usize,
    rounds: usize,
    next_issue: usize,
    patience: u32,
    /// By task, cheapest first.
    pieces: Vec<Vec<Piece>>,
    /// By task.
    cheapest: Vec<Bid>,
}

/// The start at which a task pays least.
#[derive(Clone, Copy)]
struct Bid {
    start: i64,
    /// Scaled, and with the prices.
    paid: i64,
    /// Without them.
    own: i64,
}

impl SlotPricing {
    pub(crate) fn new(view: Arc<Sequencing>, market: Arc<Market>) -> Self {
        let prices = Prices::free(&view);
        Self {
            ascents: prices
                .tariffs
                .iter()
                .map(|tariff| Ascent::new(tariff, 1 << prices.grid.shift))
                .collect(),
            clusters: view.clusters(prices.grid),
            turn: 0,
            rounds: 0,
            next_issue: FIRST_ISSUE,
            patience: PATIENCE.0,
            pieces: view.tasks.iter().map(|task| task.cost.by_cost()).collect(),
            cheapest: view
                .tasks
                .iter()
                .map(|task| task.cost.pieces()[0])
                .map(|own| Bid { start: own.first, paid: 0, own: own.value })
                .collect(),
            best: prices.clone(),
            prices,
            market,
            view,
        }
    }

    /// The bound of the cluster whose turn it is, at the present prices. Its tasks occupy their cheapest times.
    fn relax(&mut self, work: &mut u64) -> i128 {
        let Self { view, prices, ascents, pieces, cheapest, .. } = self;
        let cluster = &mut self.clusters[self.turn];
        let (mut bound, mut placed) = (0, Vec::new());
        for unit in &cluster.units {
            let mut tasks = view.tasks_of(unit);
            for &task in tasks {
                let (uses, old) = (&view.uses[task], cheapest[task]);
                let known = (SCALE * old.own + prices.charge(uses, old.start), old.start);
                let (paid, start) = prices.cheapest(&pieces[task], uses, known, work);
                let own =
                    if start == old.start { old.own } else { (paid - prices.charge(uses, start)) / SCALE };
                cheapest[task] = Bid { paid, own, start };
                *work += 4;
            }
            let cost_of =
                |tasks: &[usize]| tasks.iter().map(|&task| i128::from(cheapest[task].paid)).sum::<i128>();
            if let Unit::Job(job) = *unit {
                let total = |plan: &&Plan| i128::from(SCALE * plan.cost) + cost_of(&plan.tasks);
                let plan = view.jobs[job].plans.iter().min_by_key(total).expect("a job has a plan");
                bound += i128::from(SCALE * plan.cost);
                *work += view.jobs[job].plans.len() as u64;
                tasks = &plan.tasks;
            }
            bound += cost_of(tasks);
            placed.extend(tasks.iter().map(|&task| (task, cheapest[task].start)));
        }
        for tree in &mut cluster.trees {
            bound += i128::from(tree.cheapest(view, prices, &mut placed, work));
        }
        let mut occupy = |uses: &[Use], start: i64| {
            for &Use { track, from, until } in uses {
                ascents[track].occupy(&prices.tariffs[track], start + from, start + until);
            }
        };
        placed.into_iter().for_each(|(task, start)| occupy(&view.uses[task], start));
        for peak in cluster.peaks.iter().map(|&peak| &view.peaks[peak]) {
            let (cost, time) = prices.cheapest_of(&peak.cost, &peak.closes, work);
            bound += i128::from(cost);
            occupy(&peak.closes, time);
        }
        for tariff in cluster.tracks.iter().map(|&track| &prices.tariffs[track]) {
            bound -= i128::from(tariff.total());
            *work += tariff.sums.len() as u64 / 2;
        }
        bound
    }

    fn round(&mut self, work: &mut u64) {
        let bound = self.relax(work);
        let (cluster, tariffs) = (&mut self.clusters[self.turn], &mut self.prices.tariffs);
        cluster.idle_rounds += 1;
        if bound > cluster.bound {
            (cluster.bound, cluster.idle_rounds) = (bound, 0);
            cluster
                .tracks
                .iter()
                .for_each(|&track| self.best.tariffs[track].sums.clone_from(&tariffs[track].sums));
        } else if cluster.idle_rounds >= self.patience {
            (cluster.step, cluster.idle_rounds) = (cluster.step / 2.0, 0);
        }
        let norm: f64 = cluster.tracks.iter().map(|&track| self.ascents[track].turn()).sum();
        let length = cluster.step * (cluster.target - cluster.bound) as f64 / norm.max(1.0);
        cluster.tracks.iter().for_each(|&track| self.ascents[track].advance(length, &mut tariffs[track]));
        self.rounds += 1;
    }

    /// Moves the turn to the next cluster whose bound may still rise, if there is one.
    fn pass_turn(&mut self) -> bool {
        let count = self.clusters.len();
        let next =
            (1..=count).map(|ahead| (self.turn + ahead) % count).find(|&at| self.clusters[at].is_open());
        next.map(|next| self.turn = next).is_some()
    }
}

impl Strategy for SlotPricing {
    fn run(&mut self, model: &Model, standing: &Standing, budget: &mut Budget) -> Findings {
        let (Some(best), Some(floor)) = (&standing.best, self.view.floor) else { return Findings::default() };
        let decisions = self.view.decisions(Values(&best.values));
        self.clusters.iter_mut().for_each(|cluster| cluster.target = cluster.cost_in(&self.view, &decisions));
        let mut has_converged = false;
        while !has_converged && !budget.is_exhausted() {
            has_converged = !self.pass_turn();
            let mut work = 0;
            if !has_converged {
                self.round(&mut work);
            }
            budget.spend(work);
        }
        if has_converged || self.rounds >= self.next_issue {
            self.market.publish(&self.best);
            self.next_issue = 2 * self.rounds;
        }

        let whole = |cluster: &Cluster| -(-cluster.bound).div_euclid(SCALE.into()) as i64;
        let bound = self.view.bound(self.clusters.iter().map(whole).sum(), model);
        let (mut facts, mut work) = (Vec::new(), 0);
        if let Some(bound) = bound.filter(|&bound| has_converged && bound < best.objective) {
            facts = pruning::facts(&self.view, &self.best, best.objective - floor, &mut work);
            if self.patience < PATIENCE.1 {
                self.patience *= REFINEMENT;
                let step = STEPS.0 * f64::from(PATIENCE.0) / f64::from(self.patience);
                self.clusters.iter_mut().for_each(|cluster| cluster.step = step);
            } else {
                self.market.rest_until_below(best.objective - (best.objective - bound) / PRUNING_STEP);
            }
        }
        budget.spend(work);
        Findings { bound, facts, ..Findings::default() }
    }
}
