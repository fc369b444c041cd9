//! Ruin and recreate on sequences.
//!
//! A step takes out a few tasks, series or jobs, and puts each back in its cheapest way. It reads only
//! the sequences that they are in, and of a long one only a stretch. A bandit picks the kind and size
//! of each step, and worse layouts are accepted as in simulated annealing.
//!
//! | Module | Job |
//! |---|---|
//! | [`layout`] | a partial solution, its cost, and undoing changes |
//! | [`timing`] | the best times for one sequence, with or without one more task |
//! | [`ruin`], [`refill`] | take tasks, jobs and series out, and put them back |

mod layout;
mod refill;
mod ruin;
#[cfg(test)]
mod tests;
mod timing;

use std::cmp::Reverse;
use std::ops::Range;
use std::sync::Arc;

use fixedbitset::FixedBitSet;
use rand::Rng;
use rand::seq::SliceRandom;

use self::layout::{Change, Layout};
use self::refill::{Refill, Site};
use self::ruin::{Neighbourhood, Ruin};
use super::{Decisions, Pull, Sequencing, Unit};
use crate::base::budget::Budget;
use crate::model::{Model, Solution, Values};
use crate::strategy::annealing::Annealing;
use crate::strategy::bandit::Bandit;
use crate::strategy::{Findings, NO_SOLUTION, Random, Standing, Strategy};

/// The work of the first cycle of annealing, for each task.
const FIRST_CYCLE: u64 = 3000;

/// The starting temperature, in multiples of what it costs to move a task by its size.
const HEAT: f64 = 0.5;

/// The most work in a slice, for each task. A small model is better left to complete search.
const SLICE: u64 = 5000;

/// A step moves no task that is more than this many places from its seed.
const RADIUS: usize = 32;

/// A kind of step.
#[derive(Clone, Copy)]
struct Move {
    neighbourhood: Neighbourhood,
    size: usize,
}

fn moves(view: &Sequencing) -> Vec<Move> {
    let mut kinds = vec![(Neighbourhood::Stretch, [2, 3, 5]), (Neighbourhood::Scatter, [1, 2, 4])];
    if !view.series.is_empty() || !view.jobs.is_empty() {
        kinds.extend([(Neighbourhood::Neighbours, [2, 3, 5]), (Neighbourhood::Rivals, [1, 2, 3])]);
    }
    kinds
        .into_iter()
        .flat_map(|(neighbourhood, sizes)| sizes.map(|size| Move { neighbourhood, size }))
        .collect()
}

/// The cheapest complete layout that a search has reached or taken over.
struct Record {
    decisions: Decisions,
    cost: i64,
    /// Its objective in the model, once that has been computed.
    objective: Option<i64>,
    /// The tasks and the jobs that may differ in the current layout.
    changed: [FixedBitSet; 2],
}

impl Record {
    fn of(layout: &Layout) -> Self {
        let decisions = layout.decisions.clone();
        let changed = [decisions.starts.len(), decisions.plans.len()].map(FixedBitSet::with_capacity);
        Self { decisions, cost: layout.cost, objective: None, changed }
    }

    /// Makes the layout's changes final, and copies it if it is the cheapest so far.
    fn follow(&mut self, layout: &mut Layout) {
        let [tasks, jobs] = &mut self.changed;
        layout.keep().for_each(|change| match change {
            Change::Start(task, _) => tasks.insert(task),
            Change::Plan(job, _) => jobs.insert(job),
        });
        if layout.cost < self.cost {
            tasks.ones().for_each(|task| self.decisions.starts[task] = layout.start(task));
            jobs.ones().for_each(|job| self.decisions.plans[job] = layout.decisions.plans[job]);
            self.changed.iter_mut().for_each(FixedBitSet::clear);
            (self.cost, self.objective) = (layout.cost, None);
        }
    }
}

pub(crate) struct Resequencer {
    view: Arc<Sequencing>,
    layout: Layout,
    /// What has not been placed, in the reverse of the order in which to try it first.
    untried: Vec<Unit>,
    /// What has found no room.
    missing: Vec<Unit>,
    record: Option<Record>,
    moves: Vec<Move>,
    bandit: Bandit,
    annealing: Annealing,
    ruin: Ruin,
    refill: Refill,
    random: Random,
}

