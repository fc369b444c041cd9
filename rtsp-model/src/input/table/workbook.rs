//! Tables in XLSX workbooks.
//!
//! Each cell becomes the text that a clean CSV file would hold, with dates and times in ISO form.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::io::{self, Cursor, Read};

use calamine::{DataRef, Dimensions, ExcelDateTime, Reader, SheetType, SheetVisible, Xlsx};
use zip::ZipArchive;

use super::grid::{Grid, check_size};
use super::{Sheet, Table, Wanted};
use crate::InputError;
use crate::input::dates;

const ZIP_SIGNATURE: &[u8] = b"PK\x03\x04";

/// The container of Excel's format before 2007, and of any workbook that has a password.
const COMPOUND_SIGNATURE: &[u8] = b"\xd0\xcf\x11\xe0";

/// A year of a large department's appointments unpacks to about 40.
const MAX_UNPACKED_MEGABYTES: u64 = 256;

/// Stands for a formula that has never been calculated, in the manner of a spreadsheet's own errors.
const UNCALCULATED: &str = "#UNCALCULATED!";

const MAX_ROWS: u32 = 1 << 20;

const SECONDS_PER_DAY: u64 = 24 * 60 * 60;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

pub(super) fn is_in(bytes: &[u8]) -> bool {
    bytes.starts_with(ZIP_SIGNATURE) || bytes.starts_with(COMPOUND_SIGNATURE)
}

pub(super) fn read(bytes: &[u8], wanted: &Wanted) -> Result<Vec<Table>, InputError> {
    if bytes.starts_with(COMPOUND_SIGNATURE) {
        let cause = "this is a workbook in the old .xls format, or one with a password";
        return Err(InputError::new(cause, "save it as .xlsx without a password, or as CSV"));
    }
    check_unpacked_size(bytes, MAX_UNPACKED_MEGABYTES)?;
    let mut workbook = Workbook::new(Cursor::new(bytes)).map_err(damaged)?;
    let is_1904 = workbook.has_1904_epoch();
    let mut budget = Budget::default();
    let sheets = workbook.sheets_metadata().to_vec();
    let tables = sheets.into_iter().filter(|sheet| sheet.typ == SheetType::WorkSheet).map(|sheet| {
        let grid = read_sheet(&mut workbook, &sheet.name, &mut budget)?;
        let sheet = Sheet { name: sheet.name, is_hidden: sheet.visible != SheetVisible::Visible, is_1904 };
        Ok(Table { sheet: Some(sheet), ..Table::new(grid, wanted) })
    });
    tables.collect()
}

/// Unpacks the archive into nothing, since the sizes that it declares may be false.
fn check_unpacked_size(bytes: &[u8], megabytes: u64) -> Result<(), InputError> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut allowance = megabytes << 20;
    for index in 0..archive.len() {
        let mut part = archive.by_index(index).map_err(damaged)?.take(allowance + 1);
        let size = io::copy(&mut part, &mut io::sink()).map_err(damaged)?;
        allowance = allowance.checked_sub(size).ok_or_else(|| {
            let cause = format!("the workbook unpacks to more than {megabytes} MB");
            InputError::new(cause, "save only the table that is needed, as a workbook of its own or as CSV")
        })?;
    }
    Ok(())
}

fn damaged(error: impl Display) -> InputError {
    let cause = format!("this is not an XLSX workbook, or it is damaged ({error})");
    InputError::new(cause, "open it in a spreadsheet, and save it as .xlsx or CSV")
}

/// What a workbook has cost so far. Far-flung cells and shared texts can make a small one very large.
#[derive(Default)]
struct Budget {
    cells: usize,
    bytes: usize,
}

impl Budget {
    fn put(&mut self, row: &mut Vec<String>, column: usize, text: String) -> Result<(), InputError> {
        self.cells += (column + 1).saturating_sub(row.len()).max(1);
        self.bytes += text.len();
        check_size(self.cells, self.bytes)?;
        row.resize(row.len().max(column + 1), String::new());
        row[column] = text;
        Ok(())
    }
}

