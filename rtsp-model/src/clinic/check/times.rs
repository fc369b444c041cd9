//! The rules and the costs of clock times.

use std::collections::BTreeMap;

use jiff::SignedDuration;
use jiff::civil::DateTime;

use super::rows::{Fraction, blame};
use super::{Reading, Report};
use crate::booking::{Pattern, Rule};
use crate::clinic::calendar::{Hours, minute_of};
use crate::clinic::caseload::{Case, Caseload};
use crate::clinic::data::Doctor;
use crate::clinic::hours::moment;
use crate::clinic::{Appointment, Clinic};
use crate::dates::name_moment;

/// A row names no more of the booked appointments that it overlaps, or a bad file would have faults by the million.
const OVERLAPS_TOLD: usize = 3;

pub(super) fn check(caseload: &Caseload<'_>, reading: &Reading<'_>, report: &mut Report) {
    for (case, fractions) in caseload.real().iter().zip(&reading.fractions) {
        for (step, fraction) in fractions.iter().enumerate().filter(|(_, fraction)| !fraction.is_kept) {
            let faults = faults(caseload, case, fractions, fraction.row, case.fractions_before() + step == 0);
            report.breaches.extend(faults.into_iter().map(|(rule, fault)| blame(fraction.row, rule, fault)));
        }
        rest(fractions, report);
        comfort(caseload.clinic, case, fractions, report);
    }
    overlaps(reading, report);
}

/// What is wrong with one appointment on its own.
fn faults(
    caseload: &Caseload<'_>,
    case: &Case<'_>,
    fractions: &[Fraction<'_>],
    row: &Appointment,
    is_first: bool,
) -> Vec<(Rule, String)> {
    let (clinic, date, mut faults) = (caseload.clinic, row.start.date(), Vec::new());
    let needed = if is_first { case.course.first_minutes } else { case.course.minutes };
    let length = row.start.duration_until(row.end);
    if length != SignedDuration::from_mins(needed.into()) {
        faults.push((Rule::ClockTime, format!("it lasts {} minutes, but needs {needed}", length.as_mins())));
    }
    let holds = |hours: &Hours| moment(date, hours.start) <= row.start && row.end <= moment(date, hours.end);
    if !clinic.calendar.windows.iter().any(holds) {
        faults.push((Rule::ClockTime, "it does not lie inside one window".to_owned()));
    }
    if clinic.is_in_downtime(row) {
        faults.push((Rule::ClockTime, format!("linac {} is down then", row.machine)));
    }
    let booked =
        clinic.machine_at(&row.machine).map_or(&[][..], |machine| caseload.occupancy.on(machine, date));
    let is_given_up = |other: &Appointment| {
        caseload.booked_by_id.contains_key(&*other.id)
            && fractions.iter().filter_map(|own| own.replaces).any(|old| old.id == other.id)
    };
    for other in booked.iter().filter(|other| other.overlaps(row) && !is_given_up(other)).take(OVERLAPS_TOLD)
    {
        faults.push((Rule::ClockTime, format!("linac {} is booked then for {}", row.machine, other.name())));
    }
    let needs_doctor =
        case.protocol.doctor == Doctor::Always || case.protocol.doctor == Doctor::First && is_first;
    let is_staffed = |minute: &DateTime| {
        let mut hours = clinic.doctor_hours.iter();
        hours.any(|(days, hours)| days.contains(date.weekday()) && hours.contains(&minute_of(minute.time())))
    };
    let minutes = row.start.series(jiff::Span::new().minutes(1)).take(needed as usize);
    if needs_doctor && !minutes.into_iter().all(|minute| is_staffed(&minute)) {
        faults.push((Rule::Doctor, "no doctor is present for all of it".to_owned()));
    }
    faults
}

fn rest(fractions: &[Fraction<'_>], report: &mut Report) {
    for pair in fractions.windows(2).filter(|pair| !(pair[0].is_kept && pair[1].is_kept)) {
        let (before, after) = (pair[0].row, pair[1].row);
        let is_soon =
            before.end.duration_until(after.start) < SignedDuration::from_mins(Pattern::REST.into());
        if is_soon && before.start.date() == after.start.date() {
            let fault = format!(
                "that is less than six hours after the fraction that ends on {}",
                name_moment(before.end)
            );
            report.breaches.push(blame(after, Rule::ConsecutiveDays, fault));
        }
    }
}

fn overlaps(reading: &Reading<'_>, report: &mut Report) {
    let mut rows: Vec<&Appointment> =
        reading.fractions.iter().flatten().filter(|f| !f.is_kept).map(|f| f.row).collect();
    rows.sort_by_key(|row| (&row.machine, row.start));
    for rows in rows.chunk_by(|a, b| a.machine == b.machine) {
        let mut longest = rows[0];
        for &row in &rows[1..] {
            if row.start < longest.end {
                let fault = format!("on linac {} it overlaps {}", row.machine, longest.name());
                let message = blame(row, Rule::ClockTime, fault).message().to_owned();
                let courses = [longest.course.clone(), row.course.clone()];
                report.breaches.push(super::Breach::new(Rule::ClockTime, courses, message));
            }
            longest = if row.end > longest.end { row } else { longest };
        }
    }
}

fn comfort(clinic: &Clinic, case: &Case<'_>, fractions: &[Fraction<'_>], report: &mut Report) {
    // By window: the starts that stay, and the new ones.
    let mut windows: BTreeMap<usize, [Vec<i64>; 2]> = BTreeMap::new();
    let settled = case.settled.iter().map(|&row| (row, true));
    for (row, stays) in settled.chain(fractions.iter().map(|fraction| (fraction.row, fraction.is_kept))) {
        let start = minute_of(row.start.time());
        windows.entry(clinic.calendar.window_at(start)).or_default()[usize::from(!stays)].push(start.into());
    }
    for [mut old, mut new] in windows.into_values() {
        old.sort_unstable();
        new.sort_unstable();
        let usual = old.get(old.len() / 2).or(new.get(new.len() / 2)).copied().unwrap_or(0);
        report.terms.minutes_unsteady += new.iter().map(|start| (start - usual).abs()).sum::<i64>();
        if let Some(times) = &case.course.preferred_times {
            let [first, last] = [times.start(), times.end()].map(|&time| i64::from(minute_of(time)));
            report.terms.minutes_outside +=
                new.iter().map(|start| (first - start).max(start - last).max(0)).sum::<i64>();
        }
    }
}
