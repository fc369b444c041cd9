//! What a task costs at each start.

use std::ops::Range;

/// The function `value + slope * (time - first)`, for `first <= time <= last`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Piece {
    pub(super) first: i64,
    pub(super) last: i64,
    pub(super) value: i64,
    pub(super) slope: i64,
}

impl Piece {
    #[inline]
    pub(super) fn at(&self, time: i64) -> i64 {
        self.value + self.slope * (time - self.first)
    }

    #[inline]
    pub(super) fn least(&self) -> i64 {
        self.value.min(self.at(self.last))
    }

    /// The part that costs at most `limit`.
    #[inline]
    pub(super) fn up_to(&self, limit: i64) -> Option<Self> {
        match (self.value <= limit, self.at(self.last) <= limit) {
            (false, false) => None,
            (true, true) => Some(*self),
            (true, false) => self.within(self.first, self.first + (limit - self.value) / self.slope),
            (false, true) => self.within(self.first + (self.value - limit - 1) / -self.slope + 1, self.last),
        }
    }

    fn within(&self, first: i64, last: i64) -> Option<Self> {
        let (first, last) = (first.max(self.first), last.min(self.last));
        (first <= last).then(|| Self { first, last, value: self.at(first), ..*self })
    }
}

/// A piecewise-linear function. The times between its pieces are forbidden.
#[derive(Clone, Debug, Default)]
pub(super) struct Curve {
    pieces: Vec<Piece>,
    least: i64,
    steepness: i64,
    is_regular: bool,
}

impl Curve {
    /// `None` without any pieces. They must ascend.
    pub(super) fn new(mut pieces: Vec<Piece>) -> Option<Self> {
        pieces.dedup_by(|next, kept| {
            let touches = next.first == kept.last + 1;
            let slope = if kept.first == kept.last { next.value - kept.value } else { kept.slope };
            let continues = touches
                && next.value == kept.at(kept.last) + slope
                && (next.first == next.last || next.slope == slope);
            if continues {
                (kept.last, kept.slope) = (next.last, slope);
            }
            continues
        });
        pieces.shrink_to_fit();
        let least = pieces.iter().map(Piece::least).min()?;
        let steepness = pieces.iter().map(|piece| piece.slope.abs()).max()?;
        let is_regular = pieces.iter().flat_map(|piece| [piece.value, piece.at(piece.last)]).is_sorted();
        Some(Self { pieces, least, steepness, is_regular })
    }

    /// The same, with `times` forbidden.
    pub(super) fn without(&self, times: Range<i64>) -> Option<Self> {
        let sides =
            |piece: &Piece| [piece.within(i64::MIN, times.start - 1), piece.within(times.end, i64::MAX)];
        Self::new(self.pieces.iter().flat_map(sides).flatten().collect())
    }

    pub(super) fn pieces(&self) -> &[Piece] {
        &self.pieces
    }

    pub(super) fn first(&self) -> i64 {
        self.pieces[0].first
    }

    pub(super) fn last(&self) -> i64 {
        self.pieces[self.pieces.len() - 1].last
    }

    pub(super) fn least(&self) -> i64 {
        self.least
    }

    /// The most that a unit of time changes the cost within a piece.
    pub(super) fn steepness(&self) -> i64 {
        self.steepness
    }

    pub(super) fn most(&self) -> i64 {
        self.pieces.iter().map(|piece| piece.value.max(piece.at(piece.last))).fold(self.least, i64::max)
    }

    /// The last time that costs the least.
    pub(super) fn last_cheapest(&self) -> i64 {
        self.pieces
            .iter()
            .rev()
            .find_map(|piece| piece.up_to(self.least))
            .map_or(self.last(), |piece| piece.last)
    }

    /// Whether no time is cheaper than an earlier one.
    pub(super) fn is_regular(&self) -> bool {
        self.is_regular
    }

    pub(super) fn has_holes(&self) -> bool {
        !self.pieces.is_sorted_by(|a, b| a.last + 1 == b.first)
    }

    /// The first allowed time from `time` on, with its cost.
    #[inline]
    pub(super) fn next(&self, time: i64) -> Option<(i64, i64)> {
        let piece = self.from(time).first()?;
        let time = time.max(piece.first);
        Some((time, piece.at(time)))
    }

    /// The pieces, cheapest first.
    pub(super) fn by_cost(&self) -> Vec<Piece> {
        let mut pieces = self.pieces.clone();
        pieces.sort_by_key(Piece::least);
        pieces
    }

    pub(super) fn at(&self, time: i64) -> Option<i64> {
        self.from(time).first().filter(|piece| piece.first <= time).map(|piece| piece.at(time))
    }

    /// Writes the costs of the times from `first` on, and infinity for those that are forbidden.
    pub(super) fn tabulate(&self, first: i64, costs: &mut [f64]) {
        costs.fill(f64::INFINITY);
        let last = first + costs.len() as i64 - 1;
        for piece in self.from(first).iter().map_while(|piece| piece.within(first, last)) {
            let (value, slope) = (piece.value as f64, piece.slope as f64);
            let costs = &mut costs[(piece.first - first) as usize..=(piece.last - first) as usize];
            costs.iter_mut().zip(0..).for_each(|(cost, step)| *cost = value + slope * f64::from(step));
        }
    }

    /// The allowed times that are next to a forbidden one. A lone time comes twice.
    pub(super) fn edges(&self) -> impl Iterator<Item = i64> {
        let runs = self.pieces.chunk_by(|a, b| a.last + 1 == b.first);
        runs.flat_map(|run| [run[0].first, run[run.len() - 1].last])
    }

    /// The pieces that do not end before `time`.
    #[inline]
    pub(super) fn from(&self, time: i64) -> &[Piece] {
        &self.pieces[self.pieces.partition_point(|piece| piece.last < time)..]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pieces_on_one_line_merge_and_holes_part_them() {
        let piece = |first, last, value, slope| Piece { first, last, value, slope };
        let curve = Curve::new(vec![piece(0, 0, 6, 0), piece(1, 3, 4, -2), piece(4, 6, 0, 0)]).unwrap();
        assert_eq!(curve.pieces(), [piece(0, 3, 6, -2), piece(4, 6, 0, 0)]);

        let curve = curve.without(1..3).unwrap();
        let mut costs = [0.0; 5];
        curve.tabulate(-1, &mut costs);
        assert_eq!(costs, [f64::INFINITY, 6.0, f64::INFINITY, f64::INFINITY, 0.0]);
        assert_eq!(Vec::from_iter(curve.edges()), [0, 0, 3, 6]);
        assert_eq!([0, 1, 7].map(|time| curve.at(time)), [Some(6), None, None]);
    }
}
