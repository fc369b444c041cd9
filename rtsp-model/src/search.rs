//! Running the engine on behalf of any model.

use std::num::NonZeroUsize;
use std::sync::Mutex;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use fractio_solver::{Cancellation, Model, Outcome, Progress, Solution, Solver};

/// After a report, improvements are held back for at least this long, and only the newest is passed on.
const SHORTEST_PAUSE: Duration = Duration::from_millis(100);
const LONGEST_PAUSE: Duration = Duration::from_secs(1);

/// Between those, the pause is this many times as long as the report took.
const PAUSE_PER_REPORT: u32 = 5;

/// How to search, and when to stop. By default a search uses every core and runs until it has a proof.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Search {
    /// Stop after this long, counting the time to state the model.
    pub time_limit: Option<Duration>,
    /// Stop after this much work. A core does about 100 million units a second.
    ///
    /// With one thread, the same seed and no time limit, a search then repeats exactly.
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

impl From<fractio_solver::Error> for InternalError {
    fn from(error: fractio_solver::Error) -> Self {
        Self(error.to_string())
    }
}

/// A search whose clock is running.
pub(crate) struct Run<'a> {
    search: &'a Search,
    began: Instant,
}

/// What the engine has found since the last report.
#[derive(Default)]
pub(crate) struct News {
    pub(crate) solution: Option<Solution>,
    pub(crate) bound: i64,
}

impl<'a> Run<'a> {
    pub(crate) fn begin(search: &'a Search) -> Self {
        Self { search, began: Instant::now() }
    }

    pub(crate) fn is_over(&self) -> bool {
        self.search.cancellation.is_cancelled() || self.time_left() == Some(Duration::ZERO)
    }

    /// The engine, set up to keep this run's limits.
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

    /// Solves `model` in the background, and calls `report` on this thread. An error ends the search.
    ///
    /// The first solution is reported at once. After that, bursts are merged, so that checking and
    /// writing take little from the search. What came in the last pause is only in the outcome.
    pub(crate) fn solve(
        &self,
        model: &Model,
        mut report: impl FnMut(News) -> Result<(), InternalError>,
    ) -> Result<Outcome, InternalError> {
        let mailbox = Mailbox::default();
        let (ring, bell) = mpsc::sync_channel(1);
        let (running, finished) = mpsc::channel::<()>();
        thread::scope(|scope| {
            let abort = CancelOnDrop(Cancellation::new());
            let (aborted, mailbox) = (abort.0.clone(), &mailbox);
            let engine = scope.spawn(move || {
                let _running = running;
                let post = move |progress: Progress| {
                    mailbox.post(&progress);
                    // If the bell is ringing already, once is enough.
                    let _ = ring.try_send(());
                };
                self.engine(model).cancelled_by(&aborted).on_progress(post).solve()
            });

            let mut has_solution = false;
            for () in bell {
                let (news, began) = (mailbox.take(), Instant::now());
                has_solution |= news.solution.is_some();
                report(news)?;
                let pause = (began.elapsed() * PAUSE_PER_REPORT).clamp(SHORTEST_PAUSE, LONGEST_PAUSE);
                if has_solution && finished.recv_timeout(pause) == Err(RecvTimeoutError::Disconnected) {
                    break;
                }
            }
            Ok(engine.join().map_err(|_| InternalError("the engine panicked".to_owned()))??)
        })
    }

    fn time_left(&self) -> Option<Duration> {
        self.search.time_limit.map(|limit| limit.saturating_sub(self.began.elapsed()))
    }
}

/// Holds only the newest news, so a slow reader neither delays the engine nor makes memory grow.
#[derive(Default)]
struct Mailbox(Mutex<News>);

impl Mailbox {
    fn post(&self, progress: &Progress) {
        let mut news = self.0.lock().expect("no holder of the lock panics");
        news.bound = progress.bound;
        if progress.is_new_solution {
            news.solution = progress.solution.cloned();
        }
    }

    fn take(&self) -> News {
        let mut news = self.0.lock().expect("no holder of the lock panics");
        News { solution: news.solution.take(), bound: news.bound }
    }
}

/// Stops the engine however the reporting thread leaves, which would otherwise wait for it.
struct CancelOnDrop(Cancellation);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}