fn read_sheet(workbook: &mut Workbook, name: &str, budget: &mut Budget) -> Result<Grid, InputError> {
    let merged = workbook.merge_cells_by_sheet_name(name).map_err(damaged)?;
    let is_1904 = workbook.has_1904_epoch();
    let mut rows = BTreeMap::<u32, Vec<String>>::new();
    let mut cells = workbook.worksheet_cells_reader(name).map_err(damaged)?;
    while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
        let text = match cell.value {
            DataRef::Empty if cell.formula.is_some() => UNCALCULATED.to_owned(),
            value => to_text(value, is_1904),
        };
        if cell.pos.0 >= MAX_ROWS {
            return Err(damaged("a cell lies below the last row of a sheet"));
        }
        if !text.is_empty() {
            budget.put(rows.entry(cell.pos.0).or_default(), cell.pos.1 as usize, text)?;
        }
    }

    // A cell that is merged downwards speaks for each of its rows.
    for Dimensions { start: (top, column), end: (bottom, _) } in merged {
        let text = rows.get(&top).and_then(|row| row.get(column as usize)).cloned();
        let Some(text) = text.filter(|_| top < bottom) else { continue };
        for (_, row) in rows.range_mut(top + 1..=bottom) {
            budget.put(row, column as usize, text.clone())?;
        }
    }

    let mut grid = Grid::default();
    for (index, row) in rows {
        grid.push(index as usize + 1, row.iter().map(String::as_str))?;
    }
    Ok(grid)
}

fn to_text(value: DataRef, is_1904: bool) -> String {
    match value {
        DataRef::Empty => String::new(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => text,
        DataRef::SharedString(text) => text.to_owned(),
        DataRef::Bool(truth) => truth.to_string(),
        DataRef::Int(number) => number.to_string(),
        DataRef::Float(number) if number.fract() == 0.0 => number.to_string(),
        // A spreadsheet shows 15 digits, which hides the rounding errors of its formulas.
        DataRef::Float(number) => format!("{number:.14e}").parse().unwrap_or(number).to_string(),
        DataRef::DateTime(moment) => moment_to_text(moment, is_1904),
        DataRef::Error(error) => error.to_string(),
    }
}

fn moment_to_text(moment: ExcelDateTime, is_1904: bool) -> String {
    let clock = |seconds: u64| format!("{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
    let seconds = (moment.as_f64() * SECONDS_PER_DAY as f64).round();
    if seconds < 0.0 {
        return moment.as_f64().to_string();
    }
    let seconds = seconds as u64;
    if seconds <= SECONDS_PER_DAY || moment.is_duration() {
        return clock(seconds);
    }
    match (dates::from_serial(seconds / SECONDS_PER_DAY, is_1904), seconds % SECONDS_PER_DAY) {
        (Some(date), 0) => date.to_string(),
        (Some(date), seconds) => format!("{date} {}", clock(seconds)),
        (None, _) => moment.as_f64().to_string(),
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use zip::ZipWriter;
    use zip::write::SimpleFileOptions;

    use super::*;

    #[test]
    fn an_archive_is_refused_once_its_parts_together_pass_the_limit() {
        let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
        for name in ["a", "b"] {
            archive.start_file(name, SimpleFileOptions::default()).unwrap();
            archive.write_all(&vec![0; 600 << 10]).unwrap();
        }
        let bytes = archive.finish().unwrap().into_inner();
        assert!(check_unpacked_size(&bytes, 2).is_ok());
        let error = check_unpacked_size(&bytes, 1).unwrap_err();
        assert_eq!(error.to_string(), "the workbook unpacks to more than 1 MB");
    }

    #[test]
    fn cells_far_to_the_right_count_for_the_space_before_them() {
        let error = Budget::default().put(&mut Vec::new(), 30_000_000, "x".to_owned()).unwrap_err();
        assert_eq!(error.to_string(), "the table is too large");
    }

    #[test]
    fn date_cells_read_alike_in_both_of_excels_epochs() {
        let text = |days, is_1904| {
            moment_to_text(ExcelDateTime::new(days, calamine::ExcelDateTimeType::DateTime, is_1904), is_1904)
        };
        assert_eq!(text(46391.0 + 1.0 / 3.0, false), "2027-01-04 08:00:00");
        assert_eq!(text(44929.0 + 1.0 / 3.0, true), "2027-01-04 08:00:00");
        assert_eq!(text(46_390.999_999, false), "2027-01-04");
        assert_eq!([text(0.5, true), text(1.0, false)], ["12:00:00", "24:00:00"]);
    }
}
