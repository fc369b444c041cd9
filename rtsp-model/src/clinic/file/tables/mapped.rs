//! A file's table whose columns have been matched with fields.

use super::layout::{Layout, Meanings, values_key};
use super::{Field, Schema};
use crate::InputError;
use crate::clinic::file::record::filled;
use crate::input::names::{self, is_same_word};
use crate::input::table::{Row, Table};
use crate::input::{Cell, Findings, excerpt};
use crate::wording::name_all;

/// What databases and data frames write for no value.
const NULLS: [&str; 7] = ["NULL", "null", "\\N", "NaN", "nan", "NaT", "<NA>"];

/// The first word of a row that sums up the others.
const TOTALS: [&str; 10] =
    ["total", "totals", "subtotal", "grand", "sum", "count", "totaal", "summe", "gesamt", "totale"];

/// An error does not repeat a longer text in full.
const MAX_NOTE_LENGTH: usize = 200;

pub(crate) struct Mapped<'a> {
    table: Table,
    schema: &'static Schema,
    /// One for each field.
    columns: Vec<Column<'a>>,
    /// The positions among `columns` of those with notes that speak for other fields.
    noted: Vec<usize>,
    /// The rows that hold data.
    rows: Vec<usize>,
    /// The headings of the columns that are neither read nor ignored.
    unused: Vec<String>,
    is_own: bool,
}

struct Column<'a> {
    field: Field<'a>,
    position: Option<usize>,
    meanings: Meanings<'a>,
}

impl<'a> Mapped<'a> {
    /// Whether the table has a column for each required field.
    pub(super) fn fits(table: &Table, fields: &[Field], layout: &Layout) -> bool {
        fields.iter().filter(|field| field.is_required).all(|field| {
            let mut headings = layout.heading(field.name).into_iter().chain(field.headings());
            headings.any(|heading| table.position(heading) != Ok(None))
        })
    }

    /// `None` if the header has a fault. The mapping may name columns that a file from elsewhere lacks.
    pub(super) fn new(
        table: Table,
        schema: &'static Schema,
        fields: &[Field<'a>],
        layout: &Layout<'a>,
        is_from_elsewhere: bool,
        findings: &Findings,
    ) -> Option<Self> {
        let has = |heading: &str| table.position(heading) != Ok(None);
        let is_own = schema.is_signed_by_fractio(&table);
        let no_layout = Layout::default();
        let layout = if is_own { &no_layout } else { layout };
        let is_standard =
            |heading: &str| fields.iter().flat_map(|f| f.headings()).any(|h| is_same_word(h, heading));
        let follows_mapping = layout.mapped_headings().any(|heading| has(heading) && !is_standard(heading));

        let earlier_errors = findings.errors();
        let columns = fields.iter().map(|&field| Column {
            field,
            position: findings.keep(locate(&table, field, layout)).flatten(),
            meanings: layout.meanings(schema, field.name),
        });
        let columns: Vec<_> = columns.collect();
        let noted = (0..columns.len()).filter(|&column| columns[column].meanings.has_notes()).collect();
        let mut mapped = Self { table, schema, columns, noted, rows: Vec::new(), unused: Vec::new(), is_own };
        mapped.unused = mapped.unused_headings(layout);
        if findings.errors() > earlier_errors {
            return None;
        }

        for field in mapped.absent_fields() {
            match layout.heading(field.name) {
                Some(heading) if field.is_required || (follows_mapping && !is_from_elsewhere) => {
                    findings.fault(mapped.missing_heading(field.name, heading));
                }
                None if field.is_required => findings.fault(mapped.missing_column(field.name)),
                Some(heading) if follows_mapping => findings.notice(format!(
                    "{} has no column \"{heading}\", so \"{}\" is left blank",
                    mapped.table.name(),
                    field.name
                )),
                _ => {}
            }
        }
        if findings.errors() > earlier_errors {
            return None;
        }
        mapped.tell_of_unused_columns(findings);
        mapped.rows = mapped.data_rows(findings);
        Some(mapped)
    }

    pub(super) fn rows(&self) -> impl ExactSizeIterator<Item = Row<'_>> {
        self.rows.iter().map(|&index| self.table.row(index))
    }

    /// Whether Fractio wrote it.
    pub(crate) fn is_own(&self) -> bool {
        self.is_own
    }

    pub(crate) fn name(&self) -> String {
        self.table.name()
    }

    pub(crate) fn has(&self, field: &str) -> bool {
        self.column(field).position.is_some()
    }

