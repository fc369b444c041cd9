//! Cuts for several bins together.
//!
//! Where bins are interchangeable, the relaxation evades a cut on one of them by spreading its
//! fractions over the others. So bins between which items are split are pooled, and the pool's
//! capacity is rounded as one.

use super::cuts::Share;
use super::rows::Knapsack;
use crate::base::disjoint_sets::DisjointSets;
use crate::views::blocks::Prices;

/// The number of sizes, commonest first, that are tried as units and lots.
const COMMON_SIZES: usize = 4;

/// Sizes and capacities are counted in whole `unit`s, and then rounded down to whole `lot`s of units.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Rounding {
    unit: i64,
    lot: i64,
}

/// Some bins, and the extent to which each item is in any of them.
#[derive(Clone, Default)]
pub(super) struct Pool {
    pub(super) bins: Vec<usize>,
    /// In the order of their items.
    pub(super) shares: Vec<Share>,
}

impl Pool {
    /// A cut that the shares break by more than `tolerance`.
    ///
    /// Items that are nearly sure to be in the pool are taken as given, and the room that they leave
    /// is rounded: half a large item cannot fill the room beside an odd number of small ones.
    pub(super) fn cut(
        &self,
        sizes: &[i64],
        room: &[f64],
        Rounding { unit, lot }: Rounding,
        tolerance: f64,
    ) -> Option<Knapsack> {
        let mut units_of_room: i64 = self.bins.iter().map(|&bin| room[bin] as i64 / unit).sum();
        let (mut members, mut load) = (Vec::new(), 0.0);
        for share in &self.shares {
            let units = sizes[share.class] / unit;
            let top_up = lot - units % lot;
            let is_member = top_up < lot && share.extent * lot as f64 > top_up as f64;
            if is_member {
                members.push(share.item);
                units_of_room += top_up;
            }
            load += share.extent * (units / lot + i64::from(is_member)) as f64;
        }
        let limit = units_of_room / lot;
        let weights = || sizes.iter().map(|size| size / unit / lot).collect();
        (load > limit as f64 + tolerance).then(|| Knapsack { weights: weights(), members, limit })
    }
}

/// The contents of the bins that have a price, and so are full.
pub(super) struct FullBins<'a> {
    sizes: &'a [i64],
    prices: &'a Prices,
    /// In order.
    bins: Vec<usize>,
    /// In the order of their items, each with its bin's position in `bins`.
    pub(super) shares: Vec<(Share, usize)>,
}

impl<'a> FullBins<'a> {
    /// `shares` are by bin.
    pub(super) fn new(
        sizes: &'a [i64],
        prices: &'a Prices,
        used_bins: &[usize],
        shares: &[Vec<Share>],
    ) -> Self {
        let is_priced = |&bin: &usize| shares[bin].iter().any(|share| prices.get(share.class, bin) > 1e-3);
        let mut bins: Vec<usize> = used_bins.iter().copied().filter(is_priced).collect();
        bins.sort_unstable();
        let contents =
            bins.iter().enumerate().flat_map(|(at, &bin)| shares[bin].iter().map(move |&share| (share, at)));
        let mut shares: Vec<_> = contents.collect();
        shares.sort_unstable_by_key(|&(share, at)| (share.item, at));
        Self { sizes, prices, bins, shares }
    }

    /// Each common size, counted in units of a smaller one.
    pub(super) fn roundings(&self) -> Vec<Rounding> {
        let mut frequency = vec![0; self.sizes.len()];
        self.shares.iter().for_each(|(share, _)| frequency[share.class] += 1);
        let mut common: Vec<_> =
            frequency.iter().zip(self.sizes).filter(|&(&count, &size)| count > 0 && size > 0).collect();
        common.sort_unstable_by(|a, b| b.cmp(a));
        common.truncate(COMMON_SIZES);
        let pairs = common
            .iter()
            .flat_map(|&(_, &unit)| common.iter().map(move |(_, size)| Rounding { unit, lot: *size / unit }));
        let mut roundings: Vec<_> = pairs.filter(|rounding| rounding.lot > 1).collect();
        roundings.sort_unstable();
        roundings.dedup();
        roundings
    }

