//! From a clinic to checked schedules: first days, linacs and windows, and then clock times.

use fractio_solver::{Method, Status};

use super::batch::Fit;
use super::caseload::{Case, Caseload};
use super::check::Checker;
use super::clock::Untimed;
use super::horizon::{self, Opening};
use super::schedule::Notes;
use super::{Breach, Clinic, Schedule, Terms, issue};
use crate::booking::{self, BookingModel, Problem, Term, Weights, Zone};
use crate::search::{Allowance, Run};
use crate::times::TimeModel;
use crate::{InternalError, Search, SolveError};

/// No objective is lower: it is one plus costs that are never negative.
const TRIVIAL_BOUND: i64 = 1;

/// The share of what is left of the limits that a bound from an easier problem may take.
const SHARE_OF_BOUNDS: f64 = 0.25;

/// The share that days, linacs and windows may take. Clock times get the rest.
const SHARE_OF_DAYS: f64 = 0.75;

/// Clock times are rarely proved the best, and more work than this improves them little.
const WORK_PER_TIME: u64 = 120_000;

/// A schedule that the checker has passed, with the costs that the checker counted.
pub type Solution = crate::Solution<Schedule, Terms>;

/// The state of a search whose schedule or bound has improved.
pub type Progress<'a> = crate::Progress<'a, Solution>;

/// The result of a search. Its conflict names courses that cannot all be booked, and the rule in their way.
pub type Outcome = crate::Outcome<Solution, Breach>;

/// How far a search goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Depth {
    FirstSchedule,
    BestDays,
    BestTimes,
}

/// A search for the best schedule of a clinic.
///
/// Its objective, bound and status are about days, linacs and windows. Clock times are then improved within those.
#[derive(Clone, Debug)]
#[must_use = "a solver does nothing until `solve` is called"]
pub struct Solver<'a> {
    clinic: &'a Clinic,
    search: Search,
    warm_start: Option<&'a Schedule>,
    pub(crate) depth: Depth,
}

impl<'a> Solver<'a> {
    /// A search on all cores and with no limit.
    pub fn new(clinic: &'a Clinic) -> Self {
        Self { clinic, search: Search::default(), warm_start: None, depth: Depth::BestTimes }
    }

    /// Begins with the days, linacs and windows of those courses in `schedule` that break no rule.
    pub fn warm_start(self, schedule: &'a Schedule) -> Self {
        Self { warm_start: Some(schedule), ..self }
    }

    /// Sets the method, the limits, the threads and the seed.
    pub fn search(self, search: Search) -> Self {
        Self { search, ..self }
    }

    /// Searches until there is a proof, a limit is reached or the search is cancelled.
    pub fn solve(self) -> Result<Outcome, SolveError> {
        self.solve_with(|_| {})
    }

    /// Like [`solve`](Self::solve), and tells `listener` of improvements while the search goes on.
    pub fn solve_with(self, listener: impl FnMut(Progress)) -> Result<Outcome, SolveError> {
        let (run, mut allowance) = (Run::begin(&self.search), Allowance::begin(&self.search));
        let mut caseload = Caseload::new(self.clinic, self.clinic.replans);
        caseload.add_placeholders();
        let mut left_out = Vec::new();
        let (first, days) = match horizon::open(&mut caseload, self.warm_start, &mut left_out, &run)? {
            Opening::Found { placed, days } => (placed, days),
            Opening::Infeasible(conflict) => return Ok(Outcome::infeasible(conflict)),
            Opening::Unknown => {
                return Ok(Outcome {
                    status: Status::Unknown,
                    best: None,
                    bound: Some(TRIVIAL_BOUND),
                    conflict: None,
                });
            }
        };

        let problem = caseload.problem(&caseload.cases, days, Fit::Sure);
        let mut gate = Gate {
            caseload: &caseload,
            problem: &problem,
            checker: Checker::new(&caseload, days),
            notes: Notes { calendar: self.clinic.calendar.clone(), fewest_moves: None, left_out },
            listener,
            best: None,
            bound: TRIVIAL_BOUND,
        };
        gate.offer(first, None)?;
        if self.depth >= Depth::BestDays {
            gate.set_fewest_moves(fewest_moves(&caseload, days, &mut allowance)?);
            let share = if self.depth == Depth::BestDays { 1.0 } else { SHARE_OF_DAYS };
            gate.improve_days(days, &mut allowance, share)?;
        }
        if self.depth >= Depth::BestTimes {
            gate.improve_times(&mut allowance)?;
        }
        Ok(gate.into_outcome())
    }
}

