//! A lower bound from prices on the time of each track.
//!
//! Let tasks overlap, but charge each for the time that it occupies, and refund the price of all time.
//! No solution gains by that, so the cheapest start of each task and the cheapest plan of each job add
//! up to a bound: the Lagrangian relaxation of the time-indexed program. Links and quotas are ignored,
//! and a series counts with its least cost. Deflected subgradient steps raise the prices where tasks crowd.
//!
//! Tracks that share no job are then independent, and each such cluster takes steps of its own size.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use super::{Decisions, Plan, Sequencing, Task, Unit};
use crate::budget::Budget;
use crate::disjoint_sets::DisjointSets;
use crate::model::{Model, Values};
use crate::strategy::{Findings, Standing, Strategy};

/// Prices are whole multiples of the inverse of this, so that the bound is computed exactly.
const SCALE: i64 = 1 << 10;

/// With these limits on any cost or price, the horizon and the number of tasks, no sum overflows.
const MAX_COST: i64 = 1 << 26;
const MAX_PRICE: f64 = (1_i64 << 26) as f64;
const MAX_TASKS: usize = 1 << 20;

/// The most slots of time that are priced.
const MAX_SLOTS: usize = 1 << 22;

/// The share of the last direction in the next, which damps the zigzag.
const MOMENTUM: f64 = 0.9;

/// The step is halved after this many rounds without a better bound.
const PATIENCE: u32 = 25;

/// The first step and the last, as shares of the one that would close the gap.
const STEPS: (f64, f64) = (0.1, 1e-4);

/// The prices of the times that the tasks of one track can occupy.
struct Tariff {
    times: Range<i64>,
    /// By time. Only their whole parts are charged.
    prices: Vec<f64>,
    direction: Vec<f64>,
    /// By time, and one more: the sum of the earlier prices.
    sums: Vec<i64>,
    /// By time, and one more: how many more tasks occupy it than the time before.
    arrivals: Vec<i32>,
}

impl Tariff {
    fn new(times: Range<i64>) -> Self {
        let count = (times.end - times.start) as usize;
        let (prices, direction) = (vec![0.0; count], vec![0.0; count]);
        Self { times, prices, direction, sums: vec![0; count + 1], arrivals: vec![0; count + 1] }
    }

    /// The least that a task pays, scaled, and at which start.
    fn cheapest(&self, task: &Task) -> (i64, i64) {
        let mut best = (i64::MAX, 0);
        for piece in task.cost.pieces() {
            let sums = &self.sums[(piece.first - self.times.start) as usize..];
            let charges = sums.iter().zip(&sums[task.size as usize..]).map(|(before, after)| after - before);
            for (charge, start) in charges.zip(piece.first..piece.last + 1) {
                let cost = SCALE * piece.at(start) + charge;
                if cost < best.0 {
                    best = (cost, start);
                }
            }
        }
        best
    }

    fn occupy(&mut self, start: i64, size: i64) {
        self.arrivals[(start - self.times.start) as usize] += 1;
        self.arrivals[(start + size - self.times.start) as usize] -= 1;
    }

    /// Turns towards the overfull times and forgets their occupants. Returns the direction's squared length.
    fn turn(&mut self) -> f64 {
        let (mut occupants, mut norm) = (0, 0.0);
        for ((direction, &price), arrivals) in self.direction.iter_mut().zip(&self.prices).zip(&self.arrivals)
        {
            occupants += arrivals;
            *direction = MOMENTUM * *direction + (1.0 - MOMENTUM) * f64::from(occupants - 1);
            if price > 0.0 || *direction > 0.0 {
                norm += *direction * *direction;
            }
        }
        self.arrivals.fill(0);
        norm
    }

    fn advance(&mut self, length: f64) {
        for (at, (price, direction)) in self.prices.iter_mut().zip(&self.direction).enumerate() {
            *price = (*price + length * direction).clamp(0.0, MAX_PRICE);
            self.sums[at + 1] = self.sums[at] + *price as i64;
        }
    }
}

/// Tracks that jobs tie together. All its costs are scaled.
#[derive(Default)]
struct Cluster {
    tracks: Vec<usize>,
    tasks: Vec<usize>,
    jobs: Vec<usize>,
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

    fn cost_in(&self, view: &Sequencing, Decisions { starts, plans }: &Decisions) -> i128 {
        let tasks = self.tasks.iter().filter_map(|&task| view.tasks[task].cost.at(starts[task]?));
        let plans = self.jobs.iter().filter_map(|&job| Some(view.jobs[job].plans[plans[job]?].cost));
        tasks.chain(plans).map(|cost| i128::from(SCALE * cost)).sum()
    }
}

pub(crate) struct SlotPricing {
    view: Arc<Sequencing>,
    /// By track.
    tariffs: Vec<Tariff>,
    clusters: Vec<Cluster>,
    /// The cluster whose round was the last.
    turn: usize,
    /// By task: the least that it pays, and at which start.
    cheapest: Vec<(i64, i64)>,
}

impl Sequencing {
    /// Whether [`SlotPricing`] can give a bound.
    pub(crate) fn can_be_priced(&self) -> bool {
        let pieces = self.tasks.iter().flat_map(|task| task.cost.pieces());
        let plans = self.jobs.iter().flat_map(|job| &job.plans).map(|plan| plan.cost);
        let mut costs = pieces.flat_map(|piece| [piece.value, piece.at(piece.last)]).chain(plans);
        self.floor.is_some()
            && self.len() <= MAX_TASKS
            && self.tracks * (self.horizon.end - self.horizon.start) as usize <= MAX_SLOTS
            && costs.all(|cost| cost.abs() <= MAX_COST)
    }
}