    /// Pools the bins between which an item is split that pays about the same in each.
    pub(super) fn by_price(&self) -> Vec<Pool> {
        self.pools(|share, a, b| {
            let (x, y) = (self.prices.get(share.class, a), self.prices.get(share.class, b));
            (x - y).abs() < 0.05 * (x + y)
        })
    }

    /// Pools the bins between which an item is split that is no whole number of lots.
    pub(super) fn by_remainder(&self, Rounding { unit, lot }: Rounding) -> Vec<Pool> {
        self.pools(|share, _, _| self.sizes[share.class] / unit % lot != 0)
    }

    fn pools(&self, links: impl Fn(&Share, usize, usize) -> bool) -> Vec<Pool> {
        let mut sets = DisjointSets::new(self.bins.len());
        for item in self.shares.chunk_by(|a, b| a.0.item == b.0.item) {
            for (position, (share, a)) in item.iter().enumerate() {
                let linked =
                    item[..position].iter().filter(|(_, b)| links(share, self.bins[*a], self.bins[*b]));
                sets.join_all(linked.map(|&(_, b)| b).chain([*a]));
            }
        }
        let mut pools = vec![Pool::default(); self.bins.len()];
        self.bins.iter().enumerate().for_each(|(at, &bin)| pools[sets.find(at)].bins.push(bin));
        for &(share, at) in &self.shares {
            let pooled = &mut pools[sets.find(at)].shares;
            match pooled.last_mut().filter(|last| last.item == share.item) {
                Some(last) => last.extent += share.extent,
                None => pooled.push(share),
            }
        }
        pools.retain(|pool| !pool.bins.is_empty());
        pools
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::super::rows::ItemId;
    use super::*;
    use crate::strategy::Random;

    fn share(block: usize, class: usize, extent: f64) -> Share {
        Share { item: ItemId { block, demand: 0 }, class, extent }
    }

    #[test]
    fn half_a_large_item_cannot_fill_the_room_beside_a_small_one() {
        let pool =
            Pool { bins: vec![0, 1], shares: vec![share(0, 0, 1.0), share(1, 1, 1.0), share(2, 1, 0.5)] };
        let cut = pool.cut(&[12, 24], &[24.0, 30.0], Rounding { unit: 12, lot: 2 }, 0.1);
        assert_eq!(cut, Some(Knapsack { weights: vec![0, 1], members: vec![pool.shares[0].item], limit: 2 }));
    }

    #[test]
    fn no_cut_excludes_a_packing_that_fits() {
        let mut random = Random::seed_from_u64(0);
        let mut cuts = 0;
        for _ in 0..500 {
            let sizes = [(); 3].map(|()| random.random_range(0..12));
            let room = [(); 2].map(|()| random.random_range(0..16) as f64);
            let items: Vec<_> =
                (0..6).map(|item| share(item, random.random_range(0..3), random.random())).collect();
            let rounding = Rounding { unit: random.random_range(1..5), lot: random.random_range(2..5) };
            let pool = Pool { bins: vec![0, 1], shares: items[..5].to_vec() };
            let Some(cut) = pool.cut(&sizes, &room, rounding, 0.0) else { continue };
            cuts += 1;
            for packing in 0..3_usize.pow(6) {
                let in_bin = |bin| {
                    items
                        .iter()
                        .filter(move |share| packing / 3_usize.pow(share.item.block as u32) % 3 == bin)
                };
                if (0..2)
                    .all(|bin| in_bin(bin).map(|share| sizes[share.class]).sum::<i64>() <= room[bin] as i64)
                {
                    let weights = in_bin(0).chain(in_bin(1)).map(|share| cut.weight(share.item, share.class));
                    assert!(weights.sum::<i64>() <= cut.limit, "{cut:?}");
                }
            }
        }
        assert!(cuts > 50, "only {cuts} cuts were tried");
    }
}
