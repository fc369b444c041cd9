//! The pairs of tasks that are too much for a cumulative resource together.

use hashbrown::HashMap;

use crate::kernel::{Bounds, Domains};
use crate::model::{Constraint, Model};
use crate::base::variable::Interval;

/// Cliques among the pairs take cubic time to find, so none are listed for more tasks than this.
const MAX_TASKS: usize = 200;

#[derive(Default)]
pub(super) struct Overloads {
    /// Those of all cumulatives that are sure to take some time.
    pub(super) tasks: Vec<Interval>,
    /// Positions in `tasks`, each pair once.
    pub(super) pairs: Vec<[usize; 2]>,
}

impl Overloads {
    pub(super) fn new(model: &Model, domains: &Domains) -> Self {
        let (mut found, mut position_of) = (Self::default(), HashMap::new());
        for constraint in &model.constraints {
            let Constraint::Cumulative { tasks, capacity } = constraint else { continue };
            let mut earlier: Vec<(usize, i64)> = Vec::new();
            for &(task, demand) in tasks.iter().filter(|(task, _)| domains.min(task.size) > 0) {
                let position = *position_of.entry(task).or_insert_with(|| {
                    found.tasks.push(task);
                    found.tasks.len() - 1
                });
                if position == MAX_TASKS {
                    return Self::default();
                }
                let room = domains.max(*capacity) - domains.min(demand);
                let rivals = earlier.iter().filter(|&&(other, demand)| other != position && demand > room);
                found.pairs.extend(rivals.map(|&(other, _)| [other.min(position), other.max(position)]));
                earlier.push((position, domains.min(demand)));
            }
        }
        found.pairs.sort_unstable();
        found.pairs.dedup();
        found
    }
}
