//! The one error type for every file that cannot be used.

use std::fmt;
use std::panic::{self, AssertUnwindSafe};
use std::path::{Path, PathBuf};

use crate::wording::name_all;

/// Why an input cannot be used: one fault or several.
///
/// It displays as `file: place: cause`, a line for each fault.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InputError {
    /// Not empty.
    pub(super) faults: Vec<InputFault>,
    pub(super) unlisted: usize,
}

/// One thing that is wrong with an input. It displays as `file: place: cause`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InputFault {
    pub(super) file: Option<PathBuf>,
    place: Option<String>,
    pub(super) cause: String,
    remedy: String,
    pub(super) series: Option<Series>,
}

/// The rows in which one column of a table has the same fault.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Series {
    pub(super) column: String,
    /// What the file calls a row.
    pub(super) noun: &'static str,
    /// The first is the fault's own place.
    pub(super) rows: Vec<usize>,
}

impl InputError {
    pub(crate) fn new(cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        let fault =
            InputFault { file: None, place: None, cause: cause.into(), remedy: remedy.into(), series: None };
        Self { faults: vec![fault], unlisted: 0 }
    }

    pub(crate) fn at(self, place: impl Into<String>) -> Self {
        let place = Some(place.into()).filter(|place| !place.is_empty());
        self.amend(|fault| fault.place.clone_from(&place))
    }

    /// Names the file in the faults that name none yet.
    pub(crate) fn in_file(self, file: &Path) -> Self {
        self.amend(|fault| _ = fault.file.get_or_insert_with(|| file.to_owned()))
    }

    /// Offers a second remedy.
    pub(crate) fn or(self, remedy: &str) -> Self {
        self.amend(|fault| fault.remedy = format!("{}; or {remedy}", fault.remedy))
    }

    pub(super) fn in_series(self, column: &str, noun: &'static str, row: usize) -> Self {
        self.amend(|fault| fault.series = Some(Series { column: column.to_owned(), noun, rows: vec![row] }))
    }

    fn amend(mut self, change: impl FnMut(&mut InputFault)) -> Self {
        self.faults.iter_mut().for_each(change);
        self
    }

    /// The faults, in the order in which they were found. There is at least one.
    pub fn faults(&self) -> &[InputFault] {
        &self.faults
    }

    /// How many more there are, if they were too many to list.
    pub fn unlisted(&self) -> usize {
        self.unlisted
    }

    /// Where the first fault is.
    pub fn place(&self) -> Option<&str> {
        self.faults[0].place()
    }

    /// What would put the first fault right.
    pub fn remedy(&self) -> &str {
        self.faults[0].remedy()
    }
}

impl InputFault {
    /// The file that it is in, if it came from one.
    pub fn file(&self) -> Option<&Path> {
        self.file.as_deref()
    }

    /// Where it is, such as `patientInfo[12].dMin` or `line 3, column day`.
    pub fn place(&self) -> Option<&str> {
        self.place.as_deref()
    }

    /// What is wrong there.
    pub fn cause(&self) -> &str {
        &self.cause
    }

    /// What would put it right.
    pub fn remedy(&self) -> &str {
        &self.remedy
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.faults[0].fmt(f)?;
        self.faults[1..].iter().try_for_each(|fault| write!(f, "\n{fault}"))?;
        if self.unlisted > 0 {
            write!(f, "\nand {} more", self.unlisted)?;
        }
        Ok(())
    }
}

impl fmt::Display for InputFault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(file) = &self.file {
            write!(f, "{}: ", file.display())?;
        }
        if let Some(place) = &self.place {
            write!(f, "{place}: ")?;
        }
        f.write_str(&self.cause)?;
        match &self.series {
            Some(Series { noun, rows, .. }) if rows.len() > 1 => {
                let mut others = rows[1..].to_vec();
                others.sort_unstable();
                write!(f, " (also in {})", name_all(noun, &others))
            }
            _ => Ok(()),
        }
    }
}

impl std::error::Error for InputError {}

/// Runs another crate's reader of `format`, whose panic on a damaged file must not become ours.
pub(super) fn without_panic<T>(
    format: &str,
    read: impl FnOnce() -> Result<T, InputError>,
) -> Result<T, InputError> {
    // A reader owns all that it changes, so nothing half done outlives it.
    panic::catch_unwind(AssertUnwindSafe(read)).unwrap_or_else(|_| {
        let cause = format!("the file is damaged, and cannot be read as {format}");
        Err(InputError::new(cause, "export or save it again"))
    })
}

/// Shortens a value so that a message quoting it stays on one line.
pub(crate) fn excerpt(value: &str) -> String {
    let mut chars = value.chars().map(|c| if c.is_control() { ' ' } else { c });
    let start: String = chars.by_ref().take(40).collect();
    if chars.next().is_some() { start + "..." } else { start }
}
