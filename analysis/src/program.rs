use crate::{FileId, Package, Problem, ProgramInput, SourceFile};
use std::sync::Arc;

/// What is known of a dependency whose source is not part of the program.
pub struct Library;

/// An immutable snapshot of one workspace.
pub struct Program {
    input: ProgramInput,
}

impl Program {
    pub fn new(input: ProgramInput, _libraries: &'static [Library]) -> Program {
        Program { input }
    }

    /// The program with one file's text replaced. Work that the edit cannot affect is kept.
    pub fn edited(&self, file: FileId, text: Arc<str>) -> Program {
        let mut input = self.input.clone();
        input.files[file.index()].text = text;
        Program { input }
    }

    pub fn files(&self) -> &[SourceFile] {
        &self.input.files
    }

    pub fn packages(&self) -> &[Package] {
        &self.input.packages
    }

    pub fn problems(&self) -> Vec<Problem> {
        Vec::new()
    }
}
