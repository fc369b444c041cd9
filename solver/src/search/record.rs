//! The best that is known about a whole model.

use crate::error::Error;
use crate::model::Solution;
use crate::strategy::NO_SOLUTION;

/// Hears of each improvement: the solution if that is new, and the bound.
type Report<'a> = Box<dyn FnMut(Option<&Solution>, i64) + 'a>;

/// A solution and a bound that only improve, and tell a listener when they do.
pub(crate) struct Record<'a> {
    best: Option<Solution>,
    /// [`NO_SOLUTION`] once the model is proved infeasible.
    bound: i64,
    report: Report<'a>,
}

impl<'a> Record<'a> {
    pub(crate) fn new(
        best: Option<Solution>,
        bound: i64,
        report: impl FnMut(Option<&Solution>, i64) + 'a,
    ) -> Self {
        Self { best, bound, report: Box::new(report) }
    }

    pub(crate) fn best(&self) -> Option<&Solution> {
        self.best.as_ref()
    }

    pub(crate) fn bound(&self) -> i64 {
        self.bound
    }

    pub(crate) fn is_proved(&self) -> bool {
        self.bound >= self.objective()
    }

    pub(crate) fn offer(&mut self, solution: Option<Solution>) {
        self.update(solution, i64::MIN);
    }

    pub(crate) fn raise_bound(&mut self, bound: i64) {
        self.update(None, bound);
    }

    /// What contradicts the rest is not reported, and fails the [`check`](Self::check).
    pub(crate) fn update(&mut self, solution: Option<Solution>, bound: i64) {
        let better = solution.filter(|new| new.objective < self.objective());
        let (is_new, is_higher) = (better.is_some(), bound > self.bound);
        (self.best, self.bound) = (better.or(self.best.take()), bound.max(self.bound));
        if (is_new || is_higher) && self.check().is_ok() {
            (self.report)(self.best.as_ref().filter(|_| is_new), self.bound);
        }
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        match self.objective() {
            cost if cost < self.bound => {
                Err(Error::Internal(format!("a bound contradicts a solution of cost {cost}")))
            }
            _ => Ok(()),
        }
    }

    /// The best solution and the bound.
    pub(crate) fn conclude(self) -> Result<(Option<Solution>, i64), Error> {
        self.check()?;
        Ok((self.best, self.bound))
    }

    fn objective(&self) -> i64 {
        self.best.as_ref().map_or(NO_SOLUTION, Solution::objective)
    }
}
