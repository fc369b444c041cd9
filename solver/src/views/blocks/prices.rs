//! Prices for the room in bins.

use std::sync::{Arc, Mutex};

use super::Blocks;
use crate::base::threads::lock;

/// What a demand of each size pays in each bin. Never negative.
#[derive(Clone)]
pub(crate) struct Prices {
    bins: usize,
    by_class: Vec<f64>,
}

impl Prices {
    pub(crate) fn zero(blocks: &Blocks) -> Self {
        let bins = blocks.capacity.len();
        Self { bins, by_class: vec![0.0; bins * blocks.sizes.len()] }
    }

    pub(crate) fn get(&self, class: usize, bin: usize) -> f64 {
        self.of_class(class)[bin]
    }

    /// By bin.
    #[inline(always)]
    pub(super) fn of_class(&self, class: usize) -> &[f64] {
        &self.by_class[class * self.bins..]
    }

    /// By class.
    pub(crate) fn of_bin(&mut self, bin: usize) -> impl Iterator<Item = &mut f64> {
        self.by_class.iter_mut().skip(bin).step_by(self.bins)
    }
}

/// The latest prices, for other threads to read. Clones share them.
#[derive(Clone, Default)]
pub(crate) struct PriceBoard(Arc<Mutex<Option<Arc<Prices>>>>);

impl PriceBoard {
    pub(crate) fn post(&self, prices: Prices) {
        *lock(&self.0) = Some(Arc::new(prices));
    }

    pub(super) fn latest(&self) -> Option<Arc<Prices>> {
        lock(&self.0).clone()
    }
}
