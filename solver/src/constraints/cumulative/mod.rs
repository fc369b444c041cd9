//! At any time, the demands of the tasks that occupy it add up to at most the capacity.
//!
//! A present task surely occupies the times from its latest start to its earliest end, and these
//! *compulsory parts* add up to a profile. **Time-tabling** raises the capacity to its peak, moves each
//! task past the steps that leave it no room, and limits a demand to the room beside its own part.
//!
//! A move is explained by the load at one point in time (Schutt, Feydy, Stuckey and Wallace,
//! *Explaining the cumulative propagator*, 2011), so a task crosses a step in strides of its own size.
//! A step that would take many strides is crossed at once and explained by a stretch of time; nothing
//! here depends on the length of the horizon.
//!
//! With [`Filtering::Strong`], [`energy`] reasoning runs on top.
//!
//! A task counts with its least size and demand, and is not moved while either is zero: an empty task
//! needs no room, whatever its demand. An undecided task is moved or made absent, but moves no other.

mod energy;
mod profile;
#[cfg(test)]
mod tests;

use std::cmp::Reverse;
use std::ops::RangeInclusive;

use profile::{Block, Profile};

use super::Filtering;
use super::ledger::Ledger;
use super::task::Task;
use crate::base::variable::{IntVar, Interval, Literal};
use crate::kernel::{Bounds, Conflict, Context, Engine, Past, Priority, Propagator, Watches};

/// The most strides in which a task crosses one step of the profile.
const MAX_STRIDES: i64 = 4;

pub(super) fn post(
    engine: &mut Engine,
    tasks: &[(Interval, IntVar)],
    capacity: IntVar,
    filtering: Filtering,
) {
    let domains = engine.domains();
    let (tasks, demands): (Vec<Task>, Vec<IntVar>) = tasks
        .iter()
        .map(|&(interval, demand)| (Task::from(interval), demand))
        .filter(|(task, demand)| task.may_occupy(domains) && domains.max(*demand) > 0)
        .unzip();
    if demands.iter().map(|&demand| domains.max(demand)).sum::<i64>() > domains.min(capacity) {
        let mirrored: Vec<Task> = tasks.iter().map(|task| task.mirrored()).collect();
        if filtering == Filtering::Strong {
            for tasks in [&tasks, &mirrored] {
                energy::post(engine, tasks.iter().copied().zip(demands.iter().copied()).collect(), capacity);
            }
        }
        engine.add_propagator(TimeTable {
            tasks: [tasks, mirrored],
            demands,
            capacity,
            parts: Vec::new(),
            profile: Profile::default(),
            ledger: Ledger::new(),
            users: Vec::new(),
        });
    }
}

/// Which way time runs.
#[derive(Clone, Copy)]
enum Direction {
    Forward,
    Backward,
}

/// What was inferred from the load at `time`, or from the step of the profile that lasts from then `until`.
#[derive(Clone, Copy)]
enum Rule {
    Capacity { time: i64 },
    Demand { task: usize, time: i64 },
    Start { task: usize, time: i64, until: i64, direction: Direction },
}

struct TimeTable {
    /// By direction.
    tasks: [Vec<Task>; 2],
    demands: Vec<IntVar>,
    capacity: IntVar,
    /// By task: its compulsory part at the beginning of this run, of height zero if it has none.
    parts: Vec<Block>,
    profile: Profile,
    ledger: Ledger<Rule>,
    /// While explaining: the `(demand, task)` that could go into the explanation.
    users: Vec<(i64, usize)>,
}

/// Filtering.
impl TimeTable {
    fn build_profile(&mut self, bounds: &impl Bounds) -> Block {
        self.parts.clear();
        self.parts.extend(self.tasks[0].iter().zip(&self.demands).map(|(task, &demand)| {
            let (start, end) = (bounds.max(task.start), bounds.min(task.end));
            let height = if start < end && bounds.is_true(task.presence) { bounds.min(demand) } else { 0 };
            Block { start, end, height }
        }));
        self.profile.rebuild(&self.parts)
    }

    /// Keeps a demand within the capacity, and within the room beside the task's compulsory part.
    fn limit_demand(&mut self, task: usize, context: &mut Context<'_>) -> Result<(), Conflict> {
        let (Task { size, presence, .. }, demand) = (self.tasks[0][task], self.demands[task]);
        let (capacity, part) = (context.max(self.capacity), self.parts[task]);
        let (occupies, is_tight) = (size.at_least(1), self.capacity.at_most(capacity));
        let is_excessive = demand.at_least(capacity + 1);
        match [presence, occupies, is_excessive].map(|literal| context.is_true(literal)) {
            [true, true, _] => context.infer_from(!is_excessive, [presence, occupies, is_tight])?,
            [true, _, true] => context.infer_from(!occupies, [presence, is_excessive, is_tight])?,
            [_, true, true] => context.infer_from(!presence, [occupies, is_excessive, is_tight])?,
            _ => false,
        };
        if part.start < part.end && context.is_true(presence) && context.fixed(demand).is_none() {
            let beside = self.profile.after(part.start).iter().take_while(|step| step.start < part.end);
            if let Some(step) = beside.max_by_key(|step| step.height) {
                let room = capacity - (step.height - part.height);
                let rule = Rule::Demand { task, time: step.start.max(part.start) };
                self.ledger.infer(context, demand.at_most(room), rule)?;
            }
        }
        Ok(())
    }

