//! Any model of the engine, read from a model file. `docs/model-file.md` describes the format.
//!
//! ```
//! use fractio_rtsp::general::{Problem, Solver};
//!
//! let problem = Problem::parse(
//!     r#"{"format": 1, "kind": "model",
//!         "variables": [{"name": "x", "type": "int", "range": [0, 9]}],
//!         "constraints": [{"type": "linear", "holds": "2 * x < 9"}],
//!         "objectives": [{"maximize": "x"}]}"#,
//! )?;
//! assert_eq!(Solver::new(&problem).solve()?.best.unwrap().objective(), 4);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod check;
mod conflict;
mod problem;
mod solve;
mod values;

pub use check::{Report, check};
pub use conflict::Conflict;
pub use fractio_solver::Breach;
pub use problem::Problem;
pub use solve::{Outcome, Progress, Solution, Solver, WarmStart};
pub use values::Values;
