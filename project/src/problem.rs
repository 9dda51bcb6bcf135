//! What can go wrong with a file.

use line_index::{LineIndex, TextSize, WideEncoding};
use std::path::{Path, PathBuf};
use std::{fmt, io};

/// A file that was skipped or read with trouble. The run goes on.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct FileProblem {
    pub path: PathBuf,
    pub message: String,
    /// The file went unchecked.
    pub fatal: bool,
}

impl FileProblem {
    pub fn not_utf8(path: &Path, encoding: &str) -> FileProblem {
        let message = format!("read as {encoding}, and never rewritten; rustc needs UTF-8");
        FileProblem { path: path.to_path_buf(), message, fatal: false }
    }
}

/// A failure that a file is to blame for.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Error {
    pub path: PathBuf,
    /// Line and column, from 1. The column counts characters.
    pub position: Option<(u32, u32)>,
    pub message: String,
}

impl Error {
    pub fn new(path: &Path, message: impl Into<String>) -> Error {
        Error { path: path.to_path_buf(), position: None, message: message.into() }
    }

    /// `action` completes "cannot ..".
    pub fn io(path: &Path, action: &str, error: &io::Error) -> Error {
        Error::new(path, format!("cannot {action}: {error}"))
    }

    pub(crate) fn toml(path: &Path, text: &str, error: &toml::de::Error) -> Error {
        let position = error.span().and_then(|span| {
            let index = LineIndex::new(text);
            let place = index.to_wide(WideEncoding::Utf32, index.try_line_col(TextSize::new(span.start as u32))?)?;
            Some((place.line + 1, place.col + 1))
        });
        Error { position, ..Error::new(path, error.message().trim()) }
    }

    pub fn into_problem(self, fatal: bool) -> FileProblem {
        let place = self.position.map(|(line, column)| format!(" (line {line}, column {column})"));
        FileProblem { path: self.path, message: self.message + &place.unwrap_or_default(), fatal }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let place = self.position.map(|(line, column)| format!(":{line}:{column}"));
        write!(formatter, "{}{}: {}", self.path.display(), place.unwrap_or_default(), self.message)
    }
}

impl std::error::Error for Error {}
