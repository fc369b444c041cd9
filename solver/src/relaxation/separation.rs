//! Finds the rows that the master's mix breaks.

use super::cuts::{Bin, Share, pooled_cut};
use super::master::{Master, NEGLIGIBLE};
use super::rows::{ItemId, Knapsack, Row, order_coefficient};
use crate::blocks::Prices;
use crate::disjoint_sets::DisjointSets;

/// Keeps its buffers between calls.
#[derive(Default)]
pub(super) struct Separator {
    /// By bin.
    shares: Vec<Vec<Share>>,
    used_bins: Vec<usize>,
    /// Each with the coefficient of a typical item.
    found: Vec<(Row, f64)>,
}

fn bins_row(bins: Vec<usize>, knapsack: Knapsack, shares: &[Share]) -> (Row, f64) {
    let weights = shares.iter().map(|share| knapsack.weight(share.item, share.class) as f64);
    let unit = weights.clone().map(|weight| weight * weight).sum::<f64>() / weights.sum::<f64>();
    (Row::Bins { bins, knapsack }, unit)
}

impl Separator {
    /// Adds the rows that are broken by more than `tolerance` of an item, and returns how many.
    ///
    /// With `prices`, which should be near their best, it also looks for the more particular cuts.
    pub(super) fn separate(&mut self, master: &mut Master, tolerance: f64, prices: Option<&Prices>) -> usize {
        self.collect_shares(master);
        for &bin in &self.used_bins {
            let shares = &mut self.shares[bin];
            master.work += 2 + 4 * shares.len() as u64;
            let mut contents = Bin { sizes: &master.view.sizes, capacity: master.room[bin] as i64, shares };
            let cut = contents.deepest_cut(tolerance, prices.is_some() && tune!("COVERS", 1.0) > 0.0);
            self.found.extend(cut.map(|knapsack| bins_row(vec![bin], knapsack, shares)));
        }
        if let Some(prices) = prices
            && tune!("POOL", 1.0) > 0.0
        {
            self.pool_bins(master, prices, tune!("POOLTOL", 0.1));
        }
        self.used_bins.drain(..).for_each(|bin| self.shares[bin].clear());
        let orders = (0..master.view.orders.len()).filter_map(|order| broken_order(master, order, tolerance));
        self.found.extend(orders.map(|row| (row, 1.0)));
        self.found.retain(|(row, _)| !master.rows.contains(row, &master.view));
        let count = self.found.len();
        master.add_rows(std::mem::take(&mut self.found));
        count
    }

    /// Looks for cuts over pools of priced bins between which items are split.
    fn pool_bins(&mut self, master: &mut Master, prices: &Prices, tolerance: f64) {
        let sizes = &master.view.sizes;
        let price = |bin: usize, share: &Share| prices.get(share.class, bin);
        let is_priced = |&bin: &usize| self.shares[bin].iter().any(|share| price(bin, share) > 1e-3);
        let bins: Vec<usize> = self.used_bins.iter().copied().filter(is_priced).collect();
        let in_bins = bins
            .iter()
            .enumerate()
            .flat_map(|(at, &bin)| self.shares[bin].iter().map(move |&share| (at, share)));
        let mut shares: Vec<(usize, Share)> = in_bins.collect();
        shares.sort_unstable_by_key(|(_, share)| share.item);

        let mut frequency = vec![0; sizes.len()];
        shares.iter().for_each(|(_, share)| frequency[share.class] += 1);
        let mut common: Vec<usize> =
            (0..sizes.len()).filter(|&class| frequency[class] > 0 && sizes[class] > 0).collect();
        common.sort_by_key(|&class| -frequency[class]);
        common.truncate(4);
        let pairs = common
            .iter()
            .flat_map(|&small| common.iter().map(move |&large| (sizes[small], sizes[large] / sizes[small])));
        let mut roundings: Vec<(i64, i64)> = pairs.filter(|&(_, lot)| lot > 1).collect();
        roundings.sort_unstable();
        roundings.dedup();

        for (unit, lot) in roundings {
            for joins_equal_prices in [true, false] {
                master.work += 2 * shares.len() as u64;
                let mut pools = DisjointSets::new(bins.len());
                for item in shares.chunk_by(|a, b| a.1.item == b.1.item) {
                    for (position, (a, share)) in item.iter().enumerate() {
                        for (b, _) in &item[..position] {
                            let (x, y) = (price(bins[*a], share), price(bins[*b], share));
                            let is_linked = if joins_equal_prices {
                                (x - y).abs() < 0.05 * (x + y)
                            } else {
                                sizes[share.class] / unit % lot != 0
                            };
                            if is_linked {
                                pools.join_all([*a, *b]);
                            }
                        }
                    }
                }
                let mut contents: Vec<(Vec<usize>, Vec<Share>)> = vec![Default::default(); bins.len()];
                bins.iter().enumerate().for_each(|(at, &bin)| contents[pools.find(at)].0.push(bin));
                for &(at, share) in &shares {
                    let pooled = &mut contents[pools.find(at)].1;
                    match pooled.last_mut().filter(|last| last.item == share.item) {
                        Some(last) => last.extent += share.extent,
                        None => pooled.push(share),
                    }
                }
                for (mut bins, shares) in contents {
                    let capacities = bins.iter().map(|&bin| master.room[bin] as i64);
                    if let Some(knapsack) = pooled_cut(sizes, capacities, &shares, (unit, lot), tolerance) {
                        bins.sort_unstable();
                        let row = bins_row(bins, knapsack, &shares);
                        if !self.found.contains(&row) {
                            self.found.push(row);
                        }
                    }
                }
            }
        }
    }

    fn collect_shares(&mut self, master: &Master) {
        self.shares.resize(master.view.capacity.len(), Vec::new());
        for (index, (block, columns)) in master.view.blocks.iter().zip(&master.columns).enumerate() {
            for column in columns.iter().filter(|column| column.weight > NEGLIGIBLE) {
                for (position, (demand, bin)) in block.bins(&column.route).enumerate() {
                    let (item, shares) = (ItemId { block: index, demand: position }, &mut self.shares[bin]);
                    if shares.is_empty() {
                        self.used_bins.push(bin);
                    }
                    let mut own = shares.iter_mut().rev().take_while(|share| share.item.block == index);
                    match own.find(|share| share.item == item) {
                        Some(share) => share.extent += column.weight,
                        None => shares.push(Share { item, class: demand.class, extent: column.weight }),
                    }
                }
            }
        }
    }
}

/// The row of this order that is broken most.
fn broken_order(master: &Master, index: usize, tolerance: f64) -> Option<Row> {
    let order = &master.view.orders[index];
    let in_use = |block: usize| {
        let columns = master.columns[block].iter().filter(|column| column.weight > NEGLIGIBLE);
        columns.map(move |column| (block, master.view.blocks[block].timing(&column.route), column.weight))
    };
    in_use(order.before.block).next()?;
    let excess = |period: i64| {
        let both = in_use(order.before.block).chain(in_use(order.after.block));
        both.map(|(block, timing, weight)| weight * order_coefficient(order, period, block, timing))
            .sum::<f64>()
    };
    let periods = in_use(order.after.block).map(|(_, timing, _)| order.after.period(timing));
    let (period, excess) =
        periods.map(|period| (period, excess(period))).max_by(|a, b| a.1.total_cmp(&b.1))?;
    (excess > tolerance).then_some(Row::Order { order: index, period })
}
