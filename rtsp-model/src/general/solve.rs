//! From a model file to checked solutions.

use std::path::Path;

use fractio_solver::Status;

use super::{Breach, Conflict, Problem, Values, check};
use crate::search::{Run, Sealed, Solvable, WORK_PER_TRIAL};
use crate::{InputError, InternalError, Search, SolveError};

/// Values that the checker has passed. Its terms are the objectives, and its objective is the first.
pub type Solution = crate::Solution<Values, Values>;

/// The state of a search whose solution or bound has improved. When maximising, the bound is an upper one.
pub type Progress<'a> = crate::Progress<'a, Solution>;

/// The result of a search. When maximising, the bound is an upper one.
pub type Outcome = crate::Outcome<Solution, Conflict>;

/// A search for the best solution of a model file.
pub type Solver<'a> = crate::Solver<'a, Problem>;

/// Earlier values. Those that the model has are hints, even if they break its constraints.
pub type WarmStart<'a> = crate::WarmStart<'a, Problem>;

impl Sealed for Problem {}

impl Solvable for Problem {
    type Schedule = Values;
    type Terms = Values;
    type Breach = Breach;
    type Conflict = Conflict;
    type Goal = ();

    fn read_start(&self, path: &Path) -> Result<Values, InputError> {
        Values::read(path)
    }

    fn salvage(&self, schedule: &Values) -> WarmStart<'_> {
        let usable: Values = schedule.iter().filter(|(name, _)| self.file.variable(name).is_some()).collect();
        let kept = usable.iter().len();
        WarmStart { problem: self, usable, kept, faults: check(self, schedule).breaches }
    }

    fn solve(solver: Solver<'_>, listener: &mut dyn FnMut(Progress)) -> Result<Outcome, SolveError> {
        let Solver { problem, search, warm_start, .. } = solver;
        let run = Run::begin(&search);
        let hinted = warm_start.map(|warm_start| problem.hinted(warm_start.usable()));
        let problem = hinted.as_ref().unwrap_or(problem);
        let outcome = run.solve(problem.file.model(), |found, bound| {
            listener(Progress { best: &certify(problem, found, &[found.objective()])?, bound });
            Ok(())
        })?;
        let Some(bound) = outcome.bound() else {
            return Ok(Outcome::infeasible(find_conflict(problem, &search, &run, outcome.work())));
        };
        let best =
            outcome.solution().map(|found| certify(problem, found, outcome.objectives())).transpose()?;
        best.iter().for_each(|best| listener(Progress { best, bound }));
        Ok(Outcome { status: outcome.status(), best, bound: Some(bound), conflict: None })
    }
}

/// `claimed` is what the engine says of the first objectives.
fn certify(
    problem: &Problem,
    found: &fractio_solver::Solution,
    claimed: &[i64],
) -> Result<Solution, InternalError> {
    let values: Values = problem.file.values(found).into_iter().collect();
    let solution = Solution::certified(check(problem, &values), values, Values::first)?;
    for (&claimed, (_, counted)) in claimed.iter().zip(solution.terms().iter()) {
        if claimed != counted {
            return Err(InternalError::miscount(claimed, counted));
        }
    }
    Ok(solution)
}

fn find_conflict(problem: &Problem, search: &Search, run: &Run, first_proof: u64) -> Conflict {
    let allowance = first_proof.saturating_mul(4).max(WORK_PER_TRIAL);
    let mut work_left = search.work_limit.unwrap_or(u64::MAX).saturating_sub(first_proof);
    let places = problem.file.conflict(|model| {
        let answer = run.engine(model).work_limit(allowance.min(work_left)).solve().ok()?;
        work_left = work_left.saturating_sub(answer.work());
        (work_left > 0 && !run.is_over()).then(|| answer.status() == Status::Infeasible)
    });
    Conflict { constraints: places.into_iter().map(str::to_owned).collect() }
}
