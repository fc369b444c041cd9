//! Radiotherapy scheduling models, checkers and file formats.
//!
//! Data flows one way: a file becomes a validated problem, the problem a declarative model, and the
//! engine's solution a schedule, which is handed out only once an independent checker has passed it.
//! See [`booking`], [`classic`] and [`general`] for examples.

pub mod booking;
mod breach;
pub mod chum;
pub mod classic;
pub mod clinic;
mod dates;
pub mod export;
pub mod general;
mod input;
pub mod particle;
pub mod report;
mod search;
pub mod simulation;
mod times;
pub mod weekly;
mod wording;

pub use breach::Breach;
pub use fractio_solver::ip::{Formulation, IpError, StartFormat};
pub use fractio_solver::{Cancellation, Method, Status};
pub use input::{InputError, InputFault, InputFile};
pub use search::{InternalError, NoConflict, Outcome, Progress, Search, Solution, SolveError};
