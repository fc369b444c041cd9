//! The cells of a table as cleaned text, packed into one buffer.

use std::borrow::Cow;

use crate::InputError;

/// Far above any real table, and low enough that a wrong file cannot exhaust memory.
const MAX_CELLS: usize = 20_000_000;
const MAX_BYTES: usize = 256 << 20;

#[derive(Default)]
pub(super) struct Grid {
    text: String,
    /// Where each cell ends in `text`. It starts where the one before it ends.
    ends: Vec<u32>,
    rows: Vec<Extent>,
}

struct Extent {
    /// The row's number in its file, from 1.
    number: usize,
    /// Positions in `ends`.
    cells: std::ops::Range<usize>,
}

impl Grid {
    /// Adds a row without its trailing empty cells, unless it has no others.
    pub(super) fn push<'a>(
        &mut self,
        number: usize,
        cells: impl Iterator<Item = &'a str>,
    ) -> Result<(), InputError> {
        let first = self.ends.len();
        let mut end = first;
        for cell in cells.map(clean) {
            check_size(self.ends.len(), self.text.len() + cell.len())?;
            self.text.push_str(cell);
            self.ends.push(self.text.len() as u32);
            if !cell.is_empty() {
                end = self.ends.len();
            }
        }
        self.ends.truncate(end);
        if end > first {
            self.rows.push(Extent { number, cells: first..end });
        }
        Ok(())
    }

    pub(super) fn len(&self) -> usize {
        self.rows.len()
    }

    pub(super) fn number(&self, row: usize) -> usize {
        self.rows[row].number
    }

    pub(super) fn width(&self, row: usize) -> usize {
        self.rows[row].cells.len()
    }

    pub(super) fn row(&self, row: usize) -> impl Iterator<Item = &str> {
        self.rows[row].cells.clone().map(|cell| self.cell(cell))
    }

    /// A cell, which is empty beyond the end of its row.
    pub(super) fn get(&self, row: usize, column: usize) -> &str {
        self.rows[row].cells.clone().nth(column).map_or("", |cell| self.cell(cell))
    }

    fn cell(&self, cell: usize) -> &str {
        let start = cell.checked_sub(1).map_or(0, |previous| self.ends[previous]);
        &self.text[start as usize..self.ends[cell] as usize]
    }
}

pub(super) fn check_size(cells: usize, bytes: usize) -> Result<(), InputError> {
    if cells > MAX_CELLS || bytes > MAX_BYTES {
        let remedy =
            "check that this is the right file, and export only the rows and columns that are needed";
        return Err(InputError::new("the table is too large", remedy));
    }
    Ok(())
}

/// A text as a cell of a CSV file, which reads back as the same text.
pub(crate) fn csv_cell(text: &str) -> Cow<'_, str> {
    let text = if needs_apostrophe(text) { Cow::Owned(format!("'{text}")) } else { text.into() };
    // Spreadsheets split at more than commas, and a second cell could be a formula.
    if text.contains([',', ';', '\t', '"', '\n', '\r']) {
        format!("\"{}\"", text.replace('"', "\"\"")).into()
    } else {
        text
    }
}

/// Whether a spreadsheet would take the text for a formula, so that it is written after an apostrophe.
fn needs_apostrophe(text: &str) -> bool {
    text.trim_start_matches('\'').starts_with(['=', '+', '-', '@', '\t', '\r'])
}

/// Takes off the padding, and the marks that only tell a spreadsheet to keep a cell as text.
fn clean(cell: &str) -> &str {
    if cell
        .as_bytes()
        .first()
        .zip(cell.as_bytes().last())
        .is_none_or(|(first, last)| first.is_ascii_alphanumeric() && last.is_ascii_alphanumeric())
    {
        return cell;
    }
    let is_padding = |c: char| c.is_whitespace() || matches!(c, '\u{200b}'..='\u{200f}' | '\u{feff}');
    let text = cell.trim_matches(is_padding);
    // After a space, as in `a, "b"`, the quotes were not taken as such.
    let opening = if cell.starts_with(is_padding) && text.starts_with('"') { "\"" } else { "=\"" };
    let quoted = text.strip_prefix(opening).and_then(|text| text.strip_suffix('"'));
    let marked = text.strip_prefix('\'').filter(|text| needs_apostrophe(text) || text.starts_with('0'));
    quoted.map(str::trim).or(marked).unwrap_or(text)
}
