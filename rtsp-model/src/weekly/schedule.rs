//! Timetables, and their CSV form.

use std::path::Path;

use serde::Serialize;

use crate::input::{Cell, table};
use crate::{InputError, rows};

const COLUMNS: [&str; 5] = ["patient", "day", "machine", "start", "end"];

/// When and where a patient is treated once. It serialises with the column names of the CSV form.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[non_exhaustive]
pub struct Session {
    /// The patient, from 1 in the order of the file.
    pub patient: usize,
    /// The day, from 1.
    pub day: usize,
    /// The linac, from 1.
    #[serde(rename = "machine")]
    pub linac: usize,
    /// The minutes from opening to its start.
    pub start: i64,
    /// The minutes from opening to its end, if that is stated. A solver always states it.
    pub end: Option<i64>,
}

impl Session {
    /// A session whose end follows from the patient's minutes.
    pub fn new(patient: usize, day: usize, linac: usize, start: i64) -> Self {
        Self { patient, day, linac, start, end: None }
    }
}

/// Sessions in order of patient and day. Only [`check`](super::check) says if they are valid.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(transparent)]
pub struct Schedule {
    sessions: Vec<Session>,
}

impl Schedule {
    /// Reads an XLSX file, or a CSV file in any common encoding. See [`from_csv`](Self::from_csv).
    pub fn read(path: impl AsRef<Path>) -> Result<Self, InputError> {
        table::parse_file(path.as_ref(), Self::from_csv)
    }

    /// Parses a table with the columns `patient,day,machine,start,end`. It may lack `end`.
    ///
    /// The delimiter, the order of rows and columns, further columns, titles and empty rows do not matter.
    pub fn from_csv(text: &str) -> Result<Self, InputError> {
        let rows = table::read_rows(text, COLUMNS, &["end"], |[patient, day, linac, start, end]| {
            Ok(Session {
                patient: patient.natural()?,
                day: day.natural()?,
                linac: linac.natural()?,
                start: start.integer()?,
                end: end.unless_empty(Cell::integer)?,
            })
        })?;
        Ok(rows.into_iter().collect())
    }

    /// The CSV form: a header, and one row per session.
    pub fn to_csv(&self) -> String {
        let line = |&Session { patient, day, linac, start, end }: &Session| {
            format!("{patient},{day},{linac},{start},{}", rows::or_empty(end))
        };
        rows::to_csv(&COLUMNS, self.sessions.iter().map(line))
    }

    /// The sessions, in order of patient and day.
    pub fn sessions(&self) -> &[Session] {
        &self.sessions
    }
}

impl FromIterator<Session> for Schedule {
    fn from_iter<I: IntoIterator<Item = Session>>(sessions: I) -> Self {
        Self { sessions: rows::sorted(sessions) }
    }
}
