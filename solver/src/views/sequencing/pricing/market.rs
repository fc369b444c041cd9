//! What slot pricing tells the other strategies.

use std::sync::atomic::{AtomicI64, Ordering};
use std::sync::{Arc, Mutex};

use super::Prices;
use crate::base::threads::lock;
use crate::strategy::NO_SOLUTION;

pub(crate) struct Market {
    prices: Mutex<Option<Arc<Prices>>>,
    /// There is more to do for an objective below this.
    idle_from: AtomicI64,
}

impl Market {
    pub(crate) fn new() -> Self {
        Self { prices: Mutex::default(), idle_from: NO_SOLUTION.into() }
    }

    pub(crate) fn has_work_at(&self, objective: i64) -> bool {
        objective < self.idle_from.load(Ordering::Relaxed)
    }

    pub(super) fn rest_until_below(&self, objective: i64) {
        self.idle_from.store(objective, Ordering::Relaxed);
    }

    pub(crate) fn is_open(&self) -> bool {
        self.prices().is_some()
    }

    pub(in crate::views::sequencing) fn prices(&self) -> Option<Arc<Prices>> {
        lock(&self.prices).clone()
    }

    pub(super) fn publish(&self, prices: &Prices) {
        *lock(&self.prices) = Some(Arc::new(prices.clone()));
    }
}
