//! Linear expressions, and comparisons between them.

use std::iter::Sum;
use std::ops::{Add, AddAssign, Mul, Neg, Sub};

use crate::base::variable::{BoolVar, IntVar, Literal};

/// A constant plus a weighted sum of variables, built with `+`, `-`, `*` and [`Iterator::sum`].
#[derive(Clone, Debug, Default)]
pub struct LinearExpr {
    /// Coefficients of plain variables: no term is a constant, negated or shifted.
    pub(crate) terms: Vec<(i64, IntVar)>,
    pub(crate) constant: i64,
    /// Set once any arithmetic has left the range of `i64`; the model then refuses the expression.
    pub(super) overflowed: bool,
}

impl LinearExpr {
    /// Adds `coefficient * view`.
    pub(crate) fn add_term(&mut self, coefficient: i64, view: IntVar) {
        let shift = self.checked(coefficient.checked_mul(view.offset));
        self.constant = self.checked(self.constant.checked_add(shift));
        if view.as_constant().is_none() {
            let coefficient =
                self.checked(coefficient.checked_mul(if view.signed.is_plus() { 1 } else { -1 }));
            self.terms.push((coefficient, IntVar::new(view.variable())));
        }
    }

    /// Leaves one term for each variable, and none with a zero coefficient.
    pub(crate) fn merge_terms(&mut self) {
        self.terms.sort_by_key(|(_, x)| x.variable());
        self.terms.dedup_by(|(extra, x), (kept, y)| {
            if x == y {
                self.overflowed |= kept.checked_add(*extra).is_none();
                *kept = kept.wrapping_add(*extra);
            }
            x == y
        });
        self.terms.retain(|&(coefficient, _)| coefficient != 0);
    }

    fn checked(&mut self, result: Option<i64>) -> i64 {
        self.overflowed |= result.is_none();
        result.unwrap_or(0)
    }
}

impl From<i64> for LinearExpr {
    fn from(constant: i64) -> Self {
        Self { constant, ..Self::default() }
    }
}

impl From<IntVar> for LinearExpr {
    fn from(view: IntVar) -> Self {
        let mut expr = Self::default();
        expr.add_term(1, view);
        expr
    }
}

impl From<BoolVar> for LinearExpr {
    fn from(boolean: BoolVar) -> Self {
        boolean.0.into()
    }
}

impl<T: Into<Self>> AddAssign<T> for LinearExpr {
    fn add_assign(&mut self, other: T) {
        let other = other.into();
        self.terms.extend(other.terms);
        self.constant = self.checked(self.constant.checked_add(other.constant));
        self.overflowed = self.overflowed || other.overflowed;
    }
}

impl<T: Into<Self>> Add<T> for LinearExpr {
    type Output = Self;

    fn add(mut self, other: T) -> Self {
        self += other;
        self
    }
}

impl<T: Into<Self>> Sub<T> for LinearExpr {
    type Output = Self;

    fn sub(self, other: T) -> Self {
        self + -other.into()
    }
}

impl Neg for LinearExpr {
    type Output = Self;

    fn neg(self) -> Self {
        self * -1
    }
}

impl Mul<i64> for LinearExpr {
    type Output = Self;

    fn mul(mut self, factor: i64) -> Self {
        for value in self.terms.iter_mut().map(|(coefficient, _)| coefficient).chain([&mut self.constant]) {
            let (product, overflowed) = value.overflowing_mul(factor);
            *value = product;
            self.overflowed = self.overflowed || overflowed;
        }
        self
    }
}

impl Mul<LinearExpr> for i64 {
    type Output = LinearExpr;

    fn mul(self, expr: LinearExpr) -> LinearExpr {
        expr * self
    }
}

impl<T: Into<Self>> Sum<T> for LinearExpr {
    fn sum<I: Iterator<Item = T>>(terms: I) -> Self {
        terms.fold(Self::default(), Add::add)
    }
}

/// Lets a kind of variable start an expression.
macro_rules! arithmetic {
    ($variable:ty: $($other:ty),*) => {
        $(
            impl Add<$other> for $variable {
                type Output = LinearExpr;

                fn add(self, other: $other) -> LinearExpr {
                    LinearExpr::from(self) + other
                }
            }

            impl Sub<$other> for $variable {
                type Output = LinearExpr;

                fn sub(self, other: $other) -> LinearExpr {
                    LinearExpr::from(self) - other
                }
            }
        )*

        impl Mul<i64> for $variable {
            type Output = LinearExpr;

            fn mul(self, factor: i64) -> LinearExpr {
                LinearExpr::from(self) * factor
            }
        }

        impl Mul<$variable> for i64 {
            type Output = LinearExpr;

            fn mul(self, variable: $variable) -> LinearExpr {
                variable * self
            }
        }
    };
}

arithmetic!(IntVar: IntVar, BoolVar, LinearExpr);
arithmetic!(BoolVar: IntVar, BoolVar, LinearExpr);

/// A linear relation, to be passed to [`Model::require`](crate::Model::require).
#[derive(Clone, Debug)]
#[must_use = "a comparison does nothing until it is passed to `Model::require`"]
pub struct Comparison {
    /// The left side minus the right side.
    pub(super) excess: LinearExpr,
    pub(super) relation: Relation,
    pub(super) conditions: Vec<Literal>,
}

/// How the excess of a comparison relates to zero.
#[derive(Clone, Copy, Debug)]
pub(super) enum Relation {
    AtMost,
    Equal,
    Different,
}

impl Comparison {
    /// Makes the relation apply only if `condition` is true, and any earlier conditions too.
    ///
    /// Nothing follows from the condition being false.
    ///
    /// ```
    /// # let mut model = fractio_solver::Model::new();
    /// # let (task, is_urgent) = (model.interval(0..=100, 5), model.bool());
    /// model.require(task.end().le(20).only_if(is_urgent));
    /// ```
    pub fn only_if(mut self, condition: impl Into<Literal>) -> Self {
        self.conditions.push(condition.into());
        self
    }

    fn new(left: impl Into<LinearExpr>, relation: Relation, right: impl Into<LinearExpr>) -> Self {
        Self { excess: left.into() - right, relation, conditions: Vec::new() }
    }
}

/// Lets something be the left side of a comparison.
macro_rules! comparisons {
    ($($left:ty),*) => {$(
        impl $left {
            /// `self <= other`.
            pub fn le(self, other: impl Into<LinearExpr>) -> Comparison {
                Comparison::new(self, Relation::AtMost, other)
            }

            /// `self >= other`.
            pub fn ge(self, other: impl Into<LinearExpr>) -> Comparison {
                Comparison::new(other, Relation::AtMost, self)
            }

            /// `self == other`.
            pub fn equals(self, other: impl Into<LinearExpr>) -> Comparison {
                Comparison::new(self, Relation::Equal, other)
            }

            /// `self != other`.
            pub fn differs_from(self, other: impl Into<LinearExpr>) -> Comparison {
                Comparison::new(self, Relation::Different, other)
            }
        }
    )*};
}

comparisons!(LinearExpr, IntVar, BoolVar);
