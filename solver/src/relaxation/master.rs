//! A mix of routes for each block that nearly obeys the rows.
//!
//! Blocks take turns to shift weight from their dearest route in use to their cheapest, as far as
//! pays at prices that answer as they do. Nothing here needs to be exact: any prices give a valid bound.

use std::sync::Arc;

use super::duals::{Duals, Entry};
use super::rows::{Row, Rows};
use crate::graph::Route;
use crate::views::blocks::Blocks;

/// Weights below this count as zero.
pub(super) const NEGLIGIBLE: f64 = 1e-6;

/// For how many calls of [`Master::age`] an unused column is kept.
const COLUMN_LIFE: u32 = 6;

/// The same, for a slack row.
const ROW_LIFE: u32 = 20;

/// A route that a block has proposed.
#[derive(Clone)]
pub(super) struct Column {
    pub(super) route: Route,
    pub(super) cost: f64,
    /// In the order of their rows.
    entries: Vec<Entry>,
    pub(super) weight: f64,
    idle: u32,
}

#[derive(Clone)]
pub(super) struct Master {
    pub(super) view: Arc<Blocks>,
    pub(super) rows: Rows,
    pub(super) duals: Duals,
    /// By block. Their weights add up to one, unless there are none.
    pub(super) columns: Vec<Vec<Column>>,
    /// By bin: what the fixed blocks leave.
    pub(super) room: Vec<f64>,
    /// What the objective adds to the cost of the blocks that are not fixed.
    pub(super) rest: f64,
    /// Not yet charged to a budget.
    pub(super) work: u64,
    difference: Vec<Entry>,
}

impl Master {
    pub(super) fn new(view: Arc<Blocks>) -> Self {
        Self {
            rows: Rows::new(&view),
            duals: Duals::new(),
            columns: vec![Vec::new(); view.blocks.len()],
            room: view.capacity.clone(),
            rest: view.rest as f64,
            work: 0,
            difference: Vec::new(),
            view,
        }
    }

    /// The rows that have a price, each with its price and its limit.
    pub(super) fn priced_rows(&self) -> impl Iterator<Item = (&Row, f64, f64)> {
        let rows = self.rows.list.iter().zip(self.duals.prices_and_limits());
        rows.filter(|&(_, (price, _))| price > 0.0).map(|(row, (price, limit))| (&**row, price, limit))
    }

    pub(super) fn priced_cost(&self, column: &Column) -> f64 {
        column.cost + self.duals.toll(&column.entries)
    }

    /// What the relaxation's optimum appears to be.
    pub(super) fn estimate(&self) -> f64 {
        let cost: f64 = self.columns.iter().flatten().map(|column| column.weight * column.cost).sum();
        self.rest + cost + self.duals.priced_excess()
    }

    /// Adds a route that is not there yet. A block's first takes all its weight.
    pub(super) fn add_column(&mut self, block: usize, route: &Route) {
        if self.columns[block].iter().any(|column| column.route == *route) {
            return;
        }
        let cost = self.view.blocks[block].path.graph.cost(route).expect("the route is one of the block");
        let mut entries = Vec::new();
        self.rows.extend_entries(&self.view, block, route, 0, &mut entries);
        let weight = f64::from(self.columns[block].is_empty());
        self.duals.shift(&entries, weight);
        self.work += 30 + 4 * (route.nodes.len() + entries.len()) as u64;
        self.columns[block].push(Column {
            route: route.clone(),
            cost: cost as f64,
            entries,
            weight,
            idle: 0,
        });
    }

    /// Drops the columns that `keep` rejects. Their weight goes to the heaviest that is left.
    pub(super) fn retain_columns(&mut self, block: usize, keep: impl Fn(&Column) -> bool) {
        let mut lost = 0.0;
        for column in self.columns[block].extract_if(.., |column| !keep(column)) {
            self.duals.shift(&column.entries, -column.weight);
            lost += column.weight;
        }
        if let Some(heir) = self.columns[block].iter_mut().max_by(|a, b| a.weight.total_cmp(&b.weight)) {
            heir.weight += lost;
            self.duals.shift(&heir.entries, lost);
        }
    }

