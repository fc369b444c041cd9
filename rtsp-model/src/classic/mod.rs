//! The classic makespan problems: job shops, flexible job shops and projects with limited resources.
//!
//! Read a [`Problem`] from a file as it was published, and give it to a [`Solver`]:
//!
//! ```
//! use fractio_rtsp::Status;
//! use fractio_rtsp::classic::{Format, Problem, Solver};
//!
//! // Two jobs pass two machines in opposite orders. Each pair is a machine and a duration.
//! let problem = Problem::parse("2 2\n 0 3  1 2\n 1 4  0 1", Format::JobShop)?;
//!
//! let outcome = Solver::new(&problem).solve()?;
//! assert_eq!(outcome.status, Status::Optimal);
//! assert_eq!(outcome.best.unwrap().objective(), 6);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod breach;
mod check;
mod file;
mod model;
mod problem;
mod schedule;
mod solve;
mod summary;
mod validate;
mod warm_start;

pub use breach::{Breach, Rule};
pub use check::{Report, Terms, check};
pub use file::Format;
pub use problem::{Mode, Problem, Task};
pub use schedule::{Placement, Schedule};
pub use solve::{Outcome, Progress, Solution, Solver, WarmStart};
pub use summary::{Load, Summary};
