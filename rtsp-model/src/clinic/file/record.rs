//! Values by name: a section of the clinic file, an inline row, or a row of a file.

use super::tables::Mapped;
use crate::InputError;
use crate::clinic::limits;
use crate::input::table::Row;
use crate::input::toml::Node;
use crate::input::{Cell, Findings, excerpt, names};

/// A value that cannot be used is recorded as a fault, and then counts as absent.
#[derive(Clone, Copy)]
pub(super) struct Record<'a> {
    origin: Origin<'a>,
    findings: &'a Findings,
    earlier_errors: usize,
}

#[derive(Clone, Copy)]
pub(super) enum Origin<'a> {
    Toml(&'a Node<'a>),
    /// A section that the clinic file does not have.
    Absent(&'static str),
    Row(&'a Mapped<'a>, Row<'a>),
}

impl<'a> Record<'a> {
    pub(super) fn new(origin: Origin<'a>, findings: &'a Findings) -> Self {
        Self { origin, findings, earlier_errors: findings.errors() }
    }

    /// A TOML table that may have only these `keys`.
    pub(super) fn in_toml(node: &'a Node<'a>, keys: &[&str], findings: &'a Findings) -> Self {
        let record = Self::new(Origin::Toml(node), findings);
        check_keys(node, keys, findings);
        record
    }

    /// The same record, with its faults kept apart.
    pub(super) fn reporting_to(self, findings: &'a Findings) -> Self {
        Self::new(self.origin, findings)
    }

    pub(super) fn findings(self) -> &'a Findings {
        self.findings
    }

    /// Whether no fault has been found since the record was made. Checks across fields wait for that.
    pub(super) fn is_sound(self) -> bool {
        self.findings.errors() == self.earlier_errors
    }

    pub(super) fn is_inline(self) -> bool {
        !matches!(self.origin, Origin::Row(..))
    }

    pub(super) fn node(self, key: &str) -> Option<&'a Node<'a>> {
        if let Origin::Toml(node) = self.origin { node.get(key) } else { None }
    }

    /// The section under `key`, which is empty if there is none.
    pub(super) fn section(self, key: &'static str, keys: &[&str]) -> Self {
        match self.node(key) {
            Some(node) => Self::in_toml(node, keys, self.findings),
            None => Self::new(Origin::Absent(key), self.findings),
        }
    }

    /// The entries of the table under `key`, whose own keys are free.
    pub(super) fn entries(self, key: &str) -> &'a [Node<'a>] {
        self.node(key).and_then(|node| self.findings.keep(entries_of(node))).unwrap_or_default()
    }

    /// The rows under `[[key]]`.
    pub(super) fn rows(self, key: &str, keys: &[&str]) -> impl Iterator<Item = Self> {
        let rows = self.node(key).and_then(|node| {
            let remedy = format!("start each with a line [[{}]], in double brackets", node.path());
            let error = || node.locate(InputError::new("this must be a list of tables", remedy));
            self.findings.keep(node.items().ok_or_else(error)).filter(|rows| self.admits(key, rows.len()))
        });
        rows.unwrap_or_default().iter().map(move |row| Self::in_toml(row, keys, self.findings))
    }

    /// The value under `key`, unless it is blank.
    pub(super) fn cell(self, key: &str) -> Option<Cell<'a>> {
        match self.origin {
            Origin::Row(table, row) => table.cell(row, key),
            _ => self.node(key).and_then(filled),
        }
    }

    pub(super) fn optional<T>(
        self,
        key: &str,
        read: impl FnOnce(Cell<'a>) -> Result<T, InputError>,
    ) -> Option<T> {
        self.read(key, self.cell(key)?, read)
    }

    pub(super) fn required<T>(
        self,
        key: &str,
        read: impl FnOnce(Cell<'a>) -> Result<T, InputError>,
    ) -> Option<T> {
        let cell = self.findings.keep(self.cell(key).ok_or_else(|| self.missing(key)))?;
        self.read(key, cell, read)
    }

    /// Reads each item of a list, which may also be one text with commas.
    pub(super) fn list<T>(
        self,
        key: &str,
        read: impl Fn(Cell<'a>) -> Result<T, InputError>,
    ) -> Option<Vec<T>> {
        self.read_each(key, self.cell(key)?.items(), read)
    }

    /// Like [`list`](Self::list), for items that may have commas of their own.
    pub(super) fn texts<T>(
        self,
        key: &str,
        read: impl Fn(Cell<'a>) -> Result<T, InputError>,
    ) -> Option<Vec<T>> {
        self.read_each(key, self.cell(key)?.entries(), read)
    }

    fn read_each<T>(
        self,
        key: &str,
        items: Vec<Cell<'a>>,
        read: impl Fn(Cell<'a>) -> Result<T, InputError>,
    ) -> Option<Vec<T>> {
        self.admits(key, items.len())
            .then(|| items.into_iter().filter_map(|item| self.read(key, item, &read)).collect())
    }

    /// Whether the list under `key` is short enough. If not, a fault has been recorded.
    fn admits(self, key: &str, length: usize) -> bool {
        limits::LIST.check(length).map_err(|error| self.refuse(key, error)).is_ok()
    }

    fn read<T>(
        self,
        key: &str,
        cell: Cell<'a>,
        read: impl FnOnce(Cell<'a>) -> Result<T, InputError>,
    ) -> Option<T> {
        let result = match self.origin {
            Origin::Row(..) if is_spreadsheet_error(cell.as_str()) => Err(cell.refuse(
                "is a spreadsheet's error, not a value",
                "open the file, repair the formula or widen the column, and save it again",
            )),
            Origin::Row(table, row) => read(cell).map_err(|error| table.offer_mapping(error, row, key, cell)),
            _ => read(cell),
        };
        self.findings.keep(result)
    }

    fn missing(self, key: &str) -> InputError {
        let cause = format!("\"{key}\" is missing");
        match self.origin {
            Origin::Toml(node) => node.locate(InputError::new(cause, "add it")),
            Origin::Absent(section) => InputError::new(cause, format!("add it in a section [{section}]")),
            Origin::Row(table, row) => table.missing_value(row, key),
        }
    }

    /// Records a fault at the value under `key`, or at the record if it has none.
    pub(super) fn fault(self, key: &str, cause: impl Into<String>, remedy: impl Into<String>) {
        self.refuse(key, InputError::new(cause, remedy));
    }

    /// Like [`fault`](Self::fault), for an error that has no place yet.
    pub(super) fn refuse(self, key: &str, error: InputError) {
        self.findings.fault(match (self.cell(key), self.origin) {
            (Some(cell), _) => cell.locate(error),
            (None, Origin::Toml(node)) => node.locate(error),
            (None, Origin::Absent(_)) => error,
            (None, Origin::Row(_, row)) => row.locate(error, None),
        });
    }
}

pub(super) fn filled<'a>(node: &'a Node<'a>) -> Option<Cell<'a>> {
    Some(node.cell()).filter(|cell| !(node.is_scalar() && cell.as_str().is_empty()))
}

pub(super) fn entries_of<'a>(node: &'a Node<'a>) -> Result<&'a [Node<'a>], InputError> {
    node.entries().ok_or_else(|| {
        let remedy = "write its keys in braces, or below its name in single square brackets";
        node.locate(InputError::new("this must be a table of keys and values", remedy))
    })
}

/// Records a fault for each key of the table that is not one of `keys`.
pub(super) fn check_keys(node: &Node, keys: &[&str], findings: &Findings) {
    let entries = findings.keep(entries_of(node)).unwrap_or_default();
    for entry in entries.iter().filter(|entry| !keys.contains(&entry.key())) {
        let remedy = match names::nearest(entry.key(), keys.iter().copied()) {
            Some(near) => format!("write \"{near}\" if that is meant"),
            None if super::PLAIN_KEYS.contains(&entry.key()) => "move it above the first section".to_owned(),
            None => format!("the keys here are {}", keys.join(", ")),
        };
        let cause = format!("the key \"{}\" is unknown", excerpt(entry.key()));
        findings.fault(entry.locate(InputError::new(cause, remedy)));
    }
}

/// Such as `#REF!`, `#NAME?`, `#N/A`, or the `#####` of a column that is too narrow.
fn is_spreadsheet_error(text: &str) -> bool {
    text.starts_with('#') && (text.ends_with(['!', '?']) || text == "#N/A" || text.starts_with("###"))
}
