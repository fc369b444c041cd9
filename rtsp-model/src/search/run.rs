//! Running the engine within a search's limits.

use std::sync::Arc;
use std::thread;
use std::time::{Duration, Instant};

use fractio_solver::{Cancellation, Model, Solver};

use super::{InternalError, Search, SolveError, throttle};

/// The work allowed for each trial of a part of a conflict, about half a second, so that no hard one uses up the time left.
pub(crate) const WORK_PER_TRIAL: u64 = 50_000_000;

/// A search whose clock is running.
pub(crate) struct Run<'a> {
    pub(super) search: &'a Search,
    began: Instant,
}

impl<'a> Run<'a> {
    pub(crate) fn begin(search: &'a Search) -> Self {
        Self { search, began: Instant::now() }
    }

    pub(crate) fn is_over(&self) -> bool {
        self.search.cancellation.is_cancelled() || self.time_left() == Some(Duration::ZERO)
    }

    /// The engine alone, set up to keep this run's limits.
    pub(crate) fn engine<'m>(&self, model: &'m Model) -> Solver<'m> {
        let mut solver = Solver::new(model).seed(self.search.seed).cancelled_by(&self.search.cancellation);
        if let Some(time_left) = self.time_left() {
            solver = solver.time_limit(time_left);
        }
        if let Some(work_limit) = self.search.work_limit {
            solver = solver.work_limit(work_limit);
        }
        if let Some(threads) = self.search.threads {
            solver = solver.threads(threads.get());
        }
        solver
    }

    /// The same search, limited to a `share` of the time that is left.
    pub(crate) fn share(&self, share: f64) -> Search {
        let part = |left: Duration| Duration::try_from_secs_f64(left.as_secs_f64() * share).unwrap_or(left);
        Search { time_limit: self.time_left().map(part), ..self.search.clone() }
    }

    /// The rest of the search, less some time to check its last schedule and free its model.
    ///
    /// Those grow with the model, as does the time that it took to get this far.
    pub(super) fn before_wrapping_up(&self) -> Search {
        let shorten = |left: Duration| left - (self.began.elapsed() / 2).min(left / 4);
        Search { time_limit: self.time_left().map(shorten), ..self.search.clone() }
    }

    /// Searches until there is any solution, with at most `work` if that is given.
    pub(crate) fn first_solution(
        &self,
        model: &Model,
        work: Option<u64>,
    ) -> Result<fractio_solver::Outcome, SolveError> {
        let found = Cancellation::new();
        let engine = self.engine(model).cancelled_by(&found).on_progress(|progress| {
            if progress.solution.is_some() {
                found.cancel();
            }
        });
        let work = work.into_iter().chain(self.search.work_limit).min();
        Ok(work.into_iter().fold(engine, Solver::work_limit).solve()?)
    }

    /// Solves `model` in the background, and reports the best solution and the bound on this thread.
    ///
    /// The first solution is reported at once. After that, bursts are merged, and the last one may
    /// be in the outcome alone. An error from `report` ends the search.
    pub(crate) fn solve(
        &self,
        model: &Model,
        mut report: impl FnMut(&fractio_solver::Solution, i64) -> Result<(), InternalError>,
    ) -> Result<fractio_solver::Outcome, SolveError> {
        let (sender, improvements) = throttle::channel();
        let mut best = None;
        let send = move |progress: fractio_solver::Progress| {
            if progress.is_new_solution {
                best = progress.solution.cloned().map(Arc::new);
            }
            if let Some(best) = &best {
                sender.send((Arc::clone(best), progress.bound));
            }
        };
        let abort = Cancellation::new();
        thread::scope(|scope| {
            let _guard = CancelOnDrop(&abort);
            let engine = scope.spawn(|| {
                self.engine(model).method(self.search.method).cancelled_by(&abort).on_progress(send).solve()
            });
            for (solution, bound) in improvements {
                report(&solution, bound)?;
            }
            Ok(engine.join().map_err(|panic| InternalError::panicked("the engine", &*panic))??)
        })
    }

    pub(super) fn time_left(&self) -> Option<Duration> {
        self.search.time_limit.map(|limit| limit.saturating_sub(self.began.elapsed()))
    }
}

/// Stops the engine however the reporting thread leaves, which would otherwise wait for it.
struct CancelOnDrop<'a>(&'a Cancellation);

impl Drop for CancelOnDrop<'_> {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_longest_time_limit_can_be_shared() {
        let search = Search { time_limit: Some(Duration::MAX), ..Search::default() };
        let run = Run::begin(&search);
        for part in [run.share(1.0), run.share(0.5), run.before_wrapping_up()] {
            assert!(part.time_limit > Some(Duration::MAX / 3));
        }
    }
}
