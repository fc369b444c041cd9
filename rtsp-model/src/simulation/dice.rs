//! Random draws that are the same on every platform.

use std::ops::RangeInclusive;

use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// What the numbers are for. A policy's own draws say nothing of the real arrivals.
#[derive(Clone, Copy)]
pub(super) enum Purpose {
    Arrivals,
    Futures,
}

pub(super) struct Dice(Xoshiro256PlusPlus);

impl Dice {
    pub(super) fn new(seed: u64, purpose: Purpose) -> Self {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        (0..purpose as usize).for_each(|_| random.long_jump());
        Self(random)
    }

    pub(super) fn roll(&mut self, range: RangeInclusive<usize>) -> usize {
        self.0.random_range(range)
    }

    pub(super) fn shuffle<T>(&mut self, items: &mut [T]) {
        (1..items.len()).for_each(|last| items.swap(last, self.roll(0..=last)));
    }

    /// `value` rounded up or down, so that it is right on average.
    pub(super) fn round(&mut self, value: f64) -> usize {
        (value + self.0.random::<f64>()) as usize
    }

    /// Counts uniform numbers until their product falls below e^-mean, in parts so that it cannot underflow.
    pub(super) fn poisson(&mut self, mean: f64) -> usize {
        let parts = (mean / 100.0).ceil();
        let threshold = (-mean / parts).exp();
        let mut count = 0;
        for _ in 0..parts as usize {
            let mut product: f64 = self.0.random();
            while product > threshold {
                product *= self.0.random::<f64>();
                count += 1;
            }
        }
        count
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn poisson_draws_have_their_mean_as_their_variance() {
        let mut dice = Dice::new(0, Purpose::Arrivals);
        for mean in [0.3, 5.0, 250.0] {
            let draws: Vec<f64> = (0..2000).map(|_| dice.poisson(mean) as f64).collect();
            let average = draws.iter().sum::<f64>() / 2000.0;
            let variance = draws.iter().map(|draw| (draw - average).powi(2)).sum::<f64>() / 2000.0;
            assert!((average / mean - 1.0).abs() < 0.1 && (variance / mean - 1.0).abs() < 0.15, "{mean}");
        }
        assert_eq!(dice.poisson(0.0), 0);
    }
}
