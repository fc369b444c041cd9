//! Simulated annealing that finds its own temperatures.
//!
//! Each cycle starts from the best solution, at a multiple of the size of a small uphill move. One that ends worse
//! than it began was too hot for its length, and one that ends where it began was too cold. The multiple follows that.

use std::cmp::Ordering;
use std::sync::Arc;

use rand::Rng;

use super::cycle::{Cycle, tolerance};
use crate::base::budget::Budget;
use crate::model::{Model, Solution};
use crate::strategy::{Findings, NO_SOLUTION, Random, Standing, Strategy};

/// The work of the first cycle, for each decision.
const FIRST_CYCLE: u64 = 3000;

/// The most work in a slice, for each decision. A small model is better left to the searches that end in a proof.
const SLICE: u64 = 5000;

/// The number of recent uphill moves that temperatures are taken from.
const SAMPLE: usize = 1024;

/// A small uphill move is larger than this share of them.
const SMALL: f64 = 0.1;

/// The first multiple, the least and the greatest.
const HEAT: (f64, f64, f64) = (0.2, 0.01, 4.0);

/// What it is multiplied by after a cycle that ends better, the same, or worse.
const FEEDBACK: [f64; 3] = [1.25, 1.6, 0.6];

/// The temperature falls with this power of what is left of a cycle.
const COOLING: f64 = 1.5;

/// The work between two changes of the temperature.
const BATCH: u64 = 2000;

/// The search does this many times as much work as it takes to report its solutions.
const REPORT_INTERVAL: u64 = 10;

/// A view of a model, in which solutions are plans.
pub(crate) trait Terrain: Send + Sync {
    type Plan: Send;

    /// About the number of decisions in a plan.
    fn size(&self) -> usize;

    fn plan(&self, solution: &Solution) -> Self::Plan;

    /// They may yet break a limit that the view has not seen.
    fn values(&self, plan: &Self::Plan, model: &Model) -> Vec<i64>;

    /// One that takes no search.
    fn bound(&self, _model: &Model) -> Option<i64> {
        None
    }
}

/// A plan that can be changed in small steps.
pub(crate) trait Landscape: Send {
    type Plan;

    /// It rises and falls with the model's objective. [`NO_SOLUTION`] if there is nothing to tell.
    fn cost(&self) -> i64;

    /// Tries a move, and keeps it if it adds at most `tolerance`. Returns about what it adds, if that tells how steep the landscape is.
    fn step(&mut self, tolerance: i64, random: &mut Random, work: &mut u64) -> Option<i64>;

    /// `None` unless all rules are kept.
    fn plan(&self) -> Option<Self::Plan>;

    fn adopt(&mut self, plan: &Self::Plan);
}

/// The cheapest plan that a search has reached since it last took one over.
struct Record<P> {
    plan: P,
    cost: i64,
    /// Its objective in the model, once that has been computed.
    objective: Option<i64>,
}

pub(crate) struct Annealer<T: Terrain, L> {
    terrain: Arc<T>,
    landscape: L,
    cycle: Cycle,
    /// What the landscape cost when the cycle began.
    first_cost: i64,
    heat: f64,
    /// Recent uphill moves, as a ring.
    climbs: Vec<i64>,
    climb_count: usize,
    record: Option<Record<T::Plan>>,
    /// The work since the record was last copied, and since it was last reported.
    unrecorded: u64,
    unreported: u64,
    random: Random,
}

impl<T: Terrain, L: Landscape<Plan = T::Plan>> Annealer<T, L> {
    pub(crate) fn new(terrain: Arc<T>, landscape: L, random: Random) -> Self {
        Self {
            cycle: Cycle::first(FIRST_CYCLE * terrain.size() as u64, 0.0),
            first_cost: NO_SOLUTION,
            heat: HEAT.0,
            climbs: vec![0; SAMPLE],
            climb_count: 0,
            record: None,
            unrecorded: 0,
            unreported: 0,
            terrain,
            landscape,
            random,
        }
    }

    /// A landscape that has no cost yet gets a little longer to come to rest.
    fn is_cycle_over(&self) -> bool {
        self.cycle.progress() >= if self.landscape.cost() < NO_SOLUTION { 1.0 } else { 1.5 }
    }

