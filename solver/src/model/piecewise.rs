//! Piecewise-linear functions.
//!
//! The result is an element of the pieces' values, each taken at the point of its piece that is nearest
//! to the argument. A line that the function never crosses bounds the result as well, which makes a convex
//! cost as strong as the maximum of its lines.

use super::admit::{Checked, check_value};
use super::{Constraint, LinearExpr, Model, ModelFault};
use crate::base::variable::{Domain, IntVar};

/// The function `value + slope * (x - first)`, for `first <= x <= last`.
#[derive(Clone, Copy)]
struct Piece {
    first: i64,
    last: i64,
    value: i64,
    slope: i64,
}

impl Piece {
    fn at(&self, x: i64) -> i128 {
        i128::from(self.value) + i128::from(self.slope) * (i128::from(x) - i128::from(self.first))
    }

    fn line(&self, x: IntVar) -> LinearExpr {
        self.slope * (x - self.first) + self.value
    }
}

/// The corners of a function's convex hull, from left to right: those below it if `side` is 1, or above it if -1.
struct Hull {
    side: i64,
    /// With their values times the side.
    corners: Vec<(i64, i128)>,
}

impl Hull {
    fn new(pieces: &[Piece], side: i64) -> Self {
        let mut corners: Vec<(i64, i128)> = Vec::new();
        for piece in pieces {
            for new in [piece.first, piece.last].map(|x| (x, piece.at(x) * i128::from(side))) {
                while let [.., a, b] = corners[..]
                    && (b.1 - a.1) * i128::from(new.0 - b.0) >= (new.1 - b.1) * i128::from(b.0 - a.0)
                {
                    corners.pop();
                }
                if corners.last() != Some(&new) {
                    corners.push(new);
                }
            }
        }
        Self { side, corners }
    }

    /// Whether the whole line of `piece` keeps to this side of the function.
    fn is_clear_of(&self, piece: &Piece) -> bool {
        let gap = |at: usize| self.corners[at].1 - piece.at(self.corners[at].0) * i128::from(self.side);
        // The gap falls and then rises, so its least is found by bisection.
        let (mut low, mut high) = (0, self.corners.len() - 1);
        while low < high {
            let middle = low.midpoint(high);
            (low, high) = if gap(middle + 1) < gap(middle) { (middle + 1, high) } else { (low, middle) };
        }
        gap(low) >= 0
    }
}

/// Piecewise-linear functions.
impl Model {
    /// A new variable that is a piecewise-linear function of `x`, which may jump and need not be convex.
    ///
    /// A piece `(from, value, slope)` gives `value + slope * (x - from)`, from `from` until the next piece
    /// begins. The first also covers everything before it.
    ///
    /// ```
    /// # use fractio_solver::{Model, Solver};
    /// let mut model = Model::new();
    /// let task = model.interval(20..=100, 15);
    /// // Free up to time 30. After that, a fine of 100 and 5 for each further unit.
    /// let fine = model.piecewise(task.end(), [(0, 0, 0), (31, 100, 5)]);
    /// model.minimize(fine);
    /// assert_eq!(Solver::new(&model).solve()?.objectives(), [120]);
    /// # Ok::<(), fractio_solver::Error>(())
    /// ```
    pub fn piecewise(&mut self, x: IntVar, pieces: impl IntoIterator<Item = (i64, i64, i64)>) -> IntVar {
        let given: Vec<_> = pieces.into_iter().collect();
        let mut pieces = Vec::new();
        let checked = self.check_ordinary(x).and_then(|()| self.clip_pieces(x, &given, &mut pieces));
        let result = self.state("piecewise", checked, |model| {
            let index = model.add_variable(Domain::new(0, pieces.len() as i64 - 1));
            for (position, piece) in (0..).zip(&pieces).skip(1) {
                model.clause([index.at_least(position), x.at_most(piece.first - 1)]);
                model.clause([index.at_most(position - 1), x.at_least(piece.first)]);
            }
            let values: Vec<IntVar> = pieces.iter().map(|piece| model.add_nearest_value(x, piece)).collect();
            let result = model.element(index, values);
            let hulls = [1, -1].map(|side| Hull::new(&pieces, side));
            pieces
                .iter()
                .filter(|piece| piece.slope != 0)
                .for_each(|piece| model.post_tangent(x, result, piece, &hulls));
            result
        });
        result.unwrap_or(IntVar::ZERO)
    }

