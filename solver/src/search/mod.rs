//! From a model to its best solution and a proof.
//!
//! The model is propagated and split into independent [`parts`]. The [`portfolio`] runs strategies on
//! those that are still open, and the [`ledger`] puts their results together.

mod branching;
mod choices;
mod complete;
mod enumerate;
mod greedy;
mod inbox;
mod ledger;
mod lns;
mod parts;
mod portfolio;
mod proof;
mod ranking;
mod record;
mod rivals;
mod roles;
#[cfg(feature = "bench")]
pub mod steps;
mod submodel;
#[cfg(test)]
mod tests;

use std::sync::mpsc;
use std::thread;

pub use self::enumerate::Solutions;
pub(crate) use self::inbox::Inbox;
use self::ledger::Ledger;
use self::portfolio::{News, Portfolio};
pub(crate) use self::record::Record;
use crate::base::budget::{Budget, CancelOnDrop, Cancellation, Meter, Stop};
use crate::base::threads::catch_panic;
use crate::error::Error;
use crate::kernel::Halt;
use crate::model::{Model, Solution};
use crate::strategy::NO_SOLUTION;

#[derive(Clone)]
pub(crate) struct Settings {
    pub(crate) threads: usize,
    pub(crate) seed: u64,
    pub(crate) meter: Meter,
    pub(crate) inbox: Inbox,
}

/// Improves `record` until that is proved or a limit is reached. `on_solution` hears of its new solutions.
pub(crate) fn run(
    model: &Model,
    settings: &Settings,
    stop: &Stop,
    record: &mut Record<'_>,
    on_solution: &mut dyn FnMut(&Solution),
) -> Result<(), Error> {
    let mut budget = Budget::new(settings.meter.left(), stop.clone());
    let split = parts::split(model, &[], NO_SOLUTION, &mut budget);
    settings.meter.add(budget.spent());
    match split {
        Ok(split) => run_portfolio(model, Ledger::new(split), settings, stop, record, on_solution)?,
        Err(Halt::Conflict) => record.raise_bound(NO_SOLUTION),
        Err(Halt::Paused) => {}
    }
    record.check()
}

fn run_portfolio(
    model: &Model,
    mut ledger: Ledger,
    settings: &Settings,
    stop: &Stop,
    record: &mut Record<'_>,
    on_solution: &mut dyn FnMut(&Solution),
) -> Result<(), Error> {
    record.best().into_iter().for_each(|best| ledger.record_whole(&best.values));
    ledger.raise_bound(record.bound());
    let over = Cancellation::new();
    let portfolio = Portfolio::new(ledger, settings, stop.or_when(&over));
    thread::scope(|scope| {
        // The workers must stop before the scope waits for them, however this ends.
        let _over = CancelOnDrop(over.clone());
        let (sender, news) = mpsc::channel();
        for started in 0..settings.threads {
            let (portfolio, sender, over) = (&portfolio, sender.clone(), &over);
            match thread::Builder::new().spawn_scoped(scope, move || work(portfolio, &sender, over)) {
                Ok(_) => {}
                Err(cause) if started == 0 => return Err(Error::no_thread(cause)),
                Err(_) => break,
            }
        }
        drop(sender);

        for first in &news {
            // Each solution takes a pass over the whole model, so against the clock only the latest is checked.
            let backlog =
                news.try_iter().take(if stop.deadline.is_some() || stop.is_due() { usize::MAX } else { 0 });
            let (values, bound) = match backlog.fold(first, News::then) {
                News::Improvement { values, bound } => (values, bound),
                News::Fault(fault) => return Err(fault),
            };
            let misfit = || Error::Internal("the solutions of the parts do not fit together".to_owned());
            let solution = values.map(|values| model.solution(values).ok_or_else(misfit)).transpose()?;
            let better =
                solution.filter(|new| record.best().is_none_or(|best| new.objective < best.objective));
            better.iter().for_each(&mut *on_solution);
            record.update(better, bound);
            record.check()?;
        }
        Ok(())
    })
}

fn work(portfolio: &Portfolio<'_>, news: &mpsc::Sender<News>, over: &Cancellation) {
    let result = catch_panic(|| portfolio.serve(news, over));
    if let Err(fault) = result.map_err(Error::panic).and_then(|served| served.map_err(Error::Internal)) {
        _ = news.send(News::Fault(fault));
    }
}
