//! Finds a horizon in which everything fits, or else what stands in the way.

use fractio_solver::Status;

use super::batch::Fit;
use super::caseload::{Case, Caseload};
use super::check::{Breach, Reading};
use super::data::Downtime;
use super::{LeftOut, Schedule};
use crate::booking::{self, BookingModel, Eligibility, Problem, WarmStart, conflict};
use crate::search::Run;
use crate::{InputError, SolveError};

/// Nearly eight years.
pub(super) const MAX_DAYS: usize = 1_990;

/// The days that the horizon reaches beyond a first schedule, as in the published study.
const SPARE_DAYS: usize = 30;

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
    let mut is_screened = false;
    loop {
        let is_last = is_screened && days >= caseload.ample_days(&caseload.cases);
        let problem = caseload.problem(&caseload.cases, days, Fit::Sure);
        refuse_if_too_large(&problem)?;
        let mut model = BookingModel::new(&problem, &caseload.clinic.weights);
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
    let real = evident.iter().find(|breach| !caseload.cases[breach.courses()[0]].is_placeholder);
    if let Some(breach) = real.filter(|_| !allows_partial) {
        return Ok(Some(Opening::Infeasible(Breach::of(breach, &problem))));
    }
    caseload.leave_out(
        evident.iter().map(|breach| (breach.courses()[0], breach.message().to_owned())).collect(),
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
    let mut is_pressed: Vec<bool> = courses
        .iter()
        .map(|course| course.needs.past.is_some() || course.needs.latest_start.is_some())
        .collect();
    let mut pending: Vec<usize> = (0..courses.len()).filter(|&course| is_pressed[course]).collect();
    while let Some(course) = pending.pop() {
        let needs = &courses[course].needs;
        for (other, rival) in courses.iter().enumerate() {
            let is_ahead = rival.needs.turn.zip(needs.turn).is_some_and(|(a, b)| a.queue == b.queue && a < b);
            let is_chained = needs.follows.is_some_and(|chain| chain.head == other)
                || rival.needs.follows.is_some_and(|chain| chain.head == course);
            if (is_ahead || is_chained) && !std::mem::replace(&mut is_pressed[other], true) {
                pending.push(other);
            }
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
    let model = BookingModel::new(&problem.part(&courses), &booking::Weights::NONE);
    Ok(match run.first_solution(model.model(), None)?.status() {
        Status::Infeasible => {
            Opening::Infeasible(Breach::of(&conflict::isolate(&problem, courses, run)?, &problem))
        }
        _ => Opening::Unknown,
    })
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
            let follows = |case: &Case<'_>| {
                case.is_new() && case.course.follows.as_ref().is_some_and(|chain| chain.course == course.id)
            };
            let followers = self.cases.iter().enumerate().filter(|(_, case)| follows(case));
            reasons.extend(followers.map(|(at, case)| {
                (at, format!("course {} follows course {}, which is left out", case.course.id, course.id))
            }));
        }
        let mut is_out = is_out.into_iter();
        self.cases.retain(|_| is_out.next() == Some(false));
    }

    /// Enough for every promise.
    fn promised_days(&self) -> usize {
        let last = self
            .cases
            .iter()
            .filter_map(|case| case.promises.last())
            .map(|promise| promise.start.date())
            .max();
        last.map_or(0, |date| self.clinic.calendar.day_of(date) as usize + 1)
    }

    /// Enough unless the department is much fuller than the batch alone would make it.
    pub(super) fn likely_days(&self) -> usize {
        let mut minutes = vec![0; self.clinic.machines.len()];
        for case in &self.cases {
            let allowed = case.protocol.eligibility.iter().map(|&linac| linac != Eligibility::Forbidden);
            let share =
                case.minutes.iter().sum::<u32>() as usize / allowed.clone().filter(|&is| is).count().max(1);
            minutes
                .iter_mut()
                .zip(allowed)
                .for_each(|(minutes, is_allowed)| *minutes += share * usize::from(is_allowed));
        }
        let open: usize = self.clinic.calendar.windows.iter().map(ExactSizeIterator::len).sum();
        let longest = |is_follower: bool| {
            let cases = self.cases.iter().filter(|case| case.course.follows.is_some() == is_follower);
            cases.map(|case| self.span(case)).max().unwrap_or(0)
        };
        let ready = self.cases.iter().map(|case| self.ready_day(case)).max().unwrap_or(0);
        ready.max(self.promised_days())
            + longest(false)
            + longest(true)
            + minutes.into_iter().max().unwrap_or(0) / open.max(1)
            + SPARE_DAYS
    }

    /// Enough for `cases` to run one after the other, once the last booking, outage and absence is over.
    pub(super) fn ample_days(&self, cases: &[Case<'_>]) -> usize {
        let outages =
            self.clinic.machines.iter().flat_map(|machine| &machine.down).filter_map(
                |downtime| match downtime {
                    Downtime::Once { until, .. } => Some(until.date()),
                    Downtime::Weekly(..) => None,
                },
            );
        let absences = cases.iter().flat_map(|case| &case.course.unavailable).map(|days| *days.end());
        let last = outages.chain(absences).chain(self.occupancy.last_date()).max();
        let settled = last.map_or(0, |date| self.clinic.calendar.day_of(date).max(0) as usize);
        let ready = cases.iter().map(|case| self.ready_day(case)).max().unwrap_or(0);
        (settled.max(ready) + cases.iter().map(|case| self.span(case)).sum::<usize>() + SPARE_DAYS)
            .min(MAX_DAYS)
    }

    /// The days that a case takes, with a week to find a start day and the gap before it.
    fn span(&self, case: &Case<'_>) -> usize {
        let (pattern, week) = (case.protocol.pattern, self.clinic.calendar.treatment_days.len() as usize);
        // Weekly downtime may take one day in two.
        let has_weekly_downtime = self
            .clinic
            .machines
            .iter()
            .flat_map(|m| &m.down)
            .any(|down| matches!(down, Downtime::Weekly(..)));
        let spacing = (pattern.spacing() as usize).max(1 + usize::from(has_weekly_downtime)).min(week.max(2));
        let gap = case.course.follows.as_ref().map_or(0, |chain| *chain.gap.start() as usize);
        case.minutes.len().div_ceil(pattern.per_day()) * spacing + week + gap
    }

    fn ready_day(&self, case: &Case<'_>) -> usize {
        let head = case.course.follows.iter().filter_map(|chain| self.booked_of(&chain.course).last());
        let booked = head.chain(case.settled.last()).map(|row| row.start.date());
        self.clinic.calendar.day_of(booked.fold(case.course.ready, Ord::max)).max(0) as usize
    }
}
