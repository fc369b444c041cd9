//! `--stream`: one line of JSON per improvement.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use serde::Serialize;

use super::{open, send, unwritable};
use crate::exit::Failure;

pub(crate) struct Stream {
    path: PathBuf,
    /// After a failed write the last line may be torn, so nothing more is added.
    writer: io::Result<Box<dyn Write>>,
}

impl Stream {
    /// Creates or empties the file.
    pub(crate) fn create(path: &Path) -> Result<Self, Failure> {
        let writer = open(path).map_err(|error| unwritable(path, &error))?;
        Ok(Self { path: path.to_owned(), writer: Ok(writer) })
    }

    /// Appends a line with one write, so that a reader seldom sees a part of it.
    pub(crate) fn append(&mut self, record: &impl Serialize) {
        let Ok(writer) = &mut self.writer else { return };
        let line = serde_json::to_string(record).map_err(io::Error::from);
        if let Err(error) = line.and_then(|line| send(writer, (line + "\n").as_bytes())) {
            self.writer = Err(error);
        }
    }

    /// Whether every line so far was written.
    pub(crate) fn health(&self) -> Result<(), Failure> {
        self.writer.as_ref().map(|_| ()).map_err(|error| unwritable(&self.path, error))
    }
}
