//! How much worse a step of a local search may make its solution.
//!
//! A search with large steps is told its temperature by an [`Annealing`], and runs its own loop. One with millions of
//! small steps leaves the loop to an [`Annealer`]. Both go through [`Cycle`]s, and each cools along its own curve.

mod annealer;
mod cycle;

use rand::Rng;

pub(crate) use self::annealer::{Annealer, Landscape, Terrain};
use self::cycle::{Cycle, tolerance};
use crate::strategy::Random;

/// At this temperature, a step that is worse by one is accepted about once in a thousand times.
const COLDEST: f64 = 0.15;

/// A cycle that must cool by more than this many factors of e lingers in its hot part.
///
/// Costs that large come in large steps, so the search freezes long before it is cold.
const EVEN_COOLING: f64 = 6.0;

/// What each further factor adds to the exponent of the cycle's progress.
const LINGERING: f64 = 0.7;

/// A temperature that falls, and rises again for a longer cycle. The first cycle is cold throughout.
pub(crate) struct Annealing(Cycle);

impl Annealing {
    pub(crate) fn new(first_cycle: u64) -> Self {
        Self(Cycle::first(first_cycle, COLDEST))
    }

    pub(crate) fn spend(&mut self, work: u64) {
        self.0.spend(work);
    }

    pub(crate) fn is_cycle_over(&self) -> bool {
        self.0.progress() >= 1.0
    }

    /// Starts the next cycle from about this temperature.
    pub(crate) fn reheat(&mut self, temperature: f64, random: &mut Random) {
        self.0 = self.0.next((temperature * random.random_range(0.3..1.5)).max(3.0 * COLDEST), None);
    }

    pub(crate) fn tolerance(&self, random: &mut Random) -> i64 {
        tolerance(temperature(self.0.hottest, self.0.progress()), random)
    }
}

fn temperature(hottest: f64, progress: f64) -> f64 {
    let lingering = (LINGERING * ((hottest / COLDEST).ln() - EVEN_COOLING)).max(1.0);
    hottest * (COLDEST / hottest).powf(progress.powf(lingering))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_very_hot_cycle_is_still_hot_halfway_and_ends_as_cold_as_any() {
        assert!((temperature(15.0, 0.5) - 1.5).abs() < 1e-9);
        assert!(temperature(15_000.0, 0.5) > 5_000.0);
        assert!((temperature(15_000.0, 1.0) - COLDEST).abs() < 1e-9);
    }
}
