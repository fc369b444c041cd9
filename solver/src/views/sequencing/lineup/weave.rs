//! Takes a few chains of tasks out of a list, and weaves them back through the gaps that the others leave.
//!
//! A small move pushes every later task, so on its own it rarely lets one whole job overtake another.

use rand::Rng;
use rand::seq::IndexedRandom;

use super::Lineup;
use super::lists::{Entry, NEVER};
use crate::strategy::Random;
use crate::views::sequencing::FAR;

/// The most chains that are taken out.
const MAX_CHAINS: usize = 4;

impl Lineup {
    /// Rewrites a list in the order of time. Tasks outside the chains keep their starts.
    pub(super) fn weave(&self, list: &mut Vec<Entry>, random: &mut Random, work: &mut u64) {
        let mut loose = Vec::new();
        list.sort_by_key(|entry| entry.start);
        for _ in 0..random.random_range(2..=MAX_CHAINS) {
            let Some(chain) = list.choose(random).map(|entry| self.chain_of(entry)) else { break };
            loose.extend(list.extract_if(.., |entry| self.chain_of(entry) == chain));
        }
        let mut starts = vec![NEVER; self.view.len()];
        for entry in loose {
            let task = self.modes[entry.mode].task;
            let predecessors =
                self.view.lags(task).iter().filter(|link| link.until < FAR && starts[link.other] != NEVER);
            let ready = predecessors
                .map(|link| starts[link.other] + link.until)
                .fold(self.curve(entry.mode).first(), i64::max);
            // Now and then a task lets a gap pass, which may serve a later chain better.
            let pause = if random.random_ratio(1, 20) { self.view.tasks[task].size } else { 0 };
            starts[task] = self.first_gap(entry.mode, ready.max(entry.release) + pause, list);
            list.insert(
                list.partition_point(|other| other.start <= starts[task]),
                Entry { start: starts[task], ..entry },
            );
            *work += 5 + list.len() as u64 / 3;
        }
    }

    fn chain_of(&self, entry: &Entry) -> usize {
        self.items[self.modes[entry.mode].item].chain
    }

    /// The first start from `earliest` on at which a mode meets nothing in a list that is in the order of time.
    fn first_gap(&self, mode: usize, earliest: i64, list: &[Entry]) -> i64 {
        let mut start = earliest;
        for other in list {
            for (own, theirs) in self.claims[mode]
                .iter()
                .flat_map(|own| self.claims[other.mode].iter().map(move |theirs| (own, theirs)))
            {
                if own.slot == theirs.slot
                    && start + own.from < other.start + theirs.until
                    && other.start + theirs.from < start + own.until
                {
                    start = other.start + theirs.until - own.from;
                }
            }
        }
        start
    }
}
