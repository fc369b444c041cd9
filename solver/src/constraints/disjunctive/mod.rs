//! No two tasks occupy the same time.
//!
//! The rules are those of Vilím, *Global constraints in scheduling* (2007), each in `O(n log n)`:
//!
//! - **Detectable precedences.** A task that cannot end before another starts comes after it, and so
//!   starts only when all such tasks can be done.
//! - **Edge finding.** A task that does not fit in a window together with the tasks that must lie
//!   there ends after them all. That makes those precedences detectable, and the first rule moves the
//!   start: two short explanations instead of a long one.
//! - **Overload checking** is edge finding for a task that must lie in the window itself.
//!
//! They only raise minima, and a second propagator applies them to the mirrored tasks. A task counts
//! with its least size. While that is zero it neither moves nor is moved, since an empty task may lie
//! inside another. An undecided task is moved or made absent, but moves no other.

mod explain;
#[cfg(test)]
mod tests;
mod tree;

use explain::{Member, Rule};
use tree::{Summary, Theta, ThetaLambda, Tree};

use super::ledger::Ledger;
use super::task::Task;
use crate::base::variable::{Interval, Literal};
use crate::kernel::{Bounds, Conflict, Context, Engine, Past, Priority, Propagator, Watches};

pub(super) fn post(engine: &mut Engine, intervals: &[Interval]) {
    let tasks = intervals.iter().map(|&interval| Task::from(interval));
    let tasks: Vec<Task> = tasks.filter(|task| task.may_occupy(engine.domains())).collect();
    if tasks.len() > 1 {
        engine.add_propagator(Disjunctive::new(tasks.iter().map(|task| task.mirrored()).collect()));
        engine.add_propagator(Disjunctive::new(tasks));
    }
}

/// The bounds of a task at the beginning of a run.
#[derive(Clone, Copy)]
struct Snapshot {
    task: u32,
    is_present: bool,
    size: i64,
    earliest_start: i64,
    latest_start: i64,
    earliest_end: i64,
    latest_end: i64,
}

impl Snapshot {
    #[inline]
    fn leaf(&self) -> Theta {
        Theta { size: self.size, end: self.earliest_start + self.size }
    }
}

struct Disjunctive {
    /// The tasks with their earliest starts, in that order as of the last run.
    order: Vec<(i64, u32)>,
    /// The tasks that take part in this run, in the same order.
    snapshots: Vec<Snapshot>,
    /// The ranges of snapshots that are worth filtering.
    clusters: Vec<(usize, usize)>,
    rules: Rules,
    members: Vec<Member>,
}

/// The filtering of one cluster. A task's place in the cluster is its leaf in the trees.
struct Rules {
    tasks: Vec<Task>,
    ledger: Ledger<(u32, Rule)>,
    theta: Tree<Theta>,
    theta_lambda: Tree<ThetaLambda>,
    /// Room for two orders of `(time, leaf)`.
    sorted: [Vec<(i64, usize)>; 2],
}

impl Disjunctive {
    fn new(tasks: Vec<Task>) -> Self {
        let order = (0..tasks.len() as u32).map(|task| (0, task)).collect();
        let (theta, theta_lambda) = (Tree::new(), Tree::new());
        let rules = Rules { tasks, ledger: Ledger::new(), theta, theta_lambda, sorted: Default::default() };
        Self { order, snapshots: Vec::new(), clusters: Vec::new(), rules, members: Vec::new() }
    }

    /// Takes the snapshots, and splits them wherever all earlier tasks can be done before the next
    /// may start. No rule reaches across such a gap, and deep in the search most tasks stand alone.
    fn find_clusters(&mut self, bounds: &impl Bounds) {
        let tasks = &self.rules.tasks;
        self.order.iter_mut().for_each(|(start, task)| *start = bounds.min(tasks[*task as usize].start));
        self.order.sort_unstable_by_key(|&(start, _)| start);
        self.snapshots.clear();
        self.clusters.clear();
        let (mut first, mut done) = (0, i64::MIN);
        for &(earliest_start, task) in &self.order {
            let Task { start, size, end, presence } = tasks[task as usize];
            let (size, earliest_end) = (bounds.min(size), bounds.min(end));
            if size == 0 || bounds.is_false(presence) {
                continue;
            }
            let place = self.snapshots.len();
            if earliest_start >= done {
                first = place;
            } else {
                self.clusters.pop_if(|(start, _)| *start == first);
                self.clusters.push((first, place + 1));
            }
            done = earliest_end.max(done.max(earliest_start) + size);
            self.snapshots.push(Snapshot {
                task,
                is_present: bounds.is_true(presence),
                size,
                earliest_start,
                latest_start: bounds.max(start),
                earliest_end,
                latest_end: bounds.max(end),
            });
        }
    }
}

