//! Finds an inequality that a fractional packing of one bin breaks.
//!
//! - The capacity itself.
//! - Rounded capacities (Chvátal-Gomory): scale sizes and capacity by one factor and round all down.
//! - Covers: some items do not all fit. Every other item is lifted into the inequality by its size,
//!   as in Letchford and Souli, "On lifted cover inequalities" (2019).

use super::rows::{ItemId, Knapsack};

/// Roundings are tried in which an item that is present counts up to this much.
const MAX_MULTIPLE: i64 = 4;

/// An item that is in a bin to some extent.
#[derive(Clone, Copy, Debug)]
pub(super) struct Share {
    pub(super) item: ItemId,
    pub(super) class: usize,
    pub(super) extent: f64,
}

/// A bin with its fractional contents.
pub(super) struct Bin<'a> {
    /// By class.
    pub(super) sizes: &'a [i64],
    pub(super) capacity: i64,
    pub(super) shares: &'a mut [Share],
}

impl Bin<'_> {
    fn size(&self, share: &Share) -> i64 {
        self.sizes[share.class]
    }

    /// The inequality that is broken most, if by more than `tolerance` of an item.
    pub(super) fn deepest_cut(&mut self, tolerance: f64, with_covers: bool) -> Option<Knapsack> {
        if self.shares.iter().map(|share| self.size(share)).sum::<i64>() <= self.capacity {
            return None;
        }
        let mut best = (tolerance, None);
        let mut classes: Vec<usize> = self.shares.iter().map(|share| share.class).collect();
        classes.sort_unstable();
        classes.dedup();
        let units = classes.iter().map(|&class| self.sizes[class]).filter(|&size| size > 0);
        let factors =
            units.flat_map(|size| (1..=MAX_MULTIPLE).map(move |times| (times, size))).chain([(1, 1)]);
        for (times, unit) in factors {
            let weight = |size: i64| size * times / unit;
            let depth = self.depth(|share| weight(self.size(share)), weight(self.capacity));
            if depth > best.0 {
                let weights = self.sizes.iter().map(|&size| weight(size)).collect();
                best = (
                    depth + 1e-9,
                    Some(Knapsack { weights, members: Vec::new(), limit: weight(self.capacity) }),
                );
            }
        }
        if with_covers {
            for by_size in [0.0, 1.0] {
                let (sizes, slack) = (self.sizes, |share: &Share| (1.0 - share.extent).max(1e-3));
                let key = |share: &Share| slack(share) / (sizes[share.class] as f64).powf(by_size);
                self.shares.sort_by(|a, b| key(a).total_cmp(&key(b)));
                let cover = self.lifted_cover();
                let depth = self.depth(|share| cover.weight(share.item, share.class), cover.limit);
                // A row for all items of a size stays useful for longer than one for particular items.
                if depth > best.0 * 1.1 {
                    best = (depth, Some(cover));
                }
            }
        }
        best.1
    }

    /// By how much the shares pass `limit`, in items of average weight.
    fn depth(&self, weight: impl Fn(&Share) -> i64, limit: i64) -> f64 {
        let (mut load, mut squares) = (0.0, 0.0);
        for share in self.shares.iter() {
            let weight = weight(share) as f64;
            load += weight * share.extent;
            squares += weight * weight * share.extent;
        }
        (load - limit as f64) * load / squares.max(f64::MIN_POSITIVE)
    }

    /// The inequality of a minimal cover among the first shares.
    fn lifted_cover(&self) -> Knapsack {
        let (mut cover, mut total) = (Vec::new(), 0);
        for share in self.shares.iter() {
            if total <= self.capacity {
                total += self.size(share);
                cover.push(share);
            }
        }
        for position in (0..cover.len()).rev() {
            if total - self.size(cover[position]) > self.capacity {
                total -= self.size(cover.remove(position));
            }
        }

        // Cut the `large` largest items down to one height, at which the cover exactly fills the bin.
        cover.sort_by_key(|share| -self.size(share));
        let (mut large, mut left_for_large) = (0, self.capacity - total);
        while large < cover.len() && (large == 0 || self.size(cover[large]) * large as i64 > left_for_large) {
            left_for_large += self.size(cover[large]);
            large += 1;
        }
        // An item counts once for each run of the largest cut-down items that it is larger than.
        let mut runs: Vec<i128> = Vec::new();
        for (position, share) in cover.iter().enumerate() {
            let height = if position < large {
                left_for_large.into()
            } else {
                i128::from(self.size(share)) * large as i128
            };
            runs.push(runs.last().unwrap_or(&0) + height);
        }
        let weight = |size: i64| runs.partition_point(|&run| run < i128::from(size) * large as i128) as i64;
        let mut members: Vec<_> = cover[large..].iter().map(|share| share.item).collect();
        members.sort_unstable();
        Knapsack {
            weights: self.sizes.iter().map(|&size| weight(size)).collect(),
            members,
            limit: cover.len() as i64 - 1,
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;
    use crate::strategy::Random;

    fn share(block: usize, class: usize, extent: f64) -> Share {
        Share { item: ItemId { block, demand: 0 }, class, extent }
    }

    #[test]
    fn a_capacity_is_rounded_down_to_whole_items() {
        let mut shares = [share(0, 0, 1.0), share(1, 0, 1.0), share(2, 0, 0.5)];
        let cut = Bin { sizes: &[12, 24], capacity: 30, shares: &mut shares }.deepest_cut(0.01, false);
        assert_eq!(cut, Some(Knapsack { weights: vec![1, 2], members: Vec::new(), limit: 2 }));
    }

    #[test]
    fn a_cover_keeps_half_an_item_from_joining_a_whole_one() {
        let mut shares = [share(0, 0, 1.0), share(1, 1, 0.5)];
        let mut bin = Bin { sizes: &[60, 72], capacity: 120, shares: &mut shares };
        assert_eq!(bin.deepest_cut(0.01, false), None);
        let members = vec![share(0, 0, 1.0).item];
        assert_eq!(bin.deepest_cut(0.01, true), Some(Knapsack { weights: vec![0, 1], members, limit: 1 }));
    }

    #[test]
    fn no_cut_excludes_a_packing_that_fits() {
        let mut random = Random::seed_from_u64(0);
        let mut cuts = 0;
        for _ in 0..3000 {
            let sizes: Vec<i64> = (0..4).map(|_| random.random_range(0..20)).collect();
            let capacity = random.random_range(19..45);
            let all: Vec<_> =
                (0..9).map(|item| share(item, random.random_range(0..4), random.random())).collect();
            let mut shares = all[..random.random_range(2..8)].to_vec();
            let Some(cut) = Bin { sizes: &sizes, capacity, shares: &mut shares }.deepest_cut(0.0, true)
            else {
                continue;
            };
            cuts += 1;
            for subset in 0..1 << all.len() {
                let packed = all.iter().filter(|share| subset >> share.item.block & 1 == 1);
                if packed.clone().map(|share| sizes[share.class]).sum::<i64>() <= capacity {
                    assert!(
                        packed.map(|share| cut.weight(share.item, share.class)).sum::<i64>() <= cut.limit,
                        "{cut:?}"
                    );
                }
            }
        }
        assert!(cuts > 300, "only {cuts} cuts were tried");
    }
}
