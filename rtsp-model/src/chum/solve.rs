//! From a problem to checked schedules, in two phases.

use std::path::Path;

use super::clock::{self, ClockModel};
use super::days::{Batch, Plan, Request, Room};
use super::{Breach, Phases, Problem, Schedule, Terms, check, conflict, warm_start};
use crate::search::{Allowance, Record, Run, Sealed, Solvable};
use crate::{InputError, InternalError, SolveError, Status};

/// The share of the limits that phase 1 may take before phase 2 begins.
const DAY_SHARE: f64 = 0.8;

/// When phase 1 gets a second turn, phase 2 keeps this many times what its first proof took.
const TIME_MARGIN: f64 = 2.0;

/// A schedule that the checker has passed, with the costs that the checker counted.
pub type Solution = crate::Solution<Schedule, Terms>;

/// The state of a search whose schedule or bound has improved.
pub type Progress<'a> = crate::Progress<'a, Solution>;

/// The result of a search. Its conflict names courses that cannot be booked, and the rule in their way.
pub type Outcome = crate::Outcome<Solution, Breach>;

/// A search for the best schedule of a problem. Its limits are those of both phases together, and without
/// any, phase 2 begins only once phase 1 is proved.
pub type Solver<'a> = crate::Solver<'a, Problem>;

/// An earlier schedule, cut down to whole courses whose days and linacs keep every rule.
///
/// Its clock times are used only if nothing at all is wrong with it. The result then has a lower day cost, or
/// the same and no higher time cost.
pub type WarmStart<'a> = crate::WarmStart<'a, Problem>;

impl Solver<'_> {
    /// Chooses what to optimise.
    pub fn phases(self, phases: Phases) -> Self {
        Self { goal: phases, ..self }
    }
}

impl Sealed for Problem {}

impl Solvable for Problem {
    type Schedule = Schedule;
    type Terms = Terms;
    type Breach = Breach;
    type Conflict = Breach;
    type Goal = Phases;

    fn read_start(&self, path: &Path) -> Result<Schedule, InputError> {
        Schedule::read(path)
    }

    fn salvage(&self, schedule: &Schedule) -> WarmStart<'_> {
        warm_start::salvage(self, schedule)
    }

    fn solve(solver: Solver<'_>, listener: &mut dyn FnMut(Progress)) -> Result<Outcome, SolveError> {
        let Solver { problem, goal: phases, search, warm_start } = solver;
        let mut allowance = Allowance::begin(&search);
        if let Some(conflict) = conflict::find(problem) {
            return Ok(Outcome::infeasible(conflict));
        }

        let requests: Vec<Request> = problem.new_courses().map(|(_, course)| course.into()).collect();
        let batch = Batch { room: &Room::of(problem), requests: &requests };
        let usable = warm_start.map(|warm_start| warm_start.usable).unwrap_or_default();
        let plan = batch.complete(warm_start::placements(problem, &usable))?;
        let first = if usable.has_times() { usable } else { clock::lay_out(problem, &plan.placements) };

        let certify = |schedule| {
            Solution::certified(check(problem, &schedule), schedule, |terms| terms.objective(phases))
        };
        let mut record = Record::new(0, &certify, listener);
        match phases {
            Phases::Times => record.begin_with(first)?,
            _ => record.replace(first, plan.cost, plan.bound)?,
        }

        let mut stages = Stages { problem, phases, record, plan, time_bound: 0 };
        match phases {
            Phases::Both => stages.improve_both(&batch, &mut allowance)?,
            Phases::Days => stages.improve_days(&batch, &mut allowance, 1.0)?,
            Phases::Times => stages.improve_times(&mut allowance)?,
        }
        Ok(stages.into_outcome())
    }
}

/// The two phases, which take turns to improve one record.
struct Stages<'a> {
    problem: &'a Problem,
    phases: Phases,
    /// It has a schedule from the start.
    record: Record<'a, Schedule, Terms>,
    /// The days and linacs of that.
    plan: Plan,
    /// No clock times for those cost less than this.
    time_bound: i64,
}

impl Stages<'_> {
    fn improve_both(&mut self, batch: &Batch, allowance: &mut Allowance) -> Result<(), SolveError> {
        self.improve_days(batch, allowance, DAY_SHARE)?;
        let before = allowance.share_left();
        self.improve_times(allowance)?;

        // What an early proof of the times leaves goes back to the days.
        let after = allowance.share_left();
        let spare = after - TIME_MARGIN * (before - after);
        if spare > 0.0 && after < 1.0 {
            self.improve_days(batch, allowance, spare / after)?;
            self.improve_times(allowance)?;
        }
        Ok(())
    }

    fn improve_days(
        &mut self,
        batch: &Batch,
        allowance: &mut Allowance,
        share: f64,
    ) -> Result<(), SolveError> {
        let search = allowance.share(share);
        let mut own = Allowance::begin(&search);
        batch.solve(self.plan.clone(), &mut own, |plan| {
            if plan.cost < self.plan.cost {
                self.record.replace(clock::lay_out(self.problem, &plan.placements), plan.cost, plan.bound)?;
                self.time_bound = 0;
            }
            self.plan.clone_from(plan);
            self.record.tighten(plan.bound)
        })?;
        allowance.spend(own.work_done());
        Ok(())
    }

    fn improve_times(&mut self, allowance: &mut Allowance) -> Result<(), SolveError> {
        if self.are_times_optimal() || allowance.is_used_up() {
            return Ok(());
        }
        let search = allowance.share(1.0);
        let run = Run::begin(&search);
        let model = allowance.state(|| ClockModel::new(self.problem, self.best().schedule()));
        let outcome =
            run.solve(model.model(), |found, bound| self.receive_times(&model, Some(found), bound))?;
        allowance.spend(outcome.work());
        let bound = outcome.bound().ok_or_else(InternalError::false_infeasibility)?;
        Ok(self.receive_times(&model, outcome.solution(), bound)?)
    }

    fn receive_times(
        &mut self,
        model: &ClockModel,
        found: Option<&fractio_solver::Solution>,
        bound: i64,
    ) -> Result<(), InternalError> {
        self.time_bound = self.time_bound.max(bound);
        let is_objective = self.phases == Phases::Times;
        let bound = if is_objective { self.time_bound } else { self.plan.bound };
        if let Some(found) = found.filter(|found| found.objective() < self.time_cost()) {
            let claimed = if is_objective { found.objective() } else { self.plan.cost };
            self.record.replace(model.decode(found), claimed, bound)?;
            if found.objective() != self.time_cost() {
                return Err(InternalError::miscount(found.objective(), self.time_cost()));
            }
        }
        if self.time_bound > self.time_cost() {
            return Err(InternalError::false_bound(self.time_bound, self.time_cost()));
        }
        self.record.tighten(bound)
    }

    fn best(&self) -> &Solution {
        self.record.best().expect("the record has a schedule from the start")
    }

    fn time_cost(&self) -> i64 {
        self.best().terms().objective(Phases::Times)
    }

    fn are_times_optimal(&self) -> bool {
        self.time_cost() == self.time_bound
    }

    fn into_outcome(self) -> Outcome {
        let are_times_open = self.phases == Phases::Both && !self.are_times_optimal();
        let outcome = self.record.into_outcome();
        if are_times_open { Outcome { status: Status::Feasible, ..outcome } } else { outcome }
    }
}
