//! A department's own files: dates, clock times, and the rules that the studies leave out.
//!
//! A [`Clinic`] is booked by the same model as any [`booking`](crate::booking) problem, and then gets clock times:
//!
//! ```
//! use fractio_rtsp::clinic::{Clinic, Solver};
//!
//! let clinic = Clinic::from_toml(
//!     r#"
//!     calendar = { first_day = 2027-01-04, windows = ["08:00-12:00"] }
//!     machines = [{ id = "M1", down = ["2027-01-04"] }]
//!     protocols = [{ id = "Bone", priority = "A", minutes = 20 }]
//!     courses = [{ id = "C1", protocol = "Bone", fractions = 5 }]
//!     "#,
//! )?;
//! let best = Solver::new(&clinic).solve()?.best.unwrap();
//! assert_eq!(best.schedule().appointments()[0].start.date().to_string(), "2027-01-05");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod appointment;
mod batch;
pub(crate) mod calendar;
mod caseload;
mod check;
mod clock;
mod columns;
pub(crate) mod data;
mod file;
mod horizon;
mod hours;
mod issue;
mod limits;
mod opening;
mod review;
mod schedule;
mod solve;
mod stand_ins;
#[cfg(test)]
mod tests;
mod warnings;

pub use appointment::{Appointment, Standing};
pub(crate) use calendar::minute_of;
pub use check::{Breach, Report, Terms, check};
pub(crate) use columns::{COLUMNS, Value};
pub use data::Clinic;
pub use file::Sources;
pub(crate) use hours::hours_on;
pub use jiff::civil::{Date, DateTime};
pub use review::{Change, Late, LeftOut, Review, Waiting};
pub use schedule::Schedule;
pub(crate) use solve::Depth;
pub use solve::{Outcome, Progress, Solution, Solver, WarmStart};

pub use crate::booking::Rule;
