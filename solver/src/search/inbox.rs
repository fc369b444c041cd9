//! Solutions and bounds from outside, while a search runs.

use std::sync::{Arc, Mutex};

use super::ledger::Ledger;
use crate::base::threads::lock;
use crate::model::Solution;

/// Clones share their contents.
#[derive(Clone, Default)]
pub(crate) struct Inbox(Arc<Mutex<Mail>>);

#[derive(Default)]
struct Mail {
    solutions: Vec<Solution>,
    bound: Option<i64>,
}

impl Inbox {
    /// Both are of the whole model.
    pub(crate) fn post(&self, solution: Option<&Solution>, bound: i64) {
        let mut mail = lock(&self.0);
        mail.solutions.extend(solution.cloned());
        mail.bound = mail.bound.max(Some(bound));
    }

    pub(super) fn deliver(&self, ledger: &mut Ledger) {
        let Mail { solutions, bound } = std::mem::take(&mut *lock(&self.0));
        solutions.iter().for_each(|solution| ledger.record_whole(&solution.values));
        ledger.raise_bound(bound.unwrap_or(i64::MIN));
    }
}
