//! Finds the rows that the master's mix breaks.

use super::cuts::{Bin, Share};
use super::master::{Master, NEGLIGIBLE};
use super::rows::{ItemId, Row, order_coefficient};

/// Keeps its buffers between calls.
#[derive(Default)]
pub(super) struct Separator {
    /// By bin.
    shares: Vec<Vec<Share>>,
    used_bins: Vec<usize>,
}

impl Separator {
    /// Adds the rows that are broken by more than `tolerance` of an item, and returns how many.
    pub(super) fn separate(&mut self, master: &mut Master, tolerance: f64, with_covers: bool) -> usize {
        let mut rows = Vec::new();
        self.collect_shares(master);
        let view = &master.view;
        for bin in self.used_bins.drain(..) {
            let shares = &mut self.shares[bin];
            master.work += 2 + 4 * shares.len() as u64;
            let mut contents = Bin { sizes: &view.sizes, capacity: view.capacity[bin] as i64, shares };
            if let Some(knapsack) = contents.deepest_cut(tolerance, with_covers) {
                let weights = shares.iter().map(|share| knapsack.weight(share.item, share.class) as f64);
                let unit = weights.clone().map(|weight| weight * weight).sum::<f64>() / weights.sum::<f64>();
                rows.push((Row::Bin { bin, knapsack }, unit));
            }
            shares.clear();
        }
        rows.extend(
            (0..view.orders.len()).filter_map(|order| Some((broken_order(master, order, tolerance)?, 1.0))),
        );
        rows.retain(|(row, _)| !master.rows.contains(row, view));
        let count = rows.len();
        master.add_rows(rows);
        count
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
