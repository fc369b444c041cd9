//! One set of limits for several searches in a row.

use std::cell::Cell;
use std::time::{Duration, Instant};

use super::{Run, Search};

/// What is left of a search's time and work. A search that ends early leaves more for the next.
pub(crate) struct Allowance<'a> {
    run: Run<'a>,
    work_done: u64,
    /// The longest that a model has taken to [`state`](Self::state).
    slowest_statement: Cell<Duration>,
}

impl<'a> Allowance<'a> {
    pub(crate) fn begin(search: &'a Search) -> Self {
        Self { run: Run::begin(search), work_done: 0, slowest_statement: Cell::default() }
    }

    /// The clock of the whole.
    pub(crate) fn run(&self) -> &Run<'a> {
        &self.run
    }

    /// The same search, limited to a `share` of what is left.
    pub(crate) fn share(&self, share: f64) -> Search {
        Search {
            work_limit: self.work_left().map(|left| (left as f64 * share) as u64),
            ..self.run.share(share)
        }
    }

    /// All that is left, less the time to check the last result, which is about that of stating a model.
    pub(crate) fn rest(&self) -> Search {
        let time_limit = self.run.time_left().map(|left| left.saturating_sub(self.slowest_statement.get()));
        Search { time_limit, ..self.share(1.0) }
    }

    /// States a model, and notes how long that takes.
    pub(crate) fn state<Model>(&self, state: impl FnOnce() -> Model) -> Model {
        let began = Instant::now();
        let model = state();
        self.slowest_statement.update(|slowest| slowest.max(began.elapsed()));
        model
    }

    pub(crate) fn spend(&mut self, work: u64) {
        self.work_done += work;
    }

    pub(crate) fn work_done(&self) -> u64 {
        self.work_done
    }

    /// The share of the tighter limit that is left.
    pub(crate) fn share_left(&self) -> f64 {
        let Search { time_limit, work_limit, .. } = *self.run.search;
        let time = self.run.time_left().zip(time_limit).map(|(left, all)| left.div_duration_f64(all));
        let work = self.work_left().zip(work_limit).map(|(left, all)| left as f64 / all as f64);
        time.into_iter().chain(work).fold(1.0, f64::min)
    }

    /// Whether a limit is reached, or would be before another model was stated.
    pub(crate) fn is_used_up(&self) -> bool {
        !self.affords(1)
    }

    /// Whether there is work left, and time for so many statements like the slowest.
    pub(crate) fn affords(&self, statements: u32) -> bool {
        let has_time =
            self.run.time_left().is_none_or(|left| left >= statements * self.slowest_statement.get());
        has_time && !self.run.is_over() && self.work_left() != Some(0)
    }

    fn work_left(&self) -> Option<u64> {
        self.run.search.work_limit.map(|limit| limit.saturating_sub(self.work_done))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slow_statement_leaves_less_for_the_last_search() {
        let hour = Duration::from_secs(3600);
        let search = Search { time_limit: Some(3 * hour), ..Search::default() };
        let allowance = Allowance::begin(&search);
        allowance.slowest_statement.set(hour);
        assert!((hour..=2 * hour).contains(&allowance.rest().time_limit.unwrap()));
        assert!(allowance.affords(2) && !allowance.affords(4));
        allowance.slowest_statement.set(4 * hour);
        assert!(allowance.is_used_up());
    }
}
