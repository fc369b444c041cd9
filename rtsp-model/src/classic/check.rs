//! The rules and the makespan, read straight off a schedule.
//!
//! This is the last word on every schedule, so it is kept plain and shares no logic with the model.
//! Its time depends on the number of tasks, and not on how long they are.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Display;

use serde::Serialize;

use super::{Breach, Placement, Problem, Rule, Schedule};
use crate::wording::name_all;

/// How many of the tasks that hold a resource a breach lists. All of them, in each, would be quadratic.
const HOLDERS_LISTED: usize = 20;

/// What a schedule costs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Terms {
    /// When the last task ends. This is the objective.
    pub makespan: i64,
}

impl Terms {
    /// The makespan.
    pub fn objective(&self) -> i64 {
        self.makespan
    }
}

/// What [`check`] found. Without the tasks at fault, the others keep every rule among themselves.
pub type Report = crate::Report<Breach, Terms>;

/// Checks any schedule against every rule, and finds its makespan.
pub fn check(problem: &Problem, schedule: &Schedule) -> Report {
    let mut checker = Checker { problem, breaches: Vec::new() };
    let placements = checker.each_task_once(schedule);
    let spans: Vec<_> = placements.into_iter().map(|placement| checker.span(placement?)).collect();
    checker.precedences(&spans);

    let mut busy: Vec<Span> = spans.iter().flatten().copied().filter(|span| span.start < span.end).collect();
    busy.sort_by_key(|span| span.start);
    checker.machines(&busy);
    checker.resources(&busy);

    checker.breaches.sort_by_key(Breach::rule);
    let makespan = spans.iter().flatten().map(|span| span.end).max().unwrap_or(0);
    Report::new(checker.breaches, Terms { makespan })
}

/// The time that a task really takes up, whatever end the schedule states.
#[derive(Clone, Copy)]
struct Span {
    task: usize,
    machine: Option<usize>,
    start: i64,
    end: i64,
}

struct Checker<'a> {
    problem: &'a Problem,
    breaches: Vec<Breach>,
}

impl Checker<'_> {
    /// The placement of each task that has exactly one.
    fn each_task_once(&mut self, schedule: &Schedule) -> Vec<Option<Placement>> {
        let tasks = self.problem.tasks().len();
        let mut by_task: BTreeMap<usize, Vec<Placement>> =
            (0..tasks).map(|task| (task, Vec::new())).collect();
        for &placement in schedule.placements() {
            by_task.entry(placement.task).or_default().push(placement);
        }
        let mut single = vec![None; tasks];
        for (task, placements) in by_task {
            let mut blame = |fault| self.blame(Rule::EachTaskOnce, task, &[], fault);
            match placements[..] {
                _ if task >= tasks => blame(format!("does not exist: the tasks run from 0 to {}", tasks - 1)),
                [] => blame("is not scheduled".to_owned()),
                [only] => single[task] = Some(only),
                _ => blame(format!("is scheduled {} times", placements.len())),
            }
        }
        single
    }

    fn span(&mut self, Placement { task, machine, start, end: stated_end }: Placement) -> Option<Span> {
        let modes = &self.problem.tasks()[task].modes;
        let Some(mode) = modes.iter().find(|mode| mode.machine == machine) else {
            let allowed: Vec<_> = modes.iter().filter_map(|mode| mode.machine).collect();
            let [given, allowed] =
                [machine.as_slice(), &allowed].map(|machines| name_all("machine", machines));
            self.blame(Rule::AllowedMachine, task, &[], format!("is on {given}, but can run on {allowed}"));
            return None;
        };
        let mut blame = |fault| self.blame(Rule::Times, task, &[], fault);
        let Some(end) = start.checked_add(mode.duration) else {
            blame(format!("starts at {start}, too late for its end to be counted"));
            return None;
        };
        if start < 0 {
            blame(format!("starts at {start}, before time 0"));
        }
        if let Some(stated_end) = stated_end.filter(|&stated_end| stated_end != end) {
            blame(format!("runs from {start} to {stated_end}, but its duration is {}", mode.duration));
        }
        Some(Span { task, machine, start, end })
    }

    fn precedences(&mut self, spans: &[Option<Span>]) {
        for &Span { task, end, .. } in spans.iter().flatten() {
            let successors = self.problem.tasks()[task].successors.iter().filter_map(|&after| spans[after]);
            for early in successors.filter(|after| after.start < end) {
                let fault = format!("starts at {}, before task {task} ends at {end}", early.start);
                self.blame(Rule::Precedence, early.task, &[task], fault);
            }
        }
    }

    /// `spans` are in order of start. A task that finds its machine taken is blamed and set aside.
    fn machines(&mut self, spans: &[Span]) {
        let mut latest: BTreeMap<usize, Span> = BTreeMap::new();
        for &span in spans {
            let Some(machine) = span.machine else { continue };
            match latest.get(&machine) {
                Some(&Span { task, end, .. }) if end > span.start => {
                    let fault = format!(
                        "starts at {} on machine {machine}, which runs task {task} until {end}",
                        span.start
                    );
                    self.blame(Rule::NoOverlap, span.task, &[task], fault);
                }
                _ => _ = latest.insert(machine, span),
            }
        }
    }

    /// As for machines: a load rises only when a task starts, so those are the times to look at.
    fn resources(&mut self, spans: &[Span]) {
        let problem = self.problem;
        for (resource, &capacity) in problem.capacities().iter().enumerate() {
            let demand_of = |task: usize| problem.tasks()[task].demands[resource];
            let mut running = BTreeSet::new();
            let mut free = capacity;
            for &Span { task, start, end, .. } in spans.iter().filter(|span| demand_of(span.task) > 0) {
                while let Some(&(_, ended)) = running.first().filter(|&&(end, _)| end <= start) {
                    running.pop_first();
                    free += demand_of(ended);
                }
                if demand_of(task) <= free {
                    running.insert((end, task));
                    free -= demand_of(task);
                    continue;
                }
                let mut holders: Vec<_> =
                    running.iter().take(HOLDERS_LISTED).map(|&(_, holder)| holder).collect();
                holders.sort_unstable();
                let named = match running.len() {
                    ..=HOLDERS_LISTED => name_all("task", &holders),
                    many => format!("{many} tasks"),
                };
                let fault = format!(
                    "needs {} of resource {} at time {start}, but finds {} of its {capacity} held by {named}",
                    demand_of(task),
                    resource + 1,
                    capacity - free,
                );
                self.blame(Rule::Capacity, task, &holders, fault);
            }
        }
    }

    /// `fault` completes a sentence that begins with the task.
    fn blame(&mut self, rule: Rule, task: usize, others: &[usize], fault: impl Display) {
        self.breaches.push(Breach::new(rule, [&[task], others].concat(), format!("task {task} {fault}")));
    }
}
