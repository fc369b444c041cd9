//! Which tasks the precedences keep apart, directly or through others.

use fixedbitset::FixedBitSet;
use hashbrown::HashMap;

use crate::base::jagged::Jagged;
use crate::base::variable::Interval;
use crate::model::{Constraint, Model};

/// The closure takes a bit for each pair of tasks, so it is not made for more than this.
const MAX_TASKS: usize = 5000;

pub(super) struct Sequence {
    /// Each interval's task. The options of an alternative are one task with it.
    task_of: HashMap<Interval, usize>,
    /// By task: those that start after it ends.
    later: Vec<FixedBitSet>,
}

impl Sequence {
    pub(super) fn new(model: &Model) -> Self {
        let tasks = &model.intervals;
        let mut task_of: HashMap<Interval, usize> = tasks.iter().copied().zip(0..).collect();
        for (task, options) in model.alternatives() {
            if let Some(&task) = task_of.get(&task) {
                task_of.extend(options.iter().map(|&option| (option, task)));
            }
        }
        let later =
            if tasks.len() <= MAX_TASKS { close(&successors(model), tasks.len()) } else { Vec::new() };
        Self { task_of, later }
    }

    pub(super) fn task(&self, interval: Interval) -> Option<usize> {
        self.task_of.get(&interval).copied()
    }

    /// Whether one of two tasks ends before the other starts, in every solution that has both.
    pub(super) fn keeps_apart(&self, a: Option<usize>, b: Option<usize>) -> bool {
        let precedes = |a: usize, b: usize| self.later.get(a).is_some_and(|later| later.contains(b));
        a.zip(b).is_some_and(|(a, b)| precedes(a, b) || precedes(b, a))
    }
}

/// By interval: the mandatory ones that a precedence puts after it.
fn successors(model: &Model) -> Jagged<usize> {
    let tasks = &model.intervals;
    let (mut starting, mut ending) =
        (vec![None; 2 * model.domains.len()], vec![None; 2 * model.domains.len()]);
    for (index, task) in tasks.iter().enumerate().filter(|(_, task)| task.presence.0.as_constant() == Some(1))
    {
        starting[task.start.signed.index()].get_or_insert(index);
        ending[task.end.signed.index()].get_or_insert(index);
    }
    let mut pairs = Vec::new();
    for constraint in &model.constraints {
        if let Constraint::Precedence { before, after, conditions } = constraint
            && conditions.is_empty()
            && let (Some(a), Some(b)) = (ending[before.signed.index()], starting[after.signed.index()])
            && before.offset - tasks[a].end.offset >= after.offset - tasks[b].start.offset
        {
            pairs.push((a, b));
        }
    }
    Jagged::new(tasks.len(), pairs.into_iter())
}

/// The transitive closure. Tasks on or after a cycle are left without successors, which is safe.
fn close(successors: &Jagged<usize>, tasks: usize) -> Vec<FixedBitSet> {
    let mut later = vec![FixedBitSet::new(); tasks];
    for task in successors.topological_order().into_iter().rev() {
        let mut reached = FixedBitSet::with_capacity(tasks);
        for &successor in &successors[task] {
            reached.insert(successor);
            reached.union_with(&later[successor]);
        }
        later[task] = reached;
    }
    later
}
