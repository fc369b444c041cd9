//! Schedules, and their CSV form.

use std::path::Path;

use serde::Serialize;

use crate::input::table::{self, Cell};
use crate::{InputError, rows};

const COLUMNS: [&str; 5] = ["course", "fraction", "day", "machine", "block"];

/// When and where one fraction is given. It serialises with the column names of the CSV form.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[non_exhaustive]
pub struct Appointment {
    /// The course, from 0.
    pub course: usize,
    /// The fraction, from 1. A booked course counts from the first appointment that it has left.
    pub fraction: usize,
    /// The working day, from 0.
    pub day: usize,
    /// The linac, from 0.
    #[serde(rename = "machine")]
    pub linac: usize,
    /// The first block, from 0, if the schedule has clock times.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub block: Option<u32>,
}

impl Appointment {
    /// An appointment, given in the order of a schedule's columns.
    pub fn new(course: usize, fraction: usize, day: usize, linac: usize, block: Option<u32>) -> Self {
        Self { course, fraction, day, linac, block }
    }
}

/// Appointments in order of course and fraction. Only [`check`](super::check) says if they are valid.
///
/// With clock times, a schedule lists the booked appointments too. Without, it need not.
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

    /// Parses a table with the columns `course,fraction,day,machine,block`.
    ///
    /// `block` may be missing, and so may `fraction`, which then follows from the days. The delimiter, the
    /// order of rows and columns, further columns, titles and empty rows do not matter.
    pub fn from_csv(text: &str) -> Result<Self, InputError> {
        let optional = ["fraction", "block"];
        let mut rows =
            table::read_rows(text, COLUMNS, &optional, |[course, fraction, day, linac, block]| {
                let (course, fraction) = (course.natural()?, fraction.unless_empty(Cell::natural)?);
                let (day, linac) = (day.natural()?, linac.natural()?);
                Ok((course, day, fraction, linac, block.unless_empty(Cell::natural)?))
            })?;
        rows.sort_unstable();
        let by_course = rows.chunk_by(|a, b| a.0 == b.0).flat_map(|rows| rows.iter().zip(1..));
        let appointments = by_course.map(|(&(course, day, fraction, linac, block), rank)| {
            Appointment::new(course, fraction.unwrap_or(rank), day, linac, block.map(|block| block as u32))
        });
        Ok(appointments.collect())
    }

    /// The CSV form: a header, and one row per fraction. Without clock times it has no column `block`.
    pub fn to_csv(&self) -> String {
        let has_times = self.has_times();
        let line = |&Appointment { course, fraction, day, linac, block }: &Appointment| {
            let separator = if has_times { "," } else { "" };
            format!("{course},{fraction},{day},{linac}{separator}{}", rows::or_empty(block))
        };
        rows::to_csv(&COLUMNS[..COLUMNS.len() - usize::from(!has_times)], self.appointments.iter().map(line))
    }

    /// Whether any appointment has a clock time.
    pub fn has_times(&self) -> bool {
        self.appointments.iter().any(|appointment| appointment.block.is_some())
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
