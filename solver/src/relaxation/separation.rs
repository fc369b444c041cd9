//! Finds the rows that the master's mix breaks.

use super::cuts::{Bin, Share};
use super::master::{Master, NEGLIGIBLE};
use super::pools::FullBins;
use super::rows::{ItemId, Knapsack, Row, order_coefficient};
use crate::views::blocks::Prices;

/// The part of an item by which a row must be broken to be added.
const TOLERANCE: f64 = 0.02;

/// The same for a pool's row, which is long and so costs more to keep.
const POOL_TOLERANCE: f64 = 0.1;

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
    /// Adds the rows that are broken, and returns how many.
    ///
    /// With `prices`, which should be near their best, it also looks for the more particular cuts.
    pub(super) fn separate(&mut self, master: &mut Master, prices: Option<&Prices>) -> usize {
        self.collect_shares(master);
        for &bin in &self.used_bins {
            let shares = &mut self.shares[bin];
            master.work += 4 + 8 * shares.len() as u64;
            let mut contents = Bin { sizes: &master.view.sizes, capacity: master.room[bin] as i64, shares };
            let cut = contents.deepest_cut(TOLERANCE, prices.is_some());
            self.found.extend(cut.map(|knapsack| bins_row(vec![bin], knapsack, shares)));
        }
        if let Some(prices) = prices {
            self.cut_pools(master, prices);
        }
        self.used_bins.drain(..).for_each(|bin| self.shares[bin].clear());
        let orders = (0..master.view.orders.len()).filter_map(|order| broken_order(master, order));
        self.found.extend(orders.map(|row| (row, 1.0)));
        self.found.retain(|(row, _)| !master.rows.contains(row, &master.view));
        let count = self.found.len();
        master.add_rows(std::mem::take(&mut self.found));
        count
    }

    fn cut_pools(&mut self, master: &mut Master, prices: &Prices) {
        let sizes = &master.view.sizes;
        let full = FullBins::new(sizes, prices, &self.used_bins, &self.shares);
        let by_price = full.by_price();
        for rounding in full.roundings() {
            master.work += 4 * full.shares.len() as u64;
            for pool in by_price.iter().chain(&full.by_remainder(rounding)) {
                let cut = pool.cut(sizes, &master.room, rounding, POOL_TOLERANCE);
                let row = cut.map(|knapsack| bins_row(pool.bins.clone(), knapsack, &pool.shares));
                self.found.extend(row.filter(|row| !self.found.contains(row)));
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
fn broken_order(master: &Master, index: usize) -> Option<Row> {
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
    (excess > TOLERANCE).then_some(Row::Order { order: index, period })
}
