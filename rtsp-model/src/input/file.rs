//! A file whose kind is not known yet.

use std::path::{Path, PathBuf};

use super::{InputError, text};

/// The text of a file. It is read only once, so even a pipe can be looked at before it is parsed.
#[derive(Clone, Debug)]
pub struct InputFile {
    path: PathBuf,
    text: String,
}

impl InputFile {
    /// Reads a text file in any common encoding.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, InputError> {
        let path = path.as_ref();
        Ok(Self { path: path.to_owned(), text: text::read_file(path)? })
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    /// The text, without a byte-order mark and with `\n` at the end of its lines.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Whether the name ends in `extension`, which has no dot, in upper or lower case.
    pub fn has_extension(&self, extension: &str) -> bool {
        self.path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
    }

    /// Parses the text, naming the file in any error.
    pub fn parse<T>(&self, parse: impl FnOnce(&str) -> Result<T, InputError>) -> Result<T, InputError> {
        parse(&self.text).map_err(|error| error.in_file(&self.path))
    }

    /// An error about the file as a whole.
    pub fn error(&self, cause: impl Into<String>, remedy: impl Into<String>) -> InputError {
        InputError::new(cause, remedy).in_file(&self.path)
    }
}
