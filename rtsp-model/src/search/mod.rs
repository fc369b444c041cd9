//! Running the engine on behalf of any kind of problem.

mod allowance;
mod error;
mod narrow;
mod outcome;
mod record;
mod run;
mod settings;
mod solver;
mod throttle;
mod warm_start;

pub(crate) use allowance::Allowance;
pub use error::{InternalError, SolveError};
pub(crate) use narrow::narrow_down;
pub use outcome::{NoConflict, Outcome, Progress, Solution};
pub(crate) use record::Record;
pub(crate) use run::{Run, WORK_PER_TRIAL};
pub use settings::Search;
pub(crate) use solver::Sealed;
pub use solver::{Solvable, Solver};
pub use warm_start::WarmStart;
pub(crate) use warm_start::without_culprits;
