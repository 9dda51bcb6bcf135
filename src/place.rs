//! Spans as people count them. A place outlives its program, and keeps only its own file.

use line_index::{LineIndex, TextSize, WideEncoding};
use serde::Serialize;
use std::collections::HashMap;
use std::fmt;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use unerase_analysis::{FileId, SourceFile, Span};
use unerase_project::paths;

const BYTE_ORDER_MARK: char = '\u{feff}';

pub struct Document {
    pub path: PathBuf,
    /// The path as reports show it.
    pub name: String,
    pub text: Arc<str>,
    lines: LineIndex,
}

/// From 1. The column counts characters, and a byte-order mark is none.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

impl Document {
    fn position(&self, offset: u32) -> Position {
        let in_bytes = self.lines.line_col(TextSize::new(offset));
        let column = self.lines.to_wide(WideEncoding::Utf32, in_bytes).map_or(in_bytes.col, |wide| wide.col);
        let mark = u32::from(in_bytes.line == 0 && self.text.starts_with(BYTE_ORDER_MARK));
        Position { line: in_bytes.line + 1, column: column.saturating_sub(mark) + 1 }
    }

    /// The bytes of a line, without its end or a byte-order mark.
    pub fn line(&self, number: u32) -> Range<usize> {
        let whole = self.lines.line(number - 1).map_or(self.text.len()..self.text.len(), Range::from);
        let text = &self.text[whole.clone()];
        let mark = if number == 1 && text.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len_utf8() } else { 0 };
        whole.start + mark..whole.start + text.trim_end_matches(['\r', '\n']).len()
    }
}

#[derive(Clone)]
pub struct Place {
    pub document: Arc<Document>,
    pub bytes: Range<usize>,
    pub start: Position,
    pub end: Position,
}

impl Place {
    pub fn path(&self) -> &str {
        &self.document.name
    }

    /// The bytes of the lines that it touches.
    pub fn lines(&self) -> Range<usize> {
        self.document.line(self.start.line).start..self.document.line(self.end.line).end
    }

    pub fn order(&self) -> (&str, Position, Position) {
        (self.path(), self.start, self.end)
    }
}

impl fmt::Display for Place {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}:{}:{}", self.path(), self.start.line, self.start.column)
    }
}

impl Serialize for Place {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Fields<'a> {
            path: &'a str,
            start: Position,
            end: Position,
        }
        Fields { path: self.path(), start: self.start, end: self.end }.serialize(serializer)
    }
}

/// Turns the spans of one program into places, and indexes the lines of only the files that it meets.
pub struct Places<'a> {
    files: &'a [SourceFile],
    base: &'a Path,
    documents: HashMap<FileId, Arc<Document>>,
}

impl<'a> Places<'a> {
    /// Paths are shown from the folder `base`.
    pub fn new(files: &'a [SourceFile], base: &'a Path) -> Places<'a> {
        Places { files, base, documents: HashMap::new() }
    }

    pub fn name(&self, path: &Path) -> String {
        paths::relative(self.base, path)
    }

    pub fn of(&mut self, span: Span) -> Place {
        let document = self.documents.entry(span.file).or_insert_with(|| {
            let SourceFile { path, text } = self.files[span.file.index()].clone();
            Arc::new(Document { name: paths::relative(self.base, &path), path, lines: LineIndex::new(&text), text })
        });
        Place {
            start: document.position(span.start),
            end: document.position(span.end),
            bytes: span.range(),
            document: document.clone(),
        }
    }
}
