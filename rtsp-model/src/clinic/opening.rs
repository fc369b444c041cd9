//! Finds a horizon in which everything fits, or else what stands in the way.

use std::cmp::Reverse;

use fractio_solver::Status;
use hashbrown::HashMap;

use super::batch::Fit;
use super::caseload::{Case, Caseload, followers};
use super::check::{Breach, Reading};
use super::horizon::SPARE_DAYS;
use super::limits::MAX_DAYS;
use super::{LeftOut, Schedule};
use crate::booking::{self, BookingModel, Problem, WarmStart, conflict};
use crate::search::Run;
use crate::{InputError, SolveError};

/// The work that a horizon gets to yield a schedule before a longer one is tried: a second, and more for each fraction.
const WORK_PER_HORIZON: u64 = 100_000_000;
const WORK_PER_FRACTION: u64 = 20_000;

pub(super) enum Opening {
    /// A first schedule and its horizon.
    Found {
        placed: booking::Schedule,
        days: usize,
    },
    Infeasible(Breach),
    Unknown,
}

/// If the clinic allows it, courses that cannot be booked go from the caseload to `left_out`.
pub(super) fn open(
    caseload: &mut Caseload<'_>,
    warm_start: Option<&Schedule>,
    left_out: &mut Vec<LeftOut>,
    run: &Run,
) -> Result<Opening, SolveError> {
    let mut days = caseload
        .likely_days()
        .max(warm_start.map_or(0, |schedule| schedule.days(caseload.clinic)))
        .min(MAX_DAYS);
    refuse_if_booked_too_far_ahead(caseload)?;
    let mut is_screened = false;
    loop {
        let is_last = is_screened && days >= caseload.ample_days(&caseload.cases);
        let problem = caseload.problem(&caseload.cases, days, Fit::Sure);
        refuse_if_too_large(&problem)?;
        let weights = &caseload.clinic.weights;
        // A warm start becomes a schedule only through the model, and must not be lost for lack of time.
        let model = match warm_start {
            Some(_) => Some(BookingModel::new(&problem, weights)),
            None => BookingModel::in_time(&problem, weights, run),
        };
        let Some(mut model) = model else { return Ok(Opening::Unknown) };
        if let Some(schedule) = warm_start {
            model.hint(WarmStart::new(&problem, &Reading::new(caseload, &problem, schedule).placed).usable());
        }
        let work = WORK_PER_HORIZON + WORK_PER_FRACTION * problem.fractions() as u64;
        let outcome = run.first_solution(model.model(), (!is_last).then_some(work))?;
        if let Some(solution) = outcome.solution() {
            let placed = model.decode(solution);
            let used = placed.appointments().iter().map(|fraction| fraction.day + 1).max().unwrap_or(0);
            return Ok(Opening::Found {
                placed,
                days: (used.max(caseload.promised_days()) + SPARE_DAYS).min(MAX_DAYS),
            });
        } else if run.is_over() || is_last && outcome.status() != Status::Infeasible {
            return Ok(Opening::Unknown);
        } else if is_last {
            return prove(caseload, (0..caseload.cases.len()).collect(), days, run);
        } else if std::mem::replace(&mut is_screened, true) {
            days = (2 * days).min(caseload.ample_days(&caseload.cases));
        } else if let Some(verdict) = screen(caseload, left_out, run)? {
            return Ok(verdict);
        }
    }
}

/// Deals with the conflicts that no horizon would resolve: of one course alone, and among those that cannot wait.
fn screen(
    caseload: &mut Caseload<'_>,
    left_out: &mut Vec<LeftOut>,
    run: &Run,
) -> Result<Option<Opening>, SolveError> {
    let allows_partial = caseload.clinic.allows_partial;
    let alone =
        caseload.cases.iter().map(|case| caseload.ample_days(std::slice::from_ref(case))).max().unwrap_or(0);
    let days = alone.max(caseload.likely_days()).min(MAX_DAYS);
    let problem =
        caseload.problem(&caseload.cases, days, if allows_partial { Fit::Sure } else { Fit::Possible });
    let evident = conflict::evident(&problem);
    let real = evident.iter().find(|breach| !caseload.cases[breach.ids()[0]].is_placeholder);
    if let Some(breach) = real.filter(|_| !allows_partial) {
        return Ok(Some(Opening::Infeasible(Breach::of(breach, &problem))));
    }
    caseload.leave_out(
        evident.iter().map(|breach| (breach.ids()[0], breach.message().to_owned())).collect(),
        left_out,
    );

    let problem = caseload.problem(&caseload.cases, days, Fit::Sure);
    let pressed = pressed(&problem);
    if pressed.is_empty() {
        return Ok(None);
    }
    let cases: Vec<Case<'_>> = pressed.iter().map(|&index| caseload.cases[index].clone()).collect();
    let days = caseload.ample_days(&cases);
    if !allows_partial {
        let verdict = prove(caseload, pressed, days, run)?;
        return Ok(matches!(verdict, Opening::Infeasible(_)).then_some(verdict));
    }
    let problem = caseload.problem(&caseload.cases, days, Fit::Sure);
    let refused = conflict::admit(&problem, pressed, run)?;
    caseload.leave_out(refused, left_out);
    Ok(None)
}

