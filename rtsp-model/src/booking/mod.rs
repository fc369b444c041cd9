//! Booking a batch of courses: each fraction gets a day, a linac and a time window.

mod benchmark;
mod breach;
mod check;
mod generate;
mod objective;
mod problem;
mod schedule;
mod summary;
mod validate;

pub use breach::{Breach, Rule};
pub use check::{Report, check};
pub use generate::{GeneratorSettings, generate};
pub use objective::{Term, Terms, Weights};
pub use problem::{Course, Department, Eligibility, Matching, Priority, Problem, Queue};
pub use schedule::{Appointment, Schedule};
pub use summary::{Load, Summary, Waiting};
pub use validate::ProblemError;
