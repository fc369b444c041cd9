//! The files that commands write.

mod access;
mod format;
mod out;
mod stream;

use std::fs::{self, OpenOptions};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

pub(crate) use format::Format;
pub(crate) use out::OutFile;
pub(crate) use stream::Stream;

use crate::exit::{Exit, Failure};

/// A path from the command line, and the name of the argument that gave it.
pub(crate) type Named<'a> = (&'a str, Option<&'a Path>);

/// Refuses an output that would overwrite one of the `others`.
pub(crate) fn keep_apart((name, output): Named, others: &[Named]) -> Result<(), Failure> {
    let Some(output) = output else { return Ok(()) };
    match others.iter().find(|(_, other)| other.is_some_and(|other| is_same_file(output, other))) {
        Some((other, _)) => Err(Failure::new(
            Exit::BadInput,
            format_args!("{}: {name} would overwrite {other}", output.display()),
            format_args!("give {name} a file of its own"),
        )),
        None => Ok(()),
    }
}

/// Whether `path` is written as a folder is.
pub(crate) fn ends_in_slash(path: &Path) -> bool {
    path.to_string_lossy().ends_with(std::path::is_separator)
}

pub(crate) fn is_stdout(path: &Path) -> bool {
    path == Path::new("-") || path == Path::new("/dev/stdout")
}

/// Whether `path` is a pipe or a device, which can be written to but not replaced.
fn is_device(path: &Path) -> bool {
    is_stdout(path) || fs::metadata(path).is_ok_and(|metadata| !metadata.is_file() && !metadata.is_dir())
}

/// Opens a file or a device, to write it from the start.
fn open(path: &Path) -> io::Result<Box<dyn Write>> {
    if is_stdout(path) {
        return Ok(Box::new(io::stdout()));
    }
    Ok(Box::new(OpenOptions::new().write(true).create(true).truncate(true).open(path)?))
}

/// Writes and flushes.
pub(crate) fn send(writer: &mut dyn Write, bytes: &[u8]) -> io::Result<()> {
    writer.write_all(bytes)?;
    writer.flush()
}

pub(crate) fn unwritable(path: &Path, error: &io::Error) -> Failure {
    const PERMISSIONS: &str = "check the permissions of the file and its folder, or choose another";
    const ROOM: &str = "make room, or choose another disk";
    let own_words = error.to_string();
    let (cause, remedy) = match error.kind() {
        ErrorKind::NotFound => ("its folder does not exist", "create the folder, or choose another"),
        ErrorKind::NotADirectory => ("what is named as its folder is a file", "choose another folder"),
        ErrorKind::IsADirectory => ("it is a folder", "name a file inside it"),
        ErrorKind::InvalidFilename => ("its name is not allowed", "choose a shorter or plainer name"),
        ErrorKind::PermissionDenied => ("permission denied", PERMISSIONS),
        ErrorKind::ReadOnlyFilesystem => ("the disk is read-only", "choose another disk"),
        ErrorKind::StorageFull => ("the disk is full", ROOM),
        ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge => ("it would exceed your quota", ROOM),
        ErrorKind::BrokenPipe => {
            ("its reader has closed the pipe", "let the reader take all of it, or write to a file")
        }
        _ => (own_words.as_str(), "close any program that has it open, or choose another file"),
    };
    Failure::new(Exit::BadInput, format_args!("{}: cannot be written: {cause}", path.display()), remedy)
}

fn is_same_file(a: &Path, b: &Path) -> bool {
    if is_device(a) || is_device(b) {
        return false;
    }
    same_file::is_same_file(a, b)
        .unwrap_or_else(|_| resolve(a).is_ok_and(|a| resolve(b).is_ok_and(|b| a == b)))
}

/// The file that writing to `path` would reach, through any links. It need not exist yet.
fn resolve(path: &Path) -> io::Result<PathBuf> {
    let path = std::path::absolute(path)?;
    match path.canonicalize() {
        Err(error) if error.kind() == ErrorKind::NotFound => {
            let (Some(folder), Some(name), false) = (path.parent(), path.file_name(), ends_in_slash(&path))
            else {
                return Err(error);
            };
            match fs::read_link(&path) {
                Ok(target) => resolve(&folder.join(target)),
                Err(_) => Ok(folder.canonicalize()?.join(name)),
            }
        }
        result => result,
    }
}
