//! The urgent arrivals to expect, learned from those that have come.

use std::collections::BTreeMap;

use super::policies::Evening;
use crate::clinic::data::{Course, Expected};
use crate::simulation::timetable::MEMORY;

/// The file's own streams if it has any, and otherwise one for each protocol of the recent urgent requests.
pub(super) fn expected(evening: &Evening, weeks: u32) -> Vec<Expected> {
    let clinic = &evening.department.clinic;
    if !clinic.urgent.expected.is_empty() {
        let stretch = |stream: &Expected| Expected { weeks: stream.weeks.max(weeks), ..stream.clone() };
        return clinic.urgent.expected.iter().map(stretch).collect();
    }
    // The first evening inherits a backlog of unknown age, so it says nothing of the rates.
    let days = MEMORY.min(evening.today);
    let recent = evening.requests.iter().filter(|request| request.admitted + days > evening.today);
    let mut by_protocol = BTreeMap::<usize, Vec<&Course>>::new();
    for request in recent.filter(|request| request.is_urgent && request.course.follows.is_none()) {
        by_protocol.entry(request.course.protocol).or_default().push(&request.course);
    }

    let calendar = &clinic.calendar;
    let preparation = |course: &Course| {
        course.requested.map_or(0, |date| calendar.day_of(course.ready) - calendar.day_of(date)).max(0) as u32
    };
    let stream = |(protocol, courses): (usize, Vec<&Course>)| {
        let mean = |of: &dyn Fn(&Course) -> u32| {
            (courses.iter().map(|course| f64::from(of(course))).sum::<f64>() / courses.len() as f64).round()
                as u32
        };
        Expected {
            protocol,
            per_week: courses.len() as f64 / days as f64 * f64::from(calendar.treatment_days.len()),
            weeks,
            preparation_days: mean(&preparation),
            fractions: mean(&|course| course.fractions),
            first_minutes: mean(&|course| course.first_minutes),
            minutes: mean(&|course| course.minutes),
        }
    };
    by_protocol.into_iter().map(stream).collect()
}
