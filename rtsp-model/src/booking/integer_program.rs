//! Booking for other solvers: its integer program, and their solutions of it.

use std::time::Duration;

use fractio_solver::Solver;
use fractio_solver::ip::{Formulation, Hints, IpError};

use super::model::BookingModel;
use super::{Problem, Schedule, Solution, Weights, check};
use crate::{InputError, SolveError};

/// States a problem as an integer program whose optimum is the best schedule's objective.
///
/// A solution of the problem becomes the program's start, and what cannot match it is left out.
/// [`WarmStart::read`](crate::WarmStart::read) takes a solver's answer back.
pub fn formulate(
    problem: &Problem,
    weights: &Weights,
    incumbent: Option<&Solution>,
) -> Result<Formulation, SolveError> {
    let mut model = BookingModel::new(problem, weights);
    let Some(incumbent) = incumbent else { return Ok(Formulation::new(model.model(), None)?) };
    if !check(problem, incumbent.schedule()).is_valid() {
        return Err(SolveError::Ip(IpError::ForeignIncumbent));
    }
    model.hint(incumbent.schedule());
    // Given no time, the engine returns what the hints describe.
    let hinted = Solver::new(model.model()).time_limit(Duration::ZERO).solve()?;
    Ok(Formulation::new(model.model(), hinted.solution())?)
}

/// The courses that a solver's solution file books from first fraction to last.
pub(super) fn read_solution(problem: &Problem, text: &str) -> Result<Schedule, InputError> {
    // The names of the variables do not depend on the weights.
    let model = BookingModel::new(problem, &Weights::NONE);
    let hints = Hints::read(model.model(), text)
        .map_err(|error| InputError::new(error.cause, error.remedy).at(format!("line {}", error.line)))?;
    Ok(model.decode_known(|node| hints.value(node)))
}
