//! Courses that no table lists: placeholders, and those known only by their appointments.

use hashbrown::HashSet;

use super::calendar::Weekdays;
use super::caseload::first_number;
use super::data::{Chain, Course, Doctor, Expected, Protocol};
use super::hours::hours_on;
use super::{Appointment, Clinic};
use crate::booking::{Eligibility, Pattern};
use crate::dates::days_between;

/// Each stream's expected arrivals, spread evenly over its weeks.
pub(super) fn placeholders(clinic: &Clinic) -> Vec<Course> {
    let calendar = &clinic.calendar;
    let mut courses = Vec::new();
    for stream in &clinic.urgent.expected {
        let Expected { protocol, per_week, preparation_days, .. } = *stream;
        let days_per_arrival = f64::from(calendar.treatment_days.len()) / per_week;
        for arrival in 0..stream.arrivals() {
            // A request is booked on the evening of the day on which it comes in.
            let day = (days_per_arrival * (arrival as f64 + 0.5)) as u32;
            courses.push(Course {
                id: format!("expected-{}-{}", clinic.protocols[protocol].id, arrival + 1),
                fractions: stream.fractions,
                first_minutes: stream.first_minutes,
                minutes: stream.minutes,
                ready: calendar.after(calendar.day_zero(), day + preparation_days.max(1)),
                protocol,
                ..plain(clinic, &clinic.protocols[protocol])
            });
        }
    }
    courses
}

/// What the appointments of a course, of which there is at least one, tell about it.
pub(super) fn unlisted(
    clinic: &Clinic,
    booked: &[&Appointment],
    cancelled: &[&Appointment],
) -> (Course, Protocol) {
    let rows = || booked.iter().chain(cancelled);
    let text =
        |of: fn(&Appointment) -> &String| rows().map(|row| of(row)).find(|text| !text.is_empty()).cloned();
    let name = text(|row| &row.protocol).unwrap_or_default();
    let known = clinic.protocol_named(&name);
    let protocol = known.cloned().unwrap_or_else(|| guess_protocol(clinic, name, booked, cancelled));

    let length = |row: &&Appointment| {
        hours_on(row.start.date(), row.start, row.end).map_or(1, |hours| hours.len() as u32)
    };
    let first = rows().find(|row| row.fraction == Some(1)).unwrap_or(&booked[0]);
    let mut later: Vec<u32> = rows().filter(|row| row.id != first.id).map(length).collect();
    later.sort_unstable();
    let course = Course {
        id: booked[0].course.clone(),
        patient: text(|row| &row.patient).unwrap_or_default(),
        fractions: fractions(booked, cancelled),
        first_minutes: length(first),
        minutes: later.get(later.len() / 2).copied().unwrap_or(length(first)),
        ready: first.start.date().min(booked[0].start.date()),
        follows: text(|row| &row.follows)
            .filter(|head| *head != booked[0].course)
            .map(|course| Chain { course, gap: protocol.gap.clone() }),
        ..plain(clinic, &protocol)
    };
    (course, protocol)
}

/// A course that stops short of its fractions is not continued, but a fraction that was cancelled is made up for.
pub(super) fn fractions(booked: &[&Appointment], cancelled: &[&Appointment]) -> u32 {
    let rows = || booked.iter().chain(cancelled);
    let before = first_number(booked, cancelled) - 1;
    let outstanding = cancelled.iter().filter(|row| !is_booked_again(row, booked));
    let stated = booked.iter().chain(outstanding).filter_map(|row| row.fractions).max();
    // An earlier run may have counted them from an export that did not reach as far.
    let is_stale = |all| cancelled.iter().any(|row| row.fractions.is_none() && row.fraction > Some(all));
    stated.filter(|&all| all <= before + rows().count() as u32 && !is_stale(all)).unwrap_or_else(|| {
        // The fraction that makes up for a cancelled one has its number, or repeats the last.
        let numbers: HashSet<u32> =
            rows().filter_map(|row| row.fraction).filter(|&own| own > before).collect();
        let unnumbered = rows().filter(|row| row.fraction.is_none()).count();
        before + (numbers.len() + unnumbered).max(booked.len()) as u32
    })
}

fn is_booked_again(cancelled: &Appointment, booked: &[&Appointment]) -> bool {
    cancelled.fraction.is_some() && booked.iter().any(|live| live.fraction == cancelled.fraction)
}

/// The course may use any linac that is matched with its own, and keeps the spacing that it has.
fn guess_protocol(
    clinic: &Clinic,
    id: String,
    booked: &[&Appointment],
    cancelled: &[&Appointment],
) -> Protocol {
    let own: Vec<_> =
        clinic.machines.iter().filter(|machine| booked.iter().any(|row| row.machine == machine.id)).collect();
    let eligibility = clinic.machines.iter().map(|machine| match machine {
        _ if own.contains(&machine) => Eligibility::Preferred,
        _ if own.iter().any(|own| own.beam.is_some() && own.beam == machine.beam) => Eligibility::Allowed,
        _ => Eligibility::Forbidden,
    });
    // A fraction that was missed leaves a gap that is no part of the pattern, however often it was cancelled.
    let mut dates = Vec::from_iter(booked.iter().map(|row| row.start.date()));
    let mut numbers = HashSet::new();
    for row in cancelled.iter().filter(|row| !is_booked_again(row, booked)) {
        if row.fraction.is_none_or(|own| numbers.insert(own)) && !dates.contains(&row.start.date()) {
            dates.push(row.start.date());
        }
    }
    dates.sort_unstable();
    let pairs = || dates.windows(2).map(|pair| (pair[0], pair[1]));
    let same_days = pairs().filter(|(before, after)| before == after).count();
    let has_rest_days = pairs().any(|(before, after)| clinic.calendar.after(before, 1) < after);
    let pattern = match pairs().map(|(before, after)| days_between(before, after)).min() {
        Some(0) if 3 * same_days >= booked.len() => Pattern::TwiceDaily,
        Some(7..) => Pattern::Weekly,
        Some(2..) if has_rest_days => Pattern::EveryOtherDay,
        _ => Pattern::Daily,
    };
    Protocol {
        id,
        priority: clinic.priorities.len() - 1,
        eligibility: eligibility.collect(),
        start_days: Weekdays::ALL,
        pattern,
        min_per_week: 0,
        doctor: Doctor::Never,
        gap: clinic.gap.clone(),
    }
}

/// A single fraction with no wishes.
fn plain(clinic: &Clinic, protocol: &Protocol) -> Course {
    Course {
        id: String::new(),
        patient: String::new(),
        protocol: 0,
        priority: protocol.priority,
        fractions: 1,
        first_minutes: 1,
        minutes: 1,
        min_per_week: protocol.min_per_week,
        requested: None,
        ready: clinic.calendar.first_day,
        due: None,
        latest_start: None,
        follows: None,
        preferred_site: None,
        preferred_window: None,
        preferred_times: None,
        unavailable: Vec::new(),
    }
}
