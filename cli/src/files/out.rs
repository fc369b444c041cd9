//! `--out`: a file that is replaced whole or not at all.

use std::fs::{self, OpenOptions};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::{is_device, open, resolve, send_with, unwritable};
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
            None => open(&self.path).and_then(|mut device| send_with(&mut device, fill)),
        };
        result.map_err(|error| unwritable(&self.path, &error))
    }
}

fn rehearse(path: &Path) -> io::Result<PathBuf> {
    let target = resolve(path)?;
    // Renaming would get round a file's write protection, so ask for the right to write it.
    match OpenOptions::new().append(true).open(&target) {
        Err(error) if error.kind() != ErrorKind::NotFound => Err(error),
        _ => draft_beside(&target).map(|_| target),
    }
}

fn replace(target: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut draft = draft_beside(target)?;
    if let Ok(existing) = fs::metadata(target) {
        // Only some users may hand a file over, and the schedule matters more than its owner.
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            let _ = fchown(&draft, None, Some(existing.gid()));
            let _ = fchown(&draft, Some(existing.uid()), None);
        }
        draft.as_file().set_permissions(existing.permissions())?;
    }
    fill(&mut draft)?;
    draft.as_file().sync_data()?;
    draft.persist(target)?;
    Ok(())
}

/// A temporary file on the same disk as `target`, with the permissions of any new file.
fn draft_beside(target: &Path) -> io::Result<NamedTempFile> {
    let folder = target.parent().ok_or(ErrorKind::IsADirectory)?;
    tempfile::Builder::new().prefix(".fractio-").make_in(folder, |path| fs::File::create_new(path))
}
