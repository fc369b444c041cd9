//! The pairs of tasks that are too much for a cumulative resource together.

use fixedbitset::FixedBitSet;
use hashbrown::HashMap;

use crate::base::variable::Interval;
use crate::kernel::{Bounds, Domains};
use crate::model::{Constraint, Model};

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
        // By the positions of a pair, as two digits.
        let mut is_pair = FixedBitSet::new();
        for constraint in &model.constraints {
            let Constraint::Cumulative { tasks, capacity } = constraint else { continue };
            // By position: its greatest demand so far.
            let mut heaviest = [i64::MIN; MAX_TASKS];
            for &(task, demand) in tasks.iter().filter(|(task, _)| domains.min(task.size) > 0) {
                let position = *position_of.entry(task).or_insert_with(|| {
                    found.tasks.push(task);
                    found.tasks.len() - 1
                });
                if position == MAX_TASKS {
                    return Self::default();
                }
                let room = domains.max(*capacity) - domains.min(demand);
                let rivals =
                    (0..found.tasks.len()).filter(|&other| other != position && heaviest[other] > room);
                is_pair.extend(rivals.map(|other| other.min(position) * MAX_TASKS + other.max(position)));
                heaviest[position] = heaviest[position].max(domains.min(demand));
            }
        }
        Self { pairs: is_pair.ones().map(|pair| [pair / MAX_TASKS, pair % MAX_TASKS]).collect(), ..found }
    }
}
