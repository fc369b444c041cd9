//! From a clinic to checked schedules: first days, linacs and windows, and then clock times.

use std::path::Path;

use fractio_solver::Method;

use super::batch::Fit;
use super::caseload::{Case, Caseload};
use super::check::Checker;
use super::clock::Untimed;
use super::opening::{self, Opening};
use super::schedule::Notes;
use super::{Breach, Clinic, Schedule, Terms, clock, issue, review};
use crate::booking::{self, BookingModel, Problem, TRIVIAL_BOUND, Term, Weights, Zone};
use crate::search::{Allowance, Record, Run, Sealed, Solvable};
use crate::times::TimeModel;
use crate::{InputError, InternalError, SolveError};

/// The share of what is left of the limits that a bound from an easier problem may take.
const SHARE_OF_BOUNDS: f64 = 0.25;

/// The share that days, linacs and windows may take. Clock times get the rest.
const SHARE_OF_DAYS: f64 = 0.75;

/// Clock times are rarely proved the best, and more work than this improves them little.
const WORK_PER_TIME: u64 = 120_000;

/// Stating the time model and checking its result cannot be cut short. They take up to this many statements of the days.
const STATEMENTS_FOR_TIMES: u32 = 4;

/// A schedule that the checker has passed, with the costs that the checker counted.
pub type Solution = crate::Solution<Schedule, Terms>;

/// The state of a search whose schedule or bound has improved.
pub type Progress<'a> = crate::Progress<'a, Solution>;

/// The result of a search. Its conflict names courses that cannot all be booked, and the rule in their way.
pub type Outcome = crate::Outcome<Solution, Breach>;

/// A search for the best schedule of a clinic.
///
/// Its objective, bound and status are about days, linacs and windows. Clock times are then improved within those.
pub type Solver<'a> = crate::Solver<'a, Clinic>;

/// An earlier schedule. A search begins with the days, linacs and windows of those courses that break no rule.
///
/// A valid one stands until the search finds a better one, unless the clinic has placeholders, whose cost it cannot show.
pub type WarmStart<'a> = crate::WarmStart<'a, Clinic>;

/// How far a search goes. Only booking policies stop early.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Depth {
    FirstSchedule,
    BestDays,
    #[default]
    BestTimes,
}

impl Sealed for Clinic {}

impl Solvable for Clinic {
    type Schedule = Schedule;
    type Terms = Terms;
    type Breach = Breach;
    type Conflict = Breach;
    type Goal = Depth;

    fn read_start(&self, path: &Path) -> Result<Schedule, InputError> {
        Schedule::read(self, path)
    }

    fn salvage(&self, schedule: &Schedule) -> WarmStart<'_> {
        let (caseload, _) = Caseload::answered_by(self, schedule);
        let checker = Checker::new(&caseload, schedule.days(self));
        let (report, reading) = checker.check(schedule);
        let kept = booking::WarmStart::new(&checker.problem, &reading.placed).kept();
        // What is usable depends on the horizon, so the search cuts it down for each that it tries.
        WarmStart { problem: self, usable: schedule.clone(), kept, faults: report.breaches }
    }

    fn solve(solver: Solver<'_>, listener: &mut dyn FnMut(Progress)) -> Result<Outcome, SolveError> {
        let Solver { problem: clinic, goal: depth, search, warm_start } = solver;
        let (run, mut allowance) = (Run::begin(&search), Allowance::begin(&search));
        let mut caseload = Caseload::new(clinic, clinic.replans);
        caseload.add_placeholders();
        let mut left_out = Vec::new();
        let earlier = warm_start.as_ref().map(WarmStart::usable);
        let opening = opening::open(&mut caseload, earlier, &mut left_out, &run)?;
        let notes = Notes::new(clinic, left_out);
        let incumbent = earlier.and_then(|schedule| incumbent(&caseload, schedule, &notes));
        let (placed, days) = match opening {
            Opening::Found { placed, days } => {
                (placed, days.max(incumbent.as_ref().map_or(0, |valid| valid.schedule().days(clinic))))
            }
            Opening::Infeasible(_) if incumbent.is_some() => {
                return Err(InternalError::false_infeasibility().into());
            }
            Opening::Infeasible(conflict) => return Ok(Outcome::infeasible(conflict)),
            Opening::Unknown => {
                incumbent.iter().for_each(|best| listener(Progress { best, bound: TRIVIAL_BOUND }));
                return Ok(Outcome::new(incumbent, TRIVIAL_BOUND));
            }
        };

        let problem = caseload.problem(&caseload.cases, days, Fit::Sure);
        let checker = Checker::new(&caseload, days);
        let certify = |schedule| certify(&caseload, &checker, schedule);
        let mut record = Record::new(TRIVIAL_BOUND, &certify, listener);
        incumbent.into_iter().try_for_each(|valid| record.begin_with(valid.schedule().clone()))?;
        let mut stages = Stages { caseload: &caseload, problem: &problem, notes, placed, record };
        stages.publish(None, None)?;
        if depth >= Depth::BestDays {
            if let Some(moves) = fewest_moves(&caseload, days, &mut allowance)? {
                stages.note_fewest_moves(moves)?;
            }
            let share = if depth == Depth::BestDays { 1.0 } else { SHARE_OF_DAYS };
            stages.improve_days(days, &mut allowance, share)?;
        }
        if depth >= Depth::BestTimes {
            stages.improve_times(&allowance)?;
        }
        Ok(stages.record.into_outcome())
    }
}

