//! What a valid schedule may still get wrong for a patient, in a sentence each.

use std::collections::BTreeSet;

use hashbrown::{HashMap, HashSet};
use jiff::ToSpan;

use super::{Courses, LeftOut};
use crate::booking::name_short_week;
use crate::clinic::caseload::{Case, Caseload};
use crate::clinic::check::Reading;
use crate::clinic::{Appointment, Clinic, Schedule, Standing};
use crate::dates::{monday_of, name_date, name_moment};
use crate::wording::{count, name_all};

/// The full weeks that cancelled rows leave below the minimum. No rule sees a day that lies among booked ones.
pub(super) fn short_weeks(caseload: &Caseload<'_>, courses: &Courses) -> Vec<String> {
    let mut warnings = Vec::new();
    for Case { course, missed, first_number, .. } in &caseload.cases {
        let Some(rows) = courses.get(&*course.id) else { continue };
        let dates = || rows.iter().map(|row| row.start.date());
        let recent = missed.iter().filter(|row| caseload.clinic.is_recent(row));
        for monday in BTreeSet::from_iter(recent.map(|row| monday_of(row.start.date()))) {
            let week = monday..monday + 7.days();
            let open = || caseload.clinic.calendar.days_from(monday).take_while(|date| week.contains(date));
            let Some((first, last)) = open().next().zip(open().last()) else { continue };
            let had_begun = dates().any(|date| date <= first)
                || *first_number > 1 && missed.iter().any(|row| row.start.date() <= first);
            let is_full = had_begun && dates().any(|date| date >= last);
            let (given, least) = (dates().filter(|date| week.contains(date)).count(), course.min_per_week);
            if is_full && given < least as usize {
                warnings.push(format!("course {}: {}", course.id, name_short_week(first, given, least)));
            }
        }
    }
    warnings
}

pub(super) fn unsettled_cancellations(clinic: &Clinic, left_out: &[LeftOut]) -> Option<String> {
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
pub(super) fn missed_wishes(caseload: &Caseload<'_>, reading: &Reading<'_>) -> Vec<String> {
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

/// The chains that the schedule has a part in, and whose gap it could not keep.
pub(super) fn loose_chains(clinic: &Clinic, courses: &Courses, changed: &HashSet<&str>) -> Vec<String> {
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

pub(in crate::clinic) fn count_clashes(clinic: &Clinic, schedule: &Schedule) -> usize {
    let changed = schedule.appointments.iter().map(|row| &*row.course).collect();
    clashes(&schedule.with_booked(clinic).appointments, &changed).len()
}

/// The times at which a patient with two courses is expected in two places.
pub(super) fn clashes(all: &[Appointment], changed: &HashSet<&str>) -> Vec<String> {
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