    /// Fills `pieces` with the parts of the `given` ones that `x` can reach.
    fn clip_pieces(&self, x: IntVar, given: &[(i64, i64, i64)], pieces: &mut Vec<Piece>) -> Checked {
        let malformed = |why: &str| Err(ModelFault::Malformed(why.to_owned()).into());
        if given.is_empty() {
            return malformed("it has no pieces; give at least one");
        }
        if !given.is_sorted_by(|a, b| a.0 < b.0) {
            return malformed("its pieces are out of order; begin each after the one before");
        }
        given.iter().try_for_each(|&(from, _, slope)| check_value(from).and(check_value(slope)))?;
        let (min, max) = (self.min_of(x), self.max_of(x));
        for (position, &(from, value, slope)) in given.iter().enumerate() {
            let first = if position == 0 { min } else { from.max(min) };
            let last = given.get(position + 1).map_or(max, |next| (next.0 - 1).min(max));
            if first <= last {
                let whole = Piece { first: from, last, value, slope };
                let ends = [first, last].map(|x| whole.at(x).clamp(i64::MIN.into(), i64::MAX.into()) as i64);
                ends.into_iter().try_for_each(check_value)?;
                pieces.push(Piece { first, last, value: ends[0], slope });
            }
        }
        Ok(())
    }

    fn add_nearest_value(&mut self, x: IntVar, piece: &Piece) -> IntVar {
        if piece.slope == 0 || piece.first == piece.last {
            return piece.value.into();
        }
        // Measured from the piece's start, so that a steep piece late in a long horizon has a small sum.
        let raised = self.add_at_least(x, piece.first);
        let advance = self.add_variable(Domain::new(0, piece.last - piece.first));
        let operands = vec![-raised, (-piece.last).into()];
        self.post(Constraint::Maximum { target: -advance - piece.first, operands });
        let end = piece.at(piece.last) as i64;
        let value = self.add_variable(Domain::new(piece.value.min(end), piece.value.max(end)));
        self.require(value.equals(piece.slope * advance + piece.value));
        value
    }

    fn add_at_least(&mut self, x: IntVar, floor: i64) -> IntVar {
        if self.min_of(x) >= floor { x } else { self.max([x, floor.into()]) }
    }

    /// Bounds the result by the whole line of a piece, on each side that the function keeps to.
    fn post_tangent(&mut self, x: IntVar, result: IntVar, piece: &Piece, hulls: &[Hull]) {
        for hull in hulls.iter().filter(|hull| hull.is_clear_of(piece)) {
            let mut excess = (piece.line(x) - result) * hull.side;
            excess.merge_terms();
            if self.check_sum(&excess).is_ok() {
                self.post_linear(excess, Vec::new());
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;
    use crate::constraints::testing::Trial;
    use crate::strategy::Random;

    #[test]
    fn a_line_is_clear_of_a_hull_only_if_it_is_clear_of_every_point() {
        let (mut random, mut clear) = (Random::seed_from_u64(0), 0);
        for _ in 0..2000 {
            let mut last = -1;
            let piece = |_| {
                let first = last + 1;
                last = first + random.random_range(0..3);
                Piece { first, last, value: random.random_range(-4..=4), slope: random.random_range(-3..=3) }
            };
            let pieces: Vec<Piece> = (0..4).map(piece).collect();
            let points = pieces.iter().flat_map(|own| (own.first..=own.last).map(|x| (x, own.at(x))));
            for (line, side) in pieces.iter().flat_map(|line| [(line, 1), (line, -1)]) {
                let is_clear = points.clone().all(|(x, value)| (value - line.at(x)) * i128::from(side) >= 0);
                assert_eq!(Hull::new(&pieces, side).is_clear_of(line), is_clear);
                clear += usize::from(is_clear);
            }
        }
        assert!(clear > 100, "{clear}");
    }

    #[test]
    fn a_limit_on_a_convex_cost_cuts_into_its_pieces() {
        let mut model = Model::new();
        let x = model.int(0..=1_000_000_000);
        let cost = model.piecewise(x, [(0, 1000, -2), (500, 0, 0), (600, 0, 5)]);
        assert_eq!(Trial::new(&model).assume(cost.at_most(100)).range(x), 450..=620);
    }

    #[test]
    fn the_cost_keeps_to_the_values_that_remain() {
        let mut model = Model::new();
        let x = model.int(0..=100);
        let cost = model.piecewise(x, [(0, 0, 3), (10, 90, -1), (50, 7, 0)]);
        assert_eq!(Trial::new(&model).assume(x.at_least(4)).assume(x.at_most(20)).range(cost), 12..=90);
    }
}
