//! Notes on inferences that do not fit in 64 bits.

use crate::base::variable::Literal;
use crate::kernel::{Bounds, Conflict, Context};

/// A record for each inference of one propagator. It never outgrows the trail.
pub(super) struct Ledger<T> {
    /// By note, with trail positions that ascend.
    records: Vec<(usize, T)>,
}

impl<T: Copy> Ledger<T> {
    pub(super) fn new() -> Self {
        Self { records: Vec::new() }
    }

    /// Infers `literal` with a note that leads back to `record`, and tells whether that changed anything.
    #[inline]
    pub(super) fn infer(
        &mut self,
        context: &mut Context<'_>,
        literal: Literal,
        record: T,
    ) -> Result<bool, Conflict> {
        if context.is_true(literal) {
            return Ok(false);
        }
        // Records from this position on were backtracked over, so no one needs to report backtracking.
        let position = context.trail().len();
        while self.records.pop_if(|(at, _)| *at >= position).is_some() {}
        self.records.push((position, record));
        context.infer(literal, self.records.len() as u64 - 1)
    }

    pub(super) fn record(&self, note: u64) -> T {
        self.records[note as usize].1
    }
}
