//! A department's own files: dates, clock times, and the rules that the studies leave out.

mod appointment;
mod calendar;
mod data;
mod review;

pub use appointment::{Appointment, Schedule, Standing};
pub use data::Clinic;
pub use review::{Change, Late, LeftOut, Review, Waiting};