/// How many appointments must move even if the courses that are planned again had the linacs to themselves.
fn fewest_moves(
    caseload: &Caseload<'_>,
    days: usize,
    allowance: &mut Allowance,
) -> Result<Option<usize>, SolveError> {
    let made_up: usize = caseload.cases.iter().map(|case| case.missed.len()).sum();
    let cases: Vec<Case<'_>> = caseload.cases.iter().filter(|case| !case.is_new()).cloned().collect();
    if cases.iter().all(|case| case.promises.is_empty()) {
        return Ok((made_up > 0).then_some(made_up));
    }
    let model =
        BookingModel::new(&caseload.problem(&cases, days, Fit::Empty), &Weights::NONE.with(Term::Move, 1));
    Ok(Some(made_up + (bound_of(&model, allowance)? - TRIVIAL_BOUND) as usize))
}

/// The model must be easier than one that has a schedule.
fn bound_of(model: &BookingModel, allowance: &mut Allowance) -> Result<i64, SolveError> {
    let outcome = Run::begin(&allowance.share(SHARE_OF_BOUNDS)).engine(model.model()).solve()?;
    allowance.spend(outcome.work());
    Ok(outcome.bound().ok_or_else(InternalError::false_infeasibility)?.max(TRIVIAL_BOUND))
}

/// The best schedule and bound so far. Nothing gets in, or out to the listener, unchecked.
struct Gate<'a, Listener> {
    caseload: &'a Caseload<'a>,
    problem: &'a Problem,
    checker: Checker<'a>,
    notes: Notes,
    listener: Listener,
    best: Option<(booking::Schedule, Solution)>,
    bound: i64,
}

