//! Tables as spreadsheets save them: delimited text, or the sheets of a workbook.
//!
//! The header is the first row that names the most wanted columns, in any order, case or spacing. That
//! one rule finds the delimiter and skips whatever stands above: a title, or Excel's `sep=;`.

mod delimited;
mod escape;
mod grid;
mod workbook;

use std::array;
use std::cmp::Reverse;
use std::path::{Path, PathBuf};

use hashbrown::HashSet;

pub(crate) use self::escape::{clean, csv_cell};
use self::grid::Grid;
pub(crate) use super::Cell;
use super::names::{is_same_word, word_key};
use super::{Findings, InputError, excerpt, limits, text};

/// How many rows may stand above the header.
const MAX_TITLE_ROWS: usize = 50;

/// Columns, each with another heading that is taken for it if its own is missing.
const SYNONYMS: [(&str, &str); 2] = [("machine", "linac"), ("machine", "room")];

/// A cell of more bytes is not compared with the wanted headings.
const LONGEST_HEADING: usize = 1_000;

/// Reads and parses a text file, or a workbook's first sheet as the CSV text that it would be saved as.
pub(crate) fn parse_file<T>(
    path: &Path,
    parse: impl FnOnce(&str) -> Result<T, InputError>,
) -> Result<T, InputError> {
    let text = text::read(path).and_then(|bytes| {
        if !workbook::is_in(&bytes) {
            return text::decode(&bytes);
        }
        let is_shown = |table: &Table| table.sheet().is_some_and(|sheet| !sheet.is_hidden);
        let first = workbook::read(&bytes, &Wanted::new(&[]))?.into_iter().find(is_shown).unwrap_or_default();
        Ok(delimited::write(&first.grid))
    });
    text.and_then(|text| parse(&text)).map_err(|error| error.in_file(path))
}

/// Reads every row below the header that is not empty, as its cells in the order of `columns`.
///
/// The table may lack the columns that are also in `optional`. Their cells are then empty.
pub(crate) fn read_rows<const N: usize, T>(
    text: &str,
    columns: [&str; N],
    optional: &[&str],
    mut read: impl FnMut([Cell; N]) -> Result<T, InputError>,
) -> Result<Vec<T>, InputError> {
    let table = delimited::read(text, &Wanted::new(&columns))?;
    let remedy = format!("start the table with a row that names each column once: {}", columns.join(","));
    let header = table.header().ok_or_else(|| table.error("there is no header row", &remedy))?;

    let findings = Findings::default();
    let positions = columns.map(|column| {
        let mut position = findings.keep(table.position(column))?;
        for (_, synonym) in SYNONYMS.iter().filter(|(name, _)| *name == column) {
            if position.is_none() {
                position = findings.keep(table.position(synonym))?;
            }
        }
        if position.is_none() && !optional.contains(&column) {
            findings.fault(header.error(format!("the column \"{column}\" is missing"), &remedy));
        }
        position
    });
    let mut rows = Vec::new();
    if findings.errors() == 0 {
        table.flaws().for_each(|flaw| findings.fault(flaw));
        rows.extend(table.rows().filter_map(|row| {
            let cell = |i: usize| positions[i].map_or(Cell::in_table("", row, columns[i]), |at| row.cell(at));
            findings.keep(read(array::from_fn(cell)))
        }));
    }
    findings.finish().map(|_| rows)
}

/// A text file's table, or one sheet's.
#[derive(Default)]
pub(crate) struct Table {
    file: Option<PathBuf>,
    sheet: Option<Sheet>,
    grid: Grid,
    /// A position in `grid`. There is none if no row names a wanted column.
    header: Option<usize>,
    /// How many cells a line may have. A sheet has no such limit, since its cells cannot slip.
    width: Option<usize>,
    /// The lines that have more cells than that, if only empty ones, while others do not. They ascend.
    long_lines: Vec<usize>,
    /// The lines on which a stray quotation mark swallows the next. They are not in `grid`.
    stray_quotes: Vec<usize>,
    is_cut_short: bool,
}

pub(crate) struct Sheet {
    pub(crate) name: String,
    pub(crate) is_hidden: bool,
    /// Whether its day numbers count from 1904, as in old Mac workbooks.
    pub(crate) is_1904: bool,
}

