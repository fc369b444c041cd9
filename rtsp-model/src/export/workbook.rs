//! XLSX, with cells of the types that people sort and filter by.

use jiff::civil::{Date, date};
use rust_xlsxwriter::{Format, Worksheet, XlsxError};

use crate::InputError;
use crate::dates::days_between;

/// A spreadsheet keeps only 15 digits.
const LARGEST_NUMBER: u64 = 999_999_999_999_999;

/// The day from which spreadsheets count. They are wrong before March 1900, having a 29 February in it.
const DAY_ZERO: Date = date(1899, 12, 30);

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

impl Workbook {
    /// A schedule without dates, from its CSV form. What is written as a whole number becomes one.
    pub fn from_csv(csv: &str) -> Self {
        let cell = |text: &str| match text.parse::<i64>() {
            Ok(number) if number.to_string() == text => Cell::Number(number),
            _ => Cell::Text(text.to_owned()),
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
        let [text, date, time, moment] = ["@", "yyyy-mm-dd", "hh:mm", "yyyy-mm-dd hh:mm"]
            .map(|format| Format::new().set_num_format(format));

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
                    Cell::Date(day) => sheet.write_number_with_format(row, column, serial(*day, 0), &date),
                    Cell::Time(minute) => {
                        sheet.write_number_with_format(row, column, serial(DAY_ZERO, *minute), &time)
                    }
                    Cell::Moment(day, minute) => {
                        sheet.write_number_with_format(row, column, serial(*day, *minute), &moment)
                    }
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

/// A spreadsheet's dates and times are numbers of days.
fn serial(date: Date, minute: u32) -> f64 {
    days_between(DAY_ZERO, date) as f64 + f64::from(minute) / (24.0 * 60.0)
}
