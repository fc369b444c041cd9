//! A lower bound from prices on the time of each track.
//!
//! Let tasks overlap, but charge each for the time that it occupies, and refund the price of all time.
//! No solution gains by that, so the cheapest start of each task and the cheapest plan of each job add
//! up to a bound: the Lagrangian relaxation of the time-indexed program. Links and quotas are ignored,
//! and a series counts with its least cost. Deflected subgradient steps raise the prices where tasks crowd.

use std::ops::Range;
use std::sync::Arc;

use super::Sequencing;
use crate::budget::Budget;
use crate::model::Model;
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

pub(crate) struct SlotPricing {
    view: Arc<Sequencing>,
    /// By track: the times that its tasks can occupy, and the slot of the first. One more slot follows them.
    tracks: Vec<(Range<i64>, usize)>,
    /// By slot.
    prices: Vec<f64>,
    direction: Vec<f64>,
    /// By slot: the sum of the track's earlier prices, scaled.
    sums: Vec<i64>,
    /// By slot: how many more tasks occupy it than the one before.
    arrivals: Vec<i32>,
    /// By task: its cheapest start with the scaled cost of that.
    cheapest: Vec<(i64, i64)>,
    /// Scaled, and without the view's floor.
    best: i128,
    step: f64,
    idle_rounds: u32,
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
        let mut times: Vec<Option<Range<i64>>> = vec![None; view.tracks];
        for task in &view.tasks {
            let (first, end) = (task.cost.first(), task.cost.last() + task.size);
            let hull = times[task.track].get_or_insert(first..end);
            *hull = hull.start.min(first)..hull.end.max(end);
        }
        let (mut tracks, mut slots) = (Vec::new(), 0);
        for times in times.into_iter().map(Option::unwrap_or_default) {
            let count = (times.end - times.start) as usize;
            tracks.push((times, slots));
            slots += count + 1;
        }
        Self {
            tracks,
            prices: vec![0.0; slots],
            direction: vec![0.0; slots],
            sums: vec![0; slots],
            arrivals: vec![0; slots],
            cheapest: vec![(0, 0); view.len()],
            best: i128::MIN,
            step: STEPS.0,
            idle_rounds: 0,
            view,
        }
    }

    fn slot(&self, track: usize, time: i64) -> usize {
        let (times, first) = &self.tracks[track];
        first + (time - times.start) as usize
    }

    /// The scaled bound at the present prices. It leaves the tasks' choices in `arrivals`.
    fn relax(&mut self, budget: &mut Budget) -> i128 {
        let mut bound = 0;
        for (track, (times, _)) in self.tracks.iter().enumerate() {
            let slots = self.slot(track, times.start)..self.slot(track, times.end);
            for slot in slots.clone() {
                self.sums[slot + 1] = self.sums[slot] + self.prices[slot] as i64;
            }
            bound -= i128::from(self.sums[slots.end]);
        }
        budget.spend(self.sums.len() as u64);
        for (at, task) in self.view.tasks.iter().enumerate() {
            let mut best = (i64::MAX, 0);
            for piece in task.cost.pieces() {
                let sums = &self.sums[self.slot(task.track, piece.first)..];
                let mut own = SCALE * piece.value;
                for ((before, after), start) in
                    sums.iter().zip(&sums[task.size as usize..]).zip(piece.first..piece.last + 1)
                {
                    if own + after - before < best.0 {
                        best = (own + after - before, start);
                    }
                    own += SCALE * piece.slope;
                }
                budget.spend(2 + (piece.last - piece.first) as u64 / 8);
            }
            self.cheapest[at] = best;
        }

        let view = Arc::clone(&self.view);
        let cost_of = |task: &usize| i128::from(self.cheapest[*task].0);
        let mut present: Vec<usize> =
            (0..view.len()).filter(|&task| view.tasks[task].job.is_none()).collect();
        for job in &view.jobs {
            let own = |at: &usize| i128::from(SCALE * job.plans[*at].cost);
            let total = |at: &usize| own(at) + job.plans[*at].tasks.iter().map(cost_of).sum::<i128>();
            let plan = (0..job.plans.len()).min_by_key(total).expect("a job has a plan");
            bound += own(&plan);
            present.extend(&job.plans[plan].tasks);
            budget.spend(2 * job.plans.len() as u64);
        }
        bound += present.iter().map(cost_of).sum::<i128>();
        self.arrivals.fill(0);
        for task in present {
            let slot = self.slot(view.tasks[task].track, self.cheapest[task].1);
            self.arrivals[slot] += 1;
            self.arrivals[slot + view.tasks[task].size as usize] -= 1;
        }
        bound
    }

    /// Moves the prices towards those that would raise the bound by `gap`, which is scaled.
    fn reprice(&mut self, gap: f64) {
        let (mut occupants, mut norm) = (0, 0.0);
        for ((direction, &price), arrivals) in self.direction.iter_mut().zip(&self.prices).zip(&self.arrivals)
        {
            occupants += arrivals;
            *direction = MOMENTUM * *direction + (1.0 - MOMENTUM) * f64::from(occupants - 1);
            if price > 0.0 || *direction > 0.0 {
                norm += *direction * *direction;
            }
        }
        let length = self.step * gap / f64::max(norm, 1.0);
        for (price, direction) in self.prices.iter_mut().zip(&self.direction) {
            *price = (*price + length * direction).clamp(0.0, MAX_PRICE);
        }
    }

    /// The least objective that the model can have and that is not below the best bound.
    fn bound(&self, floor: i64, model: &Model) -> i64 {
        let least = floor - (-self.best).div_euclid(SCALE.into()) as i64;
        least + (model.objective.constant - least).rem_euclid(self.view.grain)
    }
}

impl Strategy for SlotPricing {
    fn run(&mut self, model: &Model, standing: &Standing, budget: &mut Budget) -> Findings {
        let (Some(best), Some(floor)) = (&standing.best, self.view.floor) else { return Findings::default() };
        loop {
            let bound = self.relax(budget);
            self.idle_rounds = if bound > self.best { 0 } else { self.idle_rounds + 1 };
            if self.idle_rounds == PATIENCE {
                (self.step, self.idle_rounds) = (self.step / 2.0, 0);
            }
            self.best = self.best.max(bound);
            self.reprice((i128::from(best.objective - floor) * i128::from(SCALE) - bound) as f64);

            let (bound, is_last) = (self.bound(floor, model), self.step < STEPS.1);
            if is_last || bound >= best.objective || budget.is_exhausted() {
                return Findings { bound: Some(bound), is_last, ..Findings::default() };
            }
        }
    }
}
