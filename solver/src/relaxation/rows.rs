//! The inequalities that the relaxation prices instead of enforcing.

use std::sync::Arc;

use super::duals::Entry;
use crate::graph::{Route, Timing};
use crate::views::blocks::{Blocks, Order};

/// One demand of one block.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct ItemId {
    pub(super) block: usize,
    pub(super) demand: usize,
}

/// An inequality that every valid packing of some bins obeys.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Knapsack {
    /// By class of size: what an item counts.
    pub(super) weights: Vec<i64>,
    /// Items that count one more than their class, in order.
    pub(super) members: Vec<ItemId>,
    pub(super) limit: i64,
}

impl Knapsack {
    pub(super) fn weight(&self, item: ItemId, class: usize) -> i64 {
        self.weights[class] + i64::from(self.members.binary_search(&item).is_ok())
    }
}

#[derive(PartialEq, Eq)]
pub(super) enum Row {
    Bins {
        bins: Vec<usize>,
        knapsack: Knapsack,
    },
    /// If the later block of an order is through by `period`, the earlier one is too, with its lag.
    Order {
        order: usize,
        period: i64,
    },
}

impl Row {
    pub(super) fn limit(&self) -> f64 {
        match self {
            Self::Bins { knapsack, .. } => knapsack.limit as f64,
            Self::Order { .. } => 0.0,
        }
    }
}

/// The coefficient of a block's timing in the row of `order` and `period`.
pub(super) fn order_coefficient(order: &Order, period: i64, block: usize, timing: &Timing) -> f64 {
    if order.after.block == block {
        f64::from(order.after.period(timing) <= period)
    } else {
        -f64::from(order.before.period(timing) + order.lag <= period)
    }
}

/// The rows so far, and where to find them.
#[derive(Clone)]
pub(super) struct Rows {
    pub(super) list: Vec<Arc<Row>>,
    of_bin: Vec<Vec<u32>>,
    /// By block: its order rows.
    pub(super) of_block: Vec<Vec<u32>>,
}

impl Rows {
    pub(super) fn new(view: &Blocks) -> Self {
        Self {
            list: Vec::new(),
            of_bin: vec![Vec::new(); view.capacity.len()],
            of_block: vec![Vec::new(); view.blocks.len()],
        }
    }

    pub(super) fn contains(&self, row: &Row, view: &Blocks) -> bool {
        let candidates = match row {
            Row::Bins { bins, .. } => &self.of_bin[bins[0]],
            Row::Order { order, .. } => &self.of_block[view.orders[*order].after.block],
        };
        candidates.iter().any(|&other| *self.list[other as usize] == *row)
    }

    pub(super) fn add(&mut self, row: Arc<Row>, view: &Blocks) {
        let index = self.list.len() as u32;
        match *row {
            Row::Bins { ref bins, .. } => bins.iter().for_each(|&bin| self.of_bin[bin].push(index)),
            Row::Order { order, .. } => {
                let Order { before, after, .. } = view.orders[order];
                [before, after].iter().for_each(|point| self.of_block[point.block].push(index));
            }
        }
        self.list.push(row);
    }

    /// Keeps some rows, and returns the new number of each old one. `is_kept` is by row.
    pub(super) fn retain(&mut self, is_kept: &[bool], view: &Blocks) -> Vec<Option<u32>> {
        let old = std::mem::replace(self, Self::new(view));
        let renumber = |(row, &is_kept): (Arc<Row>, &bool)| {
            is_kept.then(|| {
                self.add(row, view);
                self.list.len() as u32 - 1
            })
        };
        old.list.into_iter().zip(is_kept).map(renumber).collect()
    }

    /// Appends a route's coefficients in the rows from `first` on, in order.
    pub(super) fn extend_entries(
        &self,
        view: &Blocks,
        index: usize,
        route: &Route,
        first: u32,
        entries: &mut Vec<Entry>,
    ) {
        let block = &view.blocks[index];
        let is_new = |row: &&u32| **row >= first;
        let known = entries.len();
        for (position, (demand, bin)) in block.bins(route).enumerate() {
            for &row in self.of_bin[bin].iter().rev().take_while(is_new) {
                if let Row::Bins { knapsack, .. } = &*self.list[row as usize] {
                    entries.push((
                        row,
                        knapsack.weight(ItemId { block: index, demand: position }, demand.class) as f32,
                    ));
                }
            }
        }
        for &row in self.of_block[index].iter().rev().take_while(is_new) {
            if let Row::Order { order, period } = *self.list[row as usize] {
                entries.push((
                    row,
                    order_coefficient(&view.orders[order], period, index, block.timing(route)) as f32,
                ));
            }
        }
        if entries.len() > known {
            entries[known..].sort_unstable_by_key(|&(row, _)| row);
            entries.dedup_by(|later, kept| {
                kept.1 += if later.0 == kept.0 { later.1 } else { 0.0 };
                later.0 == kept.0
            });
            entries.retain(|&(_, coefficient)| coefficient != 0.0);
        }
    }
}
