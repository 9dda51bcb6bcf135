//! The result of checking a workspace, with the very texts that its spans point into.

use crate::features::diagnostics::Sheets;
use crate::file::File;
use crate::text::Text;
use crate::workspace::Layout;
use std::path::PathBuf;
use std::sync::Arc;
use tower_lsp_server::ls_types::{Location, Position, Range};
use unerase_analysis::{FileId, Program, Span};
use unerase_rules::{Finding, StoreTable};

pub struct Report {
    pub root: PathBuf,
    pub revision: u64,
    pub files: Vec<Arc<File>>,
    pub layout: Arc<Layout>,
    /// Those that are shown, at their configured levels, with the fixes that may be applied.
    pub findings: Vec<Finding>,
    pub stores: Vec<StoreTable>,
    pub sheets: Sheets,
}

impl Report {
    pub fn file(&self, id: FileId) -> &File {
        &self.files[id.index()]
    }

    pub fn range(&self, span: Span) -> Range {
        self.file(span.file).text.range(span.range())
    }

    pub fn location(&self, span: Span) -> Location {
        Location::new(self.file(span.file).uri.clone(), self.range(span))
    }
}

/// One file of a report.
pub struct View {
    pub report: Arc<Report>,
    /// Kept only for a workspace that the user works in.
    pub program: Option<Arc<Program>>,
    pub file: FileId,
}

impl View {
    pub fn text(&self) -> &Text {
        &self.report.file(self.file).text
    }

    pub fn cursor(&self, position: Position) -> Span {
        let offset = self.text().offset(position);
        Span::new(self.file, offset..offset)
    }

    /// The file's findings, each with its position in the report.
    pub fn findings(&self) -> impl Iterator<Item = (usize, &Finding)> {
        self.report.findings.iter().enumerate().filter(|(_, finding)| finding.span.file == self.file)
    }
}