/// An earlier schedule, if it is a valid answer. With placeholders it is none, since their cost is unknown.
fn incumbent(caseload: &Caseload<'_>, earlier: &Schedule, notes: &Notes) -> Option<Solution> {
    if caseload.has_placeholders() {
        return None;
    }
    let appointments = issue::reissued(caseload, &earlier.news(caseload.clinic))?;
    let schedule = Schedule { appointments, notes: Some(notes.clone()) };
    certify(caseload, &Checker::new(caseload, schedule.days(caseload.clinic)), schedule).ok()
}

/// Days come first, then keeping each patient's courses apart, and then the other wishes about clock times.
fn is_better(clinic: &Clinic, one: &Solution, other: &Solution) -> bool {
    let times = |solution: &Solution| {
        (review::count_clashes(clinic, solution.schedule()), clock::cost(solution.terms()))
    };
    one.objective().cmp(&other.objective()).then_with(|| times(one).cmp(&times(other))).is_lt()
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
    let (alone, moves) = (caseload.problem(&cases, days, Fit::Empty), Weights::NONE.with(Term::Move, 1));
    Ok(Some(made_up + (bound_of(&alone, &moves, allowance)? - TRIVIAL_BOUND) as usize))
}

/// The problem must be easier than one that has a schedule.
fn bound_of(problem: &Problem, weights: &Weights, allowance: &mut Allowance) -> Result<i64, SolveError> {
    let Some(model) = BookingModel::in_time(problem, weights, allowance.run()) else {
        return Ok(TRIVIAL_BOUND);
    };
    let outcome = Run::begin(&allowance.share(SHARE_OF_BOUNDS)).engine(model.model()).solve()?;
    allowance.spend(outcome.work());
    Ok(outcome.bound().ok_or_else(InternalError::false_infeasibility)?.max(TRIVIAL_BOUND))
}

/// Checks a search's rows by date. They must cost what their days do, but for the placeholders.
fn certify(
    caseload: &Caseload<'_>,
    checker: &Checker<'_>,
    schedule: Schedule,
) -> Result<Solution, InternalError> {
    let (report, _) = checker.check(&schedule);
    if let Some(breach) = report.breaches.first() {
        return Err(InternalError::invalid_schedule(breach));
    }
    let by_date = report.terms.objective(&caseload.clinic.weights);
    let objective = schedule.notes.as_ref().and_then(|notes| notes.objective).unwrap_or(by_date);
    let placeholders = objective - by_date;
    if placeholders < 0 || placeholders > 0 && !caseload.has_placeholders() {
        return Err(InternalError(format!("the objective is {objective} by day, but {by_date} by date")));
    }
    Ok(Solution::new(schedule, Terms { placeholders, ..report.terms }, objective))
}

