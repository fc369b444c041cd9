//! The best times for the tasks of one sequence, and the best way to fit one more in.
//!
//! The tasks keep their order, and each may move by up to a *reach*. Making room for a new task never
//! pushes another by more than that task's size, so this is the reach that it needs. Dynamic programming
//! from both ends gives the cheapest way to clear everything before a time, and everything after one:
//!
//! ```text
//!            ahead[1] ────────┤         ├──────── behind[2]
//!   ▐  ◂[ row 0 ]▸ ◂[ row 1 ]▸│ new task│◂[ row 2 ]▸    ◂[ row 3 ]▸  ▌
//! ```
//!
//! Their sum is the exact price of each start for the new task, in whichever gap. Costs need not be convex.
//!
//! Costs are floating-point numbers here, so that infinity can stand for a forbidden start and fractions
//! can break ties. They only steer: the layout counts exactly.

use std::ops::Range;

use super::layout::Layout;
use crate::views::sequencing::{FAR, Link, Sequencing};

/// What it is worth to leave a task where it is.
const INERTIA: f64 = 1.0 / 4096.0;

/// What it is worth to touch a neighbour or a forbidden time, which keeps free time in one piece.
const SNUGNESS: f64 = 1.0 / 256.0;

/// The starts that one task may take. The first and the last row of a table are walls without a task.
#[derive(Clone, Copy)]
struct Row {
    task: Option<usize>,
    size: i64,
    start: i64,
    first: i64,
    last: i64,
    /// Where its cells begin.
    offset: usize,
}

impl Row {
    fn wall(at: i64) -> Self {
        Self { task: None, size: 0, start: at, first: at, last: at, offset: 0 }
    }

    fn cells(&self) -> Range<usize> {
        self.offset..self.offset + (self.last - self.first + 1) as usize
    }

    /// The cell of the start that is nearest to `time`.
    #[inline]
    fn cell(&self, time: i64) -> usize {
        self.offset + (time.min(self.last) - self.first).max(0) as usize
    }
}

/// The tasks of a track that start in a period. Each may move by up to the reach.
pub(super) struct Stretch<'a> {
    pub(super) track: usize,
    pub(super) period: &'a Range<i64>,
    pub(super) reach: i64,
}

/// The costs of moving the tasks of a [`Stretch`].
#[derive(Default)]
pub(super) struct Timing {
    rows: Vec<Row>,
    /// By cell: the least cost of this row and the earlier ones, if it starts then or before.
    ahead: Vec<f64>,
    /// By cell: the least cost of this row and the later ones, if it starts then or after.
    behind: Vec<f64>,
}

impl Timing {
    /// Returns the work done.
    pub(super) fn build(&mut self, view: &Sequencing, layout: &Layout, stretch: Stretch<'_>) -> u64 {
        self.list_rows(view, layout, stretch);
        let Self { rows, ahead, behind } = self;
        behind.clear();
        behind.resize(rows[rows.len() - 1].offset + 1, 0.0);
        for row in rows.iter() {
            let Some(task) = row.task else { continue };
            view.tasks[task].cost.tabulate(row.first, &mut behind[row.cells()]);
            layout.pull_on(task).add_to(row.first, &mut behind[row.cells()]);
            behind[row.cell(row.start)] -= INERTIA;
        }
        ahead.clone_from(behind);

        for pair in rows.windows(2) {
            let (earlier, row, mut least) = (pair[0], pair[1], f64::INFINITY);
            for (cell, start) in row.cells().zip(row.first..) {
                least = lesser(least, ahead[cell] + ahead[earlier.cell(start - earlier.size)]);
                ahead[cell] = least;
            }
        }
        for pair in rows.windows(2).rev() {
            let (row, later, mut least) = (pair[0], pair[1], f64::INFINITY);
            for (cell, start) in row.cells().rev().zip((row.first..row.last + 1).rev()) {
                least = lesser(least, behind[cell] + behind[later.cell(start + row.size)]);
                behind[cell] = least;
            }
        }
        (6 * rows.len() + ahead.len() / 2) as u64
    }

    fn list_rows(
        &mut self,
        view: &Sequencing,
        layout: &Layout,
        Stretch { track, period, reach }: Stretch<'_>,
    ) {
        let sequence = &layout.sequences[track];
        let (from, until) = (layout.position(track, period.start), layout.position(track, period.end));
        let end_of = |&task: &usize| layout.placed_at(task) + view.tasks[task].size;
        let mut previous = Row::wall(sequence[..from].last().map_or(view.horizon.start, end_of));
        self.rows.clear();
        self.rows.push(previous);
        for &task in &sequence[from..until] {
            let (own, start, links) = (&view.tasks[task], layout.placed_at(task), &view.links[task]);
            // Moving only away from linked tasks is safe even if those move too.
            let advance = if links.iter().all(|link| link.until == FAR) { reach } else { 0 };
            let delay = if links.iter().all(|link| link.from == 1 - FAR) { reach } else { 0 };
            let first = (start - advance).max(own.cost.first()).max(previous.first + previous.size);
            let last = (start + delay).min(own.cost.last());
            previous = Row { task: Some(task), size: own.size, start, first, last, offset: 0 };
            self.rows.push(previous);
        }
        self.rows
            .push(Row::wall(sequence.get(until).map_or(view.horizon.end, |&task| layout.placed_at(task))));
        for at in (1..self.rows.len() - 1).rev() {
            self.rows[at].last = self.rows[at].last.min(self.rows[at + 1].last - self.rows[at].size);
        }
        for at in 1..self.rows.len() {
            self.rows[at].offset = self.rows[at - 1].cells().end;
        }
    }

