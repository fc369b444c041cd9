//! What a planner should know about a schedule.

mod concerns;

use std::collections::BTreeMap;

use hashbrown::HashSet;
use jiff::civil::Date;

pub(super) use self::concerns::count_clashes;
use super::batch::Fit;
use super::caseload::{Case, Caseload};
use super::check::{Checker, Fraction};
use super::{Appointment, Clinic, Schedule, Standing};
use crate::booking::{self, Obstacles};
use crate::dates::{days_between, name_date};

/// What needs attention in a schedule, and how long its patients wait.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Review {
    /// The number of courses that gain an appointment.
    pub courses: usize,
    /// The number of appointments that are new.
    pub appointments: usize,
    /// For each priority that has newly booked courses, most urgent first.
    pub waiting: Vec<Waiting>,
    /// The newly booked courses that start after their target day, latest first.
    pub late: Vec<Late>,
    /// The appointments that were moved.
    pub changes: Vec<Change>,
    /// No re-planning moves fewer appointments, whichever others it may touch. Only a search finds this out.
    pub fewest_changes: Option<usize>,
    /// The courses that could not be booked.
    pub left_out: Vec<LeftOut>,
    /// Anything else, in a sentence each.
    pub warnings: Vec<String>,
}

/// How long the courses of one priority wait.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Waiting {
    /// The priority's name.
    pub priority: String,
    /// The calendar days within which its courses should start.
    pub target_days: u32,
    /// For each course, the calendar days from its ready day to its start. One that follows another is
    /// not ready before that has ended.
    pub waits: Vec<u32>,
    /// How many start after their target day.
    pub late_courses: usize,
}

/// A course that starts after its target day.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Late {
    /// The course's id.
    pub course: String,
    /// The patient's id.
    pub patient: String,
    /// The priority's name.
    pub priority: String,
    /// The last day on which it would start in time.
    pub target: Date,
    /// The day on which it starts.
    pub start: Date,
    /// What blocks each earlier start, in a sentence for each run of days.
    pub reasons: Vec<String>,
}

/// An appointment before and after it was moved.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Change {
    /// As it was promised.
    pub old: Appointment,
    /// As it is now.
    pub new: Appointment,
}

/// A course that is not booked.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LeftOut {
    /// The course's id.
    pub course: String,
    /// The patient's id.
    pub patient: String,
    /// Why.
    pub reason: String,
    /// Whether a policy chose to leave it for a later evening.
    pub is_held: bool,
}

/// By course, in order of time.
type Courses<'a> = BTreeMap<&'a str, &'a [Appointment]>;

