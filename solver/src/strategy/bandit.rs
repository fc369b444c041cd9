//! Chooses among methods by their record.

use rand::Rng;

use crate::strategy::Random;

/// The weight of an arm's past falls by this factor each time that it is tried.
const MEMORY: f64 = 0.998;

/// The share of the work that goes to the arms evenly, so that none is forgotten.
const EXPLORATION: f64 = 0.3;

#[derive(Clone, Copy)]
struct Arm {
    gain: f64,
    work: f64,
    tries: f64,
}

/// Gives each arm work in proportion to its recent gain per unit of work.
pub(crate) struct Bandit(Vec<Arm>);

impl Bandit {
    pub(crate) fn new(arms: usize) -> Self {
        Self(vec![Arm { gain: 1.0, work: 1.0, tries: 1.0 }; arms])
    }

    pub(crate) fn choose(&self, random: &mut Random) -> usize {
        let rate = |arm: &Arm| arm.gain / arm.work + f64::MIN_POSITIVE;
        let mean_rate = self.0.iter().map(rate).sum::<f64>() / self.0.len() as f64;
        let weight =
            |arm: &Arm| (EXPLORATION + (1.0 - EXPLORATION) * rate(arm) / mean_rate) * arm.tries / arm.work;
        let mut ticket = random.random::<f64>() * self.0.iter().map(weight).sum::<f64>();
        let drawn = self.0.iter().position(|arm| {
            ticket -= weight(arm);
            ticket <= 0.0
        });
        drawn.unwrap_or(0)
    }

    pub(crate) fn record(&mut self, arm: usize, gain: f64, work: u64) {
        let arm = &mut self.0[arm];
        *arm = Arm {
            gain: MEMORY * arm.gain + gain,
            work: MEMORY * arm.work + work.max(1) as f64,
            tries: MEMORY * arm.tries + 1.0,
        };
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;

    #[test]
    fn the_arm_that_pays_gets_most_of_the_work_but_not_all() {
        let (mut bandit, mut random) = (Bandit::new(3), Random::seed_from_u64(1));
        let mut tries = [0; 3];
        for _ in 0..3000 {
            let arm = bandit.choose(&mut random);
            bandit.record(arm, f64::from(arm == 1), 10);
            tries[arm] += 1;
        }
        assert!(tries[1] > 2000 && tries[0] > 100 && tries[2] > 100, "{tries:?}");
    }
}
