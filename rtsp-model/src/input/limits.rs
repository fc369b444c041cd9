//! How large an input may be, whatever its kind. `docs/limits.md` lists the same figures.
//!
//! They are far above real use, and keep reading a file within a gigabyte of memory. Each is checked on
//! what a file holds or declares, before memory is set aside for it.

use std::fmt::Display;
use std::ops::RangeInclusive;

use super::InputError;

const RIGHT_FILE: &str = "check that this is the right file";
const EXPORT_LESS: &str =
    "check that this is the right file, and export only the rows and columns that are needed";
const SAVE_ALONE: &str = "copy the values of the table to a new workbook, or save it as CSV";
const USE_TABLES: &str = "write a model as JSON, and put a clinic's tables in files of their own";

/// One that is held in memory. Decoding can make it three times as large.
pub(crate) const FILE: Limit = Limit::megabytes("the file", 64, RIGHT_FILE);

/// One that is read line by line.
pub(crate) const STREAM: Limit = Limit::megabytes("the stream", 256, "keep only its last lines");
pub(crate) const STREAM_LINES: Limit = Limit::new("the stream", ROWS.most, "lines", STREAM.remedy);

pub(crate) const NESTING: Limit = Limit::new("the file", 16, "levels of nesting", RIGHT_FILE);
pub(crate) const JSON_VALUES: Limit = Limit::new("the file", 4_000_000, "keys and values", RIGHT_FILE);
pub(crate) const JSON_CONTAINERS: Limit = Limit::new("the file", 500_000, "lists and objects", RIGHT_FILE);

/// The parser of TOML takes up to 75 bytes for each that it reads, and a kilobyte for each table.
pub(crate) const TOML_FILE: Limit = Limit::megabytes("the TOML file", 8, USE_TABLES);
pub(crate) const TOML_VALUES: Limit = Limit::new("the file", 500_000, "values", USE_TABLES);
pub(crate) const TOML_CONTAINERS: Limit = Limit::new("the file", 200_000, "lists and tables", USE_TABLES);

/// Settings take a few lines, and their tree takes a hundred times their size.
pub(crate) const SETTINGS: Limit = Limit::megabytes("the file of settings", 1, RIGHT_FILE);

/// As many as a sheet can have.
pub(crate) const ROWS: Limit = Limit::new("the table", 1 << 20, "rows", EXPORT_LESS);
pub(crate) const COLUMNS: Limit = Limit::new("the row", 1 << 14, "columns", EXPORT_LESS);
pub(crate) const ROW_TEXT: Limit =
    Limit::megabytes("the row", 4, "look for a quotation mark that is never closed");

/// These hold for all sheets together. The empty cells before a row's last value count.
pub(crate) const CELLS: Limit = Limit::new("the file", 16_000_000, "cells", EXPORT_LESS);
pub(crate) const CELL_TEXT: Limit = Limit::megabytes("the text of the cells", 128, EXPORT_LESS);

/// A year of a large department's appointments unpacks to about 40.
pub(crate) const UNPACKED: Limit = Limit::megabytes("the unpacked workbook", 128, SAVE_ALONE);
pub(crate) const PARTS: Limit = Limit::new("the workbook", 10_000, "parts", SAVE_ALONE);
pub(crate) const SHEETS: Limit = Limit::new("the workbook", 256, "sheets", SAVE_ALONE);
pub(crate) const SHARED_TEXTS: Limit = Limit::new("the workbook", 2_000_000, "different texts", SAVE_ALONE);
pub(crate) const FORMATS: Limit = Limit::new("the workbook", 250_000, "formats, names and links", SAVE_ALONE);
pub(crate) const FORMAT_TEXT: Limit = Limit::new("a format of the workbook", 1_000, "bytes", SAVE_ALONE);
pub(crate) const LINK_TEXT: Limit = Limit::new("a link of the workbook", 65_000, "bytes", SAVE_ALONE);

const MEGABYTE: usize = 1 << 20;

/// The most that there may be of something, and how to refuse more.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Limit {
    pub(crate) most: usize,
    /// What has them, unless that is the problem as a whole.
    owner: Option<&'static str>,
    /// In the plural.
    unit: &'static str,
    /// How many of what is counted make one `unit`.
    scale: usize,
    remedy: &'static str,
}

impl Limit {
    pub(crate) const fn new(
        owner: &'static str,
        most: usize,
        unit: &'static str,
        remedy: &'static str,
    ) -> Self {
        Self { most, owner: Some(owner), unit, scale: 1, remedy }
    }

    /// A limit on a problem as a whole.
    pub(crate) const fn overall(most: usize, unit: &'static str, remedy: &'static str) -> Self {
        Self { most, owner: None, unit, scale: 1, remedy }
    }

    /// A limit on a number of bytes.
    pub(crate) const fn megabytes(owner: &'static str, most: usize, remedy: &'static str) -> Self {
        Self { scale: MEGABYTE, ..Self::new(owner, most * MEGABYTE, "MB", remedy) }
    }

    pub(crate) const fn raised_by(self, more: usize) -> Self {
        Self { most: self.most + more, ..self }
    }

    pub(crate) fn lowered_to(self, most: usize) -> Self {
        Self { most: self.most.min(most), ..self }
    }

    /// Refuses a total that is too large. The error has no place yet.
    pub(crate) fn check(&self, total: usize) -> Result<(), InputError> {
        if total <= self.most {
            return Ok(());
        }
        let found = self.statement(total.div_ceil(self.scale));
        Err(InputError::new(format!("{found}, and the limit is {}", self.most / self.scale), self.remedy))
    }

    pub(crate) fn check_at(&self, place: impl Display, total: usize) -> Result<(), InputError> {
        self.check(total).map_err(|error| error.at(place.to_string()))
    }

    /// Refuses a count that is too large already, and may not be complete.
    pub(crate) fn check_so_far(&self, count: usize) -> Result<(), InputError> {
        if count <= self.most { Ok(()) } else { Err(self.passed()) }
    }

    pub(crate) fn passed(&self) -> InputError {
        InputError::new(self.statement(format_args!("more than {}", self.most / self.scale)), self.remedy)
    }

    fn statement(&self, amount: impl Display) -> String {
        match self.owner {
            Some(owner) => format!("{owner} has {amount} {}", self.unit),
            None => format!("there are {amount} {}", self.unit),
        }
    }
}

/// The value, if it lies in the range.
pub(crate) fn within<T: PartialOrd + Display>(
    place: impl Display,
    value: T,
    range: RangeInclusive<T>,
) -> Result<T, InputError> {
    if range.contains(&value) {
        return Ok(value);
    }
    let remedy = format!("choose a value from {} to {}", range.start(), range.end());
    Err(InputError::new(format!("{value} is out of range"), remedy).at(place.to_string()))
}
