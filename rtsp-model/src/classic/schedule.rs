//! Schedules, and their CSV form.

use std::path::Path;

use serde::Serialize;

use crate::InputError;
use crate::input::table::{self, Cell};
use crate::rows::{self, or_empty};

const COLUMNS: [&str; 4] = ["task", "machine", "start", "end"];
const OPTIONAL_COLUMNS: [&str; 2] = ["machine", "end"];

/// When and where one task runs. It serialises with the column names of the CSV form.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[non_exhaustive]
pub struct Placement {
    /// The task, from 0 in the order of the file.
    pub task: usize,
    /// The machine, by its number in the file. A project has none.
    pub machine: Option<usize>,
    /// When it starts.
    pub start: i64,
    /// The first time after it, if that is stated. A solver always states it.
    pub end: Option<i64>,
}

impl Placement {
    /// A placement whose end follows from the task's duration.
    pub fn new(task: usize, machine: Option<usize>, start: i64) -> Self {
        Self { task, machine, start, end: None }
    }
}

/// Placements in order of task. Only [`check`](super::check) says if they are valid.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(transparent)]
pub struct Schedule {
    placements: Vec<Placement>,
}

impl Schedule {
    /// Reads a CSV file in any common encoding, or an XLSX file. See [`from_csv`](Self::from_csv).
    pub fn read(path: impl AsRef<Path>) -> Result<Self, InputError> {
        table::parse_file(path.as_ref(), Self::from_csv)
    }

    /// Parses a table with the columns `task,machine,start,end`. It may lack `end`, and a project's `machine`.
    ///
    /// The delimiter, the order of rows and columns, further columns, titles and empty rows do not matter.
    pub fn from_csv(text: &str) -> Result<Self, InputError> {
        let rows = table::read_rows(text, COLUMNS, &OPTIONAL_COLUMNS, |[task, machine, start, end]| {
            Ok(Placement {
                task: task.natural()?,
                machine: machine.unless_empty(Cell::natural)?,
                start: start.integer()?,
                end: end.unless_empty(Cell::integer)?,
            })
        })?;
        Ok(rows.into_iter().collect())
    }

    /// The CSV form: a header, and one row per task.
    pub fn to_csv(&self) -> String {
        let line = |&Placement { task, machine, start, end }: &Placement| {
            format!("{task},{},{start},{}", or_empty(machine), or_empty(end))
        };
        rows::to_csv(&COLUMNS, self.placements.iter().map(line))
    }

    /// The placements, in order of task.
    pub fn placements(&self) -> &[Placement] {
        &self.placements
    }
}

impl FromIterator<Placement> for Schedule {
    fn from_iter<I: IntoIterator<Item = Placement>>(placements: I) -> Self {
        Self { placements: rows::sorted(placements) }
    }
}
