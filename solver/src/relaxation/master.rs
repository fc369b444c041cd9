//! Prices for the rows, and a mix of routes for each block that nearly obeys them.
//!
//! This is the method of multipliers. A row's price is its multiplier plus a multiple of its excess,
//! so it answers at once when a block moves. Blocks take turns to shift weight from their dearest
//! route in use to their cheapest, as far as pays; then the multipliers catch up with the prices.
//! Unlike subgradient steps, this does not stall where many options are equally cheap, and it
//! restarts well after a branch. Nothing here needs to be exact: any prices give a valid bound.

use std::sync::Arc;

use super::rows::{Row, Rows};
use crate::blocks::Blocks;
use crate::graph::Route;

/// Weights below this count as zero.
pub(super) const NEGLIGIBLE: f64 = 1e-6;

/// The multipliers of rows that cannot be obeyed grow without end; this keeps them finite.
const MAX_MULTIPLIER: f64 = 1e24;

/// A route that a block has proposed.
#[derive(Clone)]
pub(super) struct Column {
    pub(super) route: Route,
    pub(super) cost: f64,
    /// Rows and coefficients, in order.
    entries: Vec<(u32, f64)>,
    pub(super) weight: f64,
    /// The number of rounds since it last had weight.
    idle: u32,
}

/// The numbers of one row.
#[derive(Clone, Copy)]
struct Dual {
    /// `multiplier + stiffness * excess`; the price, unless it is negative.
    pressure: f64,
    stiffness: f64,
    multiplier: f64,
    /// The coefficient of a typical item.
    unit: f64,
    /// The row's limit, less what the fixed blocks use.
    limit: f64,
    idle: u32,
}

impl Dual {
    fn price(&self) -> f64 {
        self.pressure.max(0.0)
    }

    fn excess(&self) -> f64 {
        (self.pressure - self.multiplier) / self.stiffness
    }

    fn reset(&mut self, multiplier: f64, excess: f64, base: f64) {
        let multiplier = multiplier.min(MAX_MULTIPLIER);
        self.multiplier = multiplier;
        self.stiffness = base / (self.unit * self.unit);
        self.pressure = multiplier + self.stiffness * excess;
    }
}

#[derive(Clone)]
pub(super) struct Master {
    pub(super) view: Arc<Blocks>,
    pub(super) rows: Rows,
    duals: Vec<Dual>,
    /// By block. Their weights add up to one, unless there are none.
    pub(super) columns: Vec<Vec<Column>>,
    /// By bin: what the fixed blocks leave.
    pub(super) room: Vec<f64>,
    /// What the objective adds to the cost of the blocks that are not fixed.
    pub(super) rest: f64,
    /// The stiffness of a row without a price, for one item of excess.
    pub(super) base_stiffness: f64,
    pub(super) work: u64,
    difference: Vec<(u32, f64)>,
}

impl Master {
    pub(super) fn new(view: Arc<Blocks>) -> Self {
        Self {
            rows: Rows::new(&view),
            duals: Vec::new(),
            columns: vec![Vec::new(); view.blocks.len()],
            room: view.capacity.clone(),
            rest: view.rest as f64,
            base_stiffness: tune!("RHO", 1.0),
            work: 0,
            difference: Vec::new(),
            view,
        }
    }

    /// The rows that have a price, each with its price and its limit.
    pub(super) fn priced_rows(&self) -> impl Iterator<Item = (&Row, f64, f64)> {
        let rows = self.rows.list.iter().zip(&self.duals).filter(|(_, dual)| dual.price() > 0.0);
        rows.map(|(row, dual)| (&**row, dual.price(), dual.limit))
    }

    pub(super) fn price(&self, row: u32) -> f64 {
        self.duals[row as usize].price()
    }

    pub(super) fn priced_cost(&self, column: &Column) -> f64 {
        column.cost
            + column.entries.iter().map(|&(row, coefficient)| coefficient * self.price(row)).sum::<f64>()
    }

