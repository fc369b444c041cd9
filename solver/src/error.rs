//! Why a search could not run to its end.

use crate::base::threads::Panic;
use crate::model::ModelError;

/// Why a search could not run to its end. Solutions reported until then are valid.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The model was refused.
    #[error(transparent)]
    Model(#[from] ModelError),
    /// The [`Method`](crate::Method) needs an integer program, which could not be stated or solved.
    #[error(transparent)]
    Ip(#[from] IpError),
    /// The listener given to [`Solver::on_progress`](crate::Solver::on_progress) panicked, with this message.
    #[error("the progress listener panicked: {0}")]
    Listener(String),
    /// The engine caught a fault of its own, or the system gave it no thread.
    #[error("internal error in the engine: {0}")]
    Internal(String),
}

impl Error {
    pub(crate) fn no_thread(cause: std::io::Error) -> Self {
        Self::Internal(format!("no thread could be started: {cause}"))
    }

    pub(crate) fn panic(Panic(message): Panic) -> Self {
        Self::Internal(format!("the search panicked: {message}"))
    }
}

/// Why a model could not be stated or solved as an integer program.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum IpError {
    /// A number is so large that a floating-point solver's tolerances could change the answer.
    #[error(
        "{place} needs the number {value} in an integer program, whose solvers are reliable only up to \
         ±{limit}; use tighter bounds, a coarser unit, or the method cp"
    )]
    #[non_exhaustive]
    NumberTooLarge {
        /// The part of the model that needs it, such as `constraint 12 (disjunctive)`.
        place: String,
        /// The number.
        value: i64,
        /// The largest magnitude allowed in its role.
        limit: i64,
    },
    /// The program has more variables than the solver can cope with.
    #[error(
        "the integer program has more than {limit} variables, which is too many for this IP solver; \
         use the method cp, or HiGHS, which a build with the cargo feature `highs` includes"
    )]
    #[non_exhaustive]
    TooLargeForSolver {
        /// The solver's [`max_variables`](crate::ip::IpSolver::max_variables).
        limit: usize,
    },
    /// The program would take gigabytes of memory.
    #[error(
        "the integer program would have more than {limit} coefficients; \
         start from a good solution, which shrinks it, or use the method cp"
    )]
    #[non_exhaustive]
    TooLargeToState {
        /// The most coefficients that a program may have.
        limit: usize,
    },
    /// The incumbent given to [`Formulation::new`](crate::ip::Formulation::new) is not a solution.
    #[error("the incumbent is not a solution of this model")]
    ForeignIncumbent,
    /// The solver gave up, or was caught in a false claim.
    #[error("the IP solver failed: {0}")]
    SolverFailed(String),
}
