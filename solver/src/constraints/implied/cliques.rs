//! Sets of tasks on cumulative resources of which no two can run together.
//!
//! Two tasks exclude each other if they overload any one resource, or if precedences keep them apart.
//! A set of such tasks is a disjunctive resource, on which edge finding sees what time-tabling cannot.

use fixedbitset::FixedBitSet;

use super::{Overloads, Sequence};
use crate::base::variable::Interval;
use crate::kernel::{Bounds, Domains};

/// More cliques than this cost more to filter than they find.
const MAX_CLIQUES: usize = 3;

/// The part of its time window that a clique must fill, or edge finding would find little.
const TIGHTNESS: f64 = 0.7;

/// Long cliques that differ from each other, found greedily from every task.
pub(super) fn find(
    Overloads { tasks, pairs: overloads }: &Overloads,
    sequence: &Sequence,
    domains: &Domains,
) -> Vec<Vec<Interval>> {
    if overloads.is_empty() {
        return Vec::new();
    }
    let numbers: Vec<_> = tasks.iter().map(|&task| sequence.task(task)).collect();
    let apart =
        |a: usize| (0..tasks.len()).filter(|&b| sequence.keeps_apart(numbers[a], numbers[b])).collect();
    let mut excludes: Vec<FixedBitSet> = (0..tasks.len()).map(apart).collect();
    for &[a, b] in overloads {
        excludes[a].grow_and_insert(b);
        excludes[b].grow_and_insert(a);
    }

    let size = |task: usize| domains.min(tasks[task].size);
    let length = |set: &FixedBitSet| set.ones().map(size).sum::<i64>();
    let mut cliques: Vec<FixedBitSet> = Vec::new();
    for seed in 0..tasks.len() {
        let (mut clique, mut candidates) = (FixedBitSet::with_capacity(tasks.len()), excludes[seed].clone());
        clique.insert(seed);
        let promise = |candidates: &FixedBitSet, task: usize| {
            2 * size(task) + candidates.intersection(&excludes[task]).map(size).sum::<i64>()
        };
        while let Some(next) = candidates.ones().max_by_key(|&task| promise(&candidates, task)) {
            clique.insert(next);
            candidates.intersect_with(&excludes[next]);
        }
        cliques.push(clique);
    }
    cliques.sort_by_cached_key(|clique| -length(clique));

    let mut kept: Vec<FixedBitSet> = Vec::new();
    for clique in cliques {
        let earliest = clique.ones().map(|task| domains.min(tasks[task].start)).min().unwrap_or(0);
        let latest = clique.ones().map(|task| domains.max(tasks[task].end)).max().unwrap_or(0);
        let is_tight = length(&clique) as f64 >= TIGHTNESS * (latest - earliest) as f64;
        let is_new =
            kept.iter().all(|other| 5 * clique.intersection_count(other) < 4 * clique.count_ones(..));
        let contested =
            overloads.iter().filter(|pair| pair.iter().all(|&task| clique.contains(task))).count();
        if kept.len() < MAX_CLIQUES && is_tight && is_new && contested > 2 {
            kept.push(clique);
        }
    }
    kept.iter().map(|clique| clique.ones().map(|task| tasks[task]).collect()).collect()
}