    /// Moves the start of a task past every step in its way. The profile must run in `direction`.
    fn sweep(
        &mut self,
        number: usize,
        direction: Direction,
        context: &mut Context<'_>,
    ) -> Result<(), Conflict> {
        let task = &self.tasks[direction as usize][number];
        let (size, room) =
            (context.min(task.size), context.max(self.capacity) - context.min(self.demands[number]));
        let part = match direction {
            Direction::Forward => self.parts[number],
            Direction::Backward => self.parts[number].mirrored(),
        };
        for step in self.profile.after(context.min(task.start)) {
            if step.start >= context.min(task.end) {
                break;
            }
            if step.height <= room || part.height > 0 && part.covers(step) {
                continue;
            }
            let rule = Rule::Start { task: number, time: step.start, until: step.end, direction };
            while context.min(task.start) < step.end {
                let end = context.min(task.end);
                let is_direct = step.end - end > MAX_STRIDES * size || step.end > context.max(task.start);
                let least = if is_direct { step.end } else { step.end.min(end) };
                context.spend(2);
                if !self.ledger.infer(context, task.consequence(task.start, least, context), rule)? {
                    break;
                }
            }
        }
        Ok(())
    }
}

/// Explaining.
impl TimeTable {
    /// Appends why the tasks other than `own` put more than `load` on all of `times`, with as few of them
    /// as will do. Returns the load of those.
    fn explain_load(
        &mut self,
        (direction, times): (Direction, RangeInclusive<i64>),
        load: i64,
        own: Option<usize>,
        past: Past<'_>,
        premises: &mut Vec<Literal>,
    ) -> i64 {
        let tasks = &self.tasks[direction as usize];
        let covering = |task: &Task| {
            [task.start.at_most(*times.start()), task.end.at_least(times.end() + 1), task.presence]
        };
        self.users.clear();
        for (number, task) in tasks.iter().enumerate() {
            if Some(number) != own && covering(task).into_iter().all(|literal| past.is_true(literal)) {
                self.users.push((past.min(self.demands[number]), number));
            }
        }
        self.users.sort_unstable_by_key(|&(demand, _)| Reverse(demand));
        let mut total = 0;
        for &(demand, number) in &self.users {
            if total > load {
                break;
            }
            total += demand;
            let reasons = covering(&tasks[number]).into_iter().chain([self.demands[number].at_least(demand)]);
            premises.extend(reasons.filter(|literal| literal.variable() != 0));
        }
        debug_assert!(total > load, "the load does not follow");
        total
    }
}

impl Propagator for TimeTable {
    fn priority(&self) -> Priority {
        Priority::Resources
    }

    fn watch(&self, watches: &mut Watches<'_>) {
        self.tasks[0].iter().for_each(|task| task.watch(watches));
        self.demands.iter().for_each(|&demand| watches.min(demand));
        watches.max(self.capacity);
    }

    fn propagate(&mut self, context: &mut Context<'_>) -> Result<(), Conflict> {
        let peak = self.build_profile(context);
        context.spend(2 * self.parts.len() + 3 * self.profile.len());
        self.ledger.infer(
            context,
            self.capacity.at_least(peak.height),
            Rule::Capacity { time: peak.start.midpoint(peak.end - 1).max(peak.start) },
        )?;

        // A task that fits on top of the peak fits anywhere.
        let room = context.max(self.capacity) - peak.height;
        for task in 0..self.demands.len() {
            let demand = self.demands[task];
            if context.max(demand) > room && demand.as_constant().is_none_or(|d| d > room + peak.height) {
                self.limit_demand(task, context)?;
            }
        }
        for direction in [Direction::Forward, Direction::Backward] {
            for number in 0..self.demands.len() {
                let Task { start, size, presence, .. } = self.tasks[direction as usize][number];
                let is_placed = self.parts[number].height > 0 && context.fixed(start).is_some();
                if context.min(self.demands[number]) > room
                    && !is_placed
                    && context.min(size) > 0
                    && !context.is_false(presence)
                {
                    context.spend(1);
                    self.sweep(number, direction, context)?;
                }
            }
            self.profile.mirror();
        }
        Ok(())
    }

    fn explain(&mut self, literal: Literal, note: u64, past: Past<'_>, premises: &mut Vec<Literal>) {
        let (number, direction, times, demand) = match self.ledger.record(note) {
            Rule::Capacity { time } => {
                let load = literal.min_of(self.capacity) - 1;
                self.explain_load((Direction::Forward, time..=time), load, None, past, premises);
                return;
            }
            Rule::Demand { task, time } => {
                let Task { start, end, presence, .. } = self.tasks[0][task];
                premises.extend([start.at_most(time), end.at_least(time + 1), presence]);
                (task, Direction::Forward, time..=time, literal.max_of(self.demands[task]) + 1)
            }
            Rule::Start { task: number, time, until, direction } => {
                // A task that ends after `first` and starts by `last` occupies some time between them.
                let (task, demand) = (&self.tasks[direction as usize][number], self.demands[number]);
                let last = time.max(task.goal(task.start, literal, past, premises) - 1);
                // The middle of the times that would do halves what is left to refute, whatever the unit of time.
                let last = last.max(last.midpoint(until.min(past.min(task.end)) - 1));
                let first = last.min(past.min(task.end) - 1);
                premises.extend([task.end.at_least(first + 1), past.min_literal(demand)]);
                premises.extend((first < last).then(|| task.size.at_least(1)));
                (number, direction, first..=last, past.min(demand))
            }
        };
        let room = past.max(self.capacity) - demand;
        let load = self.explain_load((direction, times), room, Some(number), past, premises);
        premises.push(self.capacity.at_most(load + demand - 1));
    }
}