    /// Takes a block out for good, leaving the others what it does not use on `route`.
    pub(super) fn fix(&mut self, block: usize, route: &Route) {
        self.add_column(block, route);
        self.retain_columns(block, |column| column.route == *route);
        for column in self.columns[block].drain(..) {
            self.rest += column.cost;
            self.duals.commit(&column.entries);
        }
        self.view.blocks[block].bins(route).for_each(|(demand, bin)| self.room[bin] -= demand.size);
    }

    /// Adds rows, each with the coefficient of a typical item.
    pub(super) fn add_rows(&mut self, rows: Vec<(Row, f64)>) {
        if rows.is_empty() {
            return;
        }
        let first = self.duals.len() as u32;
        for (row, unit) in rows {
            self.duals.push(row.limit(), unit);
            self.rows.add(Arc::new(row), &self.view);
        }
        for (block, columns) in self.columns.iter_mut().enumerate() {
            for Column { route, entries, weight, .. } in columns {
                let known = entries.len();
                self.rows.extend_entries(&self.view, block, route, first, entries);
                self.duals.shift(&entries[known..], *weight);
                self.work += 2 + route.nodes.len() as u64;
            }
        }
    }

    /// Forgets columns and rows that have long been of no use.
    pub(super) fn age(&mut self) {
        for columns in &mut self.columns {
            columns.retain_mut(|column| {
                column.idle = if column.weight > 0.0 { 0 } else { column.idle + 1 };
                column.idle < COLUMN_LIFE
            });
        }
        let is_kept: Vec<bool> = self.duals.age().map(|idle| idle < ROW_LIFE).collect();
        // Renumbering touches every column, so it waits until a quarter of the rows can go.
        if 4 * is_kept.iter().filter(|&&is_kept| !is_kept).count() > is_kept.len() {
            self.duals.retain(&is_kept);
            let renumbered = self.rows.retain(&is_kept, &self.view);
            for Column { entries, .. } in self.columns.iter_mut().flatten() {
                entries.retain_mut(|(row, _)| renumbered[*row as usize].map(|new| *row = new).is_some());
            }
        }
    }

    /// Gives every block a turn, then moves the multipliers.
    pub(super) fn sweep(&mut self) {
        for block in 0..self.columns.len() {
            if self.columns[block].len() > 1 {
                self.rebalance(block);
            }
        }
        self.duals.move_multipliers();
        self.work += (self.duals.len() + self.columns.len()) as u64 / 3;
    }

    fn rebalance(&mut self, block: usize) {
        let (mut cheapest, mut dearest) = ((f64::INFINITY, 0), (f64::NEG_INFINITY, 0));
        for (index, column) in self.columns[block].iter().enumerate() {
            let cost = self.priced_cost(column);
            self.work += 2 + column.entries.len() as u64 / 8;
            if cost < cheapest.0 {
                cheapest = (cost, index);
            }
            if cost > dearest.0 && column.weight > 0.0 {
                dearest = (cost, index);
            }
        }
        let saving = dearest.0 - cheapest.0;
        if saving > 1e-7
            && let Ok([to, from]) = self.columns[block].get_disjoint_mut([cheapest.1, dearest.1])
        {
            subtract(&to.entries, &from.entries, &mut self.difference);
            let amount = self.duals.step_length(&self.difference, saving, from.weight);
            let amount = if from.weight - amount < NEGLIGIBLE { from.weight } else { amount };
            from.weight -= amount;
            to.weight += amount;
            self.duals.shift(&self.difference, amount);
            self.work += 6 + self.difference.len() as u64;
        }
    }
}

/// The entries of `a - b` that are not zero.
fn subtract(mut a: &[Entry], mut b: &[Entry], difference: &mut Vec<Entry>) {
    difference.clear();
    while let ([(row_a, x), rest_a @ ..], [(row_b, y), rest_b @ ..]) = (a, b) {
        let (in_a, in_b) = (row_a <= row_b, row_b <= row_a);
        let change = if in_a { *x } else { 0.0 } - if in_b { *y } else { 0.0 };
        if change != 0.0 {
            difference.push((*row_a.min(row_b), change));
        }
        (a, b) = (if in_a { rest_a } else { a }, if in_b { rest_b } else { b });
    }
    difference.extend(a);
    difference.extend(b.iter().map(|&(row, y)| (row, -y)));
}
