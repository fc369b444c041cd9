//! Saying why a problem has no schedule.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use fractio_solver::Status;

use super::model::BookingModel;
use super::timings::Timings;
use super::{Breach, Course, Eligibility, Obstacles, Problem, Rule, Schedule, Weights};
use crate::SolveError;
use crate::search::{Run, WORK_PER_TRIAL, narrow_down};
use crate::wording::join;

/// How many courses a clause names.
const NAMED: usize = 6;

/// The rules that a conflict may rest on, and how its courses could be booked without each.
const WAIVERS: [(Rule, &str); 8] = [
    (Rule::QueueOrder, "only out of turn"),
    (Rule::Chain, "only with another gap between a course and the one that follows it"),
    (Rule::Staffing, "only with more first fractions on one linac-day"),
    (Rule::Reserve, "only by using the reserve"),
    (Rule::Doctor, "only outside the doctor's hours"),
    (Rule::WeeklyMinimum, "only with a week below its minimum of fractions"),
    (Rule::Absence, "only on a day on which a patient cannot come"),
    (Rule::BeamGroup, "only by moving between linacs that are not matched"),
];

/// For each course that could not be booked even if it were the only one, the reason.
pub(crate) fn evident(problem: &Problem) -> Vec<Breach> {
    let (department, nothing) = (problem.department(), Schedule::default());
    let obstacles = department.agenda.as_ref().map(|_| Obstacles::new(problem, &nothing));
    let faults = problem.courses().iter().enumerate().filter_map(|(index, course)| {
        let (ready, fractions, days) = (course.ready, course.minutes.len(), department.days());
        let (rule, fault) = if course.eligibility.iter().all(|&linac| linac == Eligibility::Forbidden) {
            (Rule::AllowedLinac, "is allowed on no linac".to_owned())
        } else if let Some(obstacles) = &obstacles {
            obstacles.against_all(index)?
        } else if ready + fractions > days {
            let (end, last) = (ready + fractions - 1, days - 1);
            (Rule::ConsecutiveDays, format!("cannot end before day {end}, but the last day is {last}"))
        } else if Timings::new(course, department).all().next().is_none() {
            (Rule::StartDay, format!("may start on none of the days from {ready} to {}", days - fractions))
        } else {
            return None;
        };
        Some(Breach::new(rule, [index], format!("{} {fault}", problem.name_courses(&[index]))))
    });
    faults.collect()
}

/// Narrows `courses`, which are proved infeasible, down to a few and the rule that they break.
///
/// The courses named are always proved to be in conflict. Given the time, none of them can be left out.
pub(crate) fn isolate(problem: &Problem, courses: Vec<usize>, run: &Run) -> Result<Breach, SolveError> {
    let courses =
        narrow_down(courses, run, |rest| Ok(trial(&problem.part(rest), run)? == Status::Infeasible))?;
    let (part, named) = (problem.part(&courses), problem.name_courses(&courses));
    let deadlines = deadlines(&part);
    let mut is_queue_cleared = true;
    for (rule, how) in WAIVERS {
        let status = match (!run.is_over()).then(|| part.without(rule)) {
            Some(waived) if waived == part => Status::Infeasible,
            Some(waived) => trial(&waived, run)?,
            None => Status::Unknown,
        };
        if status == Status::Optimal {
            return Ok(Breach::new(rule, courses, format!("{named} can be booked {how}{deadlines}")));
        }
        is_queue_cleared &= rule != Rule::QueueOrder || status == Status::Infeasible;
    }
    let how = match courses.len() {
        1 => "on any start day, even without the others",
        _ if is_queue_cleared => "together",
        _ => "together, or none in the order of their queues",
    };
    Ok(Breach::new(Rule::Capacity, courses, format!("there is no room for {named} {how}{deadlines}")))
}

/// Takes in `courses` one by one, the more pressing first, and returns those that find no room, each with the reason.
pub(crate) fn admit(
    problem: &Problem,
    mut courses: Vec<usize>,
    run: &Run,
) -> Result<Vec<(usize, String)>, SolveError> {
    courses.sort_by_cached_key(|&index| {
        let Course { needs, weight, .. } = &problem.courses()[index];
        // A course that is refused takes its followers with it, so they come after it.
        let heads = std::iter::successors(needs.follows, |chain| problem.courses()[chain.head].needs.follows);
        let depth = heads.take(problem.courses().len()).count();
        (needs.past.is_none(), depth, needs.latest_start.is_some(), Reverse(*weight), needs.latest_start)
    });
    let (mut admitted, mut refused, mut pending) = (Vec::new(), Vec::new(), vec![&courses[..]]);
    while let Some(applicants) = pending.pop() {
        if run.is_over() {
            refused.extend(applicants.iter().map(|&course| (course, None)));
            continue;
        }
        let mut together = [&admitted[..], applicants].concat();
        together.sort_unstable();
        match (trial(&problem.part(&together), run)?, applicants) {
            (Status::Optimal, _) => admitted = together,
            (Status::Infeasible, &[course]) => refused.push((course, Some(together))),
            (_, &[course]) => refused.push((course, None)),
            _ => pending.extend([&applicants[applicants.len() / 2..], &applicants[..applicants.len() / 2]]),
        }
    }
    // Reasons come last and get a part of the time, since the schedule matters more.
    let search = run.share(0.5);
    let run = Run::begin(&search);
    let explain = |(course, conflict): (usize, Option<Vec<usize>>)| {
        let reason = match conflict.filter(|_| !run.is_over()) {
            Some(courses) => isolate(problem, courses, &run)?.message().to_owned(),
            None => format!(
                "no room was found for {} beside the more pressing ones",
                problem.name_courses(&[course])
            ),
        };
        Ok((course, reason))
    };
    refused.into_iter().map(explain).collect()
}

/// Why these courses cannot simply wait, as a clause to append.
fn deadlines(problem: &Problem) -> String {
    // By latest start. Those that are under way have none.
    let mut pressed: BTreeMap<Option<i64>, Vec<String>> = BTreeMap::new();
    for (index, Course { needs, .. }) in problem.courses().iter().enumerate() {
        if needs.past.is_some() || needs.latest_start.is_some() {
            pressed.entry(needs.latest_start).or_default().push(problem.course_id(index));
        }
    }
    let clauses = pressed.into_iter().map(|(latest, ids)| match latest {
        Some(latest) => {
            format!("{} must start by {}", join(&ids, NAMED), problem.name_day(latest.max(0) as usize))
        }
        None => format!("{} must go on", join(&ids, NAMED)),
    });
    let clauses: Vec<_> = clauses.collect();
    if clauses.is_empty() { String::new() } else { format!(", since {}", clauses.join(", and ")) }
}

/// Whether the problem has a schedule: optimal if so, and unknown if a short search does not tell.
fn trial(problem: &Problem, run: &Run) -> Result<Status, SolveError> {
    if run.is_over() {
        return Ok(Status::Unknown);
    }
    // With nothing to pay for, the first schedule is optimal.
    let Some(model) = BookingModel::in_time(problem, &Weights::NONE, run) else { return Ok(Status::Unknown) };
    Ok(run.engine(model.model()).threads(1).work_limit(WORK_PER_TRIAL).solve()?.status())
}
