//! A matrix of transition costs, as a few charges on sets of options.
//!
//! A column for every pair of options would dwarf the rest of the program. But real costs have
//! structure: 1 for changing the window, 10 for changing the site. Each class of such a rule is a
//! set that costs something to enter, and one column can tell whether it was entered.

use fixedbitset::FixedBitSet;
use hashbrown::HashMap;

use super::{Halt, Limits};
use crate::base::disjoint_sets::DisjointSets;
use crate::graph::Graph;

/// Stands for the cost of a forbidden move.
const FORBIDDEN: i64 = i64::MAX;

/// What is paid for a move into `targets` from outside `exempt`. Both are sets of a group's members.
#[derive(Debug)]
pub(super) struct Charge {
    pub(super) targets: FixedBitSet,
    pub(super) exempt: FixedBitSet,
    /// Positive, or `None` if such moves are forbidden.
    pub(super) cost: Option<i64>,
}

/// Options that no route enters or leaves. A move among them costs `base` and every charge that applies.
#[derive(Debug)]
pub(super) struct Group {
    /// Ascending. A *member* is a position in this list.
    pub(super) options: Vec<usize>,
    pub(super) base: i64,
    pub(super) charges: Vec<Charge>,
}

/// The groups of the options that some step allows.
pub(super) fn groups(graph: &Graph, limits: &Limits) -> Result<Vec<Group>, Halt> {
    let allowed: Vec<usize> = graph.usable_options().collect();
    let mut parts = DisjointSets::new(graph.options());
    for &from in &allowed {
        let reached = allowed.iter().filter(|&&to| graph.transition_cost(from, to).is_some());
        reached.for_each(|&to| parts.join(from, to));
    }
    let mut by_part: Vec<_> = allowed.into_iter().map(|option| (parts.find(option), option)).collect();
    by_part.sort_unstable();
    by_part
        .chunk_by(|a, b| a.0 == b.0)
        .map(|part| Group::new(graph, part.iter().map(|&(_, option)| option).collect(), limits))
        .collect()
}

impl Group {
    fn new(graph: &Graph, options: Vec<usize>, limits: &Limits) -> Result<Self, Halt> {
        let row = |&from: &usize| -> Vec<i64> {
            options.iter().map(|&to| graph.transition_cost(from, to).unwrap_or(FORBIDDEN)).collect()
        };
        let costs: Vec<Vec<i64>> = options.iter().map(row).collect();
        let base = costs.iter().flatten().copied().filter(|&cost| cost != FORBIDDEN).min().unwrap_or(0);
        let mut unpaid = costs.clone();
        unpaid.iter_mut().flatten().for_each(|cost| pay(cost, base));

        let mut charges = peel_classes(&costs, &mut unpaid, limits)?;
        charges.extend(spell_out(&unpaid, limits)?);
        Ok(Self { options, base, charges })
    }
}

fn pay(cost: &mut i64, amount: i64) {
    if *cost != FORBIDDEN {
        *cost -= amount;
    }
}

/// Takes from `unpaid` the sets that cost something to enter from anywhere outside.
///
/// The cheapest unpaid move crosses a single border, if costs are sums of rules at all. The options
/// that are nearer to its target than to its source are then the class behind that border.
fn peel_classes(costs: &[Vec<i64>], unpaid: &mut [Vec<i64>], limits: &Limits) -> Result<Vec<Charge>, Halt> {
    let count = costs.len();
    let moves = || (0..count).flat_map(|from| (0..count).map(move |to| (from, to)));
    let is_due = |cost: &i64| (1..FORBIDDEN).contains(cost);
    let mut charges = Vec::new();
    // Distances along a line need two sets for each option. A matrix that needs more has no structure.
    while charges.len() < 2 * count {
        limits.allow(0, 0)?;
        let open = moves().filter(|&(from, to)| is_due(&unpaid[from][to]));
        let Some((source, target)) = open.min_by_key(|&(from, to)| costs[from][to]) else { break };
        let class = members(count, |option| costs[option][target] < costs[option][source]);
        let entries = || moves().filter(|&(from, to)| !class[from] && class[to]);
        let Some(cost) = entries().map(|(from, to)| unpaid[from][to]).min().filter(is_due) else { break };
        entries().for_each(|(from, to)| pay(&mut unpaid[from][to], cost));
        charges.push(Charge { targets: class.clone(), exempt: class, cost: Some(cost) });
    }
    Ok(charges)
}