impl Review {
    /// Looks a schedule over. Late courses get their reasons only if it is valid.
    pub fn new(clinic: &Clinic, schedule: &Schedule) -> Self {
        let (caseload, unanswered) = Caseload::answered_by(clinic, schedule);
        let checker = Checker::new(&caseload, schedule.days(clinic));
        let (report, reading) = checker.check(schedule);
        let obstacles = report.is_valid().then(|| Obstacles::new(&checker.problem, &reading.placed));
        let all = schedule.with_booked(clinic).appointments;
        let courses: Courses =
            all.chunk_by(|a, b| a.course == b.course).map(|rows| (&*rows[0].course, rows)).collect();

        let news = || reading.fractions.iter().flatten().filter(|fraction| !fraction.is_kept);
        let changed: HashSet<&str> = news().map(|fraction| &*fraction.row.course).collect();
        let added = || news().filter(|fraction| fraction.replaces.is_none());
        let mut short_weeks = concerns::short_weeks(&caseload, &courses);
        short_weeks.retain(|week| !report.warnings.contains(week));
        let mut review = Self {
            courses: added().map(|fraction| &fraction.row.course).collect::<HashSet<_>>().len(),
            appointments: added().count(),
            changes: news().filter_map(change).collect(),
            fewest_changes: schedule.notes.as_ref().and_then(|notes| notes.fewest_moves),
            left_out: match &schedule.notes {
                Some(notes) => notes.left_out.clone(),
                None => left_out(&caseload, unanswered, &reading.placed, checker.problem.department().days()),
            },
            warnings: [
                report.warnings,
                short_weeks,
                concerns::loose_chains(clinic, &courses, &changed),
                concerns::clashes(&all, &changed),
                concerns::missed_wishes(&caseload, &reading),
            ]
            .concat(),
            ..Self::default()
        };
        review.warnings.extend(concerns::unsettled_cancellations(clinic, &review.left_out));
        review.changes.sort_by_key(|change| change.old.start);

        let mut waiting: BTreeMap<usize, (Vec<u32>, usize)> = BTreeMap::new();
        for (index, case) in caseload.cases.iter().enumerate().filter(|(_, case)| case.is_new()) {
            let Some(start) = reading.fractions[index].first().map(|first| first.row.start.date()) else {
                continue;
            };
            let ready = ready_date(clinic, case, &courses);
            let target = clinic.target(&case.course, ready);
            let (waits, late_courses) = waiting.entry(case.course.priority).or_default();
            waits.push(days_between(ready, start).max(0) as u32);
            if start > target {
                *late_courses += 1;
                let mut reasons = Vec::from_iter(given_delay(clinic, ready, target));
                reasons.extend(
                    obstacles.iter().flat_map(|o| o.before(index, clinic.calendar.day_of(start) as usize)),
                );
                if reasons.is_empty() && report.breaches.is_empty() {
                    reasons.push(format!(
                        "there is no treatment day from {} to {}",
                        name_date(ready),
                        name_date(target)
                    ));
                }
                let (course, patient) = (case.course.id.clone(), case.course.patient.clone());
                let priority = clinic.priorities[case.course.priority].name.clone();
                review.late.push(Late { course, patient, priority, target, start, reasons });
            }
        }
        review.late.sort_by_key(|late| days_between(late.start, late.target));
        review.waiting.extend(waiting.into_iter().map(|(priority, (waits, late_courses))| {
            let priority = &clinic.priorities[priority];
            Waiting {
                priority: priority.name.clone(),
                target_days: priority.target_days,
                waits,
                late_courses,
            }
        }));
        review
    }
}

fn change(&Fraction { row, replaces, .. }: &Fraction<'_>) -> Option<Change> {
    Some(Change { old: replaces?.clone(), new: Appointment { standing: Standing::Moved, ..row.clone() } })
}

/// What stands in the way of each `unanswered` case, beside the fractions that are `placed`.
fn left_out<'a>(
    caseload: &Caseload<'a>,
    unanswered: Vec<Case<'a>>,
    placed: &booking::Schedule,
    days: usize,
) -> Vec<LeftOut> {
    if unanswered.is_empty() {
        return Vec::new();
    }
    let days = days.max(caseload.ample_days(&unanswered));
    let cases = [caseload.cases.clone(), unanswered].concat();
    let problem = caseload.problem(&cases, days, Fit::Possible);
    let obstacles = Obstacles::new(&problem, placed);
    let explain = |(index, Case { course, .. }): (usize, &Case<'_>)| {
        let head = problem.courses()[index].needs.follows.filter(|chain| chain.head >= caseload.cases.len());
        let reason = match (head, obstacles.against_all(index)) {
            (Some(chain), _) => format!("follows course {}, which is left out", cases[chain.head].course.id),
            (None, Some((_, reason))) => reason,
            (None, None) => "is not in the schedule, though there is room for it".to_owned(),
        };
        LeftOut {
            course: course.id.clone(),
            patient: course.patient.clone(),
            reason: format!("course {} {reason}", course.id),
            is_held: false,
        }
    };
    cases.iter().enumerate().skip(caseload.cases.len()).map(explain).collect()
}

fn ready_date(clinic: &Clinic, case: &Case<'_>, courses: &Courses) -> Date {
    let after_head = case.course.follows.iter().filter_map(|chain| {
        Some(clinic.calendar.after(courses.get(&*chain.course)?.last()?.start.date(), *chain.gap.start()))
    });
    after_head.fold(case.course.ready, Date::max)
}

/// The part of a delay that no booking could have helped.
fn given_delay(clinic: &Clinic, ready: Date, target: Date) -> Option<String> {
    let first_day = clinic.calendar.day_zero();
    if ready < first_day && clinic.calendar.day_of(ready) < 0 {
        Some(format!("it was ready on {}, but booking begins on {}", name_date(ready), name_date(first_day)))
    } else {
        (target < ready).then(|| format!("it is not ready before {}", name_date(ready)))
    }
}
