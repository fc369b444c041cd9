//! Assembling a program, within limits on its size and its numbers.
//!
//! The program's variables are called *columns* here, to tell them from the model's. They are
//! `IntVar`s too, for the sake of their arithmetic, and the two kinds must not be mixed in a sum.

use std::ops::RangeInclusive;

use super::ranges::Ranges;
use crate::base::budget::Stop;
use crate::base::variable::IntVar;
use crate::ip::label::Label;
use crate::ip::{IpError, Program, Relation, Row, Variable};
use crate::model::{LinearExpr, Values};

/// Solvers take a value within 10^-6 of an integer for that integer, which under a larger
/// coefficient would move a row by a whole unit.
const MAX_COEFFICIENT: i64 = 1_000_000;

/// The largest bound, cost or right-hand side.
const MAX_NUMBER: i64 = 1_000_000_000;

/// The most coefficients in all rows together; they take about a gigabyte.
const MAX_TERMS: usize = 50_000_000;

/// When to give up stating a program.
#[derive(Clone, Debug)]
pub(crate) struct Limits {
    pub(crate) variables: usize,
    pub(crate) stop: Stop,
}

impl Default for Limits {
    fn default() -> Self {
        Self { variables: usize::MAX, stop: Stop::default() }
    }
}

impl Limits {
    /// Whether work may go on, on a program that has at least this size.
    pub(super) fn allow(&self, variables: usize, terms: usize) -> Result<(), Halt> {
        if variables > self.variables {
            Err(Halt::Refused(IpError::TooLargeForSolver { limit: self.variables }))
        } else if terms > MAX_TERMS {
            Err(Halt::Refused(IpError::TooLargeToState { limit: MAX_TERMS }))
        } else if self.stop.is_due() {
            Err(Halt::Stopped)
        } else {
            Ok(())
        }
    }
}

/// Why no program was stated.
#[derive(Debug)]
pub(crate) enum Halt {
    Stopped,
    Refused(IpError),
}

/// The part of the model that is being stated.
#[derive(Clone, Copy, Debug)]
pub(super) enum Place {
    Variable(usize),
    Path(usize),
    Constraint(usize, &'static str),
    Objective,
}

/// Adding never fails: the first number out of range is kept, and [`check`](Self::check) returns it.
pub(super) struct Builder<'a> {
    pub(super) place: Place,
    /// By column, like `labels`, `costs` and `start`.
    pub(super) ranges: Ranges,
    labels: Vec<Label>,
    costs: Vec<i64>,
    start: Vec<i64>,
    constant_cost: i64,
    rows: Vec<Row>,
    terms: usize,
    pub(super) limits: &'a Limits,
    error: Option<IpError>,
}

impl<'a> Builder<'a> {
    pub(super) fn new(limits: &'a Limits) -> Self {
        Self {
            place: Place::Objective,
            ranges: Ranges(vec![(0, 0)]),
            labels: vec![Label::One],
            costs: vec![0],
            start: vec![0],
            constant_cost: 0,
            rows: Vec::new(),
            terms: 0,
            limits,
            error: None,
        }
    }

    /// A column, and its value in the start.
    pub(super) fn integer(&mut self, label: Label, (min, max): (i64, i64), start: i64) -> IntVar {
        self.admit(min, MAX_NUMBER);
        self.admit(max, MAX_NUMBER);
        self.ranges.0.push((min, max));
        self.labels.push(label);
        self.costs.push(0);
        self.start.push(start);
        IntVar::new(self.labels.len() - 1)
    }

    pub(super) fn binary(&mut self, label: Label, start: bool) -> IntVar {
        self.integer(label, (0, 1), start.into())
    }

    pub(super) fn at_start(&self, expr: &LinearExpr) -> i64 {
        Values(&self.start).sum(expr)
    }

    /// `left <= right`, unless the ranges already see to that.
    pub(super) fn at_most(&mut self, left: impl Into<LinearExpr>, right: impl Into<LinearExpr>) {
        let excess = difference(left, right);
        if self.ranges.most(&excess) > 0 {
            self.push_row(&excess, Relation::AtMost);
        }
    }

    pub(super) fn equal(&mut self, left: impl Into<LinearExpr>, right: impl Into<LinearExpr>) {
        let excess = difference(left, right);
        if !excess.terms.is_empty() || excess.constant != 0 {
            self.push_row(&excess, Relation::Equal);
        }
    }

