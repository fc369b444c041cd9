//! Measures a workbook before it is opened. Opening one loads all its texts and formats, however many.

use std::io::{BufRead, BufReader, Cursor};

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use super::damaged;
use crate::InputError;
use crate::input::limits;

/// Refuses an archive that passes a limit.
pub(super) fn check(bytes: &[u8]) -> Result<(), InputError> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    limits::PARTS.check(archive.len())?;

    // These sizes may be false, but unpacking fails as soon as a part outgrows its own.
    let mut unpacked = 0_usize;
    for index in 0..archive.len() {
        let size = archive.by_index_raw(index).map_err(damaged)?.size();
        unpacked = unpacked.saturating_add(size.try_into().unwrap_or(usize::MAX));
    }
    limits::UNPACKED.check(unpacked)?;

    let mut census = Census::default();
    (0..archive.len())
        .try_for_each(|index| census.take(BufReader::new(archive.by_index(index).map_err(damaged)?)))
}

/// The elements that cost far more memory than they take room.
#[derive(Default)]
pub(super) struct Census {
    pub(super) cells: usize,
    pub(super) texts: usize,
    pub(super) formats: usize,
    pub(super) sheets: usize,
}

impl Census {
    /// Counts those of one part, as far as it is XML.
    pub(super) fn take(&mut self, part: impl BufRead) -> Result<(), InputError> {
        let (mut reader, mut buffer) = (Reader::from_reader(part), Vec::new());
        reader.config_mut().check_end_names = false;
        loop {
            buffer.clear();
            match reader.read_event_into(&mut buffer) {
                Ok(Event::Start(tag) | Event::Empty(tag)) => self.count(&tag)?,
                Err(quick_xml::Error::Io(error)) => return Err(damaged(error)),
                Ok(Event::Eof) | Err(_) => return Ok(()),
                Ok(_) => {}
            }
        }
    }

    fn count(&mut self, tag: &BytesStart) -> Result<(), InputError> {
        let name = tag.local_name();
        let name: &str = name.as_ref();
        // These are copied for each format or sheet that refers to them.
        match name {
            "numFmt" | "name" => limits::FORMAT_TEXT.check(tag.len())?,
            "Relationship" => limits::LINK_TEXT.check(tag.len())?,
            _ => {}
        }
        let (count, limit) = match name {
            "c" => (&mut self.cells, &limits::CELLS),
            "si" => (&mut self.texts, &limits::SHARED_TEXTS),
            "sheet" => (&mut self.sheets, &limits::SHEETS),
            "xf" | "font" | "fill" | "border" | "numFmt" | "definedName" | "Relationship" => {
                (&mut self.formats, &limits::FORMATS)
            }
            _ => return Ok(()),
        };
        *count += 1;
        limit.check_so_far(*count)
    }
}
