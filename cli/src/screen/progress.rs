//! A live line on standard error, shown only if that is a terminal.

use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::{gap, warn};

/// The line is cleared when this is dropped.
pub(crate) struct Ticker(ProgressBar);

impl Ticker {
    pub(crate) fn start(time_limit: Option<Duration>) -> Self {
        let limit = time_limit.map(|limit| format!(" of {}s", limit.as_secs_f64())).unwrap_or_default();
        // The line stops short of 80 columns, or the terminal's echo of Ctrl-C would wrap it and leave it behind.
        let style = ProgressStyle::with_template(&format!("{{spinner}} {{elapsed}}{limit}  {{msg:!56}}"));
        let bar = ProgressBar::new_spinner()
            .with_style(style.expect("the template is well formed"))
            .with_message("looking for a first schedule")
            .with_finish(ProgressFinish::AndClear);
        if !bar.is_hidden() {
            bar.enable_steady_tick(Duration::from_millis(100));
        }
        Self(bar)
    }

    pub(crate) fn show(&self, objective: i64, bound: i64) {
        let gap = gap(objective, bound);
        self.0.set_message(format!("objective {objective}, gap {gap}  (Ctrl-C keeps it)"));
    }

    pub(crate) fn warn(&self, warning: &str) {
        self.0.suspend(|| warn(warning));
    }
}