    pub(crate) fn has_unused_columns(&self) -> bool {
        !self.unused.is_empty()
    }

    fn column(&self, field: &str) -> &Column<'a> {
        self.columns
            .iter()
            .find(|column| column.field.name == field)
            .expect("readers ask for their own fields")
    }

    fn absent_fields(&self) -> impl Iterator<Item = Field<'a>> {
        self.columns.iter().filter(|column| column.position.is_none()).map(|column| column.field)
    }

    /// A field's value in a row: what its cell says or stands for, or else what a note in another cell does.
    pub(crate) fn cell(&'a self, row: Row<'a>, field: &str) -> Option<Cell<'a>> {
        let column = self.column(field);
        let own = column.position.map(|position| row.cell(position)).and_then(|cell| {
            match column.meanings.of(cell.as_str()) {
                Some(note) if note.entries().is_some() => note.get(field).and_then(filled),
                Some(value) => filled(value),
                None => Some(cell).filter(|cell| !self.is_blank(cell.as_str())),
            }
        });
        own.or_else(|| {
            self.noted.iter().map(|&other| &self.columns[other]).find_map(|other| {
                other.meanings.of(row.cell(other.position?).as_str())?.get(field).and_then(filled)
            })
        })
    }

    fn is_blank(&self, text: &str) -> bool {
        text.is_empty() || NULLS.contains(&text) || self.schema.blanks.contains(&text)
    }

    /// Adds to the error about a cell the lines that would give its text a meaning.
    pub(crate) fn offer_mapping(&self, error: InputError, row: Row, field: &str, cell: Cell) -> InputError {
        let column = self.column(field);
        let (Some(example), Some(position), true) =
            (column.field.example, column.position, cell.is_in_table())
        else {
            return error;
        };
        let text = row.cell(position).as_str();
        let is_wrong_number = column.field.is_quantity && cell.decimal().is_some();
        if self.is_own || is_wrong_number || text.len() > MAX_NOTE_LENGTH {
            return error;
        }
        let (table, key) = (self.schema.name, values_key(self.schema, field));
        error.or(&format!(
            "say in the clinic file what it means:\n[{table}.values.{key}]\n{} = ...   # write its meaning here, in the form {example}",
            quoted(text)
        ))
    }

    pub(crate) fn missing_value(&self, row: Row, field: &str) -> InputError {
        match self.column(field).position.map(|position| row.cell(position)) {
            Some(cell) if cell.as_str().is_empty() => cell.empty(),
            Some(cell) => cell.refuse("stands for no value", "fill the cell in, or delete the row"),
            None => self.missing_column(field),
        }
    }

    pub(crate) fn missing_column(&self, field: &str) -> InputError {
        let heading = self.near(self.column(field).field.headings()).unwrap_or("Its heading");
        let remedy = format!(
            "add it, or say in the clinic file which column it is:\n[{}.columns]\n{field} = {}",
            self.schema.name,
            quoted(heading)
        );
        self.header_error(format!("the column \"{field}\" is missing"), remedy)
    }

    fn missing_heading(&self, field: &str, heading: &str) -> InputError {
        let remedy = match self.near([heading]) {
            Some(near) => format!("write {field} = {} if that is meant", quoted(near)),
            None => format!("the file has {}", names::list(&Vec::from_iter(self.table.headings()), "and")),
        };
        let remedy = format!("correct [{}.columns] in the clinic file: {remedy}", self.schema.name);
        self.header_error(format!("the column \"{heading}\" is missing"), remedy)
    }

    fn header_error(&self, cause: String, remedy: String) -> InputError {
        match self.table.header() {
            Some(header) => header.error(cause, remedy),
            None => self.table.error(cause, remedy),
        }
    }

    /// The unused heading that is most like one of these.
    fn near<'h>(&self, headings: impl IntoIterator<Item = &'h str>) -> Option<&str> {
        let unused = || self.unused.iter().map(String::as_str);
        headings.into_iter().find_map(|heading| {
            let has_word = |own: &&str| own.split([' ', '_']).any(|word| is_same_word(word, heading));
            names::nearest(heading, unused()).or_else(|| unused().find(has_word))
        })
    }

    fn unused_headings(&self, layout: &Layout) -> Vec<String> {
        let is_read = |position| self.columns.iter().any(|column| column.position == Some(position));
        let is_ignored = |heading| layout.ignored.iter().any(|ignored| is_same_word(ignored, heading));
        let headings = self.table.headings().enumerate();
        let unused = headings
            .filter(|&(position, heading)| !heading.is_empty() && !is_read(position) && !is_ignored(heading));
        unused.map(|(_, heading)| heading.to_owned()).collect()
    }

    fn tell_of_unused_columns(&self, findings: &Findings) {
        let (file, table) = (self.table.name(), self.schema.name);
        let mut unused: Vec<_> = self.unused.iter().map(String::as_str).collect();
        for field in self.absent_fields() {
            let Some(near) = self.near([field.name]).filter(|near| unused.contains(near)) else { continue };
            unused.retain(|&heading| heading != near);
            findings.notice(format!(
                "{file}: the column \"{}\" is not used; if it means \"{name}\", write {name} = {} under [{table}.columns]",
                excerpt(near),
                quoted(near),
                name = field.name,
            ));
        }
        let unused: Vec<_> = unused.into_iter().map(quoted).collect();
        let columns = match unused.len() {
            0 => return,
            1 => format!("the column {} is", unused[0]),
            _ => format!("the columns {} are", names::list(&unused, "and")),
        };
        findings.notice(format!("{file}: {columns} not used; ignore_columns under [{table}] silences this"));
    }

    /// Sets aside the rows that are not data, each with a fault or a notice.
    fn data_rows(&self, findings: &Findings) -> Vec<usize> {
        self.table.flaws().for_each(|flaw| findings.fault(flaw));
        let tell = |rows: &[usize], what: &str| {
            if !rows.is_empty() {
                findings.notice(format!(
                    "{}: {}: {what}",
                    self.table.name(),
                    name_all(self.table.noun(), rows)
                ));
            }
        };
        let width = self.table.headings().count();
        let titles = (0..self.table.header().map_or(0, Row::index)).map(|index| self.table.row(index));
        let is_like_data = |row: &Row| 2 * row.texts().filter(|text| !text.is_empty()).count() > width.max(4);
        tell(&Vec::from_iter(titles.filter(is_like_data).map(Row::number)), "above the header, and not read");

        let rows: Vec<_> = self.table.rows().collect();
        let footer = rows.iter().rev().take_while(|&&row| is_prose(row)).count();
        let (mut data, mut remarks) = (Vec::new(), Vec::new());
        for (position, &row) in rows.iter().enumerate() {
            if position >= rows.len() - footer && width > 1 || self.is_remark(row) {
                remarks.push(row.number());
            } else if findings.keep(row.check_width()).is_some() {
                data.push(row.index());
            }
        }
        tell(&remarks, "taken for a total or a remark, and not read");
        if let Some(&last) = data.last().filter(|_| self.table.is_cut_short()) {
            tell(&[self.table.row(last).number()], "stops short; check that the file is complete");
        }
        data
    }

    /// A total, a comment, or the line of dashes that database tools print under the header.
    fn is_remark(&self, row: Row) -> bool {
        let first = row.texts().find(|text| !text.is_empty()).unwrap_or_default();
        let word = first.split([' ', ':']).next().unwrap_or_default();
        if word == "#" || TOTALS.iter().any(|total| word.eq_ignore_ascii_case(total)) {
            // A row of data may start with such a word too, as in `Total body irradiation`.
            let required = self.columns.iter().filter(|column| column.field.is_required);
            let mut texts = required.filter_map(|column| Some(row.cell(column.position?).as_str()));
            return texts.any(|text| text.is_empty() || text.trim_end_matches(':') == word);
        }
        first.starts_with("--") && row.texts().all(|text| text.trim_matches('-').is_empty())
    }
}

/// Whether a row is one cell of several words, such as `(120 rows affected)`.
fn is_prose(row: Row) -> bool {
    let mut texts = row.texts().filter(|text| !text.is_empty());
    texts.next().is_some_and(|text| text.split_whitespace().count() > 2) && texts.next().is_none()
}

/// The column that the clinic file names for a field, or else one with a standard heading that is free.
fn locate(table: &Table, field: Field, layout: &Layout) -> Result<Option<usize>, InputError> {
    let is_free = |heading: &&str| {
        let mut taken = layout.mapped_headings().chain(layout.ignored.iter().copied());
        !taken.any(|taken| is_same_word(taken, heading))
    };
    let headings = layout.heading(field.name).into_iter().chain(field.headings().filter(is_free));
    headings.map(|heading| table.position(heading)).find_map(Result::transpose).transpose()
}

/// A text as a TOML string.
fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace(char::is_control, " "))
}