impl SlotPricing {
    pub(crate) fn new(view: Arc<Sequencing>) -> Self {
        let mut sets = DisjointSets::new(view.tracks);
        view.jobs.iter().for_each(|job| sets.join_all(job.tasks.iter().map(|&task| view.tasks[task].track)));
        let mut clusters: BTreeMap<usize, Cluster> = BTreeMap::new();
        let mut times: Vec<Option<Range<i64>>> = vec![None; view.tracks];
        for (at, task) in view.tasks.iter().enumerate() {
            let (cluster, unit) = (clusters.entry(sets.find(task.track)).or_default(), Unit::Task(at));
            cluster.tasks.push(at);
            cluster.tracks.extend(times[task.track].is_none().then_some(task.track));
            if task.job.is_none_or(|job| view.jobs[job].tasks[0] == at) {
                cluster.jobs.extend(task.job);
                cluster.bound += i128::from(SCALE) * i128::from(view.least(task.job.map_or(unit, Unit::Job)));
            }
            let (first, end) = (task.cost.first(), task.cost.last() + task.size);
            let hull = times[task.track].get_or_insert(first..end);
            *hull = hull.start.min(first)..hull.end.max(end);
        }
        Self {
            tariffs: times.into_iter().map(|times| Tariff::new(times.unwrap_or_default())).collect(),
            clusters: clusters.into_values().map(|cluster| Cluster { step: STEPS.0, ..cluster }).collect(),
            turn: 0,
            cheapest: vec![(0, 0); view.len()],
            view,
        }
    }

    /// The bound of the cluster whose turn it is, at the present prices. Its tasks occupy their cheapest times.
    fn relax(&mut self, budget: &mut Budget) -> i128 {
        let Self { view, tariffs, cheapest, .. } = self;
        let cluster = &self.clusters[self.turn];
        for &at in &cluster.tasks {
            let task = &view.tasks[at];
            cheapest[at] = tariffs[task.track].cheapest(task);
            budget.spend(5 + (task.cost.last() - task.cost.first()) as u64 / 8);
        }
        let cost_of = |task: &usize| i128::from(cheapest[*task].0);
        let mut present: Vec<usize> =
            cluster.tasks.iter().copied().filter(|&task| view.tasks[task].job.is_none()).collect();
        let mut bound = 0;
        for job in cluster.jobs.iter().map(|&job| &view.jobs[job]) {
            let total =
                |plan: &&Plan| i128::from(SCALE * plan.cost) + plan.tasks.iter().map(cost_of).sum::<i128>();
            let plan = job.plans.iter().min_by_key(total).expect("a job has a plan");
            bound += i128::from(SCALE * plan.cost);
            present.extend(&plan.tasks);
            budget.spend(job.plans.len() as u64);
        }
        for task in &present {
            tariffs[view.tasks[*task].track].occupy(cheapest[*task].1, view.tasks[*task].size);
            bound += cost_of(task);
        }
        for tariff in cluster.tracks.iter().map(|&track| &tariffs[track]) {
            bound -= i128::from(tariff.sums[tariff.prices.len()]);
            budget.spend(tariff.sums.len() as u64 / 2);
        }
        bound
    }

    fn round(&mut self, budget: &mut Budget) {
        let bound = self.relax(budget);
        let cluster = &mut self.clusters[self.turn];
        cluster.idle_rounds = if bound > cluster.bound { 0 } else { cluster.idle_rounds + 1 };
        if cluster.idle_rounds == PATIENCE {
            (cluster.step, cluster.idle_rounds) = (cluster.step / 2.0, 0);
        }
        cluster.bound = cluster.bound.max(bound);
        let norm: f64 = cluster.tracks.iter().map(|&track| self.tariffs[track].turn()).sum();
        let length = cluster.step * (cluster.target - cluster.bound) as f64 / norm.max(1.0);
        cluster.tracks.iter().for_each(|&track| self.tariffs[track].advance(length));
    }

    /// The least objective that the model can have and that is not below the clusters' bounds.
    fn bound(&self, floor: i64, model: &Model) -> i64 {
        let whole = |cluster: &Cluster| -(-cluster.bound).div_euclid(SCALE.into()) as i64;
        let least = floor + self.clusters.iter().map(whole).sum::<i64>();
        least + (model.objective.constant - least).rem_euclid(self.view.grain)
    }
}

impl Strategy for SlotPricing {
    fn run(&mut self, model: &Model, standing: &Standing, budget: &mut Budget) -> Findings {
        let (Some(best), Some(floor)) = (&standing.best, self.view.floor) else { return Findings::default() };
        let decisions = self.view.decisions(Values(&best.values));
        self.clusters.iter_mut().for_each(|cluster| cluster.target = cluster.cost_in(&self.view, &decisions));
        let mut is_last = false;
        while !is_last && !budget.is_exhausted() {
            let count = self.clusters.len();
            match (1..=count).map(|ahead| (self.turn + ahead) % count).find(|&at| self.clusters[at].is_open())
            {
                Some(turn) => {
                    self.turn = turn;
                    self.round(budget);
                }
                None => is_last = true,
            }
        }
        Findings { bound: Some(self.bound(floor, model)), is_last, ..Findings::default() }
    }
}
