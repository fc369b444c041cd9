//! Simulated annealing over the starts, with periods that may overflow at a fine.
//!
//! Shifting a task leaves steps in the load, at its old and new ends. A move is a chain: it shifts further tasks so
//! that their ends cancel those steps, until the whole is cheap enough. That finds exchanges which leave a full
//! resource exactly as full. Each cycle of annealing begins at the best solution, at a heat drawn afresh.

use std::sync::Arc;

use rand::Rng;
use rand::seq::IndexedRandom;

use super::Shifts;
use super::loads::Loads;
use crate::base::budget::Budget;
use crate::model::Model;
use crate::strategy::{Findings, NO_SOLUTION, Random, Standing, Strategy};

/// The most links that a chain tries.
const DEPTH: usize = 5;

/// The moves between two reviews of the fines, for each task.
const MOVES_PER_ROUND: usize = 5;

/// The rounds of the first cycle, and how much longer each next one is.
const FIRST_CYCLE: f64 = 200.0;
const GROWTH: f64 = 1.05;

/// The range of a cycle's heat, in multiples of what the average task costs more than it would alone.
const HEAT: (f64, f64) = (0.02, 6.0);

/// A cycle spends most of its time in cooling by a factor, and the rest in cooling to a temperature of one.
const SLOW_COOLING: (f64, f64) = (0.8, 30.0);

/// A period at which the load has been made to step. Only a task that has this end there can cancel it by leaving.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Step {
    period: usize,
    is_end: bool,
}

pub(crate) struct Shifter {
    shifts: Arc<Shifts>,
    /// The tasks that have a choice.
    movable: Vec<usize>,
    /// By task.
    starts: Vec<usize>,
    /// For starts and for ends, by period: the movable tasks that have one there.
    ends: [Vec<Vec<usize>>; 2],
    loads: Loads,
    objective: i64,
    /// The lowest objective that this search has reached or taken over, and its starts.
    record: i64,
    best: Vec<usize>,
    /// In rounds.
    elapsed: f64,
    cycle: f64,
    heat: f64,
    /// The move under consideration: tasks with their new starts, and the steps that they leave.
    chain: Vec<(usize, usize)>,
    steps: Vec<Step>,
    random: Random,
}

impl Shifter {
    pub(crate) fn new(shifts: Arc<Shifts>, mut random: Random) -> Self {
        let has_choice = |&task: &usize| shifts.tasks[task].starts.iter().flatten().nth(1).is_some();
        Self {
            movable: (0..shifts.tasks.len()).filter(has_choice).collect(),
            starts: Vec::new(),
            ends: [(); 2].map(|()| vec![Vec::new(); shifts.bins.len()]),
            loads: Loads::new(&shifts, 1.0, &mut random),
            objective: 0,
            record: NO_SOLUTION,
            best: Vec::new(),
            elapsed: f64::INFINITY,
            cycle: FIRST_CYCLE / GROWTH,
            heat: 1.0,
            chain: Vec::new(),
            steps: Vec::new(),
            random,
            shifts,
        }
    }

    fn begin_cycle(&mut self) {
        let shifts = Arc::clone(&self.shifts);
        for (task, &start) in self.starts.iter().enumerate() {
            self.loads.put(&shifts, task, start, -1);
        }
        (self.starts, self.objective) = (self.best.clone(), self.record);
        self.ends.iter_mut().flatten().for_each(Vec::clear);
        for (task, &start) in self.starts.iter().enumerate() {
            self.loads.put(&shifts, task, start, 1);
        }
        self.loads.recount(&shifts);
        for &task in &self.movable {
            self.ends[0][self.starts[task]].push(task);
            self.ends[1][self.starts[task] + shifts.tasks[task].periods].push(task);
        }
        let alone = shifts.view.rest + shifts.view.blocks.iter().map(|block| block.costs.0).sum::<i64>();
        let scale = (self.record - alone) as f64 / self.movable.len() as f64;
        self.heat = (scale * HEAT.0 * (HEAT.1 / HEAT.0).powf(self.random.random())).max(1.0);
        (self.elapsed, self.cycle) = (0.0, self.cycle * GROWTH);
    }

    fn temperature(&self) -> f64 {
        let (progress, (share, factor)) = (self.elapsed / self.cycle, SLOW_COOLING);
        let cool = self.heat / factor;
        if progress < share {
            self.heat / factor.powf(progress / share)
        } else {
            cool.min(cool.powf((1.0 - progress) / (1.0 - share)))
        }
    }