/// A search that has its first schedule.
struct Stages<'a> {
    caseload: &'a Caseload<'a>,
    problem: &'a Problem,
    notes: Notes,
    /// The best days, linacs and windows so far.
    placed: booking::Schedule,
    record: Record<'a, Schedule, Terms>,
}

impl Stages<'_> {
    fn note_fewest_moves(&mut self, moves: usize) -> Result<(), InternalError> {
        self.notes.fewest_moves = Some(moves);
        let Some(mut best) = self.record.best().map(|best| best.schedule().clone()) else { return Ok(()) };
        best.notes.iter_mut().for_each(|notes| notes.fewest_moves = Some(moves));
        self.record.begin_with(best)
    }

    fn improve_days(&mut self, days: usize, allowance: &mut Allowance, share: f64) -> Result<(), SolveError> {
        let weights = &self.caseload.clinic.weights;
        let possible = self.caseload.problem(&self.caseload.cases, days, Fit::Possible);
        let is_exact = possible.agenda().linac_days == self.problem.agenda().linac_days
            && possible.courses() == self.problem.courses()
            && !possible.courses().iter().any(|course| course.is_confined_to(Zone::Early, 0));
        if !is_exact {
            self.record.tighten(bound_of(&possible, weights, allowance)?)?;
        }

        let Some(mut model) =
            allowance.state(|| BookingModel::in_time(self.problem, weights, allowance.run()))
        else {
            return Ok(());
        };
        model.hint(&self.placed);
        let mut receive = |found: Option<&fractio_solver::Solution>, bound| {
            let best = self.record.best().map(Solution::objective);
            if let Some(found) = found.filter(|found| best.is_none_or(|best| found.objective() < best)) {
                self.placed = model.decode(found);
                self.publish(None, Some(found.objective()))?;
            }
            self.record.tighten(if is_exact { bound } else { TRIVIAL_BOUND })
        };
        let search = allowance.share(share);
        let outcome = Run::begin(&search).solve(model.model(), |found, bound| receive(Some(found), bound))?;
        allowance.spend(outcome.work());
        Ok(receive(outcome.solution(), outcome.bound().ok_or_else(InternalError::false_infeasibility)?)?)
    }

    fn improve_times(&mut self, allowance: &Allowance) -> Result<(), SolveError> {
        let untimed = Untimed::new(self.caseload, self.problem, &self.placed);
        // Keeping a patient's courses apart is tried first. It is the one wish that can leave no timetable.
        for spares_patients in [true, false] {
            if !allowance.affords(STATEMENTS_FOR_TIMES) || untimed.fractions.is_empty() {
                break;
            }
            let model = allowance.state(|| TimeModel::new(&untimed.timetable(spares_patients)));
            let mut search = allowance.rest();
            let work = WORK_PER_TIME * untimed.fractions.len() as u64;
            (search.method, search.work_limit) =
                (Method::default(), Some(search.work_limit.map_or(work, |limit| limit.min(work))));
            if let Some(found) = Run::begin(&search).engine(model.model()).solve()?.solution() {
                return Ok(self.publish(Some(model.starts(found)), None)?);
            }
        }
        Ok(())
    }

    /// Makes appointments of `placed`, at these `starts` or else at any that fit, and hands them to the record.
    /// A model may have `claimed` their objective.
    fn publish(&mut self, starts: Option<Vec<i64>>, claimed: Option<i64>) -> Result<(), InternalError> {
        let Self { caseload, problem, placed, .. } = &*self;
        let by_day = booking::check(problem, placed);
        if let Some(breach) = by_day.breaches.first() {
            return Err(InternalError::invalid_schedule(breach));
        }
        let objective = by_day.terms.objective(&caseload.clinic.weights);
        if let Some(claimed) = claimed.filter(|&claimed| claimed != objective) {
            return Err(InternalError::miscount(claimed, objective));
        }
        let starts = starts.unwrap_or_else(|| Untimed::new(caseload, problem, placed).packed());
        let appointments = issue::appointments(caseload, problem, placed, &starts);
        let notes = Notes { objective: Some(objective), ..self.notes.clone() };
        let clinic = caseload.clinic;
        self.record
            .consider(Schedule { appointments, notes: Some(notes) }, |new, best| is_better(clinic, new, best))
    }
}
