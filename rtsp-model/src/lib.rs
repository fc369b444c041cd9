//! Radiotherapy scheduling models, checkers and file formats.
//!
//! Data flows one way: a file becomes a validated problem, the problem a declarative model, and the
//! engine's solution a schedule, which is handed out only once an independent checker has passed it.
//! See [`booking`] for an example.

pub mod booking;
mod input;
mod search;

pub use fractio_solver::ip::{Formulation, IpError, StartFormat};
pub use fractio_solver::{Cancellation, Method, Status};
pub use input::InputError;
pub use search::{InternalError, Search, SolveError};
