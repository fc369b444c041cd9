//! Why a model is refused.

use super::{MAX_SUM, MAX_VALUE};

/// The first mistake made while a model was built.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{place}: {fault}")]
#[non_exhaustive]
pub struct ModelError {
    /// The variable or constraint at fault, such as `constraint 12 (cumulative)`.
    ///
    /// It has the name given with [`Model::named`](crate::Model::named), or else its number.
    pub place: String,
    /// What is wrong with it.
    pub fault: ModelFault,
    /// The variable that has the fault, if one of those that it uses does.
    pub(crate) variable: Option<usize>,
}

/// What can be wrong with a variable or constraint.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ModelFault {
    /// A range holds no value.
    #[error("the range {min}..={max} is empty; give the smaller end first")]
    #[non_exhaustive]
    EmptyRange {
        /// The lower end, as given.
        min: i64,
        /// The upper end, as given.
        max: i64,
    },
    /// A value lies beyond [`MAX_VALUE`].
    #[error("{0} is beyond the limit of ±{MAX_VALUE}; use tighter bounds or a coarser unit")]
    TooLarge(i64),
    /// A sum could overflow.
    #[error("its sum could pass ±{MAX_SUM}; use tighter bounds or smaller coefficients")]
    SumTooLarge,
    /// A size, demand or capacity could be negative.
    #[error("a size, demand or capacity can be {0}; make it at least 0")]
    Negative(i64),
    /// A variable was made by another model.
    #[error("it uses a variable of another model")]
    ForeignVariable,
    /// The start or end of an optional interval is used where absence has no meaning.
    #[error("it uses a time of an optional interval; use `time_or` to say what it counts as if absent")]
    OptionalVariable,
    /// The arguments do not fit together.
    #[error("{0}")]
    Malformed(String),
}
