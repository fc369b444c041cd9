//! Running the engine on behalf of any model.

mod allowance;
mod narrow;
mod outcome;
mod record;
mod throttle;

use std::fmt::Display;
use std::num::NonZeroUsize;
use std::sync::Arc;
use std::thread;
use std::time::{Duration, Instant};

pub(crate) use allowance::Allowance;
use fractio_solver::ip::IpError;
use fractio_solver::{Cancellation, Method, Model, Solver};
pub(crate) use narrow::narrow_down;
pub use outcome::{NoConflict, Outcome, Progress, Solution};
pub(crate) use record::Record;

use crate::InputError;

/// The work allowed for each trial of a part of a conflict, about half a second, so that no hard one uses up the time left.
pub(crate) const WORK_PER_TRIAL: u64 = 50_000_000;

/// How to search, and when to stop. By default a search uses every core and runs until it has a proof.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Search {
    /// Whether to use the engine, an IP solver, or both.
    pub method: Method,
    /// Stop after this long, counting the time to state the model.
    pub time_limit: Option<Duration>,
    /// Stop after this much work. A core does about 100 million units a second.
    ///
    /// With one thread, the same seed and no time limit, a search without an IP solver then repeats exactly.
    pub work_limit: Option<u64>,
    /// The number of threads, if not one per core.
    pub threads: Option<NonZeroUsize>,
    /// The seed of every random choice.
    pub seed: u64,
    /// Stop soon after this is cancelled.
    pub cancellation: Cancellation,
}

/// A fault in Fractio itself. Every schedule reported before it has passed the checker.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("internal error: {0}")]
pub struct InternalError(pub(crate) String);

impl InternalError {
    pub(crate) fn invalid_schedule(breach: impl Display) -> Self {
        Self(format!("a schedule breaks {breach}"))
    }

    pub(crate) fn miscount(claimed: i64, counted: i64) -> Self {
        Self(format!("the engine claims objective {claimed}, the checker counts {counted}"))
    }

    pub(crate) fn false_bound(bound: i64, objective: i64) -> Self {
        let side = if bound > objective { "above" } else { "below" };
        Self(format!("the bound {bound} is {side} the objective {objective}"))
    }

    pub(crate) fn false_infeasibility() -> Self {
        Self("the engine calls a problem infeasible that has a schedule".to_owned())
    }
}

/// Why a search could not run to its end. Every schedule reported before has passed the checker.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// The integer program could not be stated or solved.
    #[error(transparent)]
    Ip(IpError),
    /// The problem is beyond what can be stated.
    #[error(transparent)]
    TooLarge(InputError),
    /// Fractio caught a fault of its own.
    #[error(transparent)]
    Internal(#[from] InternalError),
}

impl From<fractio_solver::Error> for SolveError {
    fn from(error: fractio_solver::Error) -> Self {
        match error {
            fractio_solver::Error::Ip(error) => Self::Ip(error),
            fractio_solver::Error::Internal(fault) => InternalError(fault).into(),
            other => InternalError(format!("the engine refused the model: {other}")).into(),
        }
    }
}

/// A search whose clock is running.
pub(crate) struct Run<'a> {
    search: &'a Search,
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
        Search { time_limit: self.time_left().map(|left| left.mul_f64(share)), ..self.search.clone() }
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
        Ok(work
            .into_iter()
            .chain(self.search.work_limit)
            .min()
            .into_iter()
            .fold(engine, Solver::work_limit)
            .solve()?)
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
            Ok(engine.join().map_err(|_| InternalError("the engine panicked".to_owned()))??)
        })
    }

    fn time_left(&self) -> Option<Duration> {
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