    /// `excess <= 0`, unless `excuses`, which is never negative, is at least 1.
    pub(super) fn unless(&mut self, excuses: LinearExpr, mut excess: LinearExpr) {
        excess.merge_terms();
        let most = self.ranges.most(&excess);
        match (excuses.terms.is_empty(), excuses.constant) {
            (true, 0) => self.at_most(excess, 0),
            (false, _) if most > 0 => {
                let big_m = self.admit(most, MAX_COEFFICIENT);
                self.at_most(excess, excuses * i64::from(big_m));
            }
            _ => {}
        }
    }

    /// Adds `weight * expr` to the objective.
    pub(super) fn charge(&mut self, weight: i64, expr: &LinearExpr) {
        let add = |total: &mut i64, amount| *total = total.saturating_add(weight.saturating_mul(amount));
        add(&mut self.constant_cost, expr.constant);
        for &(coefficient, x) in &expr.terms {
            add(&mut self.costs[x.variable()], coefficient);
            self.admit(self.costs[x.variable()], MAX_NUMBER);
        }
        self.admit(self.constant_cost, MAX_NUMBER);
    }

    /// Whether each of the `values` can have a column, with the value as its coefficient. If not, `check` fails.
    pub(super) fn can_spell_out(&mut self, values: RangeInclusive<i64>) -> bool {
        let [min, max] = [*values.start(), *values.end()].map(|end| self.admit(end, MAX_COEFFICIENT));
        if self.labels.len() + max.abs_diff(min) as usize > self.limits.variables {
            self.error.get_or_insert(IpError::TooLargeForSolver { limit: self.limits.variables });
        }
        self.error.is_none()
    }

    /// Whether building may go on.
    pub(super) fn check(&self) -> Result<(), Halt> {
        match &self.error {
            Some(error) => Err(Halt::Refused(error.clone())),
            None => self.limits.allow(self.labels.len(), self.terms),
        }
    }

    /// The program, its labels and its start. Column 0, which no sum can name, becomes [`Label::One`].
    pub(super) fn finish(mut self) -> (Program, Vec<Label>, Vec<i64>) {
        (self.ranges.0[0], self.start[0], self.costs[0]) = ((1, 1), 1, self.constant_cost);
        let columns = self.ranges.0.into_iter().zip(self.costs);
        let variables = columns.map(|((min, max), cost)| Variable { min: min as i32, max: max as i32, cost });
        (Program { variables: variables.collect(), rows: self.rows }, self.labels, self.start)
    }

    fn push_row(&mut self, excess: &LinearExpr, relation: Relation) {
        let row = if excess.terms.is_empty() {
            // A false statement about constants, as `one <= 0`: not every solver takes an empty row.
            Row { terms: vec![(0, 1)], relation: Relation::AtMost, limit: 0 }
        } else {
            let terms = excess.terms.iter().map(|&(a, x)| (x.variable(), self.admit(a, MAX_COEFFICIENT)));
            Row { terms: terms.collect(), relation, limit: -self.admit(excess.constant, MAX_NUMBER) }
        };
        self.terms += row.terms.len();
        self.rows.push(row);
    }

    /// `value`, or a harmless number if it is refused.
    fn admit(&mut self, value: i64, limit: i64) -> i32 {
        if (-limit..=limit).contains(&value) {
            return value as i32;
        }
        self.error.get_or_insert_with(|| {
            let place = match self.place {
                Place::Variable(index) => format!("variable {index}"),
                Place::Path(index) => format!("path {index}"),
                Place::Constraint(index, kind) => format!("constraint {index} ({kind})"),
                Place::Objective => "the objective".to_owned(),
            };
            IpError::NumberTooLarge { place, value, limit }
        });
        0
    }
}

fn difference(left: impl Into<LinearExpr>, right: impl Into<LinearExpr>) -> LinearExpr {
    let mut excess = left.into() - right;
    excess.merge_terms();
    excess
}

/// The sum of some columns.
pub(super) fn total(columns: impl IntoIterator<Item = IntVar>) -> LinearExpr {
    weighted(columns.into_iter().map(|column| (1, column)))
}

/// The sum of some columns, each times its weight.
pub(super) fn weighted(terms: impl IntoIterator<Item = (i64, IntVar)>) -> LinearExpr {
    let mut sum = LinearExpr::default();
    terms.into_iter().for_each(|(weight, column)| sum.add_term(weight, column));
    sum
}

/// The opposite of a sum that is 0 or 1.
pub(super) fn not(truth: LinearExpr) -> LinearExpr {
    -truth + 1
}