    /// What the relaxation's optimum appears to be, and the largest excess of a row in items.
    pub(super) fn estimate(&self) -> (f64, f64) {
        let cost: f64 = self.columns.iter().flatten().map(|column| column.weight * column.cost).sum();
        let correction: f64 = self.duals.iter().map(|dual| dual.price() * dual.excess()).sum();
        let excess = self.duals.iter().map(|dual| dual.excess() / dual.unit).fold(0.0, f64::max);
        (self.rest + cost + correction, excess)
    }

    /// Stiff rows move the multipliers fast and the mix slowly, and soft rows the reverse. This
    /// favours whichever is behind; `regret` is what the blocks would save by their best routes.
    pub(super) fn balance_stiffness(&mut self, regret: f64) {
        let unrest = |dual: &Dual| (dual.price() - dual.multiplier).powi(2) / dual.stiffness;
        let unrest: f64 = self.duals.iter().map(unrest).sum();
        if unrest > tune!("BUP", 0.03) * regret {
            self.base_stiffness *= tune!("BF", 1.5);
        } else if unrest < tune!("BDOWN", 0.003) * regret {
            self.base_stiffness /= tune!("BF", 1.5);
        }
        self.base_stiffness = self.base_stiffness.clamp(tune!("BMIN", 1.5), MAX_MULTIPLIER);
    }

    /// Adds a route that is not there yet. A block's first takes all its weight.
    pub(super) fn add_column(&mut self, block: usize, route: &Route) {
        if self.columns[block].iter().any(|column| column.route == *route) {
            return;
        }
        let cost =
            self.view.blocks[block].path.graph.cost(route).expect("the route is one of the block") as f64;
        let mut column = Column { route: route.clone(), cost, entries: Vec::new(), weight: 0.0, idle: 0 };
        self.rows.extend_entries(&self.view, block, route, 0, &mut column.entries);
        if self.columns[block].is_empty() {
            column.weight = 1.0;
            shift(&mut self.duals, &column.entries, 1.0);
        }
        self.work += 20 + 3 * (route.nodes.len() + column.entries.len()) as u64;
        self.columns[block].push(column);
    }

    /// Drops the columns that `keep` rejects. Their weight goes to the heaviest that is left.
    pub(super) fn retain_columns(&mut self, block: usize, keep: impl Fn(&Column) -> bool) {
        let mut lost = 0.0;
        for column in self.columns[block].extract_if(.., |column| !keep(column)) {
            shift(&mut self.duals, &column.entries, -column.weight);
            lost += column.weight;
        }
        if let Some(heir) = self.columns[block].iter_mut().max_by(|a, b| a.weight.total_cmp(&b.weight)) {
            heir.weight += lost;
            shift(&mut self.duals, &heir.entries, lost);
        }
    }

    /// Takes a block out for good, leaving the others what it does not use on `route`.
    pub(super) fn fix(&mut self, block: usize, route: &Route) {
        self.add_column(block, route);
        self.retain_columns(block, |column| column.route == *route);
        for Column { cost, entries, .. } in self.columns[block].drain(..) {
            self.rest += cost;
            entries.into_iter().for_each(|(row, coefficient)| self.duals[row as usize].limit -= coefficient);
        }
        self.view.blocks[block].bins(route).for_each(|(demand, bin)| self.room[bin] -= demand.size);
    }

    /// Adds rows, each with the coefficient of a typical item.
    pub(super) fn add_rows(&mut self, rows: Vec<(Row, f64)>) {
        let first = self.duals.len();
        for (row, unit) in rows {
            let mut dual =
                Dual { pressure: 0.0, stiffness: 0.0, multiplier: 0.0, unit, limit: row.limit(), idle: 0 };
            dual.reset(0.0, -row.limit(), self.base_stiffness);
            self.duals.push(dual);
            self.rows.add(Arc::new(row), &self.view);
        }
        if self.duals.len() == first {
            return;
        }
        for (block, columns) in self.columns.iter_mut().enumerate() {
            for column in columns {
                let known = column.entries.len();
                self.rows.extend_entries(&self.view, block, &column.route, first as u32, &mut column.entries);
                shift(&mut self.duals, &column.entries[known..], column.weight);
                self.work += 2 + column.route.nodes.len() as u64 / 2;
            }
        }
    }

