//! Delimited text as spreadsheets save it.
//!
//! The header is the first row that names every wanted column, in any order, case or spacing. That
//! one rule finds the delimiter and skips whatever stands above: a title, or Excel's `sep=;`.

use std::array;
use std::ops::RangeInclusive;

use csv::{ReaderBuilder, StringRecord, Trim};

use super::InputError;
use super::error::excerpt;
use super::text::line_at;

const DELIMITERS: [u8; 4] = *b",;\t|";

/// How many rows may stand above the header.
const MAX_TITLE_ROWS: usize = 50;

/// Up to here, a floating-point number holds every whole number exactly.
const MAX_EXACT: f64 = ((1_u64 << f64::MANTISSA_DIGITS) - 1) as f64;

/// Reads every row below the header that is not empty, as its cells in the order of `columns`.
///
/// The table may lack the columns that are also in `optional`. Their cells are then empty.
pub(crate) fn read_rows<const N: usize, T>(
    text: &str,
    columns: [&str; N],
    optional: &[&str],
    mut read: impl FnMut([Cell; N]) -> Result<T, InputError>,
) -> Result<Vec<T>, InputError> {
    let header = Header::find(text, columns, optional)?;
    let is_data = |row: &StringRecord| row.iter().any(|cell| !cell.is_empty()) && *row != header.names;
    let rows = records(text, header.delimiter).skip(header.index + 1).filter(is_data);
    rows.map(|row| {
        let offset = offset_of(&row, text);
        read(array::from_fn(|i| Cell {
            value: header.positions[i].and_then(|position| row.get(position)).unwrap_or(""),
            column: columns[i],
            text,
            offset,
        }))
    })
    .collect()
}

/// One value of a table, and where it stands.
pub(crate) struct Cell<'a> {
    value: &'a str,
    column: &'a str,
    text: &'a str,
    offset: usize,
}

impl Cell<'_> {
    pub(crate) fn as_str(&self) -> &str {
        self.value
    }

    /// A whole number that is not negative.
    pub(crate) fn natural(&self) -> Result<usize, InputError> {
        self.whole(0.0..=u32::MAX.into(), "write a whole number, 0 or more").map(|number| number as usize)
    }

    pub(crate) fn integer(&self) -> Result<i64, InputError> {
        self.whole(-MAX_EXACT..=MAX_EXACT, "write a whole number of up to 15 digits")
            .map(|number| number as i64)
    }

    pub(crate) fn unless_empty<T>(
        &self,
        read: impl FnOnce(&Self) -> Result<T, InputError>,
    ) -> Result<Option<T>, InputError> {
        (!self.value.is_empty()).then(|| read(self)).transpose()
    }

    /// A whole number within `range`, which may be written `12.0`, `12,00` or `1.2e1`.
    fn whole(&self, range: RangeInclusive<f64>, remedy: &str) -> Result<f64, InputError> {
        let spelling = self.value.replace(',', ".");
        let refuse = |fault, remedy| Err(self.error(format!("\"{}\" {fault}", excerpt(self.value)), remedy));
        match spelling.parse::<f64>() {
            _ if spelling.is_empty() => Err(self.error("the cell is empty", "fill it in, or delete the row")),
            _ if could_be_thousands(&spelling) => {
                refuse("could have decimals or a thousands separator", "write the number with digits only")
            }
            Ok(number) if number.fract() == 0.0 && range.contains(&number) => Ok(number),
            _ => refuse("is not valid here", remedy),
        }
    }

    pub(crate) fn error(&self, cause: impl Into<String>, remedy: &str) -> InputError {
        let line = line_at(self.text, self.offset);
        InputError::new(cause, remedy).at(format!("line {line}, column {}", self.column))
    }
}

fn could_be_thousands(spelling: &str) -> bool {
    spelling.split_once('.').is_some_and(|(thousands, units)| {
        matches!(thousands.parse(), Ok(1..=999)) && units.len() == 3 && units.parse::<u16>().is_ok()
    })
}

struct Header<const N: usize> {
    delimiter: u8,
    /// The number of rows above it.
    index: usize,
    names: StringRecord,
    positions: [Option<usize>; N],
}

