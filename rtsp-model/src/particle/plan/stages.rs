//! The models of a plan, in the order in which the engine gets them.
//!
//! A quick pass of the first two gives a first schedule and a bound. Then:
//!
//! 1. The days alone.
//! 2. The times for those days.
//! 3. The whole problem, if the times are settled and it is small enough. Only this can close the gap that waiting
//!    and unsteadiness leave, or prove that no days have times.

use fractio_solver::{Model, Solution};

use super::days::{DaysModel, FULL, Purpose};
use super::reach::Reach;
use super::times::TimesModel;
use crate::particle::schedule::{Visit, Visits};
use crate::particle::therapy::Plan;
use crate::particle::{Outcome, Problem, Schedule, Terms};
use crate::search::{Allowance, Record, Run, WORK_PER_TRIAL};
use crate::{InternalError, Search, SolveError, Status};

/// The share of what is left of the limits that stage 1 takes.
const DAY_SHARE: f64 = 1.0 / 8.0;

/// The share after which a quick pass gives up on finding times for its days.
const QUICK_SHARE: f64 = 1.0 / 3.0;

/// How full each quick pass may make a day, in percent. Emptier days are likelier to have times.
const FILLS: [i64; 4] = [FULL, 80, 65, 50];

/// The most optional intervals of the whole model.
const MAX_WHOLE: usize = 30_000;

/// The most uses and closed periods that those may have between them.
const MAX_WHOLE_DETAILS: usize = 2_000_000;

/// By therapy and treatment.
type Days = Vec<Vec<i64>>;

/// The outcome, unless it is proved that there is no schedule. The `known` visits are hints.
pub(in crate::particle) fn solve(
    problem: &Problem,
    plan: &Plan,
    known: Visits,
    search: &Search,
    record: Record<'_, Schedule, Terms>,
) -> Result<Option<Outcome>, SolveError> {
    let allowance = Allowance::begin(search);
    let (may_be_feasible, record) = match Reach::of(&problem.resources, plan)? {
        Some(reach) => {
            let mut stages = Stages { problem, plan, reach, known, allowance, record };
            (stages.run()?, stages.record)
        }
        None => (false, record),
    };
    match record.best() {
        _ if may_be_feasible => Ok(Some(record.into_outcome())),
        Some(_) => Err(InternalError::false_infeasibility().into()),
        None => Ok(None),
    }
}

/// Whether a short search proves that there is no schedule.
pub(in crate::particle) fn is_infeasible(
    problem: &Problem,
    plan: &Plan,
    run: &Run,
) -> Result<bool, SolveError> {
    let resources = &problem.resources;
    let reach = match Reach::of(resources, plan) {
        Ok(Some(reach)) => reach,
        Ok(None) => return Ok(true),
        // A part has fewer rules than the whole, and so may have more days.
        Err(_) => return Ok(false),
    };
    let fails = |model: &Model| -> Result<bool, SolveError> {
        Ok(run.first_solution(model, Some(WORK_PER_TRIAL))?.status() == Status::Infeasible)
    };
    Ok(fails(DaysModel::new(resources, plan, &reach, Purpose::Filling(FULL), &[]).model())?
        || (is_small(problem, &reach)
            && !run.is_over()
            && fails(TimesModel::whole(resources, plan, &reach, &[]).model())?))
}

/// Whether the whole model can be stated.
fn is_small(problem: &Problem, reach: &Reach) -> bool {
    reach.size() <= MAX_WHOLE
        && reach.size() * problem.details().into_iter().max().unwrap_or(0) <= MAX_WHOLE_DETAILS
}

struct Stages<'a, 's> {
    problem: &'a Problem,
    plan: &'a Plan,
    reach: Reach,
    /// The best schedule, or until there is one, what is usable of the warm start.
    known: Visits,
    allowance: Allowance<'a>,
    record: Record<'s, Schedule, Terms>,
}

impl Stages<'_, '_> {
    /// Returns false if it proves that there is no schedule.
    fn run(&mut self) -> Result<bool, SolveError> {
        let is_small = is_small(self.problem, &self.reach);
        if self.record.best().is_some() && !self.is_over() {
            self.bound_days()?;
        }
        for fill in FILLS {
            if self.record.best().is_none() && !self.is_over() && !self.quick_pass(fill)? && fill == FULL {
                return Ok(false);
            }
        }
        if self.is_over() {
            return Ok(true);
        }

        let mut status = match self.improve_days()? {
            Some(days) => self.improve_times(&days)?,
            None => Status::Infeasible,
        };
        if status == Status::Infeasible && !is_small && self.record.best().is_some() {
            let days = self.known.iter().map(|visits| visits.iter().map(|visit| visit.day).collect());
            status = self.improve_times(&Days::from_iter(days))?;
        }
        if is_small && matches!(status, Status::Optimal | Status::Infeasible) {
            return Ok(self.solve_whole()? != Status::Infeasible);
        }
        Ok(true)
    }

