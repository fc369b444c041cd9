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
            pieces.iter().for_each(|piece| model.post_tangent(x, result, piece, &pieces));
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
    fn post_tangent(&mut self, x: IntVar, result: IntVar, piece: &Piece, pieces: &[Piece]) {
        let corners = pieces.iter().flat_map(|other| [other.first, other.last].map(|x| (x, other.at(x))));
        for side in [1, -1] {
            let mut excess = (piece.line(x) - result) * side;
            excess.merge_terms();
            let is_tangent = corners.clone().all(|(x, value)| (piece.at(x) - value) * i128::from(side) <= 0);
            if is_tangent && piece.slope != 0 && self.check_sum(&excess).is_ok() {
                self.post_linear(excess, Vec::new());
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::constraints::testing::Trial;
    use crate::model::Model;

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
