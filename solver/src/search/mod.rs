//! From a model to its best solution and a proof.
//!
//! The model is propagated and split into independent [`parts`]. The [`portfolio`] runs strategies on
//! those that are still open, and the [`ledger`] puts their results together.

mod branching;
mod choices;
mod complete;
mod enumerate;
mod greedy;
mod ledger;
mod lns;
mod parts;
mod portfolio;
mod proof;
mod ranking;
mod rivals;
mod roles;
#[cfg(feature = "bench")]
pub mod steps;
mod submodel;
#[cfg(test)]
mod tests;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, mpsc};

pub use self::enumerate::Solutions;
use self::ledger::Ledger;
use self::portfolio::{News, Portfolio};
pub(crate) use self::submodel::is_entailed;
use crate::budget::{Budget, CancelOnDrop, Cancellation, Stop};
use crate::kernel::Halt;
use crate::model::{Model, Solution};
use crate::solver::Error;
use crate::strategy::NO_SOLUTION;

pub(crate) struct Settings {
    pub(crate) threads: usize,
    pub(crate) seed: u64,
    pub(crate) work_limit: u64,
    pub(crate) inbox: Inbox,
}

/// Takes solutions and bounds from outside, while a search runs.
#[derive(Clone, Default)]
pub(crate) struct Inbox(Arc<Mutex<Mail>>);

#[derive(Default)]
struct Mail {
    solutions: Vec<Vec<i64>>,
    bound: Option<i64>,
}

impl Inbox {
    fn mail(&self) -> MutexGuard<'_, Mail> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Offers the values of a solution of the whole model.
    pub(crate) fn offer(&self, values: Vec<i64>) {
        self.mail().solutions.push(values);
    }

    pub(crate) fn raise_bound(&self, bound: i64) {
        let mut mail = self.mail();
        mail.bound = mail.bound.max(Some(bound));
    }

    fn deliver(&self, ledger: &mut Ledger) {
        let Mail { solutions, bound } = std::mem::take(&mut *self.mail());
        solutions.iter().for_each(|values| ledger.record_whole(values));
        ledger.raise_bound(bound.unwrap_or(i64::MIN));
    }
}

/// Hears of each improvement: the best solution, whether that is new, and the bound.
pub(crate) type Report<'a> = dyn FnMut(Option<&Solution>, bool, i64) + 'a;

/// Returns the best solution, the bound unless the model is infeasible, and the work done.
pub(crate) fn run(
    model: &Model,
    settings: &Settings,
    mut stop: Stop,
    report: &mut Report<'_>,
) -> Result<(Option<Solution>, Option<i64>, u64), Error> {
    let mut record = Record { best: model.hinted_solution(), bound: model.range_of(&model.objective).0 };
    if record.best.is_some() {
        report(record.best.as_ref(), true, record.bound);
    }
    let mut budget = Budget::new(settings.work_limit, stop.clone());
    let mut ledger = match parts::split(model, &[], NO_SOLUTION, &mut budget) {
        Ok(split) => Ledger::new(split),
        Err(Halt::Paused) => return record.conclude(budget.spent()),
        Err(Halt::Conflict) => return Record { bound: NO_SOLUTION, ..record }.conclude(budget.spent()),
    };
    record.best.iter().for_each(|hinted| ledger.record_whole(&hinted.values));

    let over = CancelOnDrop(Cancellation::new());
    stop.flags.push(over.0.clone());
    let portfolio = Portfolio::new(ledger, budget.spent(), settings, stop);
    std::thread::scope(|scope| {
        let (sender, news) = mpsc::channel();
        for _ in 0..settings.threads {
            let (portfolio, sender, over) = (&portfolio, sender.clone(), over.0.clone());
            scope.spawn(move || work(portfolio, &sender, &over));
        }
        drop(sender);
        // Owned here, so that the workers stop before the scope waits for them, however this ends.
        let _over = over;
        news.into_iter().try_for_each(|news| record.hear(news, model, report))
    })?;
    record.conclude(portfolio.work())
}

fn work(portfolio: &Portfolio<'_>, news: &mpsc::Sender<News>, over: &Cancellation) {
    let result = catch_unwind(AssertUnwindSafe(|| portfolio.serve(news, over)));
    if let Err(fault) = result.unwrap_or_else(|_| Err("a search thread panicked".to_owned())) {
        _ = news.send(News::Fault(fault));
    }
}

/// The best solution and bound of the whole model.
struct Record {
    best: Option<Solution>,
    bound: i64,
}

impl Record {
    fn hear(&mut self, news: News, model: &Model, report: &mut Report<'_>) -> Result<(), Error> {
        let (values, bound) = match news {
            News::Improvement { values, bound } => (values, bound),
            News::Fault(fault) => return Err(Error::Internal(fault)),
        };
        let misfit = || Error::Internal("the solutions of the parts do not fit together".to_owned());
        let solution = values.map(|values| model.solution(values).ok_or_else(misfit)).transpose()?;
        let better = solution.filter(|solution| solution.objective < self.objective());
        let (is_new, is_higher) = (better.is_some(), bound > self.bound);
        (self.best, self.bound) = (better.or(self.best.take()), bound.max(self.bound));
        self.check()?;
        if (is_new || is_higher) && self.bound < NO_SOLUTION {
            report(self.best.as_ref(), is_new, self.bound);
        }
        Ok(())
    }

    fn objective(&self) -> i64 {
        self.best.as_ref().map_or(NO_SOLUTION, Solution::objective)
    }

    fn check(&self) -> Result<(), Error> {
        if self.bound > self.objective() {
            return Err(Error::Internal(format!(
                "a bound contradicts a solution of cost {}",
                self.objective()
            )));
        }
        Ok(())
    }

    fn conclude(self, work: u64) -> Result<(Option<Solution>, Option<i64>, u64), Error> {
        self.check()?;
        Ok((self.best, Some(self.bound).filter(|&bound| bound < NO_SOLUTION), work))
    }
}
