//! Each cell of a sheet as the text that a clean CSV file would hold, with dates and times in ISO form.

use std::borrow::Cow;
use std::ops::Range;

use calamine::{DataRef, Dimensions, ExcelDateTime};

use super::{Workbook, damaged};
use crate::InputError;
use crate::dates::{SECONDS_PER_DAY, from_serial};
use crate::input::table::grid::{Budget, Grid};
use crate::input::{excerpt, limits};

/// Stands for a formula that has never been calculated, in the manner of a spreadsheet's own errors.
const UNCALCULATED: &str = "#UNCALCULATED!";

/// A spreadsheet keeps 15 digits, so it has rounded any number from here on.
const ROUNDED_FROM: f64 = 1e15;

pub(super) fn read(workbook: &mut Workbook, name: &str, budget: &mut Budget) -> Result<Grid, InputError> {
    let place = format!("sheet \"{}\"", excerpt(name));
    let cells = Cells::read(workbook, name).map_err(|error| error.at(&place))?;
    let (mut grid, mut texts) = (Grid::default(), Vec::new());
    for row in cells.filled.chunk_by(|a, b| a.row == b.row) {
        texts.clear();
        for Filled { column, text, .. } in row {
            texts.resize(*column as usize, "");
            texts.push(&cells.text[text.start as usize..text.end as usize]);
        }
        let number = row[0].row as usize + 1;
        grid.push(number, texts.iter().copied(), budget)
            .map_err(|error| error.at(format!("{place}, row {number}")))?;
    }
    Ok(grid)
}

/// The cells that hold something. A file may list them in any order, and however far apart.
#[derive(Default)]
struct Cells {
    text: String,
    /// Of two at one place, the later counts.
    filled: Vec<Filled>,
}

struct Filled {
    row: u32,
    column: u32,
    /// Part of [`Cells::text`].
    text: Range<u32>,
}

impl Cells {
    /// They are in order of row and column.
    fn read(workbook: &mut Workbook, name: &str) -> Result<Self, InputError> {
        let merged = workbook.merge_cells_by_sheet_name(name).map_err(damaged)?;
        let is_1904 = workbook.has_1904_epoch();
        let mut cells = Self::default();
        let mut reader = workbook.worksheet_cells_reader(name).map_err(damaged)?;
        while let Some(cell) = reader.next_cell_with_formula_metadata().map_err(damaged)? {
            match cell.value {
                DataRef::Empty if cell.formula.is_some() => cells.add(cell.pos, UNCALCULATED),
                value => cells.add(cell.pos, &to_text(value, is_1904)),
            }?;
        }
        cells.sort();
        cells.fill_down(&merged)?;
        cells.sort();
        Ok(cells)
    }

    fn add(&mut self, (row, column): (u32, u32), text: &str) -> Result<(), InputError> {
        if text.is_empty() {
            return Ok(());
        }
        limits::ROWS.check_so_far(row as usize + 1)?;
        limits::COLUMNS.check_so_far(column as usize + 1)?;
        limits::CELL_TEXT.check_so_far(self.text.len() + text.len())?;
        let start = self.text.len() as u32;
        self.text += text;
        self.filled.push(Filled { row, column, text: start..self.text.len() as u32 });
        Ok(())
    }

    fn sort(&mut self) {
        self.filled.sort_by_key(|cell| (cell.row, cell.column));
    }

    /// A cell that is merged downwards speaks for each of its rows that holds anything.
    fn fill_down(&mut self, merged: &[Dimensions]) -> Result<(), InputError> {
        let own = self.filled.len();
        let rows = Vec::from_iter(self.filled.chunk_by(|a, b| a.row == b.row).map(|cells| cells[0].row));
        for &Dimensions { start: (top, column), end: (bottom, _) } in merged {
            let found =
                self.filled[..own].binary_search_by_key(&(top, column), |cell| (cell.row, cell.column));
            let Ok(text) = found.map(|at| self.filled[at].text.clone()) else { continue };
            let below = &rows[rows.partition_point(|&row| row <= top)..];
            let below = &below[..below.partition_point(|&row| row <= bottom)];
            limits::CELLS.check_so_far(self.filled.len() + below.len())?;
            self.filled.extend(below.iter().map(|&row| Filled { row, column, text: text.clone() }));
        }
        Ok(())
    }
}

fn to_text(value: DataRef<'_>, is_1904: bool) -> Cow<'_, str> {
    Cow::Owned(match value {
        DataRef::SharedString(text) => return Cow::Borrowed(text),
        DataRef::Empty => String::new(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => text,
        DataRef::Bool(truth) => truth.to_string(),
        DataRef::Int(number) => number.to_string(),
        DataRef::Float(number) => number_to_text(number),
        DataRef::DateTime(moment) => {
            moment_to_text(moment, is_1904).unwrap_or_else(|| number_to_text(moment.as_f64()))
        }
        DataRef::Error(error) => error.to_string(),
    })
}

fn number_to_text(number: f64) -> String {
    if number.abs() >= ROUNDED_FROM {
        // In this form it does not pass for an id.
        format!("{number:.14E}").replace('E', "E+")
    } else if number.fract() == 0.0 {
        number.to_string()
    } else {
        // A spreadsheet shows 15 digits, which hides the rounding errors of its formulas.
        format!("{number:.14e}").parse().unwrap_or(number).to_string()
    }
}

fn moment_to_text(moment: ExcelDateTime, is_1904: bool) -> Option<String> {
    let day = u64::from(SECONDS_PER_DAY);
    let clock = |seconds: u64| format!("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
    let seconds = Some((moment.as_f64() * day as f64).round()).filter(|&seconds| seconds >= 0.0)? as u64;
    if seconds <= day || moment.is_duration() {
        return Some(clock(seconds));
    }
    let date = from_serial((seconds / day).try_into().ok()?, is_1904)?;
    Some(match seconds % day {
        0 => date.to_string(),
        seconds => format!("{date} {}", clock(seconds)),
    })
}
