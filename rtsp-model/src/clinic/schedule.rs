//! The appointments that a search or a file adds to the booked ones.

use hashbrown::HashSet;

use super::calendar::Calendar;
use super::caseload::{by_course, first_number};
use super::{Appointment, Clinic, LeftOut, Standing};

/// Appointments to add to the booked ones. One that has the id of a booked one takes its place.
///
/// It serialises as a list of rows, under the names of the CSV form's columns. Only a search's schedule knows
/// its calendar, so in one that was read, `day` and `window` are null.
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
    /// With the cost of the placeholders, which have no rows.
    pub(super) objective: Option<i64>,
}

impl Notes {
    pub(super) fn new(clinic: &Clinic, left_out: Vec<LeftOut>) -> Self {
        Self { calendar: clinic.calendar.clone(), fewest_moves: None, left_out, objective: None }
    }
}

impl Schedule {
    pub(crate) fn new(appointments: Vec<Appointment>) -> Self {
        Self { appointments, notes: None }
    }

    /// The same, with the reasons why some of the clinic's courses are not in it.
    pub(crate) fn leaving_out(self, clinic: &Clinic, left_out: Vec<LeftOut>) -> Self {
        Self { notes: Some(Notes::new(clinic, left_out)), ..self }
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
        let news = self.news(clinic);
        let replaced: HashSet<&str> = news.iter().map(|row| row.id.as_str()).collect();
        let changed: HashSet<&str> = news.iter().map(|row| row.course.as_str()).collect();
        let [booked, cancelled] = [&clinic.booked, &clinic.cancelled]
            .map(|rows| by_course(rows.iter().filter(|row| changed.contains(&*row.course))));
        let staying = clinic.booked.iter().filter(|row| !replaced.contains(row.id.as_str()));
        let mut all: Vec<_> =
            staying.map(|row| Appointment { standing: Standing::Booked, ..row.clone() }).collect();
        all.extend(news.iter().copied().cloned());
        all.sort_by(|a, b| (&a.course, a.start).cmp(&(&b.course, b.start)));
        for rows in
            all.chunk_by_mut(|a, b| a.course == b.course).filter(|rows| changed.contains(&*rows[0].course))
        {
            let [booked, cancelled] =
                [&booked, &cancelled].map(|all| all.get(&*rows[0].course).map_or(&[][..], Vec::as_slice));
            let first = first_number(booked, cancelled);
            for (row, number) in rows.iter_mut().zip(first..) {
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
