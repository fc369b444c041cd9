//! The appointments that a search or a file adds to the booked ones.

use std::collections::{HashMap, HashSet};

use serde::{Serialize, Serializer};

use super::calendar::{Calendar, minute_of};
use super::{Appointment, Clinic, LeftOut, Standing};

/// Appointments to add to the booked ones. One that has the id of a booked one takes its place.
///
/// It serialises as a list of rows, under the names of the CSV form's columns.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Schedule {
    pub(crate) appointments: Vec<Appointment>,
    pub(super) notes: Option<Notes>,
}

/// What a search knows about its schedule beyond the rows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Notes {
    pub(super) calendar: Calendar,
    pub(super) fewest_moves: Option<usize>,
    pub(super) left_out: Vec<LeftOut>,
}

impl Schedule {
    pub(crate) fn new(appointments: Vec<Appointment>) -> Self {
        Self { appointments, notes: None }
    }

    /// The same, with the reasons why some of the clinic's courses are not in it.
    pub(crate) fn leaving_out(self, clinic: &Clinic, left_out: Vec<LeftOut>) -> Self {
        Self {
            notes: Some(Notes { calendar: clinic.calendar.clone(), fewest_moves: None, left_out }),
            ..self
        }
    }

    /// The courses that its search could not book.
    pub(crate) fn left_out(&self) -> &[LeftOut] {
        self.notes.as_ref().map_or(&[], |notes| &notes.left_out)
    }

    /// The appointments, course by course and in order of time.
    pub fn appointments(&self) -> &[Appointment] {
        &self.appointments
    }

    /// Every appointment as it now stands. Written to a file, this is the next day's booked table.
    ///
    /// Where a course has gained or moved an appointment, its fractions are numbered anew by date. A new number
    /// is a new revision.
    pub fn with_booked(&self, clinic: &Clinic) -> Self {
        let news: Vec<_> = self.news(clinic).into_iter().cloned().collect();
        let replaced: HashSet<&str> = news.iter().map(|row| row.id.as_str()).collect();
        let mut first_numbers: HashMap<String, u32> =
            news.iter().map(|row| (row.course.clone(), u32::MAX)).collect();
        for row in clinic.booked.iter().chain(&news) {
            if let Some(first) = first_numbers.get_mut(&row.course) {
                *first = row.fraction.unwrap_or(1).min(*first);
            }
        }
        let staying = clinic.booked.iter().filter(|row| !replaced.contains(row.id.as_str()));
        let mut all: Vec<_> =
            staying.map(|row| Appointment { standing: Standing::Booked, ..row.clone() }).collect();
        all.extend(news);
        all.sort_by(|a, b| (&a.course, a.start).cmp(&(&b.course, b.start)));
        for rows in all.chunk_by_mut(|a, b| a.course == b.course) {
            let numbers = first_numbers.get(&rows[0].course).into_iter().flat_map(|&first| first..);
            for (row, number) in rows.iter_mut().zip(numbers) {
                let is_renumbered = row.fraction.replace(number).is_some_and(|old| old != number);
                row.revision += u32::from(is_renumbered && row.standing == Standing::Booked);
            }
        }
        Self { appointments: all, notes: self.notes.clone() }
    }

    /// The rows that do not repeat a booked appointment.
    pub(super) fn news(&self, clinic: &Clinic) -> Vec<&Appointment> {
        let own: HashSet<&str> = self.appointments.iter().map(|row| row.course.as_str()).collect();
        let booked = clinic.booked.iter().filter(|row| own.contains(row.course.as_str()));
        let booked: HashSet<_> = booked.map(Appointment::slot).collect();
        self.appointments.iter().filter(|row| !booked.contains(&row.slot())).collect()
    }

    /// The number of treatment days that hold all of it.
    pub(super) fn days(&self, clinic: &Clinic) -> usize {
        let last = self.appointments.iter().map(|row| row.start.date()).max();
        last.map_or(0, |date| (clinic.calendar.day_of(date) + 1).max(0) as usize)
    }
}

#[derive(Serialize)]
struct Row<'a> {
    course: &'a str,
    fraction: Option<u32>,
    day: Option<i64>,
    machine: &'a str,
    window: Option<usize>,
    patient: &'a str,
    date: String,
    start: String,
    end: String,
    appointment: &'a str,
    status: &'static str,
}

impl Serialize for Schedule {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let calendar = self.notes.as_ref().map(|notes| &notes.calendar);
        serializer.collect_seq(self.appointments.iter().map(|row| Row {
            course: &row.course,
            fraction: row.fraction,
            day: calendar.map(|calendar| calendar.day_of(row.start.date())),
            machine: &row.machine,
            window: calendar.map(|calendar| calendar.window_at(minute_of(row.start.time()))),
            patient: &row.patient,
            date: row.start.date().to_string(),
            start: row.start.strftime("%H:%M").to_string(),
            end: if row.end.date() > row.start.date() {
                "24:00".to_owned()
            } else {
                row.end.strftime("%H:%M").to_string()
            },
            appointment: &row.id,
            status: row.standing.name(),
        }))
    }
}
