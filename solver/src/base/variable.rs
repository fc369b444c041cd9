//! Variables and literals: the vocabulary that the model and the kernel share.

use std::fmt;
use std::ops::{Add, Neg, Not, Range, Sub};

/// A variable or its negation.
///
/// A lower bound on `x` is an upper bound on `-x`, so the kernel only ever stores upper bounds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Signed(u32);

impl Signed {
    pub(crate) const fn plus(variable: usize) -> Self {
        Self(2 * variable as u32)
    }

    pub(crate) const fn variable(self) -> usize {
        (self.0 / 2) as usize
    }

    /// A position in tables that have one entry for each direction of each variable.
    pub(crate) const fn index(self) -> usize {
        self.0 as usize
    }

    pub(crate) const fn is_plus(self) -> bool {
        self.0.is_multiple_of(2)
    }

    pub(crate) const fn view(self) -> IntVar {
        IntVar { signed: self, offset: 0 }
    }

    pub(crate) const fn at_most(self, bound: i64) -> Literal {
        Literal { signed: self, bound }
    }
}

impl Neg for Signed {
    type Output = Self;

    fn neg(self) -> Self {
        Self(self.0 ^ 1)
    }
}

impl fmt::Debug for Signed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}x{}", if self.is_plus() { "" } else { "-" }, self.variable())
    }
}

/// An integer variable, possibly negated and shifted.
///
/// `-x` and `x + 3` are views of `x` and cost nothing. A constant converts into an `IntVar` too, so
/// one can stand wherever a variable can.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[repr(Rust, packed(4))]
pub struct IntVar {
    pub(crate) signed: Signed,
    pub(crate) offset: i64,
}

impl IntVar {
    /// Variable 0 of every model is fixed to zero; constants are shifts of it.
    pub(crate) const ZERO: Self = Self::new(0);

    pub(crate) const fn new(variable: usize) -> Self {
        Self { signed: Signed::plus(variable), offset: 0 }
    }

    pub(crate) const fn variable(self) -> usize {
        self.signed.variable()
    }

    pub(crate) const fn as_constant(self) -> Option<i64> {
        if self.variable() == 0 { Some(self.offset) } else { None }
    }

    /// The value of this view when its variable is `value`.
    pub(crate) const fn apply(self, value: i64) -> i64 {
        if self.signed.is_plus() { self.offset + value } else { self.offset - value }
    }

    /// The value of the variable when this view is `value`.
    pub(crate) const fn invert(self, value: i64) -> i64 {
        if self.signed.is_plus() {
            value.saturating_sub(self.offset)
        } else {
            self.offset.saturating_sub(value)
        }
    }

    /// The same view, of `replacement` instead of its variable.
    pub(crate) fn substitute(self, replacement: Self) -> Self {
        (if self.signed.is_plus() { replacement } else { -replacement }) + self.offset
    }

    /// The literal `self <= bound`.
    #[inline]
    pub const fn at_most(self, bound: i64) -> Literal {
        self.signed.at_most(bound.saturating_sub(self.offset))
    }

    /// The literal `self >= bound`.
    #[inline]
    pub fn at_least(self, bound: i64) -> Literal {
        (-self.signed).at_most(self.offset.saturating_sub(bound))
    }
}

impl From<i64> for IntVar {
    fn from(constant: i64) -> Self {
        Self::ZERO + constant
    }
}

impl Neg for IntVar {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self { signed: -self.signed, offset: self.offset.saturating_neg() }
    }
}

impl Add<i64> for IntVar {
    type Output = Self;

    #[inline]
    fn add(self, shift: i64) -> Self {
        Self { signed: self.signed, offset: self.offset.saturating_add(shift) }
    }
}

impl Sub<i64> for IntVar {
    type Output = Self;

    #[inline]
    fn sub(self, shift: i64) -> Self {
        Self { signed: self.signed, offset: self.offset.saturating_sub(shift) }
    }
}

impl fmt::Debug for IntVar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.as_constant(), self.offset) {
            (Some(constant), _) => write!(f, "{constant}"),
            (None, 0) => write!(f, "{:?}", self.signed),
            (None, offset) => write!(f, "{:?}{offset:+}", self.signed),
        }
    }
}

/// A Boolean variable. In arithmetic it counts as 0 or 1; `!b` is its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct BoolVar(pub(crate) IntVar);

impl From<bool> for BoolVar {
    fn from(constant: bool) -> Self {
        Self(i64::from(constant).into())
    }
}

impl From<BoolVar> for IntVar {
    fn from(boolean: BoolVar) -> Self {
        boolean.0
    }
}

impl Not for BoolVar {
    type Output = Self;

    fn not(self) -> Self {
        Self(-self.0 + 1)
    }
}