    fn keep_record(&mut self) {
        let cost = self.landscape.cost();
        if self.record.as_ref().is_none_or(|record| cost < record.cost) {
            self.unrecorded = 0;
            if let Some(plan) = self.landscape.plan() {
                self.record = Some(Record { plan, cost, objective: None });
            }
        }
    }

    /// Takes steps at one temperature. Returns the work done.
    fn batch(&mut self) -> u64 {
        let temperature = self.cycle.hottest * (1.0 - self.cycle.progress()).max(0.0).powf(COOLING);
        let mut total = 0;
        // Copying a record takes a pass over the whole plan, which must not outweigh the moves.
        let pause = 4 * self.terrain.size() as u64;
        while total < BATCH {
            let (tolerance, mut work) = (tolerance(temperature, &mut self.random), 1);
            if let Some(climb @ 1..) = self.landscape.step(tolerance, &mut self.random, &mut work) {
                self.climbs[self.climb_count % SAMPLE] = climb;
                self.climb_count += 1;
            }
            (total, self.unrecorded) = (total + work, self.unrecorded + work);
            if self.unrecorded >= pause {
                self.keep_record();
            }
        }
        total
    }

    /// Returns to the best solution, whoever has found it.
    fn regroup(&mut self, standing: &Standing) {
        let own = self.record.as_ref().and_then(|record| record.objective).unwrap_or(NO_SOLUTION);
        if let Some(better) = standing.best.as_ref().filter(|best| best.objective < own) {
            let plan = self.terrain.plan(better);
            self.landscape.adopt(&plan);
            self.record =
                Some(Record { plan, cost: self.landscape.cost(), objective: Some(better.objective) });
        } else if let Some(record) = &self.record {
            self.landscape.adopt(&record.plan);
        }
    }

    fn begin_cycle(&mut self, standing: &Standing, budget: &Budget) {
        let [better, same, worse] = FEEDBACK;
        let feedback = match self.landscape.cost().cmp(&self.first_cost) {
            Ordering::Less => better,
            Ordering::Equal => same,
            Ordering::Greater => worse,
        };
        self.heat = (self.heat * feedback).clamp(HEAT.1, HEAT.2);
        self.regroup(standing);
        self.first_cost = self.landscape.cost();
        let mut climbs = self.climbs[..self.climb_count.min(SAMPLE)].to_vec();
        climbs.sort_unstable();
        let small = climbs.get((SMALL * climbs.len() as f64) as usize).map_or(1.0, |&climb| climb as f64);
        let hottest = self.heat * small * self.random.random_range(0.7..1.4);
        self.cycle = self.cycle.next(hottest, budget.time_left());
    }

    /// The record as a solution, if it is news and better than `to_beat`.
    fn report(&mut self, model: &Model, to_beat: i64) -> Findings {
        let Some(record) = self.record.as_mut().filter(|record| record.objective.is_none()) else {
            return Findings::default();
        };
        self.unreported = 0;
        let (objective, findings) = Findings::offer(self.terrain.values(&record.plan, model), model, to_beat);
        record.objective = Some(objective);
        findings
    }
}

impl<T: Terrain, L: Landscape<Plan = T::Plan>> Strategy for Annealer<T, L> {
    fn run(&mut self, model: &Model, standing: &Standing, budget: &mut Budget) -> Findings {
        let is_first = self.record.is_none();
        if self.is_cycle_over() {
            self.begin_cycle(standing, budget);
        }
        let limit = budget.spent() + SLICE * self.terrain.size() as u64;
        self.cycle.watch_clock(budget.time_left());
        while !budget.is_exhausted() && budget.spent() < limit && !self.is_cycle_over() {
            let work = self.batch();
            self.cycle.spend(work);
            self.unreported += work;
            budget.spend(work);
        }
        self.keep_record();
        let effort = 10 * (model.domains.len() + model.constraints.len()) as u64;
        let is_due = is_first || self.unreported >= REPORT_INTERVAL * effort;
        let mut findings = Findings::default();
        if is_due || self.is_cycle_over() || budget.is_stopped() {
            findings = self.report(model, standing.objective());
            budget.spend(if self.unreported == 0 { effort } else { 0 });
        }
        Findings { bound: is_first.then(|| self.terrain.bound(model)).flatten(), ..findings }
    }
}
