//! XLSX, with cells of the types that people sort and filter by.

use jiff::civil::Date;
use rust_xlsxwriter::{Format, Worksheet, XlsxError};

use crate::InputError;
use crate::clinic::calendar::MINUTES_PER_DAY;
use crate::dates::to_serial;
use crate::input::limits::{self, Limit};
use crate::input::table::clean;

/// A spreadsheet keeps only 15 digits.
const LARGEST_NUMBER: u64 = 999_999_999_999_999;

const SHEET_ROWS: Limit = Limit::new("the sheet", limits::ROWS.most, "rows", "write the schedule as CSV");

/// In the units of UTF-16.
const LONGEST_TEXT: usize = 32_767;

const WIDEST_COLUMN: usize = 80;

/// Tables for a spreadsheet. The first is the schedule, with the columns of its CSV form.
#[derive(Clone, Debug)]
pub struct Workbook {
    sheets: Vec<Sheet>,
}

#[derive(Clone, Debug)]
struct Sheet {
    name: &'static str,
    columns: Vec<String>,
    rows: Vec<Vec<Cell>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Cell {
    Text(String),
    Number(i64),
    Date(Date),
    /// Minutes from midnight.
    Time(u32),
    Moment(Date, u32),
}

impl Cell {
    /// A text for people, which is cut short if a cell cannot hold it.
    pub(super) fn remark(mut text: String) -> Self {
        let mut length = 0;
        let excess = text.char_indices().find(|(_, character)| {
            length += character.len_utf16();
            length >= LONGEST_TEXT
        });
        if let Some((offset, _)) = excess {
            text.replace_range(offset.., "…");
        }
        Self::Text(text)
    }
}

impl Workbook {
    /// A schedule without dates, from its CSV form. What is written as a whole number becomes one.
    pub fn from_csv(csv: &str) -> Self {
        let cell = |text: &str| match text.parse::<i64>() {
            Ok(number) if number.to_string() == text => Cell::Number(number),
            _ => Cell::Text(clean(text).to_owned()),
        };
        let reader = csv::ReaderBuilder::new().has_headers(false).flexible(true).from_reader(csv.as_bytes());
        // With rows of any length allowed, text in memory cannot fail to be read.
        let mut records = reader.into_records().flatten();
        let header = records.next().unwrap_or_default();
        Self::new(&Vec::from_iter(&header), records.map(|record| record.iter().map(cell).collect()))
    }

    pub(super) fn new(columns: &[&str], schedule: impl Iterator<Item = Vec<Cell>>) -> Self {
        Self { sheets: Vec::new() }.with_sheet("Schedule", columns, schedule)
    }

    pub(super) fn with_sheet(
        mut self,
        name: &'static str,
        columns: &[&str],
        rows: impl Iterator<Item = Vec<Cell>>,
    ) -> Self {
        let columns = columns.iter().map(|&column| column.to_owned()).collect();
        self.sheets.push(Sheet { name, columns, rows: rows.collect() });
        self
    }