/// States any costs: targets that cost the same from everywhere share a charge for each level of cost.
fn spell_out(unpaid: &[Vec<i64>], limits: &Limits) -> Result<Vec<Charge>, Halt> {
    let count = unpaid.len();
    let mut alike: HashMap<Vec<i64>, FixedBitSet> = HashMap::new();
    for to in 0..count {
        let costs = unpaid.iter().map(|row| row[to]).collect();
        alike.entry(costs).or_insert_with(|| FixedBitSet::with_capacity(count)).insert(to);
    }
    let mut alike: Vec<_> = alike.into_iter().collect();
    alike.sort_by_key(|(_, targets)| targets.minimum());

    let mut charges = Vec::new();
    for (costs, targets) in alike {
        let mut paid = 0;
        while let Some(level) = costs.iter().copied().filter(|&cost| cost > paid).min() {
            let exempt = members(count, |from| costs[from] < level);
            let cost = (level != FORBIDDEN).then(|| level - paid);
            charges.push(Charge { targets: targets.clone(), exempt, cost });
            paid = level;
        }
        limits.allow(0, charges.len() * count)?;
    }
    Ok(charges)
}

fn members(count: usize, is_member: impl Fn(usize) -> bool) -> FixedBitSet {
    let mut set = FixedBitSet::with_capacity(count);
    set.extend((0..count).filter(|&member| is_member(member)));
    set
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use rand::{Rng, SeedableRng};
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::*;
    use crate::graph::{Matrix, Visits};

    /// The number of charges in each group, once it is checked that they add up to every cost.
    fn decompose(options: usize, cost: impl Fn(usize, usize) -> Option<i64>) -> Vec<usize> {
        let graph = Graph::new(
            Arc::new(Matrix::new(options, &cost)),
            Visits::new(vec![(2, vec![0.0; options])]),
            Vec::new(),
        );
        let groups = groups(&graph, &Limits::default()).unwrap();
        for Group { options: members, base, charges } in &groups {
            for (a, &from) in members.iter().enumerate() {
                for to in 0..options {
                    let paid = members.binary_search(&to).ok().and_then(|b| {
                        let due = charges.iter().filter(|charge| charge.targets[b] && !charge.exempt[a]);
                        due.map(|charge| charge.cost).chain([Some(*base)]).sum()
                    });
                    assert_eq!(paid, cost(from, to), "from {from} to {to}");
                }
            }
        }
        groups.iter().map(|group| group.charges.len()).collect()
    }

    #[test]
    fn two_rules_take_one_charge_for_each_class() {
        let (band, site) = ([0, 1, 0, 0, 1, 0], [0, 1, 0, 2, 1, 3]);
        for (window_cost, site_cost) in [(1, 10), (10, 1), (5, 5)] {
            let charges = decompose(24, |from, to| {
                let cost = window_cost * i64::from(from % 4 != to % 4)
                    + site_cost * i64::from(site[from / 4] != site[to / 4]);
                (band[from / 4] == band[to / 4]).then_some(cost)
            });
            assert_eq!(charges, [4 + 3, 4]);
        }
    }

    #[test]
    fn distances_along_a_line_take_two_charges_for_each_gap() {
        assert_eq!(decompose(9, |from, to| Some(from.abs_diff(to) as i64 - 3)), [16]);
    }

    #[test]
    fn any_matrix_is_stated_exactly() {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(0);
        for _ in 0..500 {
            let (options, allowed) = (rng.random_range(1..7), rng.random_range(0.2..1.0));
            let costs: Vec<_> = (0..options * options)
                .map(|_| rng.random_bool(allowed).then(|| rng.random_range(-2..4)))
                .collect();
            assert!(!decompose(options, |from, to| costs[from * options + to]).is_empty());
        }
    }
}