    /// The times between the walls.
    pub(super) fn period(&self) -> Range<i64> {
        self.rows[0].start..self.rows[self.rows.len() - 1].start
    }

    /// What each start of `task` from `first` on adds to the cost, apart from its series. Returns the work done.
    pub(super) fn price(
        &self,
        view: &Sequencing,
        layout: &Layout,
        task: usize,
        first: i64,
        prices: &mut Prices,
    ) -> u64 {
        let Prices { total, pushing } = prices;
        let (own, until) = (&view.tasks[task], first + total.len() as i64);
        let cell = |time: i64| (time.clamp(first, until) - first) as usize;
        pushing.clear();
        pushing.resize(total.len(), f64::INFINITY);
        for pair in self.rows.windows(2) {
            let (earlier, later) = (pair[0], pair[1]);
            let starts = (earlier.first + earlier.size).max(first)..(later.last - own.size + 1).min(until);
            for (price, start) in pushing[cell(starts.start)..].iter_mut().zip(starts) {
                *price = lesser(*price, self.around(&earlier, &later, start, own.size));
            }
        }

        own.cost.tabulate(first, total);
        let without = self.behind[0];
        total.iter_mut().zip(pushing).for_each(|(total, pushing)| *total += *pushing - without);
        for &Link { other, from, until } in &view.links[task] {
            if let Some(start) = layout.start(other) {
                total[cell(start + from)..cell(start + until)].fill(f64::INFINITY);
            }
        }
        let tasks = self.rows.iter().filter(|row| row.task.is_some());
        let snug = tasks.flat_map(|row| [row.start - own.size, row.start + row.size]).chain(own.cost.edges());
        snug.filter(|start| (first..until).contains(start)).for_each(|start| total[cell(start)] -= SNUGNESS);
        (10 + 2 * self.rows.len() + (total.len() + self.ahead.len()) / 3) as u64
    }

    /// The cost of all rows, if a new task lies between these two.
    #[inline]
    fn around(&self, earlier: &Row, later: &Row, start: i64, size: i64) -> f64 {
        self.ahead[earlier.cell(start - earlier.size)] + self.behind[later.cell(start + size)]
    }

    /// Makes room for `task` at a start that has a price, and puts it there.
    pub(super) fn insert(&self, view: &Sequencing, layout: &mut Layout, task: usize, start: i64) {
        let (rows, size) = (&self.rows, view.tasks[task].size);
        let fits =
            |&at: &usize| rows[at - 1].first + rows[at - 1].size <= start && start + size <= rows[at].last;
        let cost = |at: usize| self.around(&rows[at - 1], &rows[at], start, size);
        let gap = (1..rows.len()).filter(fits).min_by(|&a, &b| cost(a).total_cmp(&cost(b)));
        let (earlier, later) = rows.split_at(gap.expect("a start with a price lies in a gap"));

        let mut end = start;
        for row in earlier.iter().rev() {
            let cells = &self.ahead[row.offset..=row.cell(end - row.size)];
            let ties = cells.iter().rev().take_while(|&&cost| cost == cells[cells.len() - 1]).count();
            end = row.first + (cells.len() - ties) as i64;
            row.task.into_iter().for_each(|task| layout.set_start(task, Some(end)));
        }
        self.retime_from(later, start + size, layout);
        layout.set_start(task, Some(start));
    }

    /// Moves the tasks to their best times.
    pub(super) fn retime(&self, layout: &mut Layout) {
        self.retime_from(&self.rows, self.rows[0].start, layout);
    }

    fn retime_from(&self, rows: &[Row], mut free_from: i64, layout: &mut Layout) {
        for row in rows {
            let cells = &self.behind[row.cell(free_from)..row.cells().end];
            let ties = cells.iter().take_while(|&&cost| cost == cells[0]).count();
            let start = row.last - (cells.len() - ties) as i64;
            row.task.into_iter().for_each(|task| layout.set_start(task, Some(start)));
            free_from = start + row.size;
        }
    }
}

/// By start.
#[derive(Default)]
pub(super) struct Prices {
    pub(super) total: Vec<f64>,
    /// What the other tasks cost.
    pushing: Vec<f64>,
}

/// Unlike `f64::min` this is one instruction, as it need not care for what is not a number.
#[inline]
pub(super) fn lesser(a: f64, b: f64) -> f64 {
    if b < a { b } else { a }
}
