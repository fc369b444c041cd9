//! Tabu search on the sequences of a shop.
//!
//! Only a task on a longest path can shorten it. A step moves one such task within its run on its
//! machine, to or from either end (Zhang, Li, Guan and Rao, 2007), or onto another machine
//! (Mastrolilli and Gambardella, 2000). Moves are compared by the longest path through the tasks
//! that they shift, and may not soon restore an order or a mode that they undid.

use rand::Rng;

use super::genes::Genes;
use super::sequences::Sequences;
use super::{Project, Timetable};
use crate::base::budget::Budget;
use crate::strategy::Random;

/// The size of the table of what is tabu. Two entries that collide only forbid a little more.
const MEMORY: usize = 1 << 15;

/// The arguments of [`Sequences::relocate`].
#[derive(Clone, Copy)]
struct Move {
    task: usize,
    mode: usize,
    position: usize,
}

/// The best move so far of a step, drawn evenly from among equals.
struct Choice {
    rank: (bool, i64),
    ties: u32,
    best: Option<Move>,
    record: i64,
}

impl Choice {
    fn offer(&mut self, candidate: Move, estimate: i64, is_tabu: impl FnOnce() -> bool, random: &mut Random) {
        if (false, estimate) > self.rank {
            return;
        }
        // If everything is tabu, any move will do.
        let rank = if estimate >= self.record && is_tabu() { (true, 0) } else { (false, estimate) };
        if rank < self.rank {
            (self.rank, self.ties) = (rank, 0);
        }
        if rank == self.rank {
            self.ties += 1;
            if random.random_ratio(1, self.ties) {
                self.best = Some(candidate);
            }
        }
    }
}

pub(super) struct TabuSearch {
    sequences: Sequences,
    /// By the hash of "this task before that" or of "this task in that mode": until which step it is tabu.
    tabu_until: Vec<u64>,
    step: u64,
    last_gain: u64,
    pub(super) best: Timetable,
    path: Vec<usize>,
    heads: Vec<i64>,
    work: u64,
}

/// `other` is a task, or the complement of a mode.
fn slot(task: usize, other: usize) -> usize {
    let key = ((task as u64) << 32) | u64::from(other as u32);
    (key.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (u64::BITS - MEMORY.ilog2())) as usize
}

impl TabuSearch {
    pub(super) fn new() -> Self {
        let (sequences, best, path, heads) = Default::default();
        Self { sequences, tabu_until: vec![0; MEMORY], step: 0, last_gain: 0, best, path, heads, work: 0 }
    }

    pub(super) fn restart(&mut self, project: &Project, genes: Genes) {
        self.sequences.load(project, genes);
        self.best = self.sequences.timetable();
        // Far enough on for nothing to be tabu.
        self.step += 1000;
        self.last_gain = self.step;
    }

    /// Tells whether the search has ended, by `patience` steps without a gain or by reaching `goal`.
    pub(super) fn run(
        &mut self,
        project: &Project,
        patience: u64,
        goal: i64,
        random: &mut Random,
        budget: &mut Budget,
    ) -> bool {
        while self.step - self.last_gain < patience && self.best.makespan > goal {
            if budget.is_exhausted() {
                return false;
            }
            self.step += 1;
            let chosen = self.choose(project, random);
            budget.spend(20 + project.tasks.len() as u64 / 2 + std::mem::take(&mut self.work));
            let Some(chosen) = chosen else { break };
            self.make(project, chosen, random);
            if self.sequences.makespan < self.best.makespan {
                (self.best, self.last_gain) = (self.sequences.timetable(), self.step);
            }
        }
        true
    }

    /// A random longest path, from its last task to its first.
    fn trace_path(&mut self, project: &Project, random: &mut Random) {
        let Sequences { nodes, makespan, .. } = &self.sequences;
        let mut pick = |candidates: &mut dyn Iterator<Item = usize>| {
            candidates
                .zip(1..)
                .filter(|&(_, count)| count == 1 || random.random_ratio(1, count))
                .last()
                .map(|(task, _)| task)
        };
        let is_last =
            |&task: &usize| nodes[task].end() + project.tasks[task].delivery.unwrap_or(0) == *makespan;
        self.path.clear();
        let mut current = pick(&mut project.sinks.iter().copied().filter(is_last));
        while let Some(task) = current {
            self.path.push(task);
            let links = project.predecessors[task]
                .iter()
                .map(|link| (link.task, link.lag))
                .chain([(nodes[task].previous, 0)]);
            current = pick(
                &mut links
                    .filter(|&(other, lag)| nodes[other].end() + lag == nodes[task].head)
                    .map(|link| link.0),
            );
        }
    }

    fn choose(&mut self, project: &Project, random: &mut Random) -> Option<Move> {
        self.trace_path(project, random);
        let mut choice = Choice { rank: (true, i64::MAX), ties: 0, best: None, record: self.best.makespan };
        let path = std::mem::take(&mut self.path);
        let mut rest = &path[..];
        while let [last, ..] = *rest {
            let length =
                rest.windows(2).take_while(|pair| self.sequences.nodes[pair[0]].previous == pair[1]).count()
                    + 1;
            if let Some(machine) = project.machine(last, self.sequences.modes[last]).filter(|_| length > 1) {
                let end = self.sequences.position(&self.sequences.queues[machine], last);
                let first = end + 1 - length;
                // Moving a task by one place and moving its neighbour back are the same.
                let to_ends = (first..end)
                    .map(|inner| (inner, end))
                    .chain((first + 1..end).map(|inner| (inner, first)));
                for (inner, outer) in to_ends {
                    self.try_shift(project, machine, inner, outer, &mut choice, random);
                    if inner.abs_diff(outer) > 1 {
                        self.try_shift(project, machine, outer, inner, &mut choice, random);
                    }
                }
            }
            rest = &rest[length..];
        }
        for &task in &path {
            for mode in
                (0..project.tasks[task].modes.len()).filter(|&mode| mode != self.sequences.modes[task])
            {
                self.work += self.try_mode(project, task, mode, &mut choice, random);
            }
        }
        self.work += 3 * path.len() as u64;
        self.path = path;
        choice.best
    }

