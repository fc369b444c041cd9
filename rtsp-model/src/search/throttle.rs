//! A channel that holds only the newest value, and hands values over at a measured pace.
//!
//! So a slow receiver neither delays the sender nor makes memory grow, and takes little processor time.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

/// After a value, the receiver pauses this many times as long as it spent on it, within these limits.
const PAUSE_FACTOR: u32 = 5;
const SHORTEST_PAUSE: Duration = Duration::from_millis(100);
const LONGEST_PAUSE: Duration = Duration::from_secs(1);

pub(super) fn channel<T>() -> (Sender<T>, Receiver<T>) {
    let newest = Arc::new(Mutex::new(None));
    let (ring, bell) = mpsc::sync_channel(1);
    let (alive, sender_alive) = mpsc::channel();
    let sender = Sender { newest: Arc::clone(&newest), ring, _alive: alive };
    (sender, Receiver { newest, bell, sender_alive, handed_over: None })
}

pub(super) struct Sender<T> {
    newest: Arc<Mutex<Option<T>>>,
    ring: mpsc::SyncSender<()>,
    /// Dropping this cuts the receiver's pause short.
    _alive: mpsc::Sender<()>,
}

impl<T> Sender<T> {
    pub(super) fn send(&self, value: T) {
        *self.newest.lock().unwrap_or_else(PoisonError::into_inner) = Some(value);
        // If the bell is ringing already, once is enough.
        let _ = self.ring.try_send(());
    }
}

/// Yields the first value at once, and then the newest after each pause.
///
/// It ends as soon as the sender is gone, even if a value is waiting.
pub(super) struct Receiver<T> {
    newest: Arc<Mutex<Option<T>>>,
    bell: mpsc::Receiver<()>,
    sender_alive: mpsc::Receiver<()>,
    handed_over: Option<Instant>,
}

impl<T> Iterator for Receiver<T> {
    type Item = T;

    fn next(&mut self) -> Option<T> {
        if let Some(handed_over) = self.handed_over {
            let pause = (handed_over.elapsed() * PAUSE_FACTOR).clamp(SHORTEST_PAUSE, LONGEST_PAUSE);
            if self.sender_alive.recv_timeout(pause) == Err(RecvTimeoutError::Disconnected) {
                return None;
            }
        }
        let value =
            self.bell.iter().find_map(|()| self.newest.lock().unwrap_or_else(PoisonError::into_inner).take());
        self.handed_over = Some(Instant::now());
        value
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_burst_is_merged_and_its_newest_value_arrives_without_a_further_send() {
        let (sender, mut receiver) = channel();
        sender.send(1);
        assert_eq!(receiver.next(), Some(1));
        (2..=9).for_each(|value| sender.send(value));
        assert_eq!(receiver.next(), Some(9));
        drop(sender);
        assert_eq!(receiver.next(), None);
    }

    #[test]
    fn a_receiver_that_waits_for_its_first_value_ends_with_the_sender() {
        let (sender, receiver) = channel::<u8>();
        let waiting = std::thread::spawn(|| receiver.count());
        drop(sender);
        assert_eq!(waiting.join().unwrap(), 0);
    }
}
