//! What people read of a simulation.

use fractio_rtsp::simulation::Comparison;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::table::grid;

/// The days simulated so far, on standard error if that is a terminal. It is cleared when this is dropped.
pub(crate) struct DayBar(ProgressBar);

impl DayBar {
    pub(crate) fn start() -> Self {
        let style = ProgressStyle::with_template("{bar:30} {human_pos} of {human_len} days, {eta} left");
        let bar = ProgressBar::no_length().with_style(style.expect("the template is well formed"));
        Self(bar.with_finish(ProgressFinish::AndClear))
    }

    pub(crate) fn show(&self, done: usize, total: usize) {
        if self.0.length().is_none() {
            self.0.set_length(total as u64);
        }
        self.0.set_position(done as u64);
    }
}

pub(crate) fn summary(comparison: &Comparison) -> String {
    let name = if comparison.name.is_empty() { "Booking policies" } else { &comparison.name };
    let mut text = format!("{name}: {}\n", comparison.extent());
    for table in comparison.tables() {
        text += &format!("\n{}\n{}", table.heading, grid(&table.rows));
    }
    format!("{text}\n{}\n", comparison.notes().join("\n"))
}