    fn try_move(&mut self, shifts: &Shifts, temperature: f64) {
        let tolerance = -temperature * f64::from((1.0 - self.random.random::<f32>()).ln());
        let Some(cost) = self.build_chain(shifts, tolerance) else { return };
        self.chain.iter().for_each(|&(task, to)| self.loads.shift(shifts, task, self.starts[task], to));
        if cost as f64 + self.loads.assess(shifts) > tolerance {
            return self
                .chain
                .iter()
                .for_each(|&(task, to)| self.loads.shift(shifts, task, to, self.starts[task]));
        }
        self.loads.commit();
        for &(task, to) in &self.chain {
            let from = std::mem::replace(&mut self.starts[task], to);
            for (ends, length) in self.ends.iter_mut().zip([0, shifts.tasks[task].periods]) {
                ends[from + length].retain(|&other| other != task);
                ends[to + length].push(task);
            }
        }
        self.objective += cost;
        // Taking equal solutions lets the cycles wander across plateaus.
        if self.loads.all_fit() && self.objective <= self.record {
            self.record = self.objective;
            self.best.copy_from_slice(&self.starts);
        }
    }

    /// Extends a chain until it could be within `tolerance`, and returns what it adds to the objective.
    fn build_chain(&mut self, shifts: &Shifts, tolerance: f64) -> Option<i64> {
        self.chain.clear();
        self.steps.clear();
        self.loads.begin();
        let (mut link, mut cost, mut fines) = (self.first_link(shifts), 0, 0.0);
        for _ in 0..DEPTH {
            self.loads.work += 4;
            if let Some((index, to)) = link
                && let (task, from) = (&shifts.tasks[index], self.starts[index])
                && let Some(change) = task.cost(to).zip(task.cost(from)).map(|(new, old)| new - old)
                && to != from
                && self.chain.iter().all(|link| link.0 != index)
            {
                self.chain.push((index, to));
                cost += change;
                fines += self.loads.consider(shifts.view.sizes[task.class?], task.periods, from, to);
                if cost as f64 + fines <= tolerance {
                    return Some(cost);
                }
                for (period, is_end) in
                    [(from, true), (from + task.periods, false), (to, false), (to + task.periods, true)]
                {
                    match self.steps.iter().position(|step| *step == Step { period, is_end: !is_end }) {
                        Some(cancelled) => _ = self.steps.swap_remove(cancelled),
                        None => self.steps.push(Step { period, is_end }),
                    }
                }
            }
            if self.steps.is_empty() {
                break;
            }
            link = self.next_link(shifts);
        }
        None
    }

    /// A small shift, or one that aligns a task with the start or the end of another.
    fn first_link(&mut self, shifts: &Shifts) -> Option<(usize, usize)> {
        let &task = self.movable.choose(&mut self.random)?;
        let start = if self.random.random_ratio(3, 10) {
            let &distance = [1, 1, 1, 2, 3, 5, -1, -1, -1, -2, -3, -5].choose(&mut self.random)?;
            self.starts[task].checked_add_signed(distance)?
        } else {
            let (&other, by_end) =
                (self.movable.choose(&mut self.random)?, usize::from(self.random.random::<bool>()));
            (self.starts[other] + by_end * shifts.tasks[other].periods)
                .checked_sub(by_end * shifts.tasks[task].periods)?
        };
        Some((task, start))
    }

    /// A task that leaves one step, and arrives at another. One of the first task's size cancels them best.
    fn next_link(&mut self, shifts: &Shifts) -> Option<(usize, usize)> {
        let (&left, &reached) = (self.steps.choose(&mut self.random)?, self.steps.choose(&mut self.random)?);
        let candidates = &self.ends[usize::from(left.is_end)][left.period];
        let mut task = *candidates.choose(&mut self.random)?;
        if shifts.tasks[task].class != shifts.tasks[self.chain[0].0].class {
            task = *candidates.choose(&mut self.random)?;
        }
        Some((task, reached.period.checked_sub(usize::from(!reached.is_end) * shifts.tasks[task].periods)?))
    }
}

impl Strategy for Shifter {
    fn run(&mut self, _: &Model, standing: &Standing, budget: &mut Budget) -> Findings {
        let Some(known) = standing.best.as_ref().filter(|_| !self.movable.is_empty()) else {
            return Findings { is_last: self.movable.is_empty(), ..Findings::default() };
        };
        let shifts = Arc::clone(&self.shifts);
        if known.objective < self.record {
            (self.best, self.record) = (shifts.starts(&known.values), known.objective);
        }
        while !budget.is_exhausted() && self.record > standing.bound {
            if self.elapsed >= self.cycle {
                self.begin_cycle();
            }
            let temperature = self.temperature();
            (0..MOVES_PER_ROUND * self.movable.len()).for_each(|_| self.try_move(&shifts, temperature));
            self.loads.review_fines();
            self.elapsed += 1.0;
            budget.spend(std::mem::take(&mut self.loads.work));
        }
        if self.record >= known.objective {
            return Findings::default();
        }
        let solution = shifts.values(&self.best);
        // The starts alone do not know of bounds on single nodes.
        if solution.is_none() {
            (self.record, self.elapsed) = (NO_SOLUTION, f64::INFINITY);
        }
        Findings { solution, ..Findings::default() }
    }
}
