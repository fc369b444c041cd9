//! Keeping the time limit, whatever a method is busy with.
//!
//! Searches look at the clock every few microseconds. But loading a large model, stating a program or freeing memory
//! can take far longer than a limit allows. So a method runs as an [`Errand`], and the calling thread only listens.

use std::time::Duration;

use super::method::{Job, Method};
use crate::base::budget::Stop;
use crate::base::threads::{Errand, Outbox};
use crate::error::Error;
use crate::model::Solution;
use crate::search::Record;

/// How long a method that must stop is given to hand in what it has. It covers the grace of an IP solver.
const GRACE: Duration = Duration::from_millis(80);

/// The solution if that is new, and the bound.
type Message = Result<(Option<Solution>, i64), Error>;

impl Job {
    /// Improves `record` until that is proved, or until a limit is reached.
    pub(super) fn watch(&self, method: Method, record: &mut Record<'_>) -> Result<(), Error> {
        if record.is_proved() || self.stop.is_due() {
            return Ok(());
        }
        let (job, best, bound) = (self.clone(), record.best().cloned(), record.bound());
        let work = move |stop: Stop, outbox: Outbox<Message>| {
            let mut own =
                Record::new(best, bound, |solution, bound| outbox.send(Ok((solution.cloned(), bound))));
            if let Err(error) = (Job { stop, ..job }).run(method, &mut own).and_then(|()| own.check()) {
                outbox.send(Err(error));
            }
        };
        let mut errand =
            Errand::start("fractio-search", &self.stop, GRACE, work).map_err(Error::no_thread)?;

        while let Some(first) = errand.next() {
            // Once time is up, a listener that has fallen behind hears only of the last improvement.
            let backlog = errand.backlog().take(if self.stop.is_due() { usize::MAX } else { 0 });
            let (mut solution, mut bound) = (None, i64::MIN);
            let result = [first].into_iter().chain(backlog).try_for_each(|message| -> Result<(), Error> {
                let (better, higher) = message.map_err(Error::panic)??;
                (solution, bound) = (better.or(solution.take()), higher);
                Ok(())
            });
            record.update(solution, bound);
            result?;
            if record.is_proved() {
                errand.dismiss();
            }
        }
        Ok(())
    }
}
