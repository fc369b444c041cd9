//! A department's own files: dates, clock times, and the rules that the studies leave out.

mod appointment;
mod calendar;
mod data;
mod file;
mod review;

pub use appointment::{Appointment, Schedule, Standing};
pub use data::Clinic;
pub use file::Sources;
pub use jiff::civil::{Date, DateTime, Time};
pub use review::{Change, Late, LeftOut, Review, Waiting};
