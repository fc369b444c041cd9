//! The marks that keep a spreadsheet from taking a text for something else: put on, and taken off again.

use std::borrow::Cow;

use crate::input::text::is_padding;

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
pub(crate) fn clean(cell: &str) -> &str {
    let ends = cell.as_bytes().first().zip(cell.as_bytes().last());
    if ends.is_none_or(|(first, last)| first.is_ascii_alphanumeric() && last.is_ascii_alphanumeric()) {
        return cell;
    }
    let text = cell.trim_matches(is_padding);
    // After a space, as in `a, "b"`, the quotes were not taken as such.
    let opening = if cell.starts_with(is_padding) && text.starts_with('"') { "\"" } else { "=\"" };
    let quoted = text.strip_prefix(opening).and_then(|text| text.strip_suffix('"'));
    let marked = text.strip_prefix('\'').filter(|text| needs_apostrophe(text) || text.starts_with('0'));
    quoted.map(str::trim).or(marked).unwrap_or(text)
}
