//! The one error type for every file that cannot be used.

use std::fmt;
use std::path::{Path, PathBuf};

/// Why an input cannot be used.
///
/// It displays as `file: place: cause`, and [`remedy`](Self::remedy) says what to do about it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InputError {
    file: Option<PathBuf>,
    place: Option<String>,
    cause: String,
    remedy: String,
}

impl InputError {
    pub(crate) fn new(cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self { file: None, place: None, cause: cause.into(), remedy: remedy.into() }
    }

    pub(crate) fn at(self, place: impl Into<String>) -> Self {
        Self { place: Some(place.into()).filter(|place| !place.is_empty()), ..self }
    }

    pub(crate) fn in_file(self, file: &Path) -> Self {
        Self { file: Some(file.to_owned()), ..self }
    }

    /// Where the fault is, such as `patientInfo[12].dMin` or `line 3, column day`.
    pub fn place(&self) -> Option<&str> {
        self.place.as_deref()
    }

    /// What would put it right.
    pub fn remedy(&self) -> &str {
        &self.remedy
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(file) = &self.file {
            write!(f, "{}: ", file.display())?;
        }
        if let Some(place) = &self.place {
            write!(f, "{place}: ")?;
        }
        f.write_str(&self.cause)
    }
}

impl std::error::Error for InputError {}

/// Shortens a value so that a message quoting it stays on one line.
pub(crate) fn excerpt(value: &str) -> String {
    match value.char_indices().nth(40) {
        Some((end, _)) => format!("{}...", &value[..end]),
        None => value.to_owned(),
    }
}