    /// Forgets columns and rows that have long been of no use.
    pub(super) fn age(&mut self) {
        let (column_life, row_life) = (tune!("CLIFE", 6.0) as u32, tune!("RLIFE", 20.0) as u32);
        for columns in &mut self.columns {
            columns.retain_mut(|column| {
                column.idle = if column.weight > 0.0 { 0 } else { column.idle + 1 };
                column.idle < column_life
            });
        }
        for dual in &mut self.duals {
            dual.idle =
                if dual.price() > 0.0 || dual.excess() > -0.05 * dual.unit { 0 } else { dual.idle + 1 };
        }
        if 4 * self.duals.iter().filter(|dual| dual.idle >= row_life).count() > self.duals.len() {
            let old = std::mem::replace(&mut self.rows, Rows::new(&self.view));
            let mut renumbered = Vec::new();
            for (row, dual) in old.list.into_iter().zip(&self.duals) {
                renumbered.push((dual.idle < row_life).then_some(self.rows.list.len() as u32));
                if dual.idle < row_life {
                    self.rows.add(row, &self.view);
                }
            }
            self.duals.retain(|dual| dual.idle < row_life);
            for column in self.columns.iter_mut().flatten() {
                column
                    .entries
                    .retain_mut(|(row, _)| renumbered[*row as usize].map(|new| *row = new).is_some());
            }
        }
    }

    /// Gives every block a turn, then moves the multipliers.
    pub(super) fn sweep(&mut self) {
        for _ in 0..tune!("INNER", 1.0) as usize {
            for block in 0..self.columns.len() {
                if self.columns[block].len() > 1 {
                    self.rebalance(block);
                }
            }
        }
        let damping = tune!("DAMP", 0.6);
        for dual in &mut self.duals {
            dual.reset(
                dual.multiplier + damping * (dual.price() - dual.multiplier),
                dual.excess(),
                self.base_stiffness,
            );
        }
        self.work += self.duals.len() as u64 / 3;
    }

    fn rebalance(&mut self, block: usize) {
        let (mut cheapest, mut dearest) = ((f64::INFINITY, 0), (f64::NEG_INFINITY, 0));
        for (index, column) in self.columns[block].iter().enumerate() {
            let cost = self.priced_cost(column);
            self.work += 1 + column.entries.len() as u64 / 8;
            if cost < cheapest.0 {
                cheapest = (cost, index);
            }
            if cost > dearest.0 && column.weight > 0.0 {
                dearest = (cost, index);
            }
        }
        let saving = dearest.0 - cheapest.0;
        let Ok([to, from]) = self.columns[block].get_disjoint_mut([cheapest.1, dearest.1]) else { return };
        if saving < 1e-7 {
            return;
        }
        subtract(&to.entries, &from.entries, &mut self.difference);
        self.work += 4 + self.difference.len() as u64;

        // The saving per unit moved falls piecewise linearly: a Newton step, and a secant if that went too far.
        let rows = || self.difference.iter().map(|&(row, change)| (&self.duals[row as usize], change));
        let priced = rows().filter(|(dual, _)| dual.pressure > 0.0);
        let curvature: f64 = priced.map(|(dual, change)| dual.stiffness * change * change).sum();
        let mut amount = (saving / curvature.abs()).min(from.weight);
        let lost = |(dual, change): (&Dual, f64)| {
            change * ((dual.pressure + dual.stiffness * change * amount).max(0.0) - dual.price())
        };
        let lost: f64 = rows().map(lost).sum();
        if lost > saving {
            amount *= saving / lost;
        }
        if from.weight - amount < NEGLIGIBLE {
            amount = from.weight;
        }
        from.weight -= amount;
        to.weight += amount;
        shift(&mut self.duals, &self.difference, amount);
    }
}

/// Adds `amount` times the entries to their rows.
fn shift(duals: &mut [Dual], entries: &[(u32, f64)], amount: f64) {
    for &(row, coefficient) in entries {
        let dual = &mut duals[row as usize];
        dual.pressure += dual.stiffness * coefficient * amount;
    }
}

/// The entries of `a - b` that are not zero.
fn subtract(mut a: &[(u32, f64)], mut b: &[(u32, f64)], difference: &mut Vec<(u32, f64)>) {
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
