//! The published file formats.

mod fields;
mod psplib;
mod shop;

use std::path::Path;

use super::Problem;
use crate::{InputError, InputFile};

/// A file format for classic problems.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// `.jss`: each job is a row of machines and durations.
    JobShop,
    /// `.fjs`: each operation has a choice of machines.
    FlexibleJobShop,
    /// `.sm`: a single-mode project of PSPLIB.
    Psplib,
}

impl Format {
    /// The format that a file's extension names, or else the one that its content looks like.
    pub fn of(file: &InputFile) -> Option<Self> {
        let extensions = [("jss", Self::JobShop), ("fjs", Self::FlexibleJobShop), ("sm", Self::Psplib)];
        match extensions.into_iter().find(|(extension, _)| file.has_extension(extension)) {
            Some((_, format)) => Some(format),
            None => Self::of_text(file.text()),
        }
    }

    fn of_text(text: &str) -> Option<Self> {
        let lines = fields::lines(text);
        if psplib::is_project(&lines) { Some(Self::Psplib) } else { shop::recognise(&lines) }
    }
}

impl Problem {
    /// Reads a file in any common encoding, and in the format that [`Format::of`] finds.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, InputError> {
        let file = InputFile::read(path)?;
        let unknown = || file.error("this is not a shop or a project", "end its name in .jss, .fjs or .sm");
        let format = Format::of(&file).ok_or_else(unknown)?;
        file.parse(|text| Self::parse(text, format))
    }

    /// Parses the text of a file.
    pub fn parse(text: &str, format: Format) -> Result<Self, InputError> {
        let lines = fields::lines(text);
        if let Some(surplus) = lines.get(fields::MAX_LINES) {
            let cause = format!("the file has more than {} lines", fields::MAX_LINES);
            return Err(surplus.error(cause, "check that this is the right file"));
        }
        let read = |format| match format {
            Format::JobShop | Format::FlexibleJobShop => shop::read(&lines, format),
            Format::Psplib => psplib::read(&lines),
        };
        // A fault in a file that is flawless in another format would only mislead.
        read(format).map_err(|error| match Format::of_text(text).filter(|&other| read(other).is_ok()) {
            Some(Format::JobShop) => misnamed("a job shop", "jss"),
            Some(Format::FlexibleJobShop) => misnamed("a flexible job shop", "fjs"),
            Some(Format::Psplib) => misnamed("a PSPLIB project", "sm"),
            None => error,
        })
    }
}

fn misnamed(content: &str, extension: &str) -> InputError {
    InputError::new(
        format!("this is {content}, but it is named as another format"),
        format!("end its name in .{extension}"),
    )
}
