//! The gate between the engine and the user.

use fractio_solver::{Model, Status};

use super::{InternalError, Outcome, Progress, Run, Solution, SolveError};

/// The best schedule and bound so far. Nothing gets in, or out to the listener, unchecked.
pub(crate) struct Record<Schedule, Terms, Certify, Listener> {
    /// Checks a schedule and counts its costs, without help from the model.
    certify: Certify,
    listener: Listener,
    best: Option<Solution<Schedule, Terms>>,
    bound: i64,
}

/// An outcome, unless the engine has proved that there is no schedule.
type UnlessInfeasible<Schedule, Terms, Conflict> = Option<Outcome<Solution<Schedule, Terms>, Conflict>>;

impl<Schedule, Terms, Certify, Listener> Record<Schedule, Terms, Certify, Listener>
where
    Certify: Fn(Schedule) -> Result<Solution<Schedule, Terms>, InternalError>,
    Listener: FnMut(Progress<Solution<Schedule, Terms>>),
{
    /// `bound` is one that holds without any search.
    pub(crate) fn new(bound: i64, certify: Certify, listener: Listener) -> Self {
        Self { certify, listener, best: None, bound }
    }

    /// Takes in a valid warm start.
    pub(crate) fn begin_with(&mut self, schedule: Schedule) -> Result<(), InternalError> {
        self.update(Some((self.certify)(schedule)?), self.bound)
    }

    /// Solves `model`, and takes in each better solution as the schedule that `decode` makes of it.
    pub(crate) fn follow<Conflict>(
        mut self,
        run: &Run,
        model: &Model,
        decode: impl Fn(&fractio_solver::Solution) -> Schedule,
    ) -> Result<UnlessInfeasible<Schedule, Terms, Conflict>, SolveError> {
        let mut receive = |found: Option<&fractio_solver::Solution>, bound| {
            let better = found.filter(|found| self.is_improved_by(found.objective()));
            let better = better.map(|found| self.confirm(decode(found), found.objective())).transpose()?;
            self.update(better, bound)
        };
        let outcome = run.solve(model, |found, bound| receive(Some(found), bound))?;
        match outcome.bound() {
            Some(bound) => {
                receive(outcome.solution(), bound)?;
                Ok(Some(self.into_outcome()))
            }
            None if self.best.is_none() => Ok(None),
            None => Err(InternalError::false_infeasibility().into()),
        }
    }

    fn is_improved_by(&self, objective: i64) -> bool {
        self.best.as_ref().is_none_or(|best| objective < best.objective())
    }

    fn confirm(&self, schedule: Schedule, claimed: i64) -> Result<Solution<Schedule, Terms>, InternalError> {
        let solution = (self.certify)(schedule)?;
        match solution.objective() {
            counted if counted == claimed => Ok(solution),
            counted => Err(InternalError::miscount(claimed, counted)),
        }
    }

    fn update(&mut self, better: Option<Solution<Schedule, Terms>>, bound: i64) -> Result<(), InternalError> {
        let has_improved = better.is_some() || bound > self.bound;
        self.best = better.or(self.best.take());
        self.bound = self.bound.max(bound);
        match &self.best {
            Some(best) if best.objective() < self.bound => {
                Err(InternalError::false_bound(self.bound, best.objective()))
            }
            Some(best) if has_improved => {
                (self.listener)(Progress { best, bound: self.bound });
                Ok(())
            }
            _ => Ok(()),
        }
    }

    fn into_outcome<Conflict>(self) -> Outcome<Solution<Schedule, Terms>, Conflict> {
        let status = match &self.best {
            Some(best) if best.objective() == self.bound => Status::Optimal,
            Some(_) => Status::Feasible,
            None => Status::Unknown,
        };
        Outcome { status, best: self.best, bound: Some(self.bound), conflict: None }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A schedule is a day, which costs its number and must not be negative.
    fn certify(day: i64) -> Result<Solution<i64, ()>, InternalError> {
        if day < 0 {
            Err(InternalError::invalid_schedule("the calendar"))
        } else {
            Ok(Solution::new(day, (), day))
        }
    }

    #[test]
    fn a_wrong_answer_never_reaches_the_listener() {
        let mut record = Record::new(0, certify, |progress| panic!("heard of {progress:?}"));
        let message = |error: InternalError| error.to_string();

        assert!(message(record.begin_with(-1).unwrap_err()).contains("breaks the calendar"));
        assert!(message(record.confirm(-1, -1).unwrap_err()).contains("breaks the calendar"));
        assert!(message(record.confirm(5, 4).unwrap_err()).contains("the checker counts 5"));
        let solution = record.confirm(5, 5).unwrap();
        assert!(message(record.update(Some(solution), 6).unwrap_err()).contains("bound 6 is above"));
    }
}
