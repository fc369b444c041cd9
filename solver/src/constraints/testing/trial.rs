//! An engine to step through by hand.

use std::ops::RangeInclusive;

use crate::base::budget::Budget;
use crate::base::variable::{IntVar, Literal};
use crate::constraints::load;
use crate::kernel::{Bounds, Engine, Halt};
use crate::model::Model;

/// Far more than any hand-drawn case needs, and far less than climbing a long horizon takes.
const WORK_LIMIT: u64 = 10_000_000;

/// A model that is always propagated to its fixpoint, or to a conflict.
pub(crate) struct Trial {
    engine: Engine,
    budget: Budget,
    is_consistent: bool,
}

impl Trial {
    pub(crate) fn new(model: &Model) -> Self {
        model.validate().unwrap();
        let budget = Budget::new(WORK_LIMIT, Default::default());
        let mut trial = Self { engine: load(model).0, budget, is_consistent: true };
        trial.propagate();
        trial
    }

    fn propagate(&mut self) {
        let result = self.engine.propagate(&mut self.budget);
        assert_ne!(result, Err(Halt::Paused), "propagation creeps");
        self.is_consistent = result.is_ok();
    }

    /// Decides an undecided literal.
    pub(crate) fn assume(&mut self, literal: impl Into<Literal>) -> &mut Self {
        assert!(self.is_consistent, "there is a conflict already");
        self.engine.decide(literal.into());
        self.propagate();
        self
    }

    pub(crate) fn is_consistent(&self) -> bool {
        self.is_consistent
    }

    pub(crate) fn range(&self, x: impl Into<IntVar>) -> RangeInclusive<i64> {
        assert!(self.is_consistent, "there is a conflict");
        let (x, domains) = (x.into(), self.engine.domains());
        domains.min(x)..=domains.max(x)
    }

    pub(crate) fn holds(&self, literal: impl Into<Literal>) -> bool {
        self.is_consistent && self.engine.domains().is_true(literal)
    }

    /// The work that propagation has been charged.
    pub(crate) fn work(&self) -> u64 {
        self.budget.spent()
    }

    /// Asserts the premises of an inferred literal, in any order and leaving out facts.
    #[track_caller]
    pub(crate) fn assert_premises(&mut self, literal: impl Into<Literal>, expected: &[Literal]) {
        let premises = self.engine.premises_of(literal.into()).expect("the literal was inferred");
        assert_eq!(self.essence(&premises), self.essence(expected));
    }

    /// Asserts the premises of the conflict, in any order and leaving out facts.
    #[track_caller]
    pub(crate) fn assert_conflict(&mut self, expected: &[Literal]) {
        assert!(!self.is_consistent, "there is no conflict");
        let premises = self.engine.premises_of_conflict();
        assert_eq!(self.essence(&premises), self.essence(expected));
    }

    fn essence(&self, literals: &[Literal]) -> Vec<Literal> {
        let root = self.engine.domains().before(usize::MAX).root();
        let mut essence: Vec<_> = literals.iter().copied().filter(|&l| !root.is_true(l)).collect();
        essence.sort_by_key(|literal| (literal.signed, literal.bound));
        essence.dedup_by_key(|literal| literal.signed);
        essence
    }
}
