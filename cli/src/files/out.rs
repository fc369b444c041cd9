//! `--out`: a file that is replaced whole or not at all.

use std::fs::OpenOptions;
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::{access, is_device, open, resolve, unwritable};
use crate::exit::Failure;

pub(crate) struct OutFile {
    path: PathBuf,
    /// The file behind any links, or nothing for a pipe or a device.
    target: Option<PathBuf>,
}

impl OutFile {
    /// Makes sure that the file can be written later, and leaves it as it is.
    pub(crate) fn prepare(path: &Path) -> Result<Self, Failure> {
        let target = (!is_device(path)).then(|| rehearse(path)).transpose();
        Ok(Self { path: path.to_owned(), target: target.map_err(|error| unwritable(path, &error))? })
    }

    /// Whether a later write takes the place of an earlier one. On a pipe it would follow it.
    pub(crate) fn is_replaceable(&self) -> bool {
        self.target.is_some()
    }

    pub(crate) fn write(&self, contents: impl AsRef<[u8]>) -> Result<(), Failure> {
        self.write_with(|file| file.write_all(contents.as_ref()))
    }

    /// Like [`write`](Self::write), for contents that are too large to hold in memory first.
    pub(crate) fn write_with(
        &self,
        fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Failure> {
        let result = match &self.target {
            Some(target) => replace(target, fill),
            None => open(&self.path).and_then(|mut device| fill(&mut device).and_then(|()| device.flush())),
        };
        result.map_err(|error| unwritable(&self.path, &error))
    }
}

fn rehearse(path: &Path) -> io::Result<PathBuf> {
    let target = resolve(path)?;
    // Renaming would get round a file's write protection, so ask for the right to write it.
    match OpenOptions::new().append(true).open(&target) {
        Err(error) if error.kind() != ErrorKind::NotFound => Err(error),
        // A full disk may still have room for an empty file.
        _ => draft_beside(&target)?.as_file().write_all(b"\n").map(|()| target),
    }
}

fn replace(target: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut draft = draft_beside(target)?;
    access::hand_over(target, draft.as_file())?;
    fill(draft.as_file_mut())?;
    draft.as_file().sync_data()?;
    access::put_in_place(draft, target)
}

/// A temporary file on the same disk as `target`.
fn draft_beside(target: &Path) -> io::Result<NamedTempFile> {
    let folder = target.parent().ok_or(ErrorKind::IsADirectory)?;
    tempfile::Builder::new().prefix(".fractio-").make_in(folder, |draft| access::create_draft(draft, target))
}
