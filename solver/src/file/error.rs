//! Why a model file is refused.

/// Why a model file is refused. It displays as `place: cause; remedy`.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{place}: {cause}; {remedy}")]
#[non_exhaustive]
pub struct FileError {
    /// Where the fault is, such as `line 3, column 7` or `constraints[4] "crane", demands[1]`.
    pub place: String,
    /// What is wrong.
    pub cause: String,
    /// What would put it right.
    pub remedy: String,
}

/// A fault whose place is not yet known.
#[derive(Debug)]
pub(super) struct Fault {
    cause: String,
    remedy: String,
}

impl Fault {
    pub(super) fn new(cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self { cause: cause.into(), remedy: remedy.into() }
    }

    pub(super) fn at(self, place: impl ToString) -> FileError {
        FileError { place: place.to_string(), cause: self.cause, remedy: self.remedy }
    }
}

/// Text in quotes, shortened so that a message stays on one line.
pub(super) fn quoted(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("{:?}...", &text[..end]),
        None => format!("{text:?}"),
    }
}
