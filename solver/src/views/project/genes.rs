//! What a timetable is made from, and the ways to vary it.

use rand::Rng;

use super::{Project, Task, Timetable};
use crate::strategy::Random;

pub(super) struct Genes {
    /// Every task comes after its predecessors.
    pub(super) order: Vec<usize>,
    /// By task.
    pub(super) modes: Vec<usize>,
}

impl Genes {
    /// `key` must be no larger for a task than for its successors. Ties keep the project's order.
    fn by_key<K: Ord>(modes: Vec<usize>, key: impl Fn(usize) -> K) -> Self {
        let mut order: Vec<usize> = (0..modes.len()).collect();
        order.sort_by_cached_key(|&task| key(task));
        Self { order, modes }
    }

    pub(super) fn of(timetable: &Timetable) -> Self {
        Self::by_key(timetable.modes.clone(), |task| timetable.starts[task])
    }

    /// Short modes, and tasks with much work after them first, both with some chance.
    pub(super) fn random(Project { tasks, successors, .. }: &Project, random: &mut Random) -> Self {
        let draw_mode = |task: &Task| {
            let [a, b] = [(); 2].map(|()| random.random_range(0..task.modes.len()));
            std::cmp::min_by_key(a, b, |&mode| task.modes[mode].size)
        };
        let modes: Vec<usize> = tasks.iter().map(draw_mode).collect();
        let mut reach = vec![0; tasks.len()];
        for task in (0..tasks.len()).rev() {
            let later = successors[task].iter().map(|link| reach[link.task] + link.lag).max().unwrap_or(0);
            reach[task] = later + random.random_range(0..=2 * tasks[task].modes[modes[task]].size);
        }
        Self::by_key(modes, |task| -reach[task])
    }

    /// Each task halfway between its starts in the parents, in the mode of either.
    pub(super) fn blend(parents @ [father, mother]: [&Timetable; 2], random: &mut Random) -> Self {
        let modes = (0..father.modes.len()).map(|task| parents[random.random_range(0..2)].modes[task]);
        Self::by_key(modes.collect(), |task| father.starts[task] + mother.starts[task])
    }

    /// Like the father, but the tasks of one period are as in the mother.
    pub(super) fn splice([father, mother]: [&Timetable; 2], random: &mut Random) -> Self {
        let [a, b] = [(); 2].map(|()| father.starts[random.random_range(0..father.starts.len())]);
        let side = |task: usize| father.starts[task].cmp(&father.starts[task].clamp(a.min(b), a.max(b)));
        let source = |task: usize| if side(task).is_eq() { mother } else { father };
        let modes = (0..father.modes.len()).map(|task| source(task).modes[task]);
        Self::by_key(modes.collect(), |task| (side(task), source(task).starts[task]))
    }

    /// Moves one task to anywhere between its predecessors and its successors, in any mode.
    pub(super) fn mutate(
        &mut self,
        Project { tasks, predecessors, successors, .. }: &Project,
        random: &mut Random,
    ) {
        let Self { order, modes } = self;
        let task = order.remove(random.random_range(0..order.len()));
        let after = order.iter().rposition(|&other| predecessors[task].iter().any(|link| link.task == other));
        let before = order.iter().position(|&other| successors[task].iter().any(|link| link.task == other));
        order.insert(random.random_range(after.map_or(0, |at| at + 1)..=before.unwrap_or(order.len())), task);
        modes[task] = random.random_range(0..tasks[task].modes.len());
    }
}
