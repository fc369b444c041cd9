//! Particle therapy: one beam, several rooms and their staff. `docs/particle-therapy.md` states the five problems.
//!
//! Read a [`Problem`] of any [`Kind`] or [`generate`] one, and give it to a [`Solver`]:
//!
//! ```
//! use fractio_rtsp::particle::{Problem, Solver};
//!
//! let day = Problem::from_json(
//!     r#"{"format": 1, "kind": "beam-day", "objective": "makespan", "jobs": [
//!         {"id": "J1", "room": "R1", "before": 12, "beam": 5, "after": 8},
//!         {"id": "J2", "room": "R2", "before": 10, "beam": 9, "after": 6}]}"#,
//! )?;
//!
//! let best = Solver::new(&day).solve()?.best.unwrap();
//! assert_eq!(best.objective(), 32);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod breach;
mod check;
mod conflict;
pub(crate) mod department;
mod file;
mod generate;
mod model;
mod plan;
mod problem;
mod schedule;
mod solve;
mod summary;
mod terms;
mod therapy;
mod warm_start;

pub use breach::{Breach, Rule};
pub use check::{Report, check};
pub use conflict::Conflict;
pub use generate::{Recipe, generate};
pub use problem::{Kind, Problem};
pub(crate) use schedule::Visit;
pub use schedule::{Placement, Schedule};
pub use solve::{Outcome, Progress, Solution, Solver, WarmStart};
pub use summary::{Load, Summary};
pub use terms::{Term, Terms};
