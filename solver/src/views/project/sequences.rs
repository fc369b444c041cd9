//! A shop's schedule as the sequence on each machine, with the longest paths through every task.

use std::ops::Range;

use super::genes::Genes;
use super::{Project, Timetable};

/// A task, or else [`Sequences::none`]: a spare node through which no path is long.
type Neighbour = usize;

const NEVER: i64 = i64::MIN / 4;

#[derive(Clone, Copy, Default)]
pub(super) struct Node {
    pub(super) size: i64,
    /// Its earliest start, and what that would be if its machine were free.
    pub(super) head: i64,
    pub(super) own_head: i64,
    /// The least time from its end to the makespan, and the same without its machine.
    pub(super) tail: i64,
    pub(super) own_tail: i64,
    pub(super) previous: Neighbour,
    pub(super) next: Neighbour,
    /// Its place in the topological order.
    rank: usize,
    is_marked: bool,
}

impl Node {
    pub(super) fn end(&self) -> i64 {
        self.head + self.size
    }

    /// The least time from its start to the makespan.
    pub(super) fn reach(&self) -> i64 {
        self.size + self.tail
    }

    /// False only if there is certainly no path from this task to `other`.
    pub(super) fn may_lead_to(&self, other: &Self) -> bool {
        self.rank == other.rank
            || (self.rank < other.rank && self.end() <= other.head && self.tail >= other.reach())
    }
}

#[derive(Default)]
pub(super) struct Sequences {
    /// By task, and the spare one.
    pub(super) nodes: Vec<Node>,
    pub(super) modes: Vec<usize>,
    /// By machine.
    pub(super) queues: Vec<Vec<usize>>,
    /// Every task comes after its predecessors, in the project and on its machine.
    order: Vec<usize>,
    pub(super) makespan: i64,
    shifted: Vec<usize>,
}

impl Project {
    pub(super) fn machine(&self, task: usize, mode: usize) -> Option<usize> {
        self.tasks[task].modes[mode].demands.first().map(|&(resource, _)| resource)
    }
}

impl Sequences {
    pub(super) fn none(&self) -> Neighbour {
        self.order.len()
    }

    pub(super) fn load(&mut self, project: &Project, Genes { order, modes }: Genes) {
        let none = order.len();
        self.nodes =
            vec![Node { head: NEVER, tail: NEVER, previous: none, next: none, ..Node::default() }; none + 1];
        self.queues = vec![Vec::new(); project.capacities.len()];
        (self.order, self.modes) = (order, modes);
        for rank in 0..none {
            let task = self.order[rank];
            self.nodes[task].rank = rank;
            self.enqueue(project, task, usize::MAX);
        }
        self.update(project, 0..none);
    }

    pub(super) fn timetable(&self) -> Timetable {
        let starts = self.nodes[..self.none()].iter().map(|node| node.head).collect();
        Timetable { makespan: self.makespan, starts, modes: self.modes.clone() }
    }

    pub(super) fn position(&self, queue: &[usize], task: usize) -> usize {
        queue.partition_point(|&other| self.nodes[other].rank < self.nodes[task].rank)
    }

    /// Moves a task to a position in the queue of `mode`, counted without the task. That must close no cycle.
    pub(super) fn relocate(&mut self, project: &Project, task: usize, mode: usize, position: usize) {
        let (Node { previous, next, rank, .. }, none) = (self.nodes[task], self.none());
        if let Some(machine) = project.machine(task, self.modes[task]) {
            let position = self.position(&self.queues[machine], task);
            self.queues[machine].remove(position);
        }
        (self.nodes[previous].next, self.nodes[next].previous) = (next, previous);
        self.modes[task] = mode;
        self.enqueue(project, task, position);

        let Node { previous, next, .. } = self.nodes[task];
        let changed = if previous != none && self.nodes[previous].rank > rank {
            self.reorder(project, rank..self.nodes[previous].rank + 1, true)
        } else if next != none && self.nodes[next].rank < rank {
            self.reorder(project, self.nodes[next].rank..rank + 1, false)
        } else {
            rank..rank + 1
        };
        self.update(project, changed);
    }

    fn enqueue(&mut self, project: &Project, task: usize, position: usize) {
        let (mut previous, mut next) = (self.none(), self.none());
        if let Some(machine) = project.machine(task, self.modes[task]) {
            let queue = &mut self.queues[machine];
            let position = position.min(queue.len());
            previous = position.checked_sub(1).map_or(previous, |before| queue[before]);
            next = queue.get(position).copied().unwrap_or(next);
            queue.insert(position, task);
        }
        (self.nodes[previous].next, self.nodes[next].previous) = (task, task);
        let size = project.tasks[task].modes[self.modes[task]].size;
        self.nodes[task] = Node { size, previous, next, ..self.nodes[task] };
    }

    /// Carries the first task of `ranks` and its descendants to their end, or the last and its
    /// ancestors to their beginning.
    fn reorder(&mut self, project: &Project, ranks: Range<usize>, is_forward: bool) -> Range<usize> {
        let stretch = &mut self.order[ranks.clone()];
        if !is_forward {
            stretch.reverse();
        }
        let mut kept = 0;
        for at in 0..stretch.len() {
            let (task, node) = (stretch[at], self.nodes[stretch[at]]);
            let (links, neighbour) = if is_forward {
                (&project.predecessors, node.previous)
            } else {
                (&project.successors, node.next)
            };
            let is_marked = |other: usize| self.nodes[other].is_marked;
            if at == 0 || is_marked(neighbour) || links[task].iter().any(|link| is_marked(link.task)) {
                self.nodes[task].is_marked = true;
                self.shifted.push(task);
            } else {
                stretch[kept] = task;
                kept += 1;
            }
        }
        stretch[kept..].copy_from_slice(&self.shifted);
        self.shifted.clear();
        if !is_forward {
            stretch.reverse();
        }
        for rank in ranks.clone() {
            let node = &mut self.nodes[self.order[rank]];
            (node.rank, node.is_marked) = (rank, false);
        }
        ranks
    }

    /// Recomputes the heads from the changed ranks on, and the tails up to them.
    fn update(&mut self, project: &Project, changed: Range<usize>) {
        let nodes = &mut self.nodes[..];
        for &task in &self.order[changed.start..] {
            let ends = project.predecessors[task].iter().map(|link| nodes[link.task].end() + link.lag);
            let own_head = ends.fold(project.tasks[task].release, i64::max);
            (nodes[task].own_head, nodes[task].head) =
                (own_head, own_head.max(nodes[nodes[task].previous].end()));
        }
        for &task in self.order[..changed.end].iter().rev() {
            let reaches = project.successors[task].iter().map(|link| nodes[link.task].reach() + link.lag);
            let own_tail = reaches.fold(project.tasks[task].delivery.unwrap_or(0), i64::max);
            (nodes[task].own_tail, nodes[task].tail) =
                (own_tail, own_tail.max(nodes[nodes[task].next].reach()));
        }
        self.makespan =
            project.sinks.iter().map(|&task| nodes[task].end() + nodes[task].tail).max().unwrap_or(0);
    }
}