impl Table {
    /// Reads a text file's table, or one for each sheet of a workbook. The content tells which it is.
    pub(crate) fn open(path: &Path, wanted: &[&str]) -> Result<Vec<Self>, InputError> {
        let wanted = &Wanted::new(wanted);
        let tables = text::read(path).and_then(|bytes| {
            if workbook::is_in(&bytes) {
                workbook::read(&bytes, wanted)
            } else {
                Ok(vec![delimited::read(&text::decode(&bytes)?, wanted)?])
            }
        });
        let tables = tables.map_err(|error| error.in_file(path))?;
        Ok(tables.into_iter().map(|table| Self { file: Some(path.to_owned()), ..table }).collect())
    }

    fn new(grid: Grid, wanted: &Wanted) -> Self {
        let top = (0..grid.len()).take(MAX_TITLE_ROWS + 1);
        let header = best_header(top.map(|row| (row, wanted.count_in(grid.row(row)))));
        Self { grid, header, ..Self::default() }
    }

    pub(crate) fn sheet(&self) -> Option<&Sheet> {
        self.sheet.as_ref()
    }

    /// The bytes that it takes in memory.
    pub(crate) fn size(&self) -> usize {
        self.grid.size()
    }

    pub(crate) fn header(&self) -> Option<Row<'_>> {
        self.header.map(|index| self.row(index))
    }

    pub(crate) fn headings(&self) -> impl Iterator<Item = &str> {
        self.header().into_iter().flat_map(Row::texts)
    }

    /// The position of the column with this heading.
    pub(crate) fn position(&self, heading: &str) -> Result<Option<usize>, InputError> {
        let found = |is_match: fn(&str, &str) -> bool| -> Vec<usize> {
            self.headings().enumerate().filter(|(_, own)| is_match(own, heading)).map(|(i, _)| i).collect()
        };
        // Punctuation counts where it alone tells two columns apart, as in `Fraction` and `Fraction #`.
        let exact = found(str::eq_ignore_ascii_case);
        let positions = if exact.is_empty() { found(is_same_word) } else { exact };
        match self.header() {
            Some(header) if positions.len() > 1 => Err(header.error(
                format!("the column \"{heading}\" appears more than once"),
                "rename or delete all but one",
            )),
            _ => Ok(positions.first().copied()),
        }
    }

    pub(crate) fn row(&self, index: usize) -> Row<'_> {
        Row { table: self, index }
    }

    /// The rows below the header. Empty rows are left out, and so are the repeats of the header and titles.
    pub(crate) fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        let first = self.header.map_or(self.grid.len(), |header| header + 1);
        let is_repeat = move |&row: &usize| {
            let is_header = |row| {
                let mut pairs = self.grid.row(row).zip(self.headings());
                pairs.all(|(a, b)| a.eq_ignore_ascii_case(b))
                    && self.grid.width(row) == self.grid.width(first - 1)
            };
            is_header(row) || (0..first - 1).any(|title| self.grid.row(row).eq(self.grid.row(title)))
        };
        (first..self.grid.len()).filter(move |row| !is_repeat(row)).map(|index| self.row(index))
    }

    /// The faults that made lines unreadable.
    pub(crate) fn flaws(&self) -> impl Iterator<Item = InputError> {
        self.stray_quotes.iter().map(|line| {
            let cause = "a quotation mark opens a cell that swallows the lines below";
            self.error(cause, "close the quotation, or remove the mark").at(format!("line {line}"))
        })
    }

    /// Whether the file stops in the middle of a line that is shorter than all the others.
    pub(crate) fn is_cut_short(&self) -> bool {
        self.is_cut_short
    }

    /// The file, and the sheet if there is one.
    pub(crate) fn name(&self) -> String {
        let file = self.file.as_deref().unwrap_or(Path::new("the table")).display();
        self.sheet().map_or(file.to_string(), |sheet| format!("{file}, sheet \"{}\"", sheet.name))
    }

    /// What the file calls a row.
    pub(crate) fn noun(&self) -> &'static str {
        if self.sheet.is_some() { "row" } else { "line" }
    }

    /// An error about the file as a whole.
    pub(crate) fn error(&self, cause: impl Into<String>, remedy: impl Into<String>) -> InputError {
        self.name_file(InputError::new(cause, remedy))
    }

    fn name_file(&self, error: InputError) -> InputError {
        match &self.file {
            Some(file) => error.in_file(file),
            None => error,
        }
    }
}

/// The first of the candidates that name the most wanted columns, if any names one.
fn best_header<T>(candidates: impl Iterator<Item = (T, usize)>) -> Option<T> {
    candidates.filter(|&(_, count)| count > 0).min_by_key(|&(_, count)| Reverse(count)).map(|(best, _)| best)
}

