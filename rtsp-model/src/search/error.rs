//! Why a search fails, as opposed to finding nothing.

use std::any::Any;
use std::fmt::Display;

use fractio_solver::ip::IpError;

use crate::InputError;

/// A fault in Fractio itself. Every schedule reported before it has passed the checker.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("internal error: {0}")]
pub struct InternalError(pub(crate) String);

impl InternalError {
    pub(crate) fn invalid_schedule(breach: impl Display) -> Self {
        Self(format!("a schedule breaks {breach}"))
    }

    pub(crate) fn miscount(claimed: i64, counted: i64) -> Self {
        Self(format!("the engine claims objective {claimed}, the checker counts {counted}"))
    }

    pub(crate) fn false_bound(bound: i64, objective: i64) -> Self {
        let side = if bound > objective { "above" } else { "below" };
        Self(format!("the bound {bound} is {side} the objective {objective}"))
    }

    pub(crate) fn panicked(who: &str, panic: &(dyn Any + Send)) -> Self {
        let message = panic.downcast_ref::<&str>().copied();
        let message = message.or_else(|| panic.downcast_ref::<String>().map(String::as_str));
        Self(format!("{who} panicked: {}", message.unwrap_or("it gave no reason")))
    }

    pub(crate) fn false_infeasibility() -> Self {
        Self("the engine calls a problem infeasible that has a schedule".to_owned())
    }
}

/// Why a search could not run to its end. Every schedule reported before has passed the checker.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// The integer program could not be stated or solved.
    #[error(transparent)]
    Ip(IpError),
    /// The problem is beyond what can be stated.
    #[error(transparent)]
    TooLarge(InputError),
    /// The policy that was asked for cannot deal with this input.
    #[error(transparent)]
    Unsuitable(InputError),
    /// Fractio caught a fault of its own.
    #[error(transparent)]
    Internal(#[from] InternalError),
}

impl From<fractio_solver::Error> for SolveError {
    fn from(error: fractio_solver::Error) -> Self {
        match error {
            fractio_solver::Error::Ip(error) => Self::Ip(error),
            fractio_solver::Error::Internal(fault) => InternalError(fault).into(),
            other => InternalError(format!("the engine refused the model: {other}")).into(),
        }
    }
}
