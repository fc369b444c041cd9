//! What the steps of a method have established between them.

use crate::model::{Model, Solution};
use crate::search::Report;
use crate::solver::Error;

/// What a search for the least cost has established.
pub(super) struct Attempt {
    pub(super) solution: Option<Solution>,
    /// `None` if there is no solution.
    pub(super) bound: Option<i64>,
    pub(super) work: u64,
}

impl Attempt {
    pub(super) fn from_parts((solution, bound, work): (Option<Solution>, Option<i64>, u64)) -> Self {
        Self { solution, bound, work }
    }

    pub(super) fn is_proved(&self) -> bool {
        self.solution.as_ref().map(Solution::objective) == self.bound
    }
}

/// An outcome that only improves, and tells a listener when it does.
pub(super) struct Standing<'a> {
    outcome: Attempt,
    report: &'a mut Report<'a>,
}

impl<'a> Standing<'a> {
    pub(super) fn new(model: &Model, report: &'a mut Report<'a>) -> Self {
        let bound = Some(model.range_of(&model.objective).0);
        Self { outcome: Attempt { solution: None, bound, work: 0 }, report }
    }

    pub(super) fn outcome(&self) -> &Attempt {
        &self.outcome
    }

    pub(super) fn best(&self) -> Option<&Solution> {
        self.outcome.solution.as_ref()
    }

    pub(super) fn is_proved(&self) -> bool {
        self.outcome.is_proved()
    }

    pub(super) fn offer(&mut self, solution: Option<Solution>) {
        self.update(solution, i64::MIN);
    }

    pub(super) fn raise_bound(&mut self, bound: i64) {
        self.update(None, bound);
    }

    /// Records a proof that there is no solution.
    pub(super) fn refute(&mut self) {
        self.outcome.bound = None;
    }

    pub(super) fn spend(&mut self, work: u64) {
        self.outcome.work += work;
    }

    /// Takes in the whole result of a step.
    pub(super) fn absorb(&mut self, step: Attempt) {
        self.spend(step.work);
        match step.bound {
            Some(bound) => self.update(step.solution, bound),
            None => self.refute(),
        }
    }

    pub(super) fn update(&mut self, solution: Option<Solution>, bound: i64) {
        let better = solution.filter(|new| self.best().is_none_or(|best| new.objective < best.objective));
        let (is_new, is_higher) = (better.is_some(), self.outcome.bound.is_some_and(|known| bound > known));
        self.outcome.solution = better.or(self.outcome.solution.take());
        self.outcome.bound = self.outcome.bound.map(|known| known.max(bound));
        if let Some(bound) = self.outcome.bound.filter(|_| (is_new || is_higher) && self.is_consistent()) {
            (self.report)(self.outcome.solution.as_ref(), is_new, bound);
        }
    }

    pub(super) fn conclude(self) -> Result<Attempt, Error> {
        if !self.is_consistent() {
            return Err(Error::Internal("a proof contradicts a solution that another step found".to_owned()));
        }
        Ok(self.outcome)
    }

    fn is_consistent(&self) -> bool {
        self.best().is_none_or(|best| self.outcome.bound.is_some_and(|bound| bound <= best.objective))
    }
}
