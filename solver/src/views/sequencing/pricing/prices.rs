//! What time costs on each track, and so what each start of a task costs.
//!
//! A price holds for a *bucket* of time. That is one unit where it can be afforded, and a power of two on a long
//! horizon. A start is charged exactly for what it occupies either way, so coarse buckets only weaken the bound.

use std::ops::Range;

use crate::views::sequencing::curve::{Curve, Piece};
use crate::views::sequencing::{FAR, Sequencing, Use};

/// Prices are whole multiples of the inverse of this, so that the bound is computed exactly.
pub(in crate::views::sequencing) const SCALE: i64 = 1 << 10;

/// The most buckets of one unit, and the most starts of all tasks together that are then priced.
const FINE: (i64, i64) = (1 << 15, 1 << 23);

/// The same for wider buckets, in each of which a task is priced several times.
const COARSE: (i64, i64) = (1 << 12, 1 << 18);

/// The most buckets on all tracks together.
const MAX_SLOTS: i64 = 1 << 22;

/// The buckets that all tracks share.
#[derive(Clone, Copy)]
pub(in crate::views::sequencing) struct Grid {
    first: i64,
    /// A bucket is two to this power long.
    pub(in crate::views::sequencing) shift: u32,
    pub(in crate::views::sequencing) buckets: usize,
}

impl Grid {
    /// The finest that is not too much work.
    pub(in crate::views::sequencing) fn new(view: &Sequencing) -> Self {
        let horizon = view.extent();
        let spans = |shift: u32| {
            view.tasks.iter().map(move |task| ((task.cost.last() - task.cost.first()) >> shift) + 1)
        };
        let buckets = |shift: u32| ((horizon.end - horizon.start) >> shift) + 1;
        let is_affordable = |&shift: &u32| {
            let (most_buckets, most_starts) = if shift == 0 { FINE } else { COARSE };
            buckets(shift) <= most_buckets
                && buckets(shift) * view.tracks as i64 <= MAX_SLOTS
                && spans(shift).sum::<i64>() <= most_starts
        };
        let shift = (0..).find(|shift| buckets(*shift) == 1 || is_affordable(shift)).unwrap_or(0);
        Self { first: horizon.start, shift, buckets: buckets(shift) as usize }
    }

    /// Earlier times count as the first bucket.
    #[inline]
    pub(in crate::views::sequencing) fn bucket(self, time: i64) -> usize {
        ((time - self.first).max(0) >> self.shift) as usize
    }

    pub(super) fn times(self, bucket: usize) -> Range<i64> {
        let first = |bucket: usize| self.first + ((bucket as i64) << self.shift);
        first(bucket)..first(bucket + 1)
    }
}

/// The prices of the buckets that the tasks of one track can occupy. All other time is free.
#[derive(Clone)]
pub(in crate::views::sequencing) struct Tariff {
    first: i64,
    shift: u32,
    /// By bucket, and one more: the price of all earlier time.
    pub(super) sums: Vec<i64>,
}

impl Tariff {
    fn free(times: Range<i64>, grid: Grid) -> Self {
        let (first, last) = (grid.bucket(times.start), grid.bucket(times.end - 1));
        let buckets = if times.is_empty() { 0 } else { last + 1 - first };
        let first = if times.is_empty() { 0 } else { grid.times(first).start };
        Self { first, shift: grid.shift, sums: vec![0; buckets + 1] }
    }

    /// The bucket of a time, counted from this tariff's first, and how far into it the time is.
    #[inline]
    pub(super) fn locate(&self, time: i64) -> (usize, i64) {
        let since = (time - self.first).min((self.sums.len() as i64 - 1) << self.shift).max(0);
        ((since >> self.shift) as usize, since & ((1 << self.shift) - 1))
    }

    /// The price of all time before `time`.
    #[inline]
    pub(in crate::views::sequencing) fn before(&self, time: i64) -> i64 {
        match self.locate(time) {
            (bucket, 0) => self.sums[bucket],
            (bucket, rest) => {
                self.sums[bucket] + rest * ((self.sums[bucket + 1] - self.sums[bucket]) >> self.shift)
            }
        }
    }

    pub(in crate::views::sequencing) fn total(&self) -> i64 {
        self.sums[self.sums.len() - 1]
    }
}

/// All its costs are scaled.
#[derive(Clone)]
pub(in crate::views::sequencing) struct Prices {
    pub(in crate::views::sequencing) grid: Grid,
    /// By track.
    pub(in crate::views::sequencing) tariffs: Vec<Tariff>,
}