impl Resequencer {
    pub(crate) fn new(view: Arc<Sequencing>, mut random: Random) -> Self {
        let mut untried: Vec<Unit> = (0..view.len()).map(|task| view.unit_of(task)).collect();
        let mut firsts = 0..;
        untried.retain(|unit| view.tasks_of(unit).first().copied() == firsts.next());
        untried.shuffle(&mut random);
        // Those go first that have no choice of plan, and then those that pay most for giving way.
        untried.sort_by_cached_key(|unit| {
            let tasks = view.tasks_of(unit).iter().map(|&task| &view.tasks[task]);
            (
                !matches!(unit, Unit::Job(_)),
                tasks.map(|task| task.cost.steepness()).max(),
                view.tasks_of(unit).len(),
            )
        });
        let moves = moves(&view);
        Self {
            layout: Layout::empty(Arc::clone(&view)),
            untried,
            missing: Vec::new(),
            record: None,
            bandit: Bandit::new(moves.len()),
            moves,
            annealing: Annealing::new(FIRST_CYCLE * view.len() as u64),
            ruin: Ruin::default(),
            refill: Refill::new(&view),
            random,
            view,
        }
    }

    /// Works towards a first layout that is complete.
    fn construct(&mut self, budget: &mut Budget) {
        // Half a layout is of no use to anybody, so the first pass does not pause.
        while let Some(unit) = self.untried.pop_if(|_| !budget.is_stopped()) {
            let mut site = Site { view: &self.view, layout: &mut self.layout, random: &mut self.random };
            self.refill.begin_step(self.view.horizon.clone());
            self.refill.place(&mut site, unit, &mut self.missing);
            self.layout.keep().for_each(drop);
            budget.spend(self.refill.take_work());
        }
        let limit = budget.spent() + SLICE * self.view.len() as u64;
        while !self.missing.is_empty() && !budget.is_exhausted() && budget.spent() < limit {
            self.repair();
            budget.spend(50 + self.refill.take_work());
        }
        if self.untried.is_empty() && self.missing.is_empty() {
            self.record = Some(Record::of(&self.layout));
        }
    }

    /// Tries to make room for something that is missing, at the price of leaving out no more than that.
    fn repair(&mut self) {
        let view = &*self.view;
        let seed = self.missing.swap_remove(self.random.random_range(0..self.missing.len()));
        let (others, size) = (self.missing.len(), self.random.random_range(1..=6));
        let mut site = Site { view, layout: &mut self.layout, random: &mut self.random };
        self.refill.begin_step(view.horizon.clone());
        self.ruin.in_the_way_of(&mut site, seed, size);

        let size_of = |unit: &Unit| view.tasks_of(unit).iter().map(|&task| view.tasks[task].size).max();
        self.ruin.units[1..].shuffle(site.random);
        if site.random.random() {
            self.ruin.units.sort_by_key(|unit| Reverse(size_of(unit)));
        }
        // The cheapest times may be what leaves no room, so some steps pack towards a random time instead.
        let time = site.random.random_range(view.horizon.clone());
        let packing =
            site.random.random::<bool>().then_some(Pull { first: time, last: time, weight: 1 << 20 });
        for &unit in &self.ruin.units {
            match (unit, packing) {
                (Unit::Task(task), Some(pull)) if self.refill.place_task(&mut site, task, pull) => {}
                _ => self.refill.place(&mut site, unit, &mut self.missing),
            }
        }

        let left_out = &self.missing[others..];
        let is_no_worse = left_out.iter().filter_map(size_of).sum::<i64>() <= size_of(&seed).unwrap_or(0);
        if is_no_worse || (left_out.len() == 1 && self.random.random_bool(0.1)) {
            self.layout.keep().for_each(drop);
        } else {
            self.layout.undo(0);
            self.missing.truncate(others);
            self.missing.push(seed);
        }
    }

    /// Takes over a solution, unless it has a start that the view has ruled out for want of exactness.
    fn adopt_solution(&mut self, solution: &Solution) {
        let decisions = self.view.decisions(Values(&solution.values));
        let mut starts = self.view.tasks.iter().zip(&decisions.starts);
        if starts.all(|(task, start)| start.is_none_or(|start| task.cost.at(start).is_some())) {
            self.adopt(&decisions);
        }
    }

    fn adopt(&mut self, decisions: &Decisions) {
        self.layout.adopt(decisions);
        self.record = Some(Record::of(&self.layout));
        self.untried.clear();
        self.missing.clear();
    }

    /// Prefers tasks that cost more than they would alone.
    fn choose_seed(&mut self) -> usize {
        let mut seed = 0;
        for _ in 0..8 {
            seed = self.random.random_range(0..self.view.len());
            // A job's tasks are mostly absent, and the one that is present in their stead takes the turn.
            if let Some(job) = self.view.tasks[seed].job
                && let Some(plan) = self.layout.decisions.plans[job]
                && let tasks @ [_, ..] = &self.view.jobs[job].plans[plan].tasks[..]
            {
                seed = tasks[self.random.random_range(0..tasks.len())];
            }
            if self.layout.is_dear(seed) {
                break;
            }
        }
        seed
    }

