//! Saying why a problem has no schedule.

use fractio_solver::Status;

use super::model::{BookingModel, precedences, start_days};
use super::{Breach, Eligibility, Matching, Problem, Queue, Rule, Weights};
use crate::search::Run;
use crate::wording::name_all;
use crate::{InternalError, SolveError};

/// The work allowed for each trial, about half a second, so that no hard one uses up the time left.
const WORK_PER_TRIAL: u64 = 50_000_000;

/// A course that could not be booked even into an empty department.
pub(super) fn evident(problem: &Problem) -> Option<Breach> {
    let days = problem.department().days();
    problem.courses().iter().enumerate().find_map(|(index, course)| {
        let (ready, fractions) = (course.ready, course.minutes.len());
        let (rule, fault) = if ready + fractions > days {
            let (end, last) = (ready + fractions - 1, days - 1);
            (Rule::ConsecutiveDays, format!("cannot end before day {end}, but the last day is {last}"))
        } else if start_days(course, problem.department()).next().is_none() {
            (Rule::StartDay, format!("may start on none of the days from {ready} to {}", days - fractions))
        } else if course.eligibility.iter().all(|&linac| linac == Eligibility::Forbidden) {
            (Rule::AllowedLinac, "is allowed on no linac".to_owned())
        } else {
            return None;
        };
        Some(Breach::new(rule, [index], format!("course {index} {fault}")))
    })
}

/// Narrows a problem that is proved infeasible down to a few courses and the rule that they break.
///
/// The courses named are always proved to be in conflict. Given the time, none of them can be left out.
pub(super) fn isolate(problem: &Problem, run: &Run) -> Result<Breach, SolveError> {
    let courses = narrow_down(problem, run)?;
    let named = name_all("course", &courses);
    let without = |rule| trial(problem, &courses, Some(rule), run);
    let (rule, message) = match (without(Rule::QueueOrder)?, without(Rule::BeamGroup)?) {
        (Status::Optimal, _) => (Rule::QueueOrder, format!("{named} can be booked only out of turn")),
        (_, Status::Optimal) => (
            Rule::BeamGroup,
            format!("there is room for {named} only by moving between linacs that are not matched"),
        ),
        _ if courses.len() == 1 => (
            Rule::Capacity,
            format!("there is no room for {named} on any start day, even without the others"),
        ),
        (Status::Infeasible, _) => (Rule::Capacity, format!("there is no room for {named} together")),
        _ => (
            Rule::Capacity,
            format!("there is no room for {named} together, or none in the order of their queues"),
        ),
    };
    Ok(Breach::new(rule, courses, message))
}

/// Leaves out ever shorter runs of courses, for as long as the rest is proved infeasible.
fn narrow_down(problem: &Problem, run: &Run) -> Result<Vec<usize>, SolveError> {
    let mut courses: Vec<usize> = (0..problem.courses().len()).collect();
    let mut stride = courses.len();
    while stride > 1 {
        stride = stride.min(courses.len()).div_ceil(2);
        let mut end = courses.len();
        while end > 0 && !run.is_over() {
            let start = end.saturating_sub(stride);
            let rest = [&courses[..start], &courses[end..]].concat();
            if !rest.is_empty() && trial(problem, &rest, None, run)? == Status::Infeasible {
                courses = rest;
            }
            end = start;
        }
    }
    Ok(courses)
}

/// Whether these `courses`, in ascending order, can be booked if one rule is `waived`.
fn trial(
    problem: &Problem,
    courses: &[usize],
    waived: Option<Rule>,
    run: &Run,
) -> Result<Status, SolveError> {
    if run.is_over() {
        return Ok(Status::Unknown);
    }
    let mut department = problem.department().clone();
    if waived == Some(Rule::BeamGroup) {
        department.matching.iter_mut().for_each(|row| row.fill(Matching::Full));
    }
    let renumber = |pair: [usize; 2]| pair.iter().map(|course| courses.binary_search(course).ok()).collect();
    let pairs = precedences(problem).filter(|_| waived != Some(Rule::QueueOrder)).filter_map(renumber);
    let queues = pairs.enumerate().map(|(name, pair)| Queue::new(name.to_string(), pair)).collect();
    let courses = courses.iter().map(|&course| problem.courses()[course].clone()).collect();
    let part = Problem::new(department, courses, queues).map_err(|error| InternalError(error.to_string()))?;

    // With nothing to pay for, the first schedule is optimal.
    let model = BookingModel::new(&part, &Weights::NONE);
    Ok(run.engine(model.model()).threads(1).work_limit(WORK_PER_TRIAL).solve()?.status())
}
