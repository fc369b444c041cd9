//! From a problem to checked schedules, in two phases.

use super::clock::{self, ClockModel};
use super::days::{Batch, Plan, Request, Room};
use super::{Breach, Problem, Schedule, Terms, WarmStart, check, conflict};
use crate::search::{Allowance, Run};
use crate::{InternalError, Search, SolveError, Status};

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

/// What a search optimises. Whichever it is, every schedule has clock times.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Phases {
    /// Days and linacs, and then clock times for those. The objective and the bound are the day cost's.
    ///
    /// The result is optimal once no schedule has a lower day cost, and none with the same days and
    /// linacs has a lower time cost.
    #[default]
    Both,
    /// Days and linacs alone. The objective is the day cost.
    Days,
    /// Clock times alone, for the warm start's days and linacs. The objective is the time cost.
    ///
    /// Courses that the warm start lacks go where they first fit.
    Times,
}

impl Phases {
    /// The objective of a schedule with these costs. Without clock times, the time cost is 0.
    pub fn objective(self, terms: &Terms) -> i64 {
        match self {
            Self::Both | Self::Days => terms.days.day_cost,
            Self::Times => time_cost(terms),
        }
    }
}

/// A search for the best schedule of a problem.
#[derive(Clone, Debug)]
#[must_use = "a solver does nothing until `solve` is called"]
pub struct Solver<'a> {
    problem: &'a Problem,
    phases: Phases,
    search: Search,
    warm_start: Option<WarmStart<'a>>,
}

impl<'a> Solver<'a> {
    /// A search of both phases, on all cores and with no limit.
    pub fn new(problem: &'a Problem) -> Self {
        Self { problem, phases: Phases::default(), search: Search::default(), warm_start: None }
    }

    /// A search of the warm start's problem that begins with what is usable of its schedule.
    ///
    /// If that was valid, the result has a lower day cost, or the same and no higher time cost.
    pub fn from_warm_start(warm_start: WarmStart<'a>) -> Self {
        let problem = warm_start.problem();
        Self { warm_start: Some(warm_start), ..Self::new(problem) }
    }

    /// Chooses what to optimise.
    pub fn phases(self, phases: Phases) -> Self {
        Self { phases, ..self }
    }

    /// Sets the method, the threads, the seed, and the limits of both phases together.
    ///
    /// Without a limit, phase 2 begins only once phase 1 is proved.
    pub fn search(self, search: Search) -> Self {
        Self { search, ..self }
    }

    /// Searches until there is a proof, a limit is reached or the search is cancelled.
    pub fn solve(self) -> Result<Outcome, SolveError> {
        self.solve_with(|_| {})
    }

    /// Like [`solve`](Self::solve), and tells `listener` of improvements while the search goes on.
    ///
    /// It hears of the first schedule at once, then about ten times a second, and last of the result.
    pub fn solve_with(self, mut listener: impl FnMut(Progress)) -> Result<Outcome, SolveError> {
        let Self { problem, phases, search, warm_start } = self;
        let mut allowance = Allowance::begin(&search);
        if let Some(conflict) = conflict::find(problem) {
            return Ok(Outcome::infeasible(conflict));
        }

        let requests: Vec<Request> = problem.new_courses().map(|(_, course)| course.into()).collect();
        let batch = Batch { room: &Room::of(problem), requests: &requests, is_one_linac_each: false };
        let (kept, whole) = warm_start.map(WarmStart::into_parts).unwrap_or_default();
        let plan = batch.complete(kept).ok_or_else(InternalError::false_infeasibility)?;
        let best =
            certify(problem, phases, whole.unwrap_or_else(|| clock::lay_out(problem, &plan.placements)))?;
        let mut standing = Standing { problem, phases, best, plan, time_bound: 0, listener: &mut listener };
        standing.announce()?;

        match phases {
            Phases::Both => standing.improve_both(&batch, &mut allowance)?,
            Phases::Days => standing.improve_days(&batch, &mut allowance, 1.0)?,
            Phases::Times => standing.improve_times(&mut allowance)?,
        }
        Ok(standing.into_outcome())
    }
}

/// The best schedule and the bounds so far. Nothing gets in, or out to the listener, unchecked.
struct Standing<'a> {
    problem: &'a Problem,
    phases: Phases,
    best: Solution,
    /// The days and linacs of `best`.
    plan: Plan,
    /// No clock times for those cost less than this.
    time_bound: i64,
    listener: &'a mut dyn FnMut(Progress),
}

impl Standing<'_> {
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
                self.best =
                    certify(self.problem, self.phases, clock::lay_out(self.problem, &plan.placements))?;
                self.time_bound = 0;
            }
            self.plan.clone_from(plan);
            self.announce()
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
        let model = ClockModel::new(self.problem, self.best.schedule());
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
        let before = (time_cost(self.best.terms()), self.bound());
        if let Some(found) = found.filter(|found| found.objective() < before.0) {
            self.best = certify(self.problem, self.phases, model.decode(found))?;
            agree("time cost", found.objective(), time_cost(self.best.terms()))?;
        }
        self.time_bound = self.time_bound.max(bound);
        let has_improved = (time_cost(self.best.terms()), self.bound()) != before;
        if has_improved { self.announce() } else { self.audit() }
    }

    fn announce(&mut self) -> Result<(), InternalError> {
        self.audit()?;
        let bound = self.bound();
        (self.listener)(Progress { best: &self.best, bound });
        Ok(())
    }

    /// Holds what the models claim against what the checker counts.
    fn audit(&self) -> Result<(), InternalError> {
        let terms = self.best.terms();
        agree("day cost", self.plan.cost, terms.days.day_cost)?;
        for (bound, cost) in [(self.plan.bound, self.plan.cost), (self.time_bound, time_cost(terms))] {
            if bound > cost {
                return Err(InternalError(format!("the bound {bound} is above the cost {cost}")));
            }
        }
        Ok(())
    }

    fn bound(&self) -> i64 {
        if self.phases == Phases::Times { self.time_bound } else { self.plan.bound }
    }

    fn are_times_optimal(&self) -> bool {
        time_cost(self.best.terms()) == self.time_bound
    }

    fn into_outcome(self) -> Outcome {
        let is_optimal = match self.phases {
            Phases::Both => self.plan.is_optimal() && self.are_times_optimal(),
            Phases::Days => self.plan.is_optimal(),
            Phases::Times => self.are_times_optimal(),
        };
        let status = if is_optimal { Status::Optimal } else { Status::Feasible };
        Outcome { status, bound: Some(self.bound()), best: Some(self.best), conflict: None }
    }
}

fn time_cost(terms: &Terms) -> i64 {
    terms.times.map_or(0, |times| times.time_cost)
}

fn certify(problem: &Problem, phases: Phases, schedule: Schedule) -> Result<Solution, InternalError> {
    let report = check(problem, &schedule);
    match report.breaches.first() {
        Some(breach) => Err(InternalError::invalid_schedule(breach)),
        None => Ok(Solution::new(schedule, report.terms, phases.objective(&report.terms))),
    }
}

fn agree(cost: &str, claimed: i64, counted: i64) -> Result<(), InternalError> {
    if claimed == counted {
        return Ok(());
    }
    Err(InternalError(format!("the model claims the {cost} {claimed}, the checker counts {counted}")))
}
