//! Tables in text files.

use std::io::Read;

use csv::{Reader, ReaderBuilder, StringRecord};

use super::grid::{Budget, Grid};
use super::{MAX_TITLE_ROWS, Table, Wanted, best_header};
use crate::InputError;
use crate::input::limits;

const DELIMITERS: [u8; 4] = *b",;\t|";

pub(super) fn read(text: &str, wanted: &Wanted) -> Result<Table, InputError> {
    // The reader keeps eight bytes for each delimiter of a row, so it gets no more than a row may have.
    let allowance = limits::ROW_TEXT.most as u64 + 1;
    let reader = |delimiter| reader(text.as_bytes().take(allowance), delimiter);
    let candidates = DELIMITERS.into_iter().flat_map(|delimiter| {
        let top = reader(delimiter).into_records().flatten().take(MAX_TITLE_ROWS + 1);
        top.map(move |row| ((delimiter, row.len()), wanted.count_in(row.iter())))
    });
    let Some((delimiter, width)) = best_header(candidates) else { return Ok(Table::default()) };

    let (mut grid, mut budget, mut stray_quotes) = (Grid::default(), Budget::default(), Vec::new());
    let (mut reader, mut record) = (reader(delimiter), StringRecord::new());
    let (mut offset, mut line) = (0, 1);
    let (mut last_widths, mut long_lines) = ([width; 2], Vec::new());
    let on = |line: usize| move |error: InputError| error.at(format!("line {line}"));
    loop {
        reader.get_mut().set_limit(allowance);
        // Only a row that the allowance has cut off can fail to be read.
        let has_row = reader.read_record(&mut record).unwrap_or(false);
        let end = reader.position().byte() as usize;
        limits::ROW_TEXT.check_so_far(end - offset).map_err(on(line))?;
        if !has_row {
            break;
        }
        let written = text[offset..end].trim_start_matches('\n');
        let first_line = line + (end - offset - written.len());
        (offset, line) = (end, reader.position().line() as usize);
        limits::COLUMNS.check(record.len()).map_err(on(first_line))?;
        if has_stray_quote(&record, written, delimiter.into(), width) {
            stray_quotes.push(first_line);
            limits::ROWS.check_so_far(stray_quotes.len())
        } else {
            let is_long = record.len() > width && record.iter().any(|cell| !cell.is_empty());
            long_lines.extend(is_long.then_some(first_line));
            grid.push(first_line, record.iter(), &mut budget)
        }
        .map_err(on(first_line))?;
        last_widths = [last_widths[1], record.len()];
    }
    let is_cut_short = !text.ends_with('\n') && last_widths[0] == width && last_widths[1] < width;
    let table = Table::new(grid, wanted);
    // Some programs end every row with a delimiter.
    if table.rows().all(|row| long_lines.binary_search(&row.number()).is_ok()) {
        long_lines.clear();
    }
    Ok(Table { width: Some(width), long_lines, stray_quotes, is_cut_short, ..table })
}

/// The grid as CSV, with each row on the line of its own number.
pub(super) fn write(grid: &Grid) -> String {
    let (mut text, mut line) = (String::new(), 1);
    for row in 0..grid.len() {
        let quoted =
            grid.row(row).map(|cell| format!("\"{}\"", cell.replace('"', "\"\"").replace('\n', " ")));
        text.extend(std::iter::repeat_n('\n', grid.number(row) - line));
        text += &quoted.collect::<Vec<_>>().join(",");
        line = grid.number(row);
    }
    text + "\n"
}

fn reader<R: Read>(text: R, delimiter: u8) -> Reader<R> {
    ReaderBuilder::new().delimiter(delimiter).has_headers(false).flexible(true).from_reader(text)
}

/// Whether a cell of several lines is not a note, but the rows that follow a stray quotation mark.
fn has_stray_quote(record: &StringRecord, mut written: &str, delimiter: char, width: usize) -> bool {
    if !record.as_slice().contains('\n') {
        return false;
    }
    record.iter().enumerate().filter(|(_, cell)| cell.contains('\n')).any(|(position, cell)| {
        let opened = format!("\"{}", cell.trim_end_matches(' ').replace('"', "\"\""));
        written = written.split_once(&opened).map_or("", |(_, rest)| rest);
        let is_closed = written.trim_start_matches(' ').starts_with('"');
        // A second stray mark in the same column closes the first. Then the delimiters give the rows away:
        // they are as many as in a row, and unlike the commas of prose they have no space after them.
        let delimiters =
            |line: &str| line.split(delimiter).skip(1).filter(|rest| !rest.starts_with(' ')).count();
        let counts: Vec<_> = cell.split('\n').map(delimiters).collect();
        let is_rows = width > 2
            && counts.last() == Some(&position)
            && counts.iter().sum::<usize>() == (counts.len() - 1) * (width - 1);
        !is_closed || is_rows
    })
}
