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
mod prices;
mod pruning;

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicI64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use self::ascent::Ascent;
use self::chains::Tree;
pub(super) use self::prices::{Grid, Prices, SCALE};
use super::curve::Piece;
use super::{Decisions, Plan, Sequencing, Unit, Use};
use crate::budget::Budget;
use crate::disjoint_sets::DisjointSets;
use crate::model::{Model, Values};
use crate::strategy::{Findings, NO_SOLUTION, Standing, Strategy};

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

/// What slot pricing tells the other strategies.
pub(crate) struct Market {
    prices: Mutex<Option<Arc<Prices>>>,
    /// There is more to do for an objective below this.
    idle_from: AtomicI64,
}

impl Market {
    pub(crate) fn new() -> Self {
        Self { prices: Mutex::default(), idle_from: NO_SOLUTION.into() }
    }

    pub(crate) fn has_work_at(&self, objective: i64) -> bool {
        objective < self.idle_from.load(Ordering::Relaxed)
    }

    pub(crate) fn is_open(&self) -> bool {
        self.prices().is_some()
    }

    pub(super) fn prices(&self) -> Option<Arc<Prices>> {
        self.prices.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    fn publish(&self, prices: &Prices) {
        *self.prices.lock().unwrap_or_else(PoisonError::into_inner) = Some(Arc::new(prices.clone()));
    }
}

/// Tracks that tasks, jobs, trees or peaks tie together. All its costs are scaled.
#[derive(Default)]
struct Cluster {
    tracks: Vec<usize>,
    /// Those outside the trees.
    units: Vec<Unit>,
    trees: Vec<Tree>,
    peaks: Vec<usize>,
    /// What it costs in a solution.
    target: i128,
    bound: i128,
    step: f64,
    idle_rounds: u32,
}

impl Cluster {
    fn is_open(&self) -> bool {
        self.step >= STEPS.1 && self.bound + i128::from(SCALE) <= self.target
    }

    fn all_units(&self) -> impl Iterator<Item = Unit> {
        self.units.iter().copied().chain(self.trees.iter().flat_map(Tree::units))
    }

    fn cost_in(&self, view: &Sequencing, Decisions { starts, plans, .. }: &Decisions) -> i128 {
        let cost = |unit: Unit| {
            let tasks =
                view.tasks_of(&unit).iter().filter_map(|&task| view.tasks[task].cost.at(starts[task]?));
            let plan = if let Unit::Job(job) = unit {
                plans[job].map(|plan| view.jobs[job].plans[plan].cost)
            } else {
                None
            };
            tasks.chain(plan).sum::<i64>()
        };
        let peaks = self
            .peaks
            .iter()
            .map(|&peak| &view.peaks[peak])
            .filter_map(|peak| peak.cost_at(peak.time_in(starts)));
        self.all_units().map(cost).chain(peaks).map(|cost| i128::from(SCALE) * i128::from(cost)).sum()
    }
}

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

    fn clusters(&self, grid: Grid) -> Vec<Cluster> {
        // Units are known by their first task, and tracks and peaks are numbered after the tasks.
        let (first_track, first_peak) = (self.len(), self.len() + self.tracks);
        let key = |unit: Unit| self.tasks_of(&unit)[0];
        let tracks = |uses: &[Use]| uses.iter().map(|own| first_track + own.track).collect::<Vec<_>>();
        let mut sets = DisjointSets::new(first_peak + self.peaks.len());
        let trees = Tree::find_all(self, grid.buckets);
        let mut is_in_tree = vec![false; self.len()];
        for tree in &trees {
            sets.join_all(tree.units().map(key));
            tree.units().for_each(|unit| is_in_tree[key(unit)] = true);
        }
        self.jobs.iter().for_each(|job| sets.join_all(job.tasks.iter().copied()));
        (0..self.len()).for_each(|task| sets.join_all(tracks(&self.uses[task]).into_iter().chain([task])));
        for (at, peak) in self.peaks.iter().enumerate() {
            sets.join_all(tracks(&peak.closes).into_iter().chain([first_peak + at]));
        }

        let mut clusters: BTreeMap<usize, Cluster> = BTreeMap::new();
        for track in 0..self.tracks {
            clusters.entry(sets.find(first_track + track)).or_default().tracks.push(track);
        }
        for peak in 0..self.peaks.len() {
            clusters.entry(sets.find(first_peak + peak)).or_default().peaks.push(peak);
        }
        for unit in self.units().filter(|&unit| !is_in_tree[key(unit)]) {
            clusters.entry(sets.find(key(unit))).or_default().units.push(unit);
        }
        for tree in trees {
            let root = tree.units().map(key).next().unwrap_or(0);
            clusters.entry(sets.find(root)).or_default().trees.push(tree);
        }
        let prepare = |cluster: Cluster| {
            let peaks = cluster.peaks.iter().map(|&peak| self.peaks[peak].cost.least());
            let least: i128 =
                cluster.all_units().map(|unit| self.least(unit)).chain(peaks).map(i128::from).sum();
            Cluster { step: STEPS.0, bound: i128::from(SCALE) * least, ..cluster }
        };
        clusters.into_values().map(prepare).collect()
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
                self.market
                    .idle_from
                    .store(best.objective - (best.objective - bound) / PRUNING_STEP, Ordering::Relaxed);
            }
        }
        budget.spend(work);
        Findings { bound, facts, ..Findings::default() }
    }
}
