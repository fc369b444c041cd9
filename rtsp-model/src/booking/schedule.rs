//! Schedules, and their CSV form.

use std::path::Path;

use serde::Serialize;

use crate::input::table;
use crate::{InputError, rows};

const COLUMNS: [&str; 5] = ["course", "fraction", "day", "machine", "window"];

/// When and where one fraction is given. It serialises with the column names of the CSV form.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[non_exhaustive]
pub struct Appointment {
    /// The course, from 0.
    pub course: usize,
    /// The fraction, from 1.
    pub fraction: usize,
    /// The treatment day, from 0.
    pub day: usize,
    /// The linac, from 0.
    #[serde(rename = "machine")]
    pub linac: usize,
    /// The window, from 0.
    pub window: usize,
    #[serde(skip)]
    pub(crate) room: Room,
}

/// Where in its window a fraction is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Room {
    /// Anywhere. That is all there is to say without clock times.
    Window,
    /// In the window's gap at this position.
    Gap(usize),
    /// Where it was promised.
    Promised,
    /// Over its own promise, but not quite as promised.
    Refitted,
}

impl Room {
    /// Whether any course could be there.
    pub(super) fn is_shared(self) -> bool {
        matches!(self, Self::Window | Self::Gap(_))
    }
}

impl Appointment {
    /// An appointment, given in the order of a schedule's columns.
    pub fn new(course: usize, fraction: usize, day: usize, linac: usize, window: usize) -> Self {
        Self { course, fraction, day, linac, window, room: Room::Window }
    }
}

/// Appointments in order of course and fraction. Only [`check`](super::check) says if they are valid.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(transparent)]
pub struct Schedule {
    appointments: Vec<Appointment>,
}

impl Schedule {
    /// Reads a CSV file in any common encoding, or an XLSX file. See [`from_csv`](Self::from_csv).
    pub fn read(path: impl AsRef<Path>) -> Result<Self, InputError> {
        table::parse_file(path.as_ref(), Self::from_csv)
    }

    /// Parses a table with the columns `course,fraction,day,machine,window`.
    ///
    /// The delimiter, the order of rows and columns, further columns, titles and empty rows do not matter.
    pub fn from_csv(text: &str) -> Result<Self, InputError> {
        let rows = table::read_rows(text, COLUMNS, &[], |[course, fraction, day, linac, window]| {
            Ok(Appointment::new(
                course.natural()?,
                fraction.natural()?,
                day.natural()?,
                linac.natural()?,
                window.natural()?,
            ))
        })?;
        Ok(rows.into_iter().collect())
    }

    /// The CSV form: a header, and one row per fraction.
    pub fn to_csv(&self) -> String {
        let line = |Appointment { course, fraction, day, linac, window, .. }: &Appointment| {
            format!("{course},{fraction},{day},{linac},{window}")
        };
        rows::to_csv(&COLUMNS, self.appointments.iter().map(line))
    }

    /// The appointments, in order of course and fraction.
    pub fn appointments(&self) -> &[Appointment] {
        &self.appointments
    }

    /// The appointments of one course, in order of fraction.
    pub fn course(&self, course: usize) -> &[Appointment] {
        rows::with_key(&self.appointments, course, |appointment| appointment.course)
    }
}

impl FromIterator<Appointment> for Schedule {
    fn from_iter<I: IntoIterator<Item = Appointment>>(appointments: I) -> Self {
        Self { appointments: rows::sorted(appointments) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_are_sorted_and_survive_a_round_trip() {
        let schedule =
            Schedule::from_csv("window;machine;day;fraction;course\n0;2;5;1;1\n1;3;4;1;0\n").unwrap();
        assert_eq!(schedule.to_csv(), "course,fraction,day,machine,window\n0,1,4,3,1\n1,1,5,2,0\n");
        assert_eq!(Schedule::from_csv(&schedule.to_csv()).unwrap(), schedule);
        assert_eq!(schedule.course(1), [Appointment::new(1, 1, 5, 2, 0)]);
        assert_eq!(schedule.course(2), []);
    }
}