/// The headings by which a header is known.
struct Wanted(HashSet<String>);

impl Wanted {
    fn new(headings: &[&str]) -> Self {
        Self(headings.iter().map(|heading| word_key(heading)).filter(|key| !key.is_empty()).collect())
    }

    /// How many of them a row has.
    fn count_in<'a>(&self, cells: impl Iterator<Item = &'a str>) -> usize {
        let cells =
            cells.take(limits::COLUMNS.most).filter(|cell| (1..=LONGEST_HEADING).contains(&cell.len()));
        cells.filter_map(|cell| self.0.get(&word_key(cell))).collect::<HashSet<_>>().len()
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Row<'a> {
    table: &'a Table,
    index: usize,
}

impl<'a> Row<'a> {
    /// Its position among the table's rows, for [`Table::row`].
    pub(crate) fn index(self) -> usize {
        self.index
    }

    /// The number that an editor or a spreadsheet shows beside it.
    pub(crate) fn number(self) -> usize {
        self.table.grid.number(self.index)
    }

    /// Its cells, up to the last that is not empty.
    pub(crate) fn texts(self) -> impl Iterator<Item = &'a str> {
        self.table.grid.row(self.index)
    }

    pub(crate) fn cell(self, position: usize) -> Cell<'a> {
        let Table { grid, header, .. } = self.table;
        let heading = header.map_or("", |header| grid.get(header, position));
        Cell::in_table(grid.get(self.index, position), self, heading)
    }

    /// Refuses a line with more cells than the header, since they may have slipped into the wrong columns.
    pub(crate) fn check_width(self) -> Result<(), InputError> {
        let Table { grid, long_lines, .. } = self.table;
        match self.table.width {
            Some(width)
                if grid.width(self.index) > width || long_lines.binary_search(&self.number()).is_ok() =>
            {
                Err(self.error(
                    format!("the line has more cells than the header's {width}"),
                    "put quotes around a value that holds the delimiter, or name the extra column",
                ))
            }
            _ => Ok(()),
        }
    }

    pub(crate) fn error(self, cause: impl Into<String>, remedy: impl Into<String>) -> InputError {
        self.locate(InputError::new(cause, remedy), None)
    }

    pub(super) fn name(self) -> String {
        format!("{} {}", self.table.noun(), self.number())
    }

    pub(crate) fn locate(self, error: InputError, column: Option<&str>) -> InputError {
        let sheet = self
            .table
            .sheet()
            .map(|sheet| format!("sheet \"{}\", ", excerpt(&sheet.name)))
            .unwrap_or_default();
        let column = column.map(|column| format!(", column {}", excerpt(column))).unwrap_or_default();
        let error = error.at(format!("{sheet}{}{column}", self.name()));
        self.table.name_file(error.in_series(&(sheet + &column), self.table.noun(), self.number()))
    }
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
            (
                "course,day\n0,x\n1,x\ny,1\n",
                "line 2, column day: \"x\" is not valid here (also in line 3)\nline 4, column course: \"y\" is not valid here",
            ),
            (
                "course,day,note\n0,1,\"open\n2,3,\n",
                "line 2: a quotation mark opens a cell that swallows the lines below",
            ),
            ("course,day\n0,1\n2\n", "line 3, column day: the cell is empty"),
            (
                "course;day\n1.000;1\n",
                "line 2, column course: \"1.000\" could have decimals or a thousands separator",
            ),
        ] {
            assert_eq!(read(text).unwrap_err().to_string(), message);
        }
    }

    #[test]
    fn a_linac_and_a_machine_are_the_same_column() {
        for heading in ["Linac", "room"] {
            let text = format!("day,{heading}\n0,3\n");
            assert_eq!(read_rows(&text, ["day", "machine"], &[], |[_, linac]| linac.natural()), Ok(vec![3]));
        }
    }

    #[test]
    fn a_row_is_limited_in_its_columns_and_its_length() {
        let refusal = |row: &str| read(&format!("course,day\n{row}\n")).unwrap_err().to_string();
        assert_eq!(refusal(&",".repeat(20_000)), "line 2: the row has 20001 columns, and the limit is 16384");
        // The limit falls inside a character.
        let long = format!("\" {}", "é".repeat(limits::ROW_TEXT.most / 2 + 10_000));
        assert_eq!(refusal(&long), "line 2: the row has more than 4 MB");
    }
}