/// A bound on one variable, such as `x <= 5`, which is either true or false.
///
/// Made by [`IntVar::at_most`] and [`IntVar::at_least`], or from a [`BoolVar`]; `!` negates it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[repr(Rust, packed(4))]
pub struct Literal {
    pub(crate) signed: Signed,
    pub(crate) bound: i64,
}

impl Literal {
    pub(crate) const TRUE: Self = Signed::plus(0).at_most(0);
    pub(crate) const FALSE: Self = Signed::plus(0).at_most(-1);

    pub(crate) const fn variable(self) -> usize {
        self.signed.variable()
    }

    /// The view that this literal bounds from above.
    pub(crate) const fn subject(self) -> IntVar {
        IntVar { signed: self.signed, offset: 0 }
    }

    /// The `k` for which this literal is `view <= k`.
    #[inline]
    pub(crate) fn max_of(self, view: IntVar) -> i64 {
        debug_assert_eq!(self.signed, view.signed);
        self.bound + view.offset
    }

    /// The `k` for which this literal is `view >= k`.
    #[inline]
    pub(crate) fn min_of(self, view: IntVar) -> i64 {
        -self.max_of(-view)
    }

    /// The same bound, on `replacement` instead of its variable.
    pub(crate) fn substitute(self, replacement: IntVar) -> Self {
        self.subject().substitute(replacement).at_most(self.bound)
    }
}

impl From<BoolVar> for Literal {
    #[inline]
    fn from(boolean: BoolVar) -> Self {
        boolean.0.at_least(1)
    }
}

impl Not for Literal {
    type Output = Self;

    /// Not `x <= k` is `-x <= -k - 1`, and `-k - 1` is the bitwise complement of `k`.
    #[inline]
    fn not(self) -> Self {
        (-self.signed).at_most(!self.bound)
    }
}

impl fmt::Debug for Literal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (variable, bound) = (self.variable(), self.bound);
        if self.signed.is_plus() {
            write!(f, "[x{variable} <= {bound}]")
        } else {
            write!(f, "[x{variable} >= {}]", bound.saturating_neg())
        }
    }
}

/// A task that occupies the times `start <= t < end`, or is absent.
///
/// The start and end of an absent interval mean nothing, and constraints on them do not apply.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Interval {
    pub(crate) start: IntVar,
    pub(crate) size: IntVar,
    pub(crate) end: IntVar,
    pub(crate) presence: BoolVar,
}

impl Interval {
    /// The first time that the interval occupies.
    pub const fn start(self) -> IntVar {
        self.start
    }

    /// Its length, `end - start`.
    pub const fn size(self) -> IntVar {
        self.size
    }

    /// The first time after the interval.
    pub const fn end(self) -> IntVar {
        self.end
    }

    /// Whether the interval takes place.
    pub const fn presence(self) -> BoolVar {
        self.presence
    }

    /// The interval from `offsets.start` to `offsets.end` after this one's start. It moves with this one, and is
    /// present when this one is.
    ///
    /// ```
    /// # let mut model = fractio_solver::Model::new();
    /// let firings = [50, 40].map(|minutes| model.interval(0..=600, minutes));
    /// // Each batch has a kiln of its own, but one crane loads them in their first ten minutes.
    /// model.disjunctive(firings.map(|firing| firing.part(0..10)));
    /// ```
    pub fn part(self, offsets: Range<i64>) -> Self {
        let size = offsets.end.saturating_sub(offsets.start).into();
        Self { start: self.start + offsets.start, size, end: self.start + offsets.end, ..self }
    }
}

/// The values that a variable may take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Domain {
    pub(crate) min: i64,
    pub(crate) max: i64,
    /// The variable has a value only when this holds. [`Literal::TRUE`] for ordinary variables.
    pub(crate) presence: Literal,
}

impl Domain {
    pub(crate) const fn new(min: i64, max: i64) -> Self {
        Self { min, max, presence: Literal::TRUE }
    }

    pub(crate) fn is_optional(&self) -> bool {
        self.presence != Literal::TRUE
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn negation_flips_the_bound() {
        let x = IntVar::new(1);
        assert_eq!(!x.at_most(4), x.at_least(5));
        assert_eq!(!!x.at_most(i64::MIN), x.at_most(i64::MIN));
    }

    #[test]
    fn views_bound_their_variable() {
        let x = IntVar::new(1);
        assert_eq!((x + 3).at_most(5), x.at_most(2));
        assert_eq!((-x + 1).at_least(4), x.at_most(-3));
        assert_eq!(Literal::from(!BoolVar(x)), !Literal::from(BoolVar(x)));
    }

    #[test]
    fn substitution_composes_views() {
        let (x, y) = (IntVar::new(1), IntVar::new(2));
        assert_eq!((-x + 10).substitute(y + 3), -y + 7);
        assert_eq!((-x + 10).substitute(4.into()).as_constant(), Some(6));
        assert_eq!(x.at_least(5).substitute(y + 3), y.at_least(2));
    }
}
