//! An editor's buffer may hold half of a surrogate pair, which no Rust string can.

/// Replaces each lone surrogate of a JSON text with U+FFFD, which is as wide in every encoding.
pub fn replace_lone(json: &mut [u8]) {
    let mut at = 0;
    while let Some(found) = json.get(at..).and_then(|rest| memchr::memchr2(b'\\', 0xED, rest)) {
        at += found;
        let (length, replacement): (usize, &[u8]) = match (escaped_unit(json, at), escaped_unit(json, at + 6)) {
            (Some(0xD800..=0xDBFF), Some(0xDC00..=0xDFFF)) => (12, b""),
            (Some(0xD800..=0xDFFF), _) => (6, br"\ufffd"),
            // Some clients encode it as if it were a character.
            _ if matches!(json[at..], [0xED, 0xA0..=0xBF, 0x80..=0xBF, ..]) => (3, "\u{fffd}".as_bytes()),
            _ => (2, b""),
        };
        json[at..at + replacement.len()].copy_from_slice(replacement);
        at += length;
    }
}

fn escaped_unit(json: &[u8], at: usize) -> Option<u16> {
    let digits = json.get(at..at + 6)?.strip_prefix(br"\u")?;
    u16::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()
}