impl Prices {
    pub(super) fn free(view: &Sequencing) -> Self {
        let (grid, mut hulls) = (Grid::new(view), vec![(FAR, -FAR); view.tracks]);
        for (at, task) in view.tasks.iter().enumerate() {
            for own in &view.uses[at] {
                let (first, end) = &mut hulls[own.track];
                (*first, *end) =
                    ((task.cost.first() + own.from).min(*first), (task.cost.last() + own.until).max(*end));
            }
        }
        Self { grid, tariffs: hulls.into_iter().map(|(first, end)| Tariff::free(first..end, grid)).collect() }
    }

    #[inline]
    pub(super) fn charge(&self, uses: &[Use], start: i64) -> i64 {
        let charge = |own: &Use| {
            let tariff = &self.tariffs[own.track];
            tariff.before(start + own.until) - tariff.before(start + own.from)
        };
        uses.iter().map(charge).sum()
    }

    /// The least that a task with these pieces pays, and at which start. They must come cheapest first.
    ///
    /// `known` is what it pays at some start. Prices are never negative, so nothing that costs more without them is priced.
    pub(super) fn cheapest(
        &self,
        pieces: &[Piece],
        uses: &[Use],
        known: (i64, i64),
        work: &mut u64,
    ) -> (i64, i64) {
        let mut best = known;
        for piece in pieces {
            let Some(piece) = piece.up_to(best.0.div_euclid(SCALE)) else { break };
            *work += self.scan(piece, uses, |cost, start| {
                if cost < best.0 {
                    best = (cost, start);
                }
            });
        }
        best
    }

    /// The same for a curve that is priced only now and then.
    pub(super) fn cheapest_of(&self, curve: &Curve, uses: &[Use], work: &mut u64) -> (i64, i64) {
        self.cheapest(&curve.by_cost(), uses, (i64::MAX, 0), work)
    }

    /// Fills `table`, by bucket, with the least that a task pays for a start there and with that start.
    pub(in crate::views::sequencing) fn tabulate(
        &self,
        curve: &Curve,
        uses: &[Use],
        table: &mut Vec<(i64, i64)>,
    ) -> u64 {
        table.clear();
        table.resize(self.grid.buckets, (i64::MAX, 0));
        let mut enter = |cost, start| {
            let entry = &mut table[self.grid.bucket(start)];
            *entry = (cost, start).min(*entry);
        };
        let work: u64 = curve.pieces().iter().map(|&piece| self.scan(piece, uses, &mut enter)).sum();
        2 * work + self.grid.buckets as u64 / 8
    }

    /// Visits the costs of a piece's starts: all those at which its cost can be least within a bucket. Returns the work.
    #[inline]
    fn scan(&self, piece: Piece, uses: &[Use], mut visit: impl FnMut(i64, i64)) -> u64 {
        let (starts, width) = (piece.first..piece.last + 1, 1 << self.grid.shift);
        let count = (piece.last - piece.first) as u64 >> self.grid.shift;
        if let (1, [own @ Use { until: ..FAR, .. }]) = (width, uses) {
            let tariff = &self.tariffs[own.track];
            let [before, after] = [own.from, own.until]
                .map(|offset| &tariff.sums[(piece.first + offset - tariff.first) as usize..]);
            for ((before, after), start) in before.iter().zip(after).zip(starts) {
                visit(SCALE * piece.at(start) + after - before, start);
            }
            return 2 + count / 8;
        }
        let mut price = |start| visit(SCALE * piece.at(start) + self.charge(uses, start), start);
        if width == 1 {
            starts.for_each(price);
            return 1 + count * (1 + uses.len() as u64) / 2;
        }
        // The cost is linear until the start, or an end of a use, reaches the border of a bucket.
        [piece.first, piece.last].into_iter().for_each(&mut price);
        for offset in uses.iter().flat_map(|own| [own.from, own.until]).chain([0, 1]) {
            let first = piece.first + (self.grid.first - piece.first - offset).rem_euclid(width);
            (first..starts.end).step_by(width as usize).for_each(&mut price);
        }
        (1 + count) * (uses.len() as u64 + 1).pow(2)
    }
}

impl Sequencing {
    /// The times of all starts, uses and peaks.
    pub(in crate::views::sequencing) fn extent(&self) -> Range<i64> {
        let tasks = self.tasks.iter().enumerate().flat_map(|(at, task)| {
            let offsets = self.uses[at].iter().map(|own| (own.from, own.until)).chain([(0, 1)]);
            offsets.map(|(from, until)| (task.cost.first() + from, task.cost.last() + until))
        });
        let all = tasks.chain(self.peaks.iter().map(|peak| (peak.cost.first(), peak.cost.last() + 1)));
        let (first, end) = all.fold((FAR, -FAR), |hull, own| (hull.0.min(own.0), hull.1.max(own.1)));
        first..end
    }
}
