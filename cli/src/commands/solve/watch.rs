//! Ends a search early: on a signal, or in time to write a slow format within the time limit.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use fractio_rtsp::Cancellation;
use signal_hook::consts::{SIGINT, SIGTERM};

const POLL_INTERVAL: Duration = Duration::from_millis(25);

#[derive(Clone, Default)]
pub(super) struct Watch {
    pub(super) cancellation: Cancellation,
    is_signalled: Arc<AtomicBool>,
    milliseconds_kept: Arc<AtomicU64>,
}

impl Watch {
    /// From now on, Ctrl-C and SIGTERM cancel the search instead of ending the process.
    pub(super) fn start(started: Instant, time_limit: Option<Duration>) -> Self {
        let watch = Self::default();
        for signal in [SIGINT, SIGTERM] {
            signal_hook::flag::register(signal, Arc::clone(&watch.is_signalled))
                .expect("these signals can be caught");
        }
        let watcher = watch.clone();
        thread::spawn(move || {
            let time_left = || time_limit.map(|limit| limit.saturating_sub(started.elapsed()));
            while !watcher.was_interrupted() && !time_left().is_some_and(|left| watcher.needs(left)) {
                thread::sleep(POLL_INTERVAL);
            }
            watcher.cancellation.cancel();
        });
        watch
    }

    /// Keeps the end of the time limit for two writes that take this long: one under way, and the last.
    pub(super) fn allow_for(&self, write: Duration) {
        self.milliseconds_kept.store(2 * write.as_millis() as u64, Ordering::Relaxed);
    }

    pub(super) fn was_interrupted(&self) -> bool {
        self.is_signalled.load(Ordering::Relaxed)
    }

    /// Whether writing needs all the time that is left. The search itself leaves enough for a quick write.
    fn needs(&self, time_left: Duration) -> bool {
        let kept = Duration::from_millis(self.milliseconds_kept.load(Ordering::Relaxed));
        kept > super::TIME_TO_FINISH && time_left <= kept + POLL_INTERVAL
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_slow_write_shortens_the_search() {
        let watch = Watch::default();
        watch.allow_for(Duration::from_millis(3));
        assert!(!watch.needs(Duration::ZERO));
        watch.allow_for(Duration::from_millis(400));
        assert_eq!([900, 800].map(|left| watch.needs(Duration::from_millis(left))), [false, true]);
    }
}