/// Fills `sorted` with the leaves that have a time, earliest first.
#[inline]
fn sort_leaves(
    sorted: &mut Vec<(i64, usize)>,
    cluster: &[Snapshot],
    time: impl Fn(&Snapshot) -> Option<i64>,
) {
    sorted.clear();
    sorted.extend(cluster.iter().enumerate().filter_map(|(leaf, task)| Some((time(task)?, leaf))));
    sorted.sort_unstable_by_key(|&(time, _)| time);
}

/// The work of one pass over a cluster.
fn effort(cluster: &[Snapshot]) -> usize {
    cluster.len() * (1 + cluster.len().ilog2() as usize)
}

impl Rules {
    fn detect_precedences(
        &mut self,
        cluster: &[Snapshot],
        context: &mut Context<'_>,
    ) -> Result<(), Conflict> {
        context.spend(effort(cluster) / 2);
        let [by_start, by_end] = &mut self.sorted;
        let last_end = cluster.iter().map(|task| task.earliest_end).max();
        sort_leaves(by_start, cluster, |task| {
            Some(task.latest_start).filter(|&start| task.is_present && Some(start) < last_end)
        });
        let Some(&(first_start, _)) = by_start.first() else { return Ok(()) };
        sort_leaves(by_end, cluster, |task| Some(task.earliest_end).filter(|&end| end > first_start));

        self.theta.clear(cluster.len());
        let mut predecessors = by_start.iter().peekable();
        for &(earliest_end, leaf) in by_end.iter() {
            while let Some(&(_, other)) = predecessors.next_if(|&&(start, _)| start < earliest_end) {
                self.theta.set(other, cluster[other].leaf());
            }
            let Snapshot { task: number, earliest_start, .. } = cluster[leaf];
            if self.theta.root().end > earliest_start {
                let task = &self.tasks[number as usize];
                let literal = task.consequence(task.start, self.theta.without(leaf).end, context);
                self.ledger.infer(context, literal, (number, Rule::Detectable))?;
            }
        }
        Ok(())
    }

    /// Θ holds the present tasks that end by a falling deadline, and Λ the others.
    fn find_edges(&mut self, cluster: &[Snapshot], context: &mut Context<'_>) -> Result<(), Conflict> {
        context.spend(effort(cluster));
        let Self { tasks, ledger, theta_lambda: tree, sorted: [by_deadline, _], .. } = self;
        let mut delay = |leaf: usize, end, deadline| {
            let number = cluster[leaf].task;
            let task = &tasks[number as usize];
            ledger.infer(context, task.consequence(task.end, end, context), (number, Rule::Edge { deadline }))
        };
        sort_leaves(by_deadline, cluster, |task| task.is_present.then_some(task.latest_end));
        tree.fill(cluster.iter().map(|task| match task.is_present {
            true => ThetaLambda::in_theta(task.leaf()),
            false => ThetaLambda::in_lambda(task.leaf()),
        }));
        for &(deadline, last) in by_deadline.iter().rev() {
            // In an overload, the last task is the one that cannot end in time.
            if tree.root().theta.end > deadline && tree.without(last).theta.end <= deadline {
                delay(last, deadline + 1, deadline)?;
            }
            while tree.root().theta.end <= deadline && tree.root().with_one.end > deadline {
                let leaf = tree.most_delaying();
                delay(leaf, tree.root().with_one.end, deadline)?;
                tree.set(leaf, ThetaLambda::EMPTY);
            }
            tree.set(last, ThetaLambda::in_lambda(cluster[last].leaf()));
        }
        Ok(())
    }
}

impl Propagator for Disjunctive {
    fn priority(&self) -> Priority {
        Priority::Resources
    }

    fn watch(&self, watches: &mut Watches<'_>) {
        self.rules.tasks.iter().for_each(|task| task.watch(watches));
    }

    fn propagate(&mut self, context: &mut Context<'_>) -> Result<(), Conflict> {
        context.spend(2 * self.order.len());
        self.find_clusters(context);
        for &(first, end) in &self.clusters {
            let (cluster, events) = (&self.snapshots[first..end], context.trail().len());
            self.rules.detect_precedences(cluster, context)?;
            // The dearer rule waits until the cheaper is at rest. Any inference brings another run.
            if context.trail().len() == events {
                self.rules.find_edges(cluster, context)?;
            }
        }
        Ok(())
    }

    fn explain(&mut self, literal: Literal, note: u64, past: Past<'_>, premises: &mut Vec<Literal>) {
        let (task, rule) = self.rules.ledger.record(note);
        rule.explain(&self.rules.tasks, task as usize, literal, past, &mut self.members, premises);
    }
}