    fn days_model(&self, purpose: Purpose, known: &[Vec<Visit>]) -> DaysModel {
        self.allowance
            .state(|| DaysModel::new(&self.problem.resources, self.plan, &self.reach, purpose, known))
    }

    fn is_over(&self) -> bool {
        self.record.is_proved() || self.allowance.is_used_up()
    }

    /// The bound of a quick pass, for when a warm start has made that needless. Hints would end the search before it has one.
    fn bound_days(&mut self) -> Result<(), SolveError> {
        let days = self.days_model(Purpose::Filling(FULL), &[]);
        self.first_solution(days.model(), QUICK_SHARE)?
            .bound()
            .map(|bound| self.record.tighten(bound))
            .transpose()?;
        Ok(())
    }

    /// Takes the first days and the first times for them. Returns false if it proves that there are no such days.
    fn quick_pass(&mut self, fill: i64) -> Result<bool, SolveError> {
        let resources = &self.problem.resources;
        let days = self.days_model(Purpose::Filling(fill), &self.known);
        let outcome = self.first_solution(days.model(), if fill == FULL { 1.0 } else { QUICK_SHARE })?;
        if let Some(bound) = outcome.bound().filter(|_| fill == FULL) {
            self.record.tighten(bound)?;
        }
        if let Some(found) = outcome.solution() {
            let times = TimesModel::on_days(resources, self.plan, &days.decode(found), &self.known);
            if let Some(found) = self.first_solution(times.model(), QUICK_SHARE)?.solution() {
                self.receive(&times, found)?;
            }
        }
        Ok(outcome.status() != Status::Infeasible)
    }

    fn first_solution(&mut self, model: &Model, share: f64) -> Result<fractio_solver::Outcome, SolveError> {
        let outcome = Run::begin(&self.allowance.share(share)).first_solution(model, None)?;
        self.allowance.spend(outcome.work());
        Ok(outcome)
    }

    fn improve_days(&mut self) -> Result<Option<Days>, SolveError> {
        let search = self.allowance.share(DAY_SHARE);
        let run = Run::begin(&search);
        let model = self.days_model(Purpose::Steering, &self.known);
        let outcome = run.solve(model.model(), |_, _| Ok(()))?;
        self.allowance.spend(outcome.work());
        Ok(outcome.solution().map(|found| model.decode(found)))
    }

    /// The status is that of these days alone, and so is the engine's bound.
    fn improve_times(&mut self, days: &Days) -> Result<Status, SolveError> {
        self.improve(false, |this| TimesModel::on_days(&this.problem.resources, this.plan, days, &this.known))
    }

    fn solve_whole(&mut self) -> Result<Status, SolveError> {
        self.improve(true, |this| {
            TimesModel::whole(&this.problem.resources, this.plan, &this.reach, &this.known)
        })
    }

    /// Gives a model of times all that is left of the limits.
    fn improve(
        &mut self,
        is_whole: bool,
        state: impl FnOnce(&Self) -> TimesModel,
    ) -> Result<Status, SolveError> {
        if self.is_over() {
            return Ok(Status::Unknown);
        }
        let search = self.allowance.share(1.0);
        let run = Run::begin(&search);
        let model = self.allowance.state(|| state(self));
        let mut receive = |found: Option<&Solution>, bound: Option<i64>| {
            found.map(|found| self.receive(&model, found)).transpose()?;
            bound.filter(|_| is_whole).map_or(Ok(()), |bound| self.record.tighten(bound))
        };
        let outcome = run.solve(model.model(), |found, bound| receive(Some(found), Some(bound)))?;
        receive(outcome.solution(), outcome.bound())?;
        self.allowance.spend(outcome.work());
        Ok(outcome.status())
    }

    fn receive(&mut self, model: &TimesModel, found: &Solution) -> Result<(), InternalError> {
        let visits = model.decode(found);
        if visits != self.known || self.record.best().is_none() {
            let schedule = Schedule::of(self.problem, &visits);
            if self.record.offer(schedule, found.objective())? {
                self.known = visits;
            }
        }
        Ok(())
    }
}
