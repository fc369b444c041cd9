//! The schedule of many evenings as one, its check, and its figures.

use std::ops::Range;

use hashbrown::HashMap;
use jiff::civil::Date;

use super::ledger::Answer;
use super::requests::Request;
use crate::InternalError;
use crate::booking::Rule;
use crate::clinic::calendar::minute_of;
use crate::clinic::data::Course;
use crate::clinic::{self, Appointment, Clinic, Schedule};
use crate::dates::days_between;
use crate::simulation::day_loop::{Day, Entry};
use crate::simulation::tally::{Case, Tally};

/// Longer than any horizon.
const ANY_GAP: u32 = 2000;

/// The bookings as one schedule that the clinic's checker has passed.
///
/// Three rules bind only the courses that are booked together, and were checked as they were: the queue order,
/// the longest gap in a chain, and the reserve.
pub(super) fn checked<'a>(
    clinic: &Clinic,
    bookings: impl Iterator<Item = (&'a Request, &'a Answer)>,
) -> Result<Schedule, InternalError> {
    let mut whole = Clinic { courses: Vec::new(), ..clinic.clone() }.allowing_partial(false);
    whole.machines.iter_mut().for_each(|machine| machine.reserve_minutes = 0);
    let mut appointments = Vec::new();
    for (request, answer) in bookings.filter(|(_, answer)| !answer.appointments().is_empty()) {
        let mut course = request.course.clone();
        course.follows.iter_mut().for_each(|chain| chain.gap = *chain.gap.start()..=ANY_GAP);
        whole.courses.push(course);
        appointments.extend_from_slice(answer.appointments());
    }
    let schedule = Schedule::new(appointments);
    let report = clinic::check(&whole, &schedule);
    match report.breaches.iter().find(|breach| breach.rule() != Rule::QueueOrder) {
        Some(breach) => Err(InternalError::invalid_schedule(breach)),
        None => Ok(schedule),
    }
}

/// A course costs its priority's weight for each day that it waits, and what was booked outside the opening hours
/// is overtime. Fails if a course starts before it was booked.
pub(super) fn tally(
    clinic: &Clinic,
    requests: &[Request],
    entries: &[Entry<Answer>],
    measured: Range<Day>,
) -> Result<Tally, InternalError> {
    let calendar = &clinic.calendar;
    let dates: Vec<Date> = calendar.days_from(calendar.first_day).take(measured.end).collect();
    let by_machine =
        |&date: &Date| Vec::from_iter((0..clinic.machines.len()).map(|at| clinic.open_hours(at, date)));
    let open_hours = Vec::from_iter(dates.iter().map(by_machine));
    let open_minutes = |day: Day| open_hours[day].iter().flatten().map(|hours| hours.len() as u64).sum();
    let mut tally = Tally::new(measured, clinic.priorities.len(), open_minutes);

    let priority = |entry: &Entry<Answer>| Some(requests[entry.request].course.priority);
    let new = entries
        .iter()
        .flat_map(|entry| entry.booking.appointments().iter().map(|row| (row, priority(entry))));
    let mut last_dates = HashMap::<&str, Date>::new();
    for (Appointment { course, machine, start, end, .. }, priority) in
        clinic.booked.iter().map(|row| (row, None)).chain(new)
    {
        last_dates.entry(course).and_modify(|last| *last = start.date().max(*last)).or_insert(start.date());
        if let Ok(day) = dates.binary_search(&start.date()) {
            let (from, minutes) = (minute_of(start.time()), start.duration_until(*end).as_mins() as u32);
            let open = clinic.machine_at(machine).into_iter().flat_map(|at| &open_hours[day][at]);
            let regular: u32 =
                open.map(|hours| hours.end.min(from + minutes).saturating_sub(hours.start.max(from))).sum();
            tally.occupy(day, priority, regular.into(), (minutes - regular).into());
        }
    }

    for Entry { request, booked_on, booking } in entries {
        let Request { course, admitted, .. } = &requests[*request];
        let start = booking.appointments().first().map(|first| first.start.date());
        if start.is_some_and(|start| calendar.day_of(start) < *booked_on as i64) {
            return Err(InternalError(format!("course {} starts before it was booked", course.id)));
        }
        let ready = ready(clinic, course, &last_dates);
        let days_after = |date, start| days_between(date, start).max(0) as u64;
        let start =
            start.map(|start| (days_after(ready, start), days_after(clinic.target(course, ready), start)));
        let weight = f64::from(clinic.priorities[course.priority].weight);
        tally.count(&Case {
            priority: course.priority,
            admitted: *admitted,
            booked_on: *booked_on,
            start,
            is_cancelled: false,
            cost: start.map_or(0.0, |(wait, _)| weight * wait as f64),
        });
    }
    Ok(tally)
}

/// A course that follows another is not ready before that has ended.
fn ready(clinic: &Clinic, course: &Course, last_dates: &HashMap<&str, Date>) -> Date {
    let after_head = course.follows.as_ref().and_then(|chain| {
        Some(clinic.calendar.after(*last_dates.get(chain.course.as_str())?, *chain.gap.start()))
    });
    after_head.map_or(course.ready, |date| date.max(course.ready))
}
