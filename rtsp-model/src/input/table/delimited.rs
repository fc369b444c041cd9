//! Tables in text files.

use csv::{Reader, ReaderBuilder, StringRecord};

use super::{Grid, MAX_TITLE_ROWS, Table, Wanted, best_header};
use crate::InputError;

const DELIMITERS: [u8; 4] = *b",;\t|";

pub(super) fn read(text: &str, wanted: &Wanted) -> Result<Table, InputError> {
    let candidates = DELIMITERS.into_iter().flat_map(|delimiter| {
        let top = reader(text, delimiter).into_records().flatten().take(MAX_TITLE_ROWS + 1);
        top.map(move |row| ((delimiter, row.len()), wanted.count_in(row.iter())))
    });
    let Some((delimiter, width)) = best_header(candidates) else { return Ok(Table::default()) };

    let (mut grid, mut stray_quotes) = (Grid::default(), Vec::new());
    let (mut reader, mut record) = (reader(text, delimiter), StringRecord::new());
    let (mut offset, mut line) = (0, 1);
    let mut last_widths = [width; 2];
    // With rows of any length and text in memory, the reader has no way to fail.
    while reader.read_record(&mut record).unwrap_or(false) {
        let end = reader.position().byte() as usize;
        let written = text[offset..end].trim_start_matches('\n');
        let first_line = line + (end - offset - written.len());
        (offset, line) = (end, reader.position().line() as usize);
        if has_stray_quote(&record, written, delimiter.into(), width) {
            stray_quotes.push(first_line);
        } else {
            grid.push(first_line, record.iter())?;
        }
        last_widths = [last_widths[1], record.len()];
    }
    let is_cut_short = !text.ends_with('\n') && last_widths[0] == width && last_widths[1] < width;
    Ok(Table { width: Some(width), stray_quotes, is_cut_short, ..Table::new(grid, wanted) })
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

fn reader(text: &str, delimiter: u8) -> Reader<&[u8]> {
    ReaderBuilder::new().delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes())
}

/// Whether a cell of several lines is not a note, but the rows that follow a stray quotation mark.
fn has_stray_quote(record: &StringRecord, written: &str, delimiter: char, width: usize) -> bool {
    if !record.as_slice().contains('\n') {
        return false;
    }
    record.iter().enumerate().filter(|(_, cell)| cell.contains('\n')).any(|(position, cell)| {
        let is_closed = written.contains(&format!("\"{}\"", cell.trim_end_matches(' ').replace('"', "\"\"")))
            || written.contains(&format!("\"{}\"", cell.replace('"', "\"\"")));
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
