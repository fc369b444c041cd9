//! The weekly timetable: a linac, days and clock times for each patient, as near as can be to their preferred hours.
//!
//! Read a [`Problem`] or [`generate`] one, and give it to a [`Solver`]:
//!
//! ```
//! use fractio_rtsp::weekly::{GeneratorSettings, Solver, generate};
//!
//! let mut settings = GeneratorSettings::default();
//! (settings.linacs, settings.patients) = (1, Some(8));
//! let week = generate(&settings)?;
//!
//! let best = Solver::new(&week).solve()?.best.unwrap();
//! assert_eq!(best.terms().sessions_outside, 0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Patients, linacs and days are numbered from 1. Times are minutes after opening.

mod breach;
mod check;
mod conflict;
mod file;
mod generate;
mod hours;
mod model;
mod preassign;
mod problem;
mod schedule;
mod solve;
mod summary;
#[cfg(test)]
mod tests;
mod warm_start;

pub use breach::{Breach, Rule};
pub use check::{Report, Terms, check};
pub use conflict::Conflict;
pub use generate::{GeneratorSettings, generate};
pub use problem::{Closure, Patient, Problem};
pub use schedule::{Schedule, Session};
pub use solve::{Outcome, Progress, Solution, Solver, WarmStart};
pub use summary::{Load, Summary};