    /// Whether `task` can follow `other` without closing a cycle.
    fn can_follow(&self, project: &Project, task: usize, other: usize) -> bool {
        let nodes = &self.sequences.nodes;
        project.successors[task].iter().all(|link| !nodes[link.task].may_lead_to(&nodes[other]))
    }

    fn can_precede(&self, project: &Project, task: usize, other: usize) -> bool {
        let nodes = &self.sequences.nodes;
        project.predecessors[task].iter().all(|link| !nodes[other].may_lead_to(&nodes[link.task]))
    }

    fn is_tabu(&self, task: usize, other: usize) -> bool {
        self.tabu_until[slot(task, other)] > self.step
    }

    /// Offers the move of a task from one position of its queue to another.
    fn try_shift(
        &mut self,
        project: &Project,
        machine: usize,
        from: usize,
        to: usize,
        choice: &mut Choice,
        random: &mut Random,
    ) {
        let Sequences { nodes, queues, modes, .. } = &self.sequences;
        let queue = &queues[machine];
        let (task, is_forward) = (queue[from], from < to);
        if !(if is_forward {
            self.can_follow(project, task, queue[to])
        } else {
            self.can_precede(project, task, queue[to])
        }) {
            return;
        }
        let passed = if is_forward { &queue[from + 1..=to] } else { &queue[to..from] };
        let (front, back) =
            if is_forward { (passed, &queue[from..=from]) } else { (&queue[from..=from], passed) };
        let mut time = nodes[nodes[queue[from.min(to)]].previous].end();
        self.heads.clear();
        for node in front.iter().chain(back).map(|&task| &nodes[task]) {
            self.heads.push(time.max(node.own_head));
            time = time.max(node.own_head) + node.size;
        }
        let (mut reach, mut estimate) = (nodes[nodes[queue[from.max(to)]].next].reach(), i64::MIN);
        for (node, head) in
            front.iter().chain(back).rev().map(|&task| &nodes[task]).zip(self.heads.iter().rev())
        {
            reach = reach.max(node.own_tail) + node.size;
            estimate = estimate.max(head + reach);
        }
        self.work += 3 + passed.len() as u64 / 2;
        let is_tabu = || front.iter().any(|&early| back.iter().any(|&late| self.is_tabu(early, late)));
        choice.offer(Move { task, mode: modes[task], position: to }, estimate, is_tabu, random);
    }

    /// Offers each sensible position in the queue of another mode, and returns the work done.
    fn try_mode(
        &self,
        project: &Project,
        task: usize,
        mode: usize,
        choice: &mut Choice,
        random: &mut Random,
    ) -> u64 {
        let Sequences { nodes, queues, modes, .. } = &self.sequences;
        let (node, size, none) = (&nodes[task], project.tasks[task].modes[mode].size, self.sequences.none());
        let machine = project.machine(task, mode);
        if machine.is_some() && machine == project.machine(task, modes[task]) {
            return 0;
        }
        let queue = machine.map_or(&[][..], |machine| &queues[machine]);
        // Before the first of these it would start no sooner, and after the last it would gain nothing.
        let early = queue.partition_point(|&other| nodes[other].end() <= node.own_head);
        let late = queue.partition_point(|&other| nodes[other].reach() > node.own_tail);
        for position in early.min(late)..=early.max(late) {
            let previous = position.checked_sub(1).map_or(none, |before| queue[before]);
            let next = queue.get(position).copied().unwrap_or(none);
            let estimate =
                node.own_head.max(nodes[previous].end()) + size + node.own_tail.max(nodes[next].reach());
            if (false, estimate) <= choice.rank
                && (previous == none || self.can_follow(project, task, previous))
                && (next == none || self.can_precede(project, task, next))
            {
                choice.offer(Move { task, mode, position }, estimate, || self.is_tabu(task, !mode), random);
            }
        }
        5 + early.abs_diff(late) as u64 / 2
    }

    fn make(&mut self, project: &Project, Move { task, mode, position }: Move, random: &mut Random) {
        let tenure = 4 + self.path.len() as u64 / 20;
        let until = self.step + tenure + random.random_range(0..=tenure);
        let old_mode = self.sequences.modes[task];
        if let Some(machine) = project.machine(task, mode).filter(|_| mode == old_mode) {
            let queue = &self.sequences.queues[machine];
            let from = self.sequences.position(queue, task);
            queue[from.min(position)..from]
                .iter()
                .for_each(|&other| self.tabu_until[slot(other, task)] = until);
            queue[from + 1..=position.max(from)]
                .iter()
                .for_each(|&other| self.tabu_until[slot(task, other)] = until);
        } else {
            // A task has few modes, so leaving one must bar it for longer.
            self.tabu_until[slot(task, !old_mode)] = until + 3 * tenure;
        }
        self.sequences.relocate(project, task, mode, position);
    }
}
