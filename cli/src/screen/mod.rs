//! What people read. Unlike `println!`, nothing here panics when a pipe is closed.

pub(crate) mod booking;
mod breaches;
pub(crate) mod chum;
pub(crate) mod classic;
pub(crate) mod clinic;
pub(crate) mod general;
pub(crate) mod particle;
mod progress;
pub(crate) mod simulation;
mod table;
pub(crate) mod weekly;

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;

pub(crate) use breaches::{Breach, breaches};
pub(crate) use progress::Ticker;
use serde::Serialize;

use crate::exit::Failure;
use crate::files;

/// The columns of a table of costs.
pub(crate) const COST_COLUMNS: [&str; 4] = ["term", "amount", "weight", "cost"];

/// Prints a result on standard output.
pub(crate) fn print(text: &str) -> Result<(), Failure> {
    files::send(&mut io::stdout(), text.as_bytes()).map_err(stdout_failed)
}

pub(crate) fn print_json(value: &impl Serialize) -> Result<(), Failure> {
    print(&(serde_json::to_string(value).map_err(|error| stdout_failed(error.into()))? + "\n"))
}

/// Prints a line on standard error. If that fails, there is nowhere left to say so.
pub(crate) fn note(line: impl Display) {
    let _ = writeln!(io::stderr(), "{line}");
}

pub(crate) fn warn(warning: impl Display) {
    note(format_args!("warning: {warning}"));
}

/// How far the objective may be from the best, as a share of the smaller of it and the bound, which
/// is the worst case. It rounds up, so that only a proof shows 0.
pub(crate) fn gap(objective: i64, bound: i64) -> String {
    let base = objective.abs().min(bound.abs()).max(1);
    // A share of a bound that says next to nothing would say as little.
    if objective.abs_diff(bound) > base.unsigned_abs() {
        return objective.abs_diff(bound).to_string();
    }
    let hundredths = (10_000.0 * objective.abs_diff(bound) as f64 / base as f64).ceil();
    format!("{:.2}%", hundredths / 100.0)
}

/// `1 course`, or `12 courses`.
pub(crate) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

fn percent(share: f64) -> String {
    format!("{:.0}%", 100.0 * share)
}

fn stdout_failed(error: io::Error) -> Failure {
    files::unwritable(Path::new("standard output"), &error)
}
