//! Converts between byte offsets and LSP positions.

use std::ops::Range as Bytes;
use std::sync::{Arc, OnceLock};
use tower_lsp_server::ls_types::{Position, PositionEncodingKind, Range};

/// The unit in which the client counts columns.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    #[default]
    Utf16,
    Utf32,
}

impl Encoding {
    /// The client's first choice, as rust-analyzer takes it: editors want one encoding for a buffer.
    pub fn choose<'a>(mut offered: impl Iterator<Item = &'a str>) -> Encoding {
        let known =
            |name| [Encoding::Utf8, Encoding::Utf16, Encoding::Utf32].into_iter().find(|e| e.kind().as_str() == name);
        offered.find_map(known).unwrap_or_default()
    }

    pub fn kind(self) -> PositionEncodingKind {
        match self {
            Encoding::Utf8 => PositionEncodingKind::UTF8,
            Encoding::Utf16 => PositionEncodingKind::UTF16,
            Encoding::Utf32 => PositionEncodingKind::UTF32,
        }
    }

    fn width(self, character: char) -> usize {
        match self {
            Encoding::Utf8 => character.len_utf8(),
            Encoding::Utf16 => character.len_utf16(),
            Encoding::Utf32 => 1,
        }
    }
}

/// A text with its lines as LSP has them: a lone `\r` ends one too.
pub struct Text {
    source: Arc<str>,
    encoding: Encoding,
    /// Where the first line starts.
    origin: usize,
    line_starts: OnceLock<Vec<usize>>,
}

impl Text {
    pub fn from_client(source: Arc<str>, encoding: Encoding) -> Text {
        Text { source, encoding, origin: 0, line_starts: OnceLock::new() }
    }

    /// Editors drop a byte-order mark when they read a file, so it has no column.
    pub fn from_disk(source: Arc<str>, encoding: Encoding) -> Text {
        let origin = source.len() - source.strip_prefix('\u{feff}').unwrap_or(&source).len();
        Text { origin, ..Text::from_client(source, encoding) }
    }

    pub fn source(&self) -> &Arc<str> {
        &self.source
    }

    /// The text with `range`, or else all of it, replaced.
    pub fn replaced(&self, range: Option<Range>, new: &str) -> Text {
        let Some(range) = range else { return Text::from_client(new.into(), self.encoding) };
        let (start, end) = (range.start.min(range.end), range.start.max(range.end));
        // What the client keeps of a surrogate pair still has a column.
        let half = |position| if self.splits_pair(position) { "\u{fffd}" } else { "" };
        let (before, after) = (&self.source[..self.offset(start)], &self.source[self.offset(end)..]);
        let after = if self.splits_pair(end) { &after[4..] } else { after };
        Text::from_client([before, half(start), new, half(end), after].concat().into(), self.encoding)
    }

    fn splits_pair(&self, position: Position) -> bool {
        let offset = self.offset(position);
        self.encoding == Encoding::Utf16
            && self.source[offset..].starts_with(|character: char| character.len_utf16() == 2)
            && self.position(offset) != position
    }

    pub fn range(&self, bytes: Bytes<usize>) -> Range {
        Range::new(self.position(bytes.start), self.position(bytes.end))
    }

    pub fn bytes(&self, range: Range) -> Bytes<usize> {
        let (start, end) = (self.offset(range.start), self.offset(range.end));
        start.min(end)..start.max(end)
    }

    pub fn position(&self, offset: usize) -> Position {
        let offset = self.source.floor_char_boundary(offset.max(self.origin));
        let starts = self.line_starts();
        let line = starts.partition_point(|&start| start <= offset) - 1;
        let before = &self.source[starts[line]..offset];
        let column =
            if before.is_ascii() { before.len() } else { before.chars().map(|c| self.encoding.width(c)).sum() };
        let narrowed = |number| u32::try_from(number).unwrap_or(u32::MAX);
        Position::new(narrowed(line), narrowed(column))
    }

    /// A position past the end of its line or of the text means that end.
    pub fn offset(&self, position: Position) -> usize {
        let Some(&start) = self.line_starts().get(position.line as usize) else { return self.source.len() };
        let mut column = 0;
        let reached = |character| {
            column += self.encoding.width(character);
            column > position.character as usize || matches!(character, '\n' | '\r')
        };
        self.source[start..].find(reached).map_or(self.source.len(), |length| start + length)
    }

    fn line_starts(&self) -> &[usize] {
        self.line_starts.get_or_init(|| {
            let bytes = self.source.as_bytes();
            let ends_line = |&at: &usize| bytes[at] == b'\n' || bytes.get(at + 1) != Some(&b'\n');
            let ends = memchr::memchr2_iter(b'\n', b'\r', bytes).filter(ends_line);
            std::iter::once(self.origin).chain(ends.map(|at| at + 1)).collect()
        })
    }
}
