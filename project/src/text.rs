//! The one place where bytes become text.

use crate::{Error, FileProblem};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use std::fs;
use std::path::Path;
use unerase_analysis::limits;

/// The text of a file. A UTF-8 byte-order mark stays in it.
#[derive(Debug)]
pub struct Decoded {
    pub text: String,
    /// The encoding that it was read in, unless the bytes are valid UTF-8.
    pub encoding: Option<&'static str>,
}

pub fn decode(bytes: Vec<u8>) -> Decoded {
    if let Some(text) = decode_utf32(&bytes) {
        return Decoded { text, encoding: Some("UTF-32") };
    }
    if let Some(encoding) = unmarked_utf16(&bytes) {
        return decode_as(encoding, &bytes);
    }
    match String::from_utf8(bytes) {
        Ok(text) => Decoded { text, encoding: None },
        Err(error) if is_mostly_utf8(error.as_bytes()) => decode_as(UTF_8, error.as_bytes()),
        Err(error) => {
            let mut detector = chardetng::EncodingDetector::new();
            detector.feed(error.as_bytes(), true);
            decode_as(detector.guess(None, false), error.as_bytes())
        }
    }
}

/// One stray byte must not change what every other accent means. Legacy text is valid UTF-8 only here and there.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let wide = bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).filter(|character| !character.is_ascii());
    wide.count() >= bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum()
}

/// A byte-order mark overrules `guess`.
fn decode_as(guess: &'static Encoding, bytes: &[u8]) -> Decoded {
    let (text, encoding, _) = guess.decode(bytes);
    Decoded {
        text: text.into_owned(),
        encoding: Some(if encoding == UTF_8 { "damaged UTF-8" } else { encoding.name() }),
    }
}

fn decode_utf32(bytes: &[u8]) -> Option<String> {
    let (mark, units) = bytes.as_chunks::<4>().0.split_first()?;
    let number = match mark {
        [0xFF, 0xFE, 0, 0] => u32::from_le_bytes,
        [0, 0, 0xFE, 0xFF] => u32::from_be_bytes,
        _ => return None,
    };
    Some(units.iter().map(|unit| char::from_u32(number(*unit)).unwrap_or(char::REPLACEMENT_CHARACTER)).collect())
}

/// Code is mostly ASCII, so in UTF-16 many bytes of one parity are zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let units = bytes[..bytes.len().min(512)].as_chunks::<2>().0;
    let often_zero = |half: usize| units.iter().filter(|unit| unit[half] == 0).count() * 4 > units.len();
    match (often_zero(0), often_zero(1)) {
        (false, true) => Some(UTF_16LE),
        (true, false) => Some(UTF_16BE),
        _ => None,
    }
}

pub(crate) fn read(path: &Path) -> Result<Decoded, Error> {
    let unreadable = |error| Error::io(path, "read it", &error);
    let metadata = fs::metadata(path).map_err(unreadable)?;
    // Opening a named pipe would wait for ever.
    if !metadata.is_file() {
        return Err(Error::new(path, "cannot read it: not a regular file"));
    }
    check_size(path, metadata.len())?;
    fs::read(path).map(decode).map_err(unreadable)
}

/// Refuses a file that is past the limit.
pub fn check_size(path: &Path, bytes: u64) -> Result<(), Error> {
    if bytes > limits::FILE_BYTES as u64 {
        return Err(Error::new(path, format!("past the limit of {} MiB for one file", limits::FILE_BYTES >> 20)));
    }
    Ok(())
}

/// A manifest, settings or a baseline: no byte-order mark, and `\n` line ends.
pub(crate) struct Plain {
    pub text: String,
    /// Names the encoding, unless it is UTF-8.
    pub note: Option<FileProblem>,
}

pub(crate) fn read_plain(path: &Path) -> Result<Plain, Error> {
    let Decoded { text, encoding } = read(path)?;
    let note = |encoding| Error::new(path, format!("read as {encoding}; save it as UTF-8")).into_problem(false);
    let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n");
    Ok(Plain { text, note: encoding.map(note) })
}
