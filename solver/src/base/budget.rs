//! How much longer a piece of search may run.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::{Duration, Instant};

/// Stops a search from another thread, or from a signal handler. Clones share one flag.
#[derive(Clone, Debug, Default)]
pub struct Cancellation(Arc<AtomicBool>);

impl Cancellation {
    /// A flag that is not yet raised.
    pub fn new() -> Self {
        Self::default()
    }

    /// Asks every search that holds this flag to return the best that it has.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) has been called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// Cancels however its scope is left, so that nobody waits for a thread that was never told to end.
pub(crate) struct CancelOnDrop(pub(crate) Cancellation);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

/// What ends a whole run early, whatever work is left.
#[derive(Clone, Debug, Default)]
pub(crate) struct Stop {
    pub(crate) deadline: Option<Instant>,
    pub(crate) flags: Vec<Cancellation>,
}

impl Stop {
    pub(crate) fn is_due(&self) -> bool {
        self.flags.iter().any(Cancellation::is_cancelled)
            || self.deadline.is_some_and(|at| Instant::now() >= at)
    }

    pub(crate) fn time_left(&self) -> Option<Duration> {
        self.deadline.map(|at| at.saturating_duration_since(Instant::now()))
    }

    /// This stop, or `flag` if that comes first.
    pub(crate) fn or_when(&self, flag: &Cancellation) -> Self {
        Self { deadline: self.deadline, flags: self.flags.iter().chain([flag]).cloned().collect() }
    }

    /// This stop, brought forward to the end of a share of the time that is left.
    pub(crate) fn after_share(&self, share: f64) -> Self {
        let deadline = self.time_left().and_then(|left| Instant::now().checked_add(left.mul_f64(share)));
        Self { deadline, flags: self.flags.clone() }
    }

    /// Waits for `duration`, or until the stop is due.
    pub(crate) fn sleep(&self, duration: Duration) {
        let began = Instant::now();
        while began.elapsed() < duration && !self.is_due() {
            std::thread::sleep(Duration::from_millis(2));
        }
    }
}

/// The work of a whole run, on all its threads. Clones share the count.
#[derive(Clone, Debug)]
pub(crate) struct Meter {
    limit: u64,
    spent: Arc<AtomicU64>,
}

impl Meter {
    pub(crate) fn new(limit: u64) -> Self {
        Self { limit, spent: Arc::default() }
    }

    pub(crate) fn add(&self, work: u64) {
        self.spent.fetch_add(work, Ordering::Relaxed);
    }

    pub(crate) fn spent(&self) -> u64 {
        self.spent.load(Ordering::Relaxed)
    }

    pub(crate) fn left(&self) -> u64 {
        self.limit.saturating_sub(self.spent())
    }
}

/// Units of work between two looks at the clock.
const POLL_INTERVAL: u64 = 4096;

/// An allowance of work, in units of roughly ten nanoseconds.
///
/// Work is counted, not timed, so a search that is steered by it repeats exactly.
#[derive(Debug)]
pub(crate) struct Budget {
    spent: u64,
    limit: u64,
    stop: Stop,
    next_poll: u64,
    stopped: bool,
}

impl Budget {
    pub(crate) fn new(limit: u64, stop: Stop) -> Self {
        Self { spent: 0, limit, stop, next_poll: 0, stopped: false }
    }

    #[cfg(test)]
    pub(crate) fn unlimited() -> Self {
        Self::new(u64::MAX, Stop::default())
    }

    pub(crate) fn spend(&mut self, work: u64) {
        self.spent += work;
    }

    pub(crate) fn spent(&self) -> u64 {
        self.spent
    }

    /// Until the whole run is over, if it has a time limit.
    pub(crate) fn time_left(&self) -> Option<Duration> {
        self.stop.time_left()
    }

    /// Whether the whole run is over. Work that cannot be paused should still end then.
    pub(crate) fn is_stopped(&mut self) -> bool {
        if self.spent >= self.next_poll && !self.stopped {
            self.next_poll = self.spent + POLL_INTERVAL;
            self.stopped = self.stop.is_due();
        }
        self.stopped
    }

    pub(crate) fn is_exhausted(&mut self) -> bool {
        self.spent >= self.limit || self.is_stopped()
    }

    /// Runs `search` on an allowance of its own, which is charged to this budget and may overdraw it.
    pub(crate) fn with_allowance<T>(&mut self, work: u64, search: impl FnOnce(&mut Self) -> T) -> T {
        let limit = std::mem::replace(&mut self.limit, self.spent.saturating_add(work));
        let result = search(self);
        self.limit = limit;
        result
    }
}
