//! Transition costs that are a few nested or crossing groupings of the options.
//!
//! Real switching costs are of this kind: nothing within a pair of twin machines, a little more for
//! another time of day, more again for another site. A layer then takes a pass over the options for
//! each tier, instead of one for each option.

use super::FORBIDDEN;
use crate::base::disjoint_sets::DisjointSets;

/// With more tiers than this, the plain matrix is no slower.
const MAX_TIERS: usize = 8;

/// Groups of options within which no move costs more than `cost`.
#[derive(Debug)]
struct Tier {
    cost: f64,
    /// The options of all groups, one group after the other.
    members: Vec<u32>,
    /// By group: its length.
    lengths: Vec<u32>,
}

/// Every allowed move lies within a group of the tier that has its cost, so costs are symmetric.
#[derive(Debug)]
pub(super) struct Tiers(Vec<Tier>);

impl Tiers {
    pub(super) fn find(options: usize, cost: impl Fn(usize, usize) -> f64) -> Option<Self> {
        let pairs = || (0..options).flat_map(|from| (0..options).map(move |to| (from, to)));
        let mut levels: Vec<(f64, DisjointSets)> = Vec::new();
        for (from, to) in pairs().filter(|&(from, to)| cost(from, to) < FORBIDDEN) {
            let level = levels.iter().position(|level| level.0 == cost(from, to)).unwrap_or_else(|| {
                levels.push((cost(from, to), DisjointSets::new(options)));
                levels.len() - 1
            });
            levels.get_mut(level).filter(|_| level < MAX_TIERS)?.1.join_all([from, to]);
        }
        let tiers = levels.into_iter().map(|(level, mut sets)| {
            let group_of: Vec<usize> = (0..options).map(|option| sets.find(option)).collect();
            let mut members: Vec<usize> = (0..options).collect();
            members.sort_by_key(|&option| group_of[option]);
            let mut tier = Tier { cost: level, members: Vec::new(), lengths: Vec::new() };
            for group in members.chunk_by(|&a, &b| group_of[a] == group_of[b]) {
                if group.len() == 1 && cost(group[0], group[0]) != level {
                    continue;
                }
                group.iter().all(|&from| group.iter().all(|&to| cost(from, to) <= level)).then_some(())?;
                tier.members.extend(group.iter().map(|&option| option as u32));
                tier.lengths.push(group.len() as u32);
            }
            Some(tier)
        });
        tiers.collect::<Option<_>>().map(Self)
    }

    /// `to[j] = min over i of from[i] + cost(i, j)`, where `least` is the minimum of `from`.
    #[inline(always)]
    pub(super) fn spread(&self, from: &[f64], least: f64, options: usize, to: &mut [f64]) {
        let is_one_group = |tier: &&Tier| tier.lengths[0] as usize == options;
        let anywhere = self.0.iter().filter(is_one_group).fold(FORBIDDEN, |cost, tier| cost.min(tier.cost));
        to.fill(least + anywhere);
        for tier in self.0.iter().filter(|tier| tier.cost < anywhere) {
            let mut members = &tier.members[..];
            for &length in &tier.lengths {
                let group;
                (group, members) = members.split_at(length as usize);
                let cheapest =
                    group.iter().fold(FORBIDDEN, |cost, &option| super::lesser(from[option as usize], cost));
                for &option in group {
                    to[option as usize] = super::lesser(cheapest + tier.cost, to[option as usize]);
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn crossing_groupings_give_the_same_layer_as_the_matrix() {
        let cost = |a: usize, b: usize| f64::from(a % 4 != b % 4) + 10.0 * f64::from(a / 8 != b / 8);
        let from: Vec<f64> = (0..20).map(|option| f64::from(option * 7 % 23)).collect();
        let mut to = [0.0; 20];
        Tiers::find(20, cost).unwrap().spread(&from, 0.0, 20, &mut to);
        let expected = |to| (0..20).map(|option| from[option] + cost(option, to)).fold(FORBIDDEN, f64::min);
        assert_eq!(to, std::array::from_fn(expected));
    }

    #[test]
    fn distances_along_a_line_are_no_groupings() {
        assert!(Tiers::find(4, |a, b| a.abs_diff(b) as f64).is_none());
    }
}