    /// The times of the tasks within [`RADIUS`] of `seed`.
    fn period_around(&self, seed: usize) -> Range<i64> {
        let (layout, track, horizon) = (&self.layout, self.view.tasks[seed].track, &self.view.horizon);
        let Some(position) = layout.start(seed).map(|start| layout.position(track, start)) else {
            return horizon.clone();
        };
        let start_at =
            |position: usize| layout.sequences[track].get(position).map(|&task| layout.placed_at(task));
        position.checked_sub(RADIUS).and_then(start_at).unwrap_or(horizon.start)
            ..start_at(position + RADIUS).unwrap_or(horizon.end)
    }

    /// Returns the work done.
    fn step(&mut self) -> u64 {
        let arm = self.bandit.choose(&mut self.random);
        let Move { neighbourhood, size } = self.moves[arm];
        let (before, seed) = (self.layout.cost, self.choose_seed());
        // Only the job of an absent task can be reconsidered, and a whole unit may be anywhere.
        let neighbourhood =
            if self.layout.start(seed).is_some() { neighbourhood } else { Neighbourhood::Rivals };
        let is_wide = neighbourhood.takes_whole_units();
        let period = if is_wide { self.view.horizon.clone() } else { self.period_around(seed) };
        // A series of many tasks gains and loses more, as a sum of so many random terms does.
        let series = self.view.tasks[seed].series.filter(|_| is_wide);
        let scale = series.map_or(1, |series| self.view.series[series].tasks.len().isqrt() as i64);
        let tolerance =
            self.annealing.tolerance(&mut self.random).saturating_mul(self.view.grain).saturating_mul(scale);

        let mut site = Site { view: &self.view, layout: &mut self.layout, random: &mut self.random };
        self.ruin.around(&mut site, seed, neighbourhood, size, &period);
        self.refill.begin_step(period);
        if self.recreate(before.saturating_add(tolerance)) {
            self.record.iter_mut().for_each(|record| record.follow(&mut self.layout));
        } else {
            self.layout.undo(0);
            self.missing.clear();
        }
        let work = 40 + 15 * (size + self.ruin.tasks.len()) as u64 + self.refill.take_work();
        // The root keeps one large gain from drowning out many small ones.
        self.bandit.record(arm, ((before - self.layout.cost).max(0) as f64).sqrt(), work);
        work
    }

    /// Puts back what was taken out, unless the cost would pass `limit`.
    fn recreate(&mut self, limit: i64) -> bool {
        let (view, Ruin { units, tasks }) = (&*self.view, &mut self.ruin);
        let mut site = Site { view, layout: &mut self.layout, random: &mut self.random };
        // A job may not return to the tracks that it has left, and nothing else would close the gaps.
        for &(task, _) in tasks.iter() {
            let task = &view.tasks[task];
            if task.job.is_some_and(|job| units.contains(&Unit::Job(job))) {
                self.refill.retime(&mut site, task.track, task.size);
            }
        }
        units.shuffle(site.random);
        let mut still_to_pay: i64 = units.iter().map(|&unit| view.least(unit)).sum();
        units.iter().all(|&unit| {
            still_to_pay -= view.least(unit);
            self.refill.place(&mut site, unit, &mut self.missing);
            self.missing.is_empty() && site.layout.cost + still_to_pay <= limit
        })
    }

    /// In grains.
    fn temperature(&self) -> f64 {
        let sizes: i64 = self.view.tasks.iter().map(|task| task.size).sum();
        HEAT * sizes as f64 / self.view.len() as f64
    }

    /// The record as a solution, if it is news and better than `to_beat`.
    fn report(&mut self, model: &Model, to_beat: i64, budget: &mut Budget) -> Findings {
        let Some(record) = self.record.as_mut().filter(|record| record.objective.is_none()) else {
            return Findings::default();
        };
        let (objective, findings) =
            Findings::offer(self.view.values(&record.decisions, model), model, to_beat);
        record.objective = Some(objective);
        budget.spend(5 * (model.domains.len() + model.constraints.len()) as u64);
        findings
    }
}

impl Strategy for Resequencer {
    fn run(&mut self, model: &Model, standing: &Standing, budget: &mut Budget) -> Findings {
        let Some(record) = &self.record else {
            self.construct(budget);
            let findings = self.report(model, standing.objective(), budget);
            if let Some(best) = standing.best.as_ref().filter(|_| findings.solution.is_none()) {
                self.adopt_solution(best);
            }
            return findings;
        };
        if self.annealing.is_cycle_over() {
            let own = record.objective.unwrap_or(NO_SOLUTION);
            match standing.best.as_ref().filter(|best| best.objective < own) {
                Some(better) => self.adopt_solution(better),
                None => self.adopt(&record.decisions.clone()),
            }
            self.annealing.reheat(self.temperature(), &mut self.random);
        }
        let limit = budget.spent() + SLICE * self.view.len() as u64;
        while !budget.is_exhausted() && budget.spent() < limit {
            let work = self.step();
            self.annealing.spend(work);
            budget.spend(work);
        }
        self.report(model, standing.objective(), budget)
    }
}
