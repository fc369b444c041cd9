//! Cuts a file into its three parts, each a table that keeps its line numbers.

use super::BOOKED_COUNT;
use crate::InputError;
use crate::chum::validate::{BOOKED, COURSES};
use crate::input::limits::Limit;
use crate::input::table::{self, Cell};

const DELIMITERS: [char; 4] = [';', ',', '\t', '|'];

/// Room for an empty line after each row.
const LINES: Limit =
    Limit::overall(2 * (COURSES.most + BOOKED.most), "lines", "check that this is the right file");

/// The file's own header has four names for these five columns.
pub(super) const BOOKED_COLUMNS: [&str; 5] = ["day", "linac", "patientid", "first block", "last block"];

pub(super) struct Sections<'a> {
    /// Without the empty cells that a spreadsheet pads them with.
    lines: Vec<&'a str>,
    /// The positions in `lines` of the courses' header, and of the number of appointments.
    course_header: usize,
    booked_count: usize,
}

impl<'a> Sections<'a> {
    pub(super) fn find(text: &'a str) -> Result<Self, InputError> {
        LINES.check(text.bytes().filter(|&byte| byte == b'\n').count())?;
        let lines: Vec<_> = text.lines().map(|line| line.trim_end().trim_end_matches(DELIMITERS)).collect();
        let course_header = lines.iter().position(|line| is_course_header(line)).ok_or_else(|| {
            let remedy = format!("put it above the courses: {}", super::COURSE_COLUMNS.join(";"));
            InputError::new("the table of courses has no header row", remedy)
        })?;
        let booked_count =
            (course_header..lines.len()).find(|&at| has_key(lines[at], BOOKED_COUNT)).ok_or_else(|| {
                let remedy = format!("if nothing is booked, end the file with {BOOKED_COUNT};0");
                InputError::new(format!("the file ends without the line \"{BOOKED_COUNT}\""), remedy)
                    .at(format!("line {}", lines.len()))
            })?;
        Ok(Self { lines, course_header, booked_count })
    }

    /// Reads the value on the line that starts with `key`, if there is such a line.
    pub(super) fn setting<T>(
        &self,
        key: &str,
        read: impl Fn(&Cell) -> Result<T, InputError>,
    ) -> Result<Option<T>, InputError> {
        let mut lines = (0..self.course_header).chain([self.booked_count]);
        let Some(at) = lines.find(|&at| has_key(self.lines[at], key)) else { return Ok(None) };
        let line = self.lines[at];
        let text = format!("key{}value\n{line}", delimiter_of(line));
        let values = table::read_rows(&text, ["key", "value"], &[], |[_, value]| read(&value));
        Ok(values.map_err(|error| error.at(format!("line {}, {key}", at + 1)))?.pop())
    }

    pub(super) fn courses<T>(
        &self,
        read: impl FnMut([Cell; 12]) -> Result<T, InputError>,
    ) -> Result<Vec<T>, InputError> {
        let lines = &self.lines[self.course_header..self.booked_count];
        admit(COURSES, lines.get(1..).unwrap_or_default(), self.course_header)?;
        let rows = lines.join("\n");
        let text = "\n".repeat(self.course_header) + &rows;
        table::read_rows(&text, super::COURSE_COLUMNS, &["treatmentID", "patID", "careplan"], read)
    }

    pub(super) fn booked<T>(
        &self,
        read: impl FnMut([Cell; 5]) -> Result<T, InputError>,
    ) -> Result<Vec<T>, InputError> {
        let header = BOOKED_COLUMNS.join(&delimiter_of(self.lines[self.booked_count]).to_string());
        let rows = self.lines[self.booked_count + 1..].iter();
        let rows = rows.map(|&line| if has_key(line, BOOKED_COLUMNS[0]) { "" } else { line });
        let lines: Vec<_> = std::iter::once(header.as_str()).chain(rows).collect();
        admit(BOOKED, &lines[1..], self.booked_count)?;
        let text = "\n".repeat(self.booked_count) + &lines.join("\n");
        table::read_rows(&text, BOOKED_COLUMNS, &[], read)
    }
}

/// Refuses a table that is too long before it is parsed. `heading` is the position of the line above it.
fn admit(limit: Limit, rows: &[&str], heading: usize) -> Result<(), InputError> {
    limit.check_at(format_args!("line {}", heading + 1), rows.iter().filter(|row| !row.is_empty()).count())
}

/// Whether the text has one of the lines that only this format has.
pub(super) fn are_in(text: &str) -> bool {
    text.lines().any(|line| has_key(line, super::COURSE_COUNT) || has_key(line, BOOKED_COUNT))
}

fn is_course_header(line: &str) -> bool {
    let is_name = |cell: &&str| super::COURSE_COLUMNS.iter().any(|name| name.eq_ignore_ascii_case(cell));
    cells(line).filter(is_name).count() > 1
}

fn has_key(line: &str, key: &str) -> bool {
    cells(line).next().is_some_and(|first| first.eq_ignore_ascii_case(key))
}

/// Good enough to recognise keys and names, none of which holds a delimiter.
fn cells(line: &str) -> impl Iterator<Item = &str> {
    line.split(DELIMITERS).map(|cell| cell.trim().trim_matches('"').trim())
}

fn delimiter_of(setting: &str) -> char {
    setting.chars().find(|character| DELIMITERS.contains(character)).unwrap_or(DELIMITERS[0])
}
