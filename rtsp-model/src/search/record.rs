//! The gate between the engine and the user.

use fractio_solver::Model;

use super::{InternalError, Outcome, Progress, Run, Solution, Solvable, SolveError, WarmStart};

/// Checks a schedule and counts its costs, without help from the model.
type Certify<'a, Schedule, Terms> = &'a dyn Fn(Schedule) -> Result<Solution<Schedule, Terms>, InternalError>;

type Listener<'a, Schedule, Terms> = &'a mut dyn FnMut(Progress<Solution<Schedule, Terms>>);

/// The best schedule and bound so far. Nothing gets in, or out to the listener, unchecked.
pub(crate) struct Record<'a, Schedule, Terms> {
    certify: Certify<'a, Schedule, Terms>,
    listener: Listener<'a, Schedule, Terms>,
    best: Option<Solution<Schedule, Terms>>,
    bound: i64,
    /// 1 when minimising and -1 when maximising, so that less is better once multiplied by it.
    sign: i64,
}

/// An outcome, unless the engine has proved that there is no schedule.
type UnlessInfeasible<Schedule, Terms, Conflict> = Option<Outcome<Solution<Schedule, Terms>, Conflict>>;

impl<'a, Schedule, Terms> Record<'a, Schedule, Terms> {
    /// `bound` is one that holds without any search.
    pub(crate) fn new(
        bound: i64,
        certify: Certify<'a, Schedule, Terms>,
        listener: Listener<'a, Schedule, Terms>,
    ) -> Self {
        Self { certify, listener, best: None, bound, sign: 1 }
    }

    /// Makes greater objectives the better ones, and the bound an upper one.
    pub(crate) fn maximising(self) -> Self {
        Self { sign: -1, ..self }
    }

    pub(crate) fn best(&self) -> Option<&Solution<Schedule, Terms>> {
        self.best.as_ref()
    }

    pub(crate) fn is_proved(&self) -> bool {
        self.best.as_ref().is_some_and(|best| best.objective() == self.bound)
    }

    /// Takes in a bound of the whole problem, if it is tighter.
    pub(crate) fn tighten(&mut self, bound: i64) -> Result<(), InternalError> {
        self.update(None, bound)
    }

    /// Takes in a schedule that is at least as good as a model has `claimed`. Returns whether it is the best so far.
    pub(crate) fn offer(&mut self, schedule: Schedule, claimed: i64) -> Result<bool, InternalError> {
        let solution = (self.certify)(schedule)?;
        if self.is_better(claimed, solution.objective()) {
            return Err(InternalError::miscount(claimed, solution.objective()));
        }
        let is_best = self.is_improved_by(solution.objective());
        self.update(is_best.then_some(solution), self.bound)?;
        Ok(is_best)
    }

    /// Takes in a `bound`, and a schedule of the `claimed` objective that is no worse, or better by a later one.
    pub(crate) fn replace(
        &mut self,
        schedule: Schedule,
        claimed: i64,
        bound: i64,
    ) -> Result<(), InternalError> {
        self.update(Some(self.confirm(schedule, claimed)?), bound)
    }

    /// Takes in a valid schedule, such as a warm start, in place of any that it has.
    pub(crate) fn begin_with(&mut self, schedule: Schedule) -> Result<(), InternalError> {
        self.update(Some((self.certify)(schedule)?), self.bound)
    }

    /// Takes in a valid schedule if it is the first, or if `is_better` prefers it to the best so far.
    pub(crate) fn consider(
        &mut self,
        schedule: Schedule,
        is_better: impl FnOnce(&Solution<Schedule, Terms>, &Solution<Schedule, Terms>) -> bool,
    ) -> Result<(), InternalError> {
        let solution = (self.certify)(schedule)?;
        let is_best = self.best.as_ref().is_none_or(|best| is_better(&solution, best));
        self.update(is_best.then_some(solution), self.bound)
    }

    /// Takes in a warm start, if there is one and it is valid.
    pub(crate) fn begin_if_valid<P: Solvable<Schedule = Schedule>>(
        &mut self,
        warm_start: Option<&WarmStart<'_, P>>,
    ) -> Result<(), InternalError>
    where
        Schedule: Clone,
    {
        let valid = warm_start.filter(|start| start.faults.is_empty());
        valid.map_or(Ok(()), |start| self.begin_with(start.usable.clone()))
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
        let search = run.before_wrapping_up();
        let outcome = Run::begin(&search).solve(model, |found, bound| receive(Some(found), bound))?;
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
        self.best.as_ref().is_none_or(|best| self.is_better(objective, best.objective()))
    }

    fn is_better(&self, objective: i64, than: i64) -> bool {
        self.sign * objective < self.sign * than
    }

    fn confirm(&self, schedule: Schedule, claimed: i64) -> Result<Solution<Schedule, Terms>, InternalError> {
        let solution = (self.certify)(schedule)?;
        match solution.objective() {
            counted if counted == claimed => Ok(solution),
            counted => Err(InternalError::miscount(claimed, counted)),
        }
    }

    fn update(&mut self, better: Option<Solution<Schedule, Terms>>, bound: i64) -> Result<(), InternalError> {
        let is_tighter = self.is_better(self.bound, bound);
        let has_improved = better.is_some() || is_tighter;
        self.best = better.or(self.best.take());
        self.bound = if is_tighter { bound } else { self.bound };
        match &self.best {
            Some(best) if self.is_better(best.objective(), self.bound) => {
                Err(InternalError::false_bound(self.bound, best.objective()))
            }
            Some(best) if has_improved => {
                (self.listener)(Progress { best, bound: self.bound });
                Ok(())
            }
            _ => Ok(()),
        }
    }

    pub(crate) fn into_outcome<Conflict>(self) -> Outcome<Solution<Schedule, Terms>, Conflict> {
        Outcome::new(self.best, self.bound)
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
        let mut listener = |progress: Progress<Solution<i64, ()>>| panic!("heard of {progress:?}");
        let mut record = Record::new(0, &certify, &mut listener);
        let message = |error: InternalError| error.to_string();

        assert!(message(record.begin_with(-1).unwrap_err()).contains("breaks the calendar"));
        assert!(message(record.confirm(-1, -1).unwrap_err()).contains("breaks the calendar"));
        assert!(message(record.confirm(5, 4).unwrap_err()).contains("the checker counts 5"));
        assert!(message(record.replace(5, 5, 6).unwrap_err()).contains("bound 6 is above"));
    }
}
