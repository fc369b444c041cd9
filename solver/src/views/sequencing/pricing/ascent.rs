//! Deflected subgradient steps on the prices of one track.

use super::prices::Tariff;

/// With this limit, and those of [`Sequencing::can_be_priced`](super::Sequencing::can_be_priced), no sum overflows.
const MAX_PRICE: f64 = (1_i64 << 26) as f64;

/// The share of the last direction in the next, which damps the zigzag.
const MOMENTUM: f64 = 0.9;

pub(super) struct Ascent {
    /// The length of a bucket.
    width: i64,
    /// By bucket, for a unit of time. Only their whole parts are charged.
    prices: Vec<f64>,
    direction: Vec<f64>,
    /// By bucket, and two more: how much more time is occupied there than in the bucket before.
    arrivals: Vec<i64>,
}

impl Ascent {
    pub(super) fn new(tariff: &Tariff, width: i64) -> Self {
        let count = tariff.sums.len() - 1;
        Self { width, prices: vec![0.0; count], direction: vec![0.0; count], arrivals: vec![0; count + 2] }
    }

    pub(super) fn occupy(&mut self, tariff: &Tariff, from: i64, until: i64) {
        for (time, sign) in [(from, 1), (until, -1)] {
            let (bucket, rest) = tariff.locate(time);
            self.arrivals[bucket] += sign * (self.width - rest);
            self.arrivals[bucket + 1] += sign * rest;
        }
    }

    /// Turns towards the overfull buckets and forgets their occupants. Returns the direction's squared length.
    pub(super) fn turn(&mut self) -> f64 {
        let (mut excess, mut norm) = (-self.width, 0.0);
        for ((direction, &price), arrivals) in self.direction.iter_mut().zip(&self.prices).zip(&self.arrivals)
        {
            excess += arrivals;
            *direction = MOMENTUM * *direction + (1.0 - MOMENTUM) * excess as f64;
            if price > 0.0 || *direction > 0.0 {
                norm += *direction * *direction;
            }
        }
        self.arrivals.fill(0);
        norm
    }

    pub(super) fn advance(&mut self, length: f64, tariff: &mut Tariff) {
        for (at, (price, direction)) in self.prices.iter_mut().zip(&self.direction).enumerate() {
            *price = (*price + length * direction).clamp(0.0, MAX_PRICE);
            tariff.sums[at + 1] = tariff.sums[at] + self.width * *price as i64;
        }
    }
}
