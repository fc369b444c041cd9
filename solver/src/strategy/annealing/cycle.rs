//! One fall of the temperature, measured in work or, when time is short, by the clock.

use std::time::Duration;

use rand::Rng;

use crate::strategy::Random;

/// Each cycle lasts this much longer than the one before.
const GROWTH: f64 = 1.5;

/// A cycle takes all the time that is left, unless that is this many times as long as the cycle before.
const LAST_CYCLE: u32 = 6;

/// The share of that time after which it is cold, which leaves the rest to hand over its result.
const LAST_SHARE: f64 = 0.97;

pub(super) struct Cycle {
    /// In units of work.
    elapsed: f64,
    length: f64,
    pub(super) hottest: f64,
    /// The time that was left when it began, if there is a limit.
    began: Option<Duration>,
    /// Whether it goes by the clock, so that the search does not end while it is hot.
    is_last: bool,
}

impl Cycle {
    pub(super) fn first(length: u64, hottest: f64) -> Self {
        Self { elapsed: 0.0, length: length as f64, hottest, began: None, is_last: false }
    }

    pub(super) fn next(&self, hottest: f64, time_left: Option<Duration>) -> Self {
        let is_short = |(began, left): (Duration, Duration)| left / LAST_CYCLE < began.saturating_sub(left);
        let is_last = self.began.zip(time_left).is_some_and(is_short);
        Self { elapsed: 0.0, length: GROWTH * self.length, hottest, began: time_left, is_last }
    }

    pub(super) fn spend(&mut self, work: u64) {
        self.elapsed += if self.is_last { 0.0 } else { work as f64 };
    }

    pub(super) fn watch_clock(&mut self, time_left: Option<Duration>) {
        if let Some((began, left)) = self.began.zip(time_left).filter(|_| self.is_last) {
            self.elapsed = self.length * (1.0 - left.div_duration_f64(began).min(1.0)) / LAST_SHARE;
        }
    }

    /// It is cold from one on.
    pub(super) fn progress(&self) -> f64 {
        self.elapsed / self.length
    }
}

/// By how much one step may be worse.
#[inline]
pub(super) fn tolerance(temperature: f64, random: &mut Random) -> i64 {
    (-temperature * (1.0 - random.random::<f64>()).ln()) as i64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_last_cycle_cools_by_the_clock() {
        let left = |seconds| Some(Duration::from_secs(seconds));
        let mut cycle = Cycle::first(1, 0.0).next(50.0, left(120)).next(50.0, left(100));
        cycle.spend(1000);
        cycle.watch_clock(left(50));
        assert!((0.5..0.55).contains(&cycle.progress()));
        cycle.watch_clock(left(2));
        assert!(cycle.progress() >= 1.0);
    }
}