    /// The bytes of an XLSX file. It fails if there are more rows, or longer texts, than that format can hold.
    pub fn to_xlsx(&self) -> Result<Vec<u8>, InputError> {
        self.sheets.iter().try_for_each(|sheet| SHEET_ROWS.check(1 + sheet.rows.len()))?;
        let mut workbook = rust_xlsxwriter::Workbook::new();
        // A search writes it again and again, so speed matters more than size.
        workbook.set_zip_compression_level(1);
        let filled = self.sheets.iter().try_for_each(|sheet| sheet.write(workbook.add_worksheet()));
        filled.and_then(|()| workbook.save_to_buffer()).map_err(|error| {
            InputError::new(format!("the schedule does not fit into a workbook: {error}"), "write it as CSV")
        })
    }
}

impl Sheet {
    fn write(&self, sheet: &mut Worksheet) -> Result<(), XlsxError> {
        let heading = Format::new().set_bold().set_background_color(0xDC_EB_F9);
        let [text, date, time, midnight, moment] =
            ["@", "yyyy-mm-dd", "hh:mm", "[hh]:mm", "yyyy-mm-dd hh:mm"]
                .map(|format| Format::new().set_num_format(format));

        let in_days = |minutes: u32| f64::from(minutes) / f64::from(MINUTES_PER_DAY);

        sheet.set_name(self.name)?;
        for (column, name) in (0..).zip(&self.columns) {
            sheet.write_string_with_format(0, column, name, &heading)?;
            sheet.set_column_width(column, self.width(column.into()) as f64)?;
        }
        for (row, cells) in (1..).zip(&self.rows) {
            for (column, cell) in (0..).zip(cells) {
                match cell {
                    Cell::Text(value) if value.is_empty() => continue,
                    // With the text format, `=1+1` and `0042` stay as they are even when the cell is edited.
                    Cell::Text(value) => sheet.write_string_with_format(row, column, value, &text),
                    Cell::Number(value) if value.unsigned_abs() > LARGEST_NUMBER => {
                        sheet.write_string_with_format(row, column, value.to_string(), &text)
                    }
                    Cell::Number(value) => sheet.write_number(row, column, *value as f64),
                    Cell::Date(day) => {
                        sheet.write_number_with_format(row, column, to_serial(*day) as f64, &date)
                    }
                    // As a time of day it would show as 00:00.
                    Cell::Time(MINUTES_PER_DAY) => {
                        sheet.write_number_with_format(row, column, 1.0, &midnight)
                    }
                    Cell::Time(minute) => {
                        sheet.write_number_with_format(row, column, in_days(*minute), &time)
                    }
                    Cell::Moment(day, minute) => sheet.write_number_with_format(
                        row,
                        column,
                        to_serial(*day) as f64 + in_days(*minute),
                        &moment,
                    ),
                }?;
            }
        }
        sheet.autofilter(0, 0, self.rows.len() as u32, self.columns.len().saturating_sub(1) as u16)?;
        sheet.set_freeze_panes(1, 0)?.set_repeat_rows(0, 0)?.set_landscape().set_print_fit_to_pages(1, 0);
        Ok(())
    }

    /// In characters. The heading shares its cell with the filter's button.
    fn width(&self, column: usize) -> usize {
        let cells = self.rows.iter().filter_map(|row| row.get(column)).map(|cell| match cell {
            Cell::Text(text) => text.chars().count(),
            Cell::Number(number) => number.unsigned_abs().checked_ilog10().unwrap_or(0) as usize + 2,
            Cell::Date(_) => "2027-01-04".len(),
            Cell::Time(_) => "08:00".len(),
            Cell::Moment(..) => "2027-01-04 08:00".len(),
        });
        cells.fold(self.columns[column].len() + 2, usize::max).min(WIDEST_COLUMN) + 2
    }
}

#[cfg(test)]
mod tests {
    use std::io::Cursor;

    use calamine::{Data, Reader, Xlsx};

    use super::*;

    fn read_back(workbook: &Workbook) -> Vec<Data> {
        let mut file = Xlsx::new(Cursor::new(workbook.to_xlsx().unwrap())).unwrap();
        file.worksheet_range("Schedule").unwrap().rows().nth(1).unwrap().to_vec()
    }

    #[test]
    fn a_long_remark_is_cut_short_and_the_end_of_the_day_shows_as_24_hours() {
        let row = vec![Cell::remark("𝄞".repeat(20_000)), Cell::Time(MINUTES_PER_DAY)];
        let cells = read_back(&Workbook::new(&["why", "end"], [row].into_iter()));
        assert_eq!(cells[0], Data::String("𝄞".repeat(16_383) + "…"));
        assert!(matches!(cells[1], Data::DateTime(end) if end.is_duration() && end.as_f64() == 1.0));
    }

    #[test]
    fn a_text_cell_needs_no_apostrophe() {
        let cells = read_back(&Workbook::from_csv("task,start\n'=J1,-3\n"));
        assert_eq!(cells, [Data::String("=J1".to_owned()), Data::Float(-3.0)]);
    }

    #[test]
    fn more_rows_than_a_sheet_has_are_refused() {
        let workbook = Workbook::new(&["a"], std::iter::repeat_n(Vec::new(), 1 << 20));
        let error = workbook.to_xlsx().unwrap_err();
        assert_eq!(error.to_string(), "the sheet has 1048577 rows, and the limit is 1048576");
    }
}
