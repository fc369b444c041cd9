//! What a planner should know about a schedule.

use std::collections::BTreeMap;

use hashbrown::{HashMap, HashSet};
use jiff::civil::Date;

use super::batch::Fit;
use super::caseload::{Case, Caseload};
use super::check::{Checker, Fraction, Reading};
use super::{Appointment, Clinic, Schedule, Standing};
use crate::booking::{self, Obstacles};
use crate::dates::{days_between, name_date, name_moment};
use crate::wording::{count, name_all};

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
                loose_chains(clinic, &courses, &changed),
                clashes(&all, &changed),
                missed_wishes(&caseload, &reading),
            ]
            .concat(),
            ..Self::default()
        };
        review.warnings.extend(unsettled_cancellations(clinic, &review.left_out));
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

fn unsettled_cancellations(clinic: &Clinic, left_out: &[LeftOut]) -> Option<String> {
    let cancelled: HashSet<&str> = clinic.cancelled.iter().map(|row| &*row.course).collect();
    let owed = Vec::from_iter(left_out.iter().map(|out| &*out.course).filter(|id| cancelled.contains(id)));
    (!owed.is_empty()).then(|| {
        format!(
            "keep the cancelled rows of {} in the booked table, since no output has them",
            name_all("course", &owed)
        )
    })
}

/// The courses whose new appointments do not all start at the preferred times.
fn missed_wishes(caseload: &Caseload<'_>, reading: &Reading<'_>) -> Vec<String> {
    let missed =
        caseload.cases.iter().zip(&reading.fractions).filter_map(|(Case { course, .. }, fractions)| {
            let times = course.preferred_times.as_ref()?;
            let starts = fractions
                .iter()
                .filter(|fraction| !fraction.is_kept)
                .map(|fraction| fraction.row.start.time());
            let misses = starts
                .map(|start| start.duration_until(start.clamp(*times.start(), *times.end())).as_mins().abs());
            let misses: Vec<_> = misses.filter(|&minutes| minutes > 0).collect();
            let (how_many, worst) =
                (count(misses.len(), "appointment"), count(*misses.iter().max()? as usize, "minute"));
            Some(format!("course {} has {how_many} outside its preferred times, by up to {worst}", course.id))
        });
    missed.collect()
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

/// The chains that the schedule has a part in, and whose gap it could not keep.
fn loose_chains(clinic: &Clinic, courses: &Courses, changed: &HashSet<&str>) -> Vec<String> {
    let listed: HashMap<_, _> = clinic.courses.iter().map(|course| (&*course.id, &course.follows)).collect();
    let loose = courses.iter().filter_map(|(id, rows)| {
        let (head, gap) = match listed.get(id) {
            Some(chain) => chain.as_ref().map(|chain| (&*chain.course, chain.gap.clone()))?,
            None if rows[0].follows.is_empty() => return None,
            None => {
                let protocol = clinic.protocol_named(&rows[0].protocol);
                (&*rows[0].follows, protocol.map_or(&clinic.gap, |protocol| &protocol.gap).clone())
            }
        };
        let is_first = rows[0].fraction.is_none_or(|number| number == 1);
        let last = courses.get(head).filter(|_| is_first && head != *id)?.last()?;
        let (start, end) = (rows[0].start.date(), last.start.date());
        let days = clinic.calendar.day_of(start) - clinic.calendar.day_of(end);
        let is_kept = u32::try_from(days).is_ok_and(|days| gap.contains(&days));
        (!is_kept && (changed.contains(id) || changed.contains(head))).then(|| {
            let (start, end, (least, most)) = (name_date(start), name_date(end), gap.into_inner());
            format!(
                "course {id} starts on {start} and course {head} ends on {end}: \
                 the gap is {days}, and should be {least} to {most} treatment days"
            )
        })
    });
    loose.collect()
}

pub(super) fn count_clashes(clinic: &Clinic, schedule: &Schedule) -> usize {
    let changed = schedule.appointments.iter().map(|row| &*row.course).collect();
    clashes(&schedule.with_booked(clinic).appointments, &changed).len()
}

/// The times at which a patient with two courses is expected in two places.
fn clashes(all: &[Appointment], changed: &HashSet<&str>) -> Vec<String> {
    let patients: HashSet<&str> =
        all.iter().filter(|row| changed.contains(&*row.course)).map(|row| &*row.patient).collect();
    let mut rows: Vec<_> =
        all.iter().filter(|row| !row.patient.is_empty() && patients.contains(&*row.patient)).collect();
    rows.sort_by_key(|row| (&row.patient, row.start));
    let clashes = rows.windows(2).filter(|pair| {
        pair[0].patient == pair[1].patient
            && pair[1].start < pair[0].end
            && pair.iter().any(|row| row.standing != Standing::Booked)
    });
    let describe = |pair: &[&Appointment]| {
        let (patient, moment) = (&pair[0].patient, name_moment(pair[1].start));
        format!(
            "patient {patient} is due for both course {} and course {} on {moment}",
            pair[0].course, pair[1].course
        )
    };
    clashes.map(describe).collect()
}
