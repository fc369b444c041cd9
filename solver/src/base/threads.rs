//! Other threads, which may panic or overstay.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};
use std::{io, thread};

use super::budget::{CancelOnDrop, Cancellation, Stop};

/// How often a thread that waits for an errand looks at the clock and the flags.
const POLL: Duration = Duration::from_millis(5);

/// An errand's grace grows by this share of the time that it has run, up to a limit. Long runs are on large models.
const EXTRA_GRACE: (f64, Duration) = (0.02, Duration::from_secs(1));

/// A thread that panics ends the search, so what it left behind a lock is never relied on.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The message of a panic.
#[derive(Debug)]
pub(crate) struct Panic(pub(crate) String);

pub(crate) fn catch_panic<T>(work: impl FnOnce() -> T) -> Result<T, Panic> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|payload| {
        let literal = payload.downcast_ref::<&str>().copied();
        let message = literal.or(payload.downcast_ref::<String>().map(String::as_str));
        Panic(message.unwrap_or("no message").to_owned())
    })
}

/// Where an errand sends its messages.
#[derive(Debug)]
pub(crate) struct Outbox<M>(Sender<Result<M, Panic>>);

impl<M> Outbox<M> {
    pub(crate) fn send(&self, message: M) {
        // Nobody listens to an errand that was left behind.
        _ = self.0.send(Ok(message));
    }
}

/// Work on a thread of its own, as an iterator over its messages.
///
/// That ends with the work, or a short grace after its stop is due. So a time limit holds whatever the work is busy
/// with: the thread is left behind, and ends when it next looks at its stop. Dropping the errand makes that due.
pub(crate) struct Errand<M> {
    messages: Receiver<Result<M, Panic>>,
    stop: Stop,
    dismissal: CancelOnDrop,
    began: Instant,
    grace: Duration,
    /// Set once the stop is due.
    last_call: Option<Instant>,
    is_left_behind: bool,
}

impl<M: Send + 'static> Errand<M> {
    pub(crate) fn start(
        name: &str,
        stop: &Stop,
        grace: Duration,
        work: impl FnOnce(Stop, Outbox<M>) + Send + 'static,
    ) -> io::Result<Self> {
        let (dismissal, (sender, messages)) = (CancelOnDrop(Cancellation::new()), mpsc::channel());
        let stop = stop.or_when(&dismissal.0);
        let own_stop = stop.clone();
        thread::Builder::new().name(name.to_owned()).spawn(move || {
            if let Err(panic) = catch_panic(|| work(own_stop, Outbox(sender.clone()))) {
                _ = sender.send(Err(panic));
            }
        })?;
        Ok(Self {
            messages,
            stop,
            dismissal,
            began: Instant::now(),
            grace,
            last_call: None,
            is_left_behind: false,
        })
    }

    /// Makes its stop due.
    pub(crate) fn dismiss(&self) {
        self.dismissal.0.cancel();
    }

    /// The messages that have come already.
    pub(crate) fn backlog(&self) -> impl Iterator<Item = Result<M, Panic>> {
        self.messages.try_iter()
    }
}

impl<M> Iterator for Errand<M> {
    type Item = Result<M, Panic>;

    fn next(&mut self) -> Option<Self::Item> {
        while !self.is_left_behind {
            if self.last_call.is_none() && self.stop.is_due() {
                let extra = self.began.elapsed().mul_f64(EXTRA_GRACE.0).min(EXTRA_GRACE.1);
                self.last_call = Some(Instant::now() + self.grace + extra);
            }
            self.is_left_behind = self.last_call.is_some_and(|at| Instant::now() >= at);
            match self.messages.recv_timeout(if self.is_left_behind { Duration::ZERO } else { POLL }) {
                Ok(message) => return Some(message),
                Err(RecvTimeoutError::Disconnected) => return None,
                Err(RecvTimeoutError::Timeout) => {}
            }
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_errand_that_never_looks_at_its_stop_is_heard_and_left_behind() {
        let (_release, released) = mpsc::channel::<()>();
        let stuck = move |_: Stop, outbox: Outbox<u8>| {
            outbox.send(7);
            _ = released.recv();
        };
        let mut errand = Errand::start("stuck", &Stop::default(), Duration::ZERO, stuck).unwrap();
        assert_eq!(errand.next().unwrap().unwrap(), 7);
        errand.dismiss();
        assert!(errand.next().is_none());
    }

    #[test]
    fn a_panic_is_the_last_message() {
        let faulty = |_: Stop, outbox: Outbox<u8>| {
            outbox.send(7);
            panic!("no {}", 8);
        };
        let errand = Errand::start("faulty", &Stop::default(), Duration::ZERO, faulty).unwrap();
        let messages: Vec<_> = errand.map(|message| message.map_err(|panic| panic.0)).collect();
        assert_eq!(messages, [Ok(7), Err("no 8".to_owned())]);
    }
}