impl<Listener: FnMut(Progress)> Gate<'_, Listener> {
    fn improve_days(&mut self, days: usize, allowance: &mut Allowance, share: f64) -> Result<(), SolveError> {
        let weights = &self.caseload.clinic.weights;
        let possible = self.caseload.problem(&self.caseload.cases, days, Fit::Possible);
        let is_exact = possible.agenda().linac_days == self.problem.agenda().linac_days
            && possible.courses() == self.problem.courses()
            && !possible.courses().iter().any(|course| course.is_confined_to(Zone::Early, 0));
        if !is_exact {
            self.raise_bound(bound_of(&BookingModel::new(&possible, weights), allowance)?)?;
        }

        let mut model = BookingModel::new(self.problem, weights);
        self.best.iter().for_each(|(placed, _)| model.hint(placed));
        let mut receive = |found: Option<&fractio_solver::Solution>, bound| {
            if let Some(found) = found.filter(|found| {
                self.best.as_ref().is_none_or(|(_, best)| found.objective() < best.objective())
            }) {
                self.offer(model.decode(found), None)?;
                self.confirm(found.objective())?;
            }
            self.raise_bound(if is_exact { bound } else { TRIVIAL_BOUND })
        };
        let search = allowance.share(share);
        let outcome = Run::begin(&search).solve(model.model(), |found, bound| receive(Some(found), bound))?;
        allowance.spend(outcome.work());
        Ok(receive(outcome.solution(), outcome.bound().ok_or_else(InternalError::false_infeasibility)?)?)
    }

    fn improve_times(&mut self, allowance: &mut Allowance) -> Result<(), SolveError> {
        let Some(placed) = self.best.as_ref().map(|(placed, _)| placed.clone()) else { return Ok(()) };
        let untimed = Untimed::new(self.caseload, self.problem, &placed);
        // Keeping a patient's courses apart is tried first. It is the one wish that can leave no timetable.
        for spares_patients in [true, false] {
            if allowance.is_used_up() || untimed.fractions.is_empty() {
                break;
            }
            let mut search = allowance.share(1.0);
            let work = WORK_PER_TIME * untimed.fractions.len() as u64;
            (search.method, search.work_limit) =
                (Method::default(), Some(search.work_limit.map_or(work, |limit| limit.min(work))));
            let model = TimeModel::new(&untimed.timetable(spares_patients));
            if let Some(found) = Run::begin(&search).engine(model.model()).solve()?.solution() {
                return Ok(self.offer(placed.clone(), Some(model.starts(found)))?);
            }
        }
        Ok(())
    }

    /// Checks a schedule that is no worse than the best, and puts it in that one's place.
    fn offer(&mut self, placed: booking::Schedule, starts: Option<Vec<i64>>) -> Result<(), InternalError> {
        let whole = booking::check(self.problem, &placed);
        if let Some(breach) = whole.breaches.first() {
            return Err(InternalError::invalid_schedule(breach));
        }
        let starts = starts.unwrap_or_else(|| Untimed::new(self.caseload, self.problem, &placed).packed());
        let appointments = issue::appointments(self.caseload, self.problem, &placed, &starts);
        let schedule = Schedule { appointments, notes: Some(self.notes.clone()) };
        let (report, _) = self.checker.check(&schedule);
        if let Some(breach) = report.breaches.first() {
            return Err(InternalError::invalid_schedule(breach));
        }
        let objective = whole.terms.objective(&self.caseload.clinic.weights);
        let placeholders = objective - report.objective;
        if placeholders < 0 || placeholders > 0 && self.caseload.real().len() == self.caseload.cases.len() {
            return Err(InternalError(format!(
                "the objective is {objective} by day, but {} by date",
                report.objective
            )));
        }
        self.best =
            Some((placed, Solution::new(schedule, Terms { placeholders, ..report.terms }, objective)));
        self.announce()
    }

    fn confirm(&self, claimed: i64) -> Result<(), InternalError> {
        match self.best.as_ref().map(|(_, best)| best.objective()) {
            Some(counted) if counted != claimed => Err(InternalError::miscount(claimed, counted)),
            _ => Ok(()),
        }
    }

    fn raise_bound(&mut self, bound: i64) -> Result<(), InternalError> {
        if bound <= self.bound {
            return Ok(());
        }
        self.bound = bound;
        self.announce()
    }

    fn set_fewest_moves(&mut self, fewest_moves: Option<usize>) {
        self.notes.fewest_moves = fewest_moves;
        if let Some((_, best)) = &mut self.best {
            let schedule = Schedule { notes: Some(self.notes.clone()), ..best.schedule().clone() };
            *best = Solution::new(schedule, *best.terms(), best.objective());
        }
    }

    fn announce(&mut self) -> Result<(), InternalError> {
        match &self.best {
            Some((_, best)) if best.objective() < self.bound => {
                Err(InternalError::false_bound(self.bound, best.objective()))
            }
            Some((_, best)) => {
                (self.listener)(Progress { best, bound: self.bound });
                Ok(())
            }
            None => Ok(()),
        }
    }

    fn into_outcome(self) -> Outcome {
        let best = self.best.map(|(_, best)| best);
        let is_proved = best.as_ref().is_some_and(|best| best.objective() == self.bound);
        let status = if is_proved { Status::Optimal } else { Status::Feasible };
        Outcome { status, best, bound: Some(self.bound), conflict: None }
    }
}