/// The courses that cannot wait for as long as it takes, and those that must start before them.
fn pressed(problem: &Problem) -> Vec<usize> {
    let courses = problem.courses();
    let mut chained = vec![Vec::new(); courses.len()];
    let mut queues = HashMap::<_, Vec<_>>::new();
    for (at, course) in courses.iter().enumerate() {
        if let Some(chain) = course.needs.follows {
            chained[at].push(chain.head);
            chained[chain.head].push(at);
        }
        if let Some(turn) = course.needs.turn {
            queues.entry(turn.queue).or_default().push((turn, at));
        }
    }
    // The front of a queue is its end, from which courses leave as they are found to be ahead.
    queues.values_mut().for_each(|queue| queue.sort_unstable_by_key(|&place| Reverse(place)));

    let cannot_wait = |&at: &usize| {
        let needs = &courses[at].needs;
        needs.past.is_some()
            || needs.latest_start.is_some()
            || needs.follows.is_some_and(|chain| chain.most.is_some())
    };
    let mut pending = Vec::from_iter((0..courses.len()).filter(cannot_wait));
    let mut is_pressed = vec![false; courses.len()];
    while let Some(at) = pending.pop() {
        if std::mem::replace(&mut is_pressed[at], true) {
            continue;
        }
        pending.extend(&chained[at]);
        if let Some(turn) = courses[at].needs.turn
            && let Some(queue) = queues.get_mut(&turn.queue)
        {
            let ahead = queue.partition_point(|&(other, _)| other >= turn);
            pending.extend(queue.drain(ahead..).map(|(_, other)| other));
        }
    }
    (0..courses.len()).filter(|&course| is_pressed[course]).collect()
}

/// Infeasible if these courses have no schedule even in the problem that loses none.
fn prove(
    caseload: &Caseload<'_>,
    courses: Vec<usize>,
    days: usize,
    run: &Run,
) -> Result<Opening, SolveError> {
    let problem = caseload.problem(&caseload.cases, days, Fit::Possible);
    let Some(model) = BookingModel::in_time(&problem.part(&courses), &booking::Weights::NONE, run) else {
        return Ok(Opening::Unknown);
    };
    Ok(match run.first_solution(model.model(), None)?.status() {
        Status::Infeasible => {
            Opening::Infeasible(Breach::of(&conflict::isolate(&problem, courses, run)?, &problem))
        }
        _ => Opening::Unknown,
    })
}

fn refuse_if_booked_too_far_ahead(caseload: &Caseload<'_>) -> Result<(), SolveError> {
    let mut last_promises = caseload.cases.iter().filter_map(|case| case.promises.last());
    let Some(row) =
        last_promises.find(|row| caseload.clinic.calendar.day_of(row.start.date()) >= MAX_DAYS as i64)
    else {
        return Ok(());
    };
    let cause =
        format!("course {} is booked more than {MAX_DAYS} treatment days after the first day", row.course);
    Err(SolveError::TooLarge(InputError::new(cause, format!("correct the date {}", row.start.date()))))
}

fn refuse_if_too_large(problem: &Problem) -> Result<(), SolveError> {
    let refuse = |cause: String, remedy: &str| Err(SolveError::TooLarge(InputError::new(cause, remedy)));
    if let Some(course) = problem.courses().iter().position(|course| course.ready >= MAX_DAYS) {
        let cause = format!(
            "{} is ready more than {MAX_DAYS} treatment days after the first day",
            problem.name_courses(&[course])
        );
        return refuse(cause, "correct its date, or the calendar's first_day");
    }
    problem
        .excess()
        .map_or(Ok(()), |cause| refuse(cause, "book fewer courses at a time, or each site on its own"))
}

impl Caseload<'_> {
    /// Takes out these cases, each with its reason, and the new ones that follow them.
    fn leave_out(&mut self, mut reasons: Vec<(usize, String)>, left_out: &mut Vec<LeftOut>) {
        let mut is_out = vec![false; self.cases.len()];
        let followers = followers(&self.cases);
        reasons.reverse();
        while let Some((index, reason)) = reasons.pop() {
            let Case { course, is_placeholder, .. } = &self.cases[index];
            if std::mem::replace(&mut is_out[index], true) || *is_placeholder {
                continue;
            }
            left_out.push(LeftOut {
                course: course.id.clone(),
                patient: course.patient.clone(),
                reason,
                is_held: false,
            });
            let followers =
                followers[index].iter().map(|&at| (at, &self.cases[at])).filter(|(_, case)| case.is_new());
            reasons.extend(followers.map(|(at, case)| {
                (at, format!("course {} follows course {}, which is left out", case.course.id, course.id))
            }));
        }
        let mut is_out = is_out.into_iter();
        self.cases.retain(|_| is_out.next() == Some(false));
    }
}
