//! A department's own schedule, shown among all that was booked before.

use std::collections::BTreeSet;
use std::ops::Range;

use hashbrown::HashMap;
use jiff::civil::Date;

use super::{LATE_COURSES, MOVES, NEW_COURSES, moved};
use crate::clinic::{Appointment, Change, Clinic, Late, Review, Schedule, Standing, hours_on};
use crate::dates::days_between;
use crate::report::Page;
use crate::report::diary::{Course, Day, Diary, Hours, LONGEST_EMPTY_RUN, Visit};
use crate::report::page::{Figure, Item, Waiting};
use crate::wording::count;

impl Page {
    /// The page of a clinic's schedule, of which `review` is the review.
    pub fn of_clinic(clinic: &Clinic, schedule: &Schedule, review: &Review) -> Self {
        let Review { waiting, late, changes, left_out, warnings, .. } = review.clone();
        let (held, left_out): (Vec<_>, Vec<_>) = left_out.into_iter().partition(|course| course.is_held);
        let mut figures = vec![
            Figure::alarm(late.len(), LATE_COURSES),
            Figure::alarm(changes.len(), MOVES),
            Figure::count(waiting.iter().map(|waiting| waiting.waits.len()).sum(), NEW_COURSES),
        ];
        if !left_out.is_empty() {
            figures
                .insert(0, Figure::alarm(left_out.len(), ["course is not booked", "courses are not booked"]));
        }
        let waiting = waiting.into_iter().map(|waiting| Waiting {
            priority: waiting.priority,
            measure: "calendar days from ready to start",
            target: waiting.target_days,
            waits: waiting.waits,
            late_courses: waiting.late_courses,
        });
        let page = Self {
            title: clinic.name().to_owned(),
            figures,
            diary: Some(diary(clinic, schedule.with_booked(clinic).appointments(), &changes)),
            waiting: waiting.collect(),
            ..Self::default()
        };
        let left_out = left_out.into_iter().map(|course| Item {
            details: vec![course.reason],
            ..Item::about(course.course, &course.patient, "is not booked.".to_owned())
        });
        let held = held
            .into_iter()
            .map(|course| Item::about(course.course, &course.patient, "will be booked later.".to_owned()));
        let warnings =
            warnings.into_iter().chain(clinic.warnings()).map(|text| Item { text, ..Item::default() });
        page.with_notice("Courses left out", left_out)
            .with_notice("Held for a later evening", held)
            .with_notice("Late courses", late.into_iter().map(lateness))
            .with_notice("Patients to tell of a change", moves(&changes))
            .with_notice("Warnings", warnings)
    }
}

fn lateness(Late { course, patient, priority, target, start, reasons }: Late) -> Item {
    let delay = count(days_between(target, start) as usize, "day");
    let text = format!("(priority {priority}) starts on {}, {delay} late.", start.strftime("%a %-d %b"));
    Item { details: reasons, ..Item::about(course, &patient, text) }
}

/// The course that is hit soonest comes first.
fn moves(changes: &[Change]) -> Vec<Item> {
    let mut changes = Vec::from_iter(changes);
    changes.sort_by_key(|&Change { old, .. }| (&old.course, old.start));
    let mut courses = Vec::from_iter(changes.chunk_by(|a, b| a.old.course == b.old.course));
    courses.sort_by_key(|changes| changes[0].old.start);
    let item = |changes: &[&Change]| {
        let lines = changes.iter().map(|Change { old, new }| format!("{} → {}", place(old), place(new)));
        moved(&changes[0].new.course, &changes[0].new.patient, lines.collect())
    };
    courses.into_iter().filter_map(item).collect()
}

/// `Mon 4 Jan 08:00 on M1`.
fn place(appointment: &Appointment) -> String {
    format!("{} on {}", appointment.start.strftime("%a %-d %b %H:%M"), appointment.machine)
}

fn diary(clinic: &Clinic, appointments: &[Appointment], changes: &[Change]) -> Diary {
    let dates = dates(clinic, appointments);
    let promised: HashMap<&str, &Appointment> =
        changes.iter().map(|Change { old, new }| (&*new.id, old)).collect();
    let (mut courses, mut positions, mut visits) = (Vec::new(), HashMap::new(), Vec::new());
    for appointment in appointments {
        let Appointment { id, course, patient, protocol, fraction, fractions, start, end, .. } = appointment;
        let Some(machine) = clinic.machine_at(&appointment.machine) else { continue };
        let add_course = || {
            let (id, patient, protocol) = (course.clone(), patient.clone(), protocol.clone());
            courses.push(Course { id, patient, protocol, fractions: *fractions });
            courses.len() - 1
        };
        let course = (!course.is_empty()).then(|| *positions.entry(course).or_insert_with(add_course));
        let old = promised.get(id.as_str());
        let standing = old.map_or(appointment.standing, |_| Standing::Moved);
        // Work on a linac may last for days.
        let days = dates.iter().enumerate().skip(dates.partition_point(|&date| date < start.date()));
        for (day, span) in days.map_while(|(day, &date)| Some((day, hours_on(date, *start, *end)?))) {
            let visit = Visit::new(day, machine, hours(&span), standing);
            visits.push(Visit { course, fraction: *fraction, was: old.map(|old| place(old)), ..visit });
        }
    }

    let day = |&date: &Date| {
        let open = |machine| clinic.open_hours(machine, date).iter().map(hours).collect();
        Day::dated(date, (0..clinic.machines.len()).map(open).collect())
    };
    let diary = Diary {
        windows: clinic.calendar.windows.iter().map(hours).collect(),
        has_clock: true,
        note: "",
        days: dates.iter().map(day).collect(),
        first_day: dates.partition_point(|&date| date < clinic.calendar.first_day),
        machines: clinic.machines.iter().map(|machine| machine.id.clone()).collect(),
        courses,
        visits,
    };
    diary.sorted()
}

fn hours(minutes: &Range<u32>) -> Hours {
    [minutes.start, minutes.end]
}

/// Day 0, the dates that have appointments, and from day 0 on the treatment days between them, in order.
fn dates(clinic: &Clinic, appointments: &[Appointment]) -> Vec<Date> {
    let calendar = &clinic.calendar;
    let mut dates: BTreeSet<Date> = appointments.iter().map(|appointment| appointment.start.date()).collect();
    dates.insert(calendar.day_zero());
    for pair in Vec::from_iter(dates.range(calendar.first_day..).copied()).windows(2) {
        dates.extend(calendar.days_from(pair[0]).take_while(|&date| date < pair[1]).take(LONGEST_EMPTY_RUN));
    }
    dates.into_iter().collect()
}
