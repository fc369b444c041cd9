//! An integer program as plain data.

/// Minimise the total cost of bounded integer variables, subject to linear rows.
///
/// There is at least one variable, and every row has a term. Every number is exact as an `f64`.
/// The objective has no constant: that is the cost of a fixed variable.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Program {
    /// The unknowns. Rows and solutions refer to them by position.
    pub variables: Vec<Variable>,
    /// The constraints.
    pub rows: Vec<Row>,
}

/// An integer unknown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Variable {
    /// The least value.
    pub min: i32,
    /// The greatest value.
    pub max: i32,
    /// What one unit adds to the objective.
    pub cost: i64,
}

/// A weighted sum of variables, compared with a constant.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Row {
    /// Variables in ascending order, each with its coefficient, which is not zero.
    pub terms: Vec<(usize, i32)>,
    /// How the sum compares.
    pub relation: Relation,
    /// The right-hand side.
    pub limit: i32,
}

/// How the sum of a [`Row`] compares with its limit. There will be no further ways, since every solver must know all.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    /// `sum <= limit`.
    AtMost,
    /// `sum == limit`.
    Equal,
}
