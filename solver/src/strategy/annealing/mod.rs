//! How much worse a step of a local search may make its solution.
//!
//! A search with large steps is told its temperature by an [`Annealing`], and runs its own loop. One with millions of
//! small steps leaves the loop to an [`Annealer`].

mod annealer;
mod cycle;

use rand::Rng;

pub(crate) use self::annealer::{Annealer, Landscape, Terrain};
use crate::strategy::Random;

/// At this temperature, a step that is worse by one is accepted about once in a thousand times.
const COLDEST: f64 = 0.15;

/// Each cycle lasts this much longer than the one before.
const GROWTH: f64 = 1.5;

/// A cycle that must cool by more than this many factors of e lingers in its hot part.
///
/// Costs that large come in large steps, so the search freezes long before it is cold.
const EVEN_COOLING: f64 = 6.0;

/// What each further factor adds to the exponent of the cycle's progress.
const LINGERING: f64 = 0.7;

/// A temperature that falls, and rises again for a longer cycle. The first cycle is cold throughout.
pub(crate) struct Annealing {
    /// The work done in this cycle.
    elapsed: f64,
    length: f64,
    hottest: f64,
}

impl Annealing {
    pub(crate) fn new(first_cycle: u64) -> Self {
        Self { elapsed: 0.0, length: first_cycle as f64, hottest: COLDEST }
    }

    pub(crate) fn spend(&mut self, work: u64) {
        self.elapsed += work as f64;
    }

    pub(crate) fn is_cycle_over(&self) -> bool {
        self.elapsed >= self.length
    }

    /// Starts the next cycle from about this temperature.
    pub(crate) fn reheat(&mut self, temperature: f64, random: &mut Random) {
        let hottest = (temperature * random.random_range(0.3..1.5)).max(3.0 * COLDEST);
        *self = Self { elapsed: 0.0, length: GROWTH * self.length, hottest };
    }

    pub(crate) fn tolerance(&self, random: &mut Random) -> i64 {
        tolerance(self.temperature(), random)
    }

    fn temperature(&self) -> f64 {
        let lingering = (LINGERING * ((self.hottest / COLDEST).ln() - EVEN_COOLING)).max(1.0);
        let progress = (self.elapsed / self.length).powf(lingering);
        self.hottest * (COLDEST / self.hottest).powf(progress)
    }
}

/// By how much one step may be worse.
#[inline]
fn tolerance(temperature: f64, random: &mut Random) -> i64 {
    (-temperature * (1.0 - random.random::<f64>()).ln()) as i64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_very_hot_cycle_is_still_hot_halfway_and_ends_as_cold_as_any() {
        let at = |hottest, elapsed| Annealing { elapsed, length: 1.0, hottest }.temperature();
        assert!((at(15.0, 0.5) - 1.5).abs() < 1e-9);
        assert!(at(15_000.0, 0.5) > 5_000.0);
        assert!((at(15_000.0, 1.0) - COLDEST).abs() < 1e-9);
    }
}
