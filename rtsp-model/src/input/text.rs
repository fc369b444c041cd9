//! The one place where a file's bytes become text.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, ErrorKind, Read, Take};
use std::path::Path;
use std::str::Utf8Chunk;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::InputError;
use super::limits::{self, Limit};

pub(super) fn read_file(path: &Path) -> Result<String, InputError> {
    read(path).and_then(|bytes| decode(&bytes)).map_err(|error| error.in_file(path))
}

/// The number, from 1, of the line that holds the byte at `offset`.
pub(crate) fn line_at(text: &str, offset: usize) -> usize {
    1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
}

/// Whether a character shows nothing, and means nothing at either end of a value.
pub(super) fn is_padding(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{200b}'..='\u{200f}' | '\u{feff}')
}

pub(super) fn read(path: &Path) -> Result<Vec<u8>, InputError> {
    let mut bytes = Vec::new();
    open(path, limits::FILE)?.read_to_end(&mut bytes).map_err(unreadable)?;
    limits::FILE.check_so_far(bytes.len())?;
    Ok(bytes)
}

/// Refuses a file that is too large. A pipe or a device has no size, so it is cut off one byte past the limit.
pub(crate) fn open(path: &Path, limit: Limit) -> Result<Take<File>, InputError> {
    if path.is_dir() {
        return Err(InputError::new("this is a folder", "name a file inside it"));
    }
    let file = File::open(path).map_err(unreadable)?;
    limit.check(file.metadata().map_or(0, |metadata| metadata.len().try_into().unwrap_or(usize::MAX)))?;
    Ok(file.take(limit.most as u64 + 1))
}

pub(crate) fn unreadable(error: io::Error) -> InputError {
    match error.kind() {
        ErrorKind::NotFound => InputError::new("there is no such file", "check the name and the folder"),
        _ => InputError::new(format!("cannot be read: {error}"), "check the path and its permissions"),
    }
}

/// Decodes `bytes` to text without a byte-order mark, whose lines all end in `\n`.
pub(super) fn decode(bytes: &[u8]) -> Result<String, InputError> {
    let encoding = Encoding::for_bom(bytes).map_or_else(|| unmarked_encoding(bytes), |(marked, _)| marked);
    let text = if encoding == UTF_8 { decode_patched_utf8(bytes) } else { encoding.decode(bytes).0 };
    // A tool that adds a mark to a marked file leaves two, and DOS tools end a file with Ctrl-Z.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
    if text.contains('\0') {
        return Err(InputError::new("this is not a text file", "unpack it, or save it as UTF-8 text"));
    }
    if text.trim().is_empty() {
        return Err(InputError::new("the file is empty", "export or copy it again"));
    }
    let text = text.replace("\r\n", "\n");
    Ok(if text.contains('\r') { text.replace('\r', "\n") } else { text })
}

/// The encoding to use if there is no byte-order mark.
///
/// Keys and numbers are ASCII, so they read the same whichever code page a legacy file really has.
fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    match bytes {
        [1..=127, 0, ..] => UTF_16LE,
        [0, 1..=127, ..] => UTF_16BE,
        _ if is_mostly_utf8(bytes) => UTF_8,
        _ => WINDOWS_1252,
    }
}

/// Legacy text is rarely valid UTF-8 by chance, so it has more stray bytes than letters that decode.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let balance = |chunk: Utf8Chunk| {
        chunk.valid().chars().filter(|c| !c.is_ascii()).count() as isize - chunk.invalid().len() as isize
    };
    str::from_utf8(bytes).is_ok() || bytes.utf8_chunks().map(balance).sum::<isize>() > 0
}

/// UTF-8, in which any stray bytes are those of a line that an older program has added.
fn decode_patched_utf8(bytes: &[u8]) -> Cow<'_, str> {
    str::from_utf8(bytes).map(Cow::Borrowed).unwrap_or_else(|_| {
        let mut text = String::with_capacity(bytes.len());
        for chunk in bytes.utf8_chunks() {
            text += chunk.valid();
            text += &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0;
        }
        text.into()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "day,note\n1,Liège\n";

    fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
        text.encode_utf16().flat_map(to_bytes).collect()
    }

    #[test]
    fn every_common_encoding_and_line_ending_gives_the_same_text() {
        let marked = format!("\u{feff}{TEXT}");
        for bytes in [
            marked.clone().into_bytes(),
            format!("\u{feff}{marked}").into_bytes(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(TEXT, u16::to_le_bytes),
            utf16(TEXT, u16::to_be_bytes),
            b"day,note\r\n1,Li\xe8ge\r\n\x1a".to_vec(),
            TEXT.replace('\n', "\r").into_bytes(),
        ] {
            assert_eq!(decode(&bytes).unwrap(), TEXT, "{bytes:?}");
        }
    }

    #[test]
    fn a_stray_byte_does_not_spoil_the_rest_of_utf8() {
        assert_eq!(decode(&["Liège Sacré ".as_bytes(), b"Li\xe8ge"].concat()).unwrap(), "Liège Sacré Liège");
    }

    #[test]
    fn empty_and_binary_files_are_refused() {
        assert_eq!(decode(b"\xef\xbb\xbf \n").unwrap_err().to_string(), "the file is empty");
        assert_eq!(decode(b"PK\x03\x04\x14\0\0\0").unwrap_err().to_string(), "this is not a text file");
    }

    #[test]
    fn a_file_that_is_too_large_is_not_read() {
        let file = tempfile::NamedTempFile::new().unwrap();
        file.as_file().set_len(65 << 20).unwrap();
        assert_eq!(read(file.path()).unwrap_err().to_string(), "the file has 65 MB, and the limit is 64");
    }

    #[test]
    #[cfg(unix)]
    fn a_device_that_never_ends_is_cut_off() {
        assert_eq!(read(Path::new("/dev/zero")).unwrap_err().to_string(), "the file has more than 64 MB");
    }
}