impl<const N: usize> Header<N> {
    fn find(text: &str, columns: [&str; N], optional: &[&str]) -> Result<Self, InputError> {
        let remedy = format!("start the table with a row that names each column once: {}", columns.join(","));
        let candidates = DELIMITERS.into_iter().flat_map(|delimiter| {
            records(text, delimiter).take(MAX_TITLE_ROWS + 1).enumerate().map(move |row| (delimiter, row))
        });
        let missing = |row: &StringRecord| columns.iter().filter(|name| find(row, name).is_empty()).count();
        let closest = candidates.min_by_key(|(_, (_, row))| missing(row));
        let Some((delimiter, (index, names))) = closest.filter(|(_, (_, row))| missing(row) < N) else {
            return Err(InputError::new("there is no header row", remedy));
        };

        let mut positions = [None; N];
        for (position, column) in positions.iter_mut().zip(columns) {
            match find(&names, column)[..] {
                [only] => *position = Some(only),
                [] if optional.contains(&column) => {}
                ref found => {
                    let fault = if found.is_empty() { "is missing" } else { "appears more than once" };
                    let line = line_at(text, offset_of(&names, text));
                    let error = InputError::new(format!("the column \"{column}\" {fault}"), remedy);
                    return Err(error.at(format!("line {line}")));
                }
            }
        }
        Ok(Self { delimiter, index, names, positions })
    }
}

/// The positions of the cells that name `column`.
fn find(row: &StringRecord, column: &str) -> Vec<usize> {
    (0..row.len()).filter(|&position| row[position].eq_ignore_ascii_case(column)).collect()
}

fn records(text: &str, delimiter: u8) -> impl Iterator<Item = StringRecord> {
    let mut builder = ReaderBuilder::new();
    builder.delimiter(delimiter).has_headers(false).flexible(true).trim(Trim::All);
    // With rows of any length and text in memory, the reader has no way to fail.
    builder.from_reader(text.as_bytes()).into_records().flatten()
}

/// Where a row begins. The reader's own position lies before any blank lines that it skipped.
fn offset_of(row: &StringRecord, text: &str) -> usize {
    let offset = row.position().map_or(0, |position| position.byte() as usize);
    offset + text.as_bytes()[offset..].iter().take_while(|&&byte| byte == b'\n').count()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Result<Vec<[usize; 2]>, InputError> {
        read_rows(text, ["course", "day"], &[], |[course, day]| Ok([course.natural()?, day.natural()?]))
    }

    #[test]
    fn spreadsheet_habits_do_not_change_the_rows() {
        for text in [
            "course,day\n0,7\n1,12\n",
            "course;day\n0;7,0\n1;12,00",
            "course,day\n0.000,7e0\n1,1.2E+01\n",
            "course\tday\n0\t7\n1\t12\n",
            "sep=;\ncourse;day\n0;7\n1;12\n",
            "Plan, week 3\n\n,\nDay , COURSE\n7,0\n,\n\n 12 ,1\n,\n",
            "note,course,day,\n\"two\nlines\",0.0,7.0,\n,\"1\",12,\n",
            "course,day\n0,7\ncourse,day\n1,12\n",
        ] {
            assert_eq!(read(text).unwrap(), [[0, 7], [1, 12]], "{text:?}");
        }
    }

    #[test]
    fn errors_name_the_line_the_column_and_the_value() {
        for (text, message) in [
            ("0,7\n", "there is no header row"),
            ("Plan\ncourse;date\n", "line 2: the column \"day\" is missing"),
            ("course,day,Day\n", "line 1: the column \"day\" appears more than once"),
            ("course,day\n\n\n0,1.5\n", "line 4, column day: \"1.5\" is not valid here"),
            ("course,day\n0,-1\n", "line 2, column day: \"-1\" is not valid here"),
            ("course,day\n0,1\n2\n", "line 3, column day: the cell is empty"),
            (
                "course;day\n1.000;1\n",
                "line 2, column course: \"1.000\" could have decimals or a thousands separator",
            ),
        ] {
            assert_eq!(read(text).unwrap_err().to_string(), message);
        }
    }
}
