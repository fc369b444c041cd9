//! What each period holds, by how much it overflows, and what that costs.

use std::ops::Range;

use hashbrown::HashMap;
use rand::Rng;

use super::{Shifts, packer};
use crate::strategy::Random;

/// The factor by which the fine of a period that overflows rises at each review, less one.
const RISE: f64 = 0.05;

/// A fine falls this many times more slowly, so a period that is in demand overflows about that rarely.
const RARITY: f64 = 10.0;

const LEAST_FINE: f64 = 0.1;

/// The packings that are remembered: some tens of megabytes.
const MAX_KNOWN: usize = 1 << 20;

/// The work of packing one bin afresh.
const WORK_PER_BIN: u64 = 60;

struct Period {
    load: i64,
    /// Stands for the period and its items.
    key: u64,
    /// The room in all bins, and a load that fits whatever its items.
    room: i64,
    safe: i64,
    excess: i64,
    /// For each unit of excess.
    fine: f64,
    /// What the move under consideration adds to the load, if it touches this period.
    change: Option<i64>,
}

pub(super) struct Loads {
    periods: Vec<Period>,
    /// By period and class.
    counts: Vec<u32>,
    /// By class: what an item adds to a key.
    keys: Vec<u64>,
    /// The excess, by key.
    known: HashMap<u64, i64>,
    /// The periods that the move under consideration touches, each with its new excess once that is known.
    touched: Vec<(usize, i64)>,
    overflowing: usize,
    pub(super) work: u64,
}

/// The periods that a task leaves and enters when it moves, with the sign of the change.
fn difference(periods: usize, from: usize, to: usize) -> [(Range<usize>, i64); 2] {
    let (early, late) = (from.min(to), from.max(to));
    let sign = if to < from { 1 } else { -1 };
    [(early..late.min(early + periods), sign), (late.max(early + periods)..late + periods, -sign)]
}

impl Loads {
    pub(super) fn new(shifts: &Shifts, fine: f64, random: &mut Random) -> Self {
        let sizes = &shifts.view.sizes;
        let periods = shifts.bins.iter().map(|bins| {
            let mut rooms = bins.iter().rev().map(|&(_, room)| room);
            let room = rooms.clone().sum();
            let safe = rooms.next().unwrap_or(0)
                + rooms.map(|room| (room - sizes[sizes.len() - 1]).max(0)).sum::<i64>();
            Period { load: 0, key: random.random(), room, safe, excess: 0, fine, change: None }
        });
        let periods: Vec<_> = periods.collect();
        Self {
            counts: vec![0; periods.len() * sizes.len()],
            periods,
            keys: sizes.iter().map(|_| random.random()).collect(),
            known: HashMap::new(),
            touched: Vec::new(),
            overflowing: 0,
            work: 0,
        }
    }

    pub(super) fn all_fit(&self) -> bool {
        self.overflowing == 0
    }

    /// Puts in (1) or takes out (-1) a task wherever it is. [`recount`](Self::recount) must follow.
    pub(super) fn put(&mut self, shifts: &Shifts, task: usize, start: usize, sign: i64) {
        shifts.items(task, start).for_each(|(period, class)| self.add(shifts, period, class, sign));
    }

    pub(super) fn recount(&mut self, shifts: &Shifts) {
        for period in 0..self.periods.len() {
            self.periods[period].excess = self.excess(shifts, period);
        }
        self.overflowing = self.periods.iter().filter(|period| period.excess > 0).count();
    }

    /// Raises the fines of the periods that overflow, and lowers the others.
    pub(super) fn review_fines(&mut self) {
        for period in &mut self.periods {
            let factor = if period.excess > 0 { 1.0 + RISE } else { 1.0 - RISE / RARITY };
            period.fine = (period.fine * factor).clamp(LEAST_FINE, f32::MAX.into());
        }
        self.work += self.periods.len() as u64 / 4;
    }

    /// Forgets the move under consideration.
    pub(super) fn begin(&mut self) {
        self.touched.drain(..).for_each(|(period, _)| self.periods[period].change = None);
    }

    /// Adds a shift to the move under consideration, and returns what that adds to the fines if bins did not matter.
    pub(super) fn consider(&mut self, size: i64, periods: usize, from: usize, to: usize) -> f64 {
        let mut fines = 0.0;
        for (range, sign) in difference(periods, from, to) {
            self.work += 1 + range.len() as u64 / 3;
            for (index, period) in range.clone().zip(&mut self.periods[range]) {
                let overflow = |change: i64| (period.load + change - period.room).max(0);
                let (before, change) =
                    (period.change.map_or(period.excess, overflow), period.change.unwrap_or(0) + sign * size);
                fines += period.fine * (overflow(change) - before) as f64;
                if period.change.replace(change).is_none() {
                    self.touched.push((index, 0));
                }
            }
        }
        fines
    }

    /// Really moves a task's items. The excesses stay as they were until [`commit`](Self::commit).
    pub(super) fn shift(&mut self, shifts: &Shifts, task: usize, from: usize, to: usize) {
        let Some(class) = shifts.tasks[task].class else { return };
        for (range, sign) in difference(shifts.tasks[task].periods, from, to) {
            self.work += 1 + range.len() as u64 / 2;
            range.for_each(|period| self.add(shifts, period, class, sign));
        }
    }

    /// What the shifts since [`begin`](Self::begin) truly add to the fines.
    pub(super) fn assess(&mut self, shifts: &Shifts) -> f64 {
        let mut fines = 0.0;
        for at in 0..self.touched.len() {
            let index = self.touched[at].0;
            self.touched[at].1 = self.excess(shifts, index);
            fines += self.periods[index].fine * (self.touched[at].1 - self.periods[index].excess) as f64;
        }
        fines
    }

    pub(super) fn commit(&mut self) {
        for &(period, excess) in &self.touched {
            let before = std::mem::replace(&mut self.periods[period].excess, excess);
            self.overflowing = self.overflowing + usize::from(excess > 0) - usize::from(before > 0);
        }
    }

    fn add(&mut self, shifts: &Shifts, index: usize, class: usize, sign: i64) {
        let (period, count) = (&mut self.periods[index], &mut self.counts[index * self.keys.len() + class]);
        period.load += sign * shifts.view.sizes[class];
        period.key = period.key.wrapping_add(self.keys[class].wrapping_mul(sign as u64));
        *count = count.wrapping_add_signed(sign as i32);
    }

    fn excess(&mut self, shifts: &Shifts, index: usize) -> i64 {
        let (&Period { load, key, room, safe, .. }, sizes) = (&self.periods[index], &shifts.view.sizes);
        if load <= safe {
            return 0;
        } else if shifts.bins[index].len() <= 1 || load > room + sizes[sizes.len() - 1] {
            return load - room;
        } else if self.known.len() >= MAX_KNOWN {
            self.known.clear();
        }
        self.work += 2;
        *self.known.entry(key).or_insert_with(|| {
            self.work += WORK_PER_BIN * shifts.bins[index].len() as u64;
            packer::excess(sizes, &self.counts[index * sizes.len()..][..sizes.len()], &shifts.bins[index])
        })
    }
}
