//! One fall of the temperature, measured in work or, when time is short, by the clock.

use std::time::Duration;

/// Each cycle lasts this much longer than the one before.
const GROWTH: f64 = 1.5;

/// A cycle takes all the time that is left, unless that is this many times as long as the cycle before.
const LAST_CYCLE: u32 = 6;

/// The share of that time after which it is cold, which leaves the rest to hand over its result.
const LAST_SHARE: f64 = 0.97;

/// The temperature falls with this power of what is left of a cycle.
const COOLING: f64 = 1.5;

pub(super) struct Cycle {
    /// It is cold from one on.
    progress: f64,
    /// In units of work.
    length: f64,
    hottest: f64,
    /// The time that was left when it began, if there is a limit.
    began: Option<Duration>,
    /// Whether it goes by the clock, so that the search does not end while it is hot.
    is_last: bool,
}

impl Cycle {
    /// It is cold throughout.
    pub(super) fn first(length: u64) -> Self {
        Self { progress: 0.0, length: length as f64, hottest: 0.0, began: None, is_last: false }
    }

    pub(super) fn next(&self, hottest: f64, time_left: Option<Duration>) -> Self {
        let is_short = |(began, left): (Duration, Duration)| left / LAST_CYCLE < began.saturating_sub(left);
        let is_last = self.began.zip(time_left).is_some_and(is_short);
        Self { progress: 0.0, length: GROWTH * self.length, hottest, began: time_left, is_last }
    }

    pub(super) fn spend(&mut self, work: u64) {
        self.progress += if self.is_last { 0.0 } else { work as f64 / self.length };
    }

    pub(super) fn watch_clock(&mut self, time_left: Option<Duration>) {
        if let Some((began, left)) = self.began.zip(time_left).filter(|_| self.is_last) {
            self.progress = (1.0 - left.div_duration_f64(began).min(1.0)) / LAST_SHARE;
        }
    }

    pub(super) fn progress(&self) -> f64 {
        self.progress
    }

    pub(super) fn temperature(&self) -> f64 {
        self.hottest * (1.0 - self.progress).max(0.0).powf(COOLING)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_last_cycle_cools_by_the_clock() {
        let left = |seconds| Some(Duration::from_secs(seconds));
        let mut cycle = Cycle::first(1).next(50.0, left(120)).next(50.0, left(100));
        cycle.spend(1000);
        cycle.watch_clock(left(50));
        assert!(cycle.progress() < 1.0 && (10.0..25.0).contains(&cycle.temperature()));
        cycle.watch_clock(left(2));
        assert!(cycle.progress() >= 1.0);
    }
}
