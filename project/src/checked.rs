//! A workspace with its findings, at one state of its texts.

use crate::{Change, FileProblem, FileStatus, Loaded, Workspace, paths};
use std::collections::HashSet;
use std::path::Path;
use std::sync::Arc;
use unerase_analysis::{FileId, Program, ProgramInput, SourceFile, Span};
use unerase_rules::{Applied, Finding, Fix, LIBRARIES, Options, Outcome, check};

pub struct Checked<'w> {
    pub workspace: &'w Workspace,
    pub program: Program,
    pub files: Vec<FileStatus>,
    /// Its findings are those of the reported files, with only the fixes that may be written.
    pub outcome: Outcome,
    options: Options,
    pub(crate) load_problems: Vec<FileProblem>,
}

impl<'w> Checked<'w> {
    /// Runs every rule. The stores of the settings are added to `options`.
    pub fn new(workspace: &'w Workspace, loaded: Loaded, options: &Options) -> Checked<'w> {
        let options = Options { stores: [&options.stores[..], &loaded.stores].concat(), ..options.clone() };
        let program = Program::new(loaded.input, LIBRARIES);
        Checked::run(workspace, program, loaded.files, options, loaded.problems)
    }

    fn run(
        workspace: &'w Workspace,
        program: Program,
        files: Vec<FileStatus>,
        options: Options,
        load_problems: Vec<FileProblem>,
    ) -> Checked<'w> {
        let mut outcome = check(&program, &options);
        let mut findings = std::mem::take(&mut outcome.findings);
        let mut checked = Checked { workspace, program, files, outcome, options, load_problems };
        findings.retain(|finding| checked.is_reported(finding.span));
        findings.iter_mut().for_each(|finding| checked.drop_unwritable_fixes(finding));
        checked.outcome.findings = findings;
        checked
    }

    pub fn file(&self, file: FileId) -> &SourceFile {
        &self.program.files()[file.index()]
    }

    fn drop_unwritable_fixes(&self, finding: &mut Finding) {
        let obstacle = finding.fixes.iter().find_map(|fix| self.obstacle(fix));
        finding.fixes.retain(|fix| self.obstacle(fix).is_none());
        if let Some(obstacle) = obstacle.filter(|_| finding.fixes.is_empty()) {
            finding.notes.push(format!("no automatic fix: {obstacle}"));
        }
    }

    fn obstacle(&self, fix: &Fix) -> Option<String> {
        let name = |path: &Path| paths::relative(&self.workspace.root, path);
        let in_old_file = fix.edits.iter().map(|edit| edit.span.file).find_map(|file| {
            let reason = self.files[file.index()].read_only?;
            Some(format!("{} {reason}", name(&self.file(file).path)))
        });
        in_old_file.or_else(|| {
            fix.new_files.iter().find_map(|new| match new.path.symlink_metadata() {
                Ok(_) => Some(format!("{} already exists", name(&new.path))),
                Err(_) => {
                    (!self.workspace.encloses(&new.path)).then(|| format!("{} is outside the project", name(&new.path)))
                }
            })
        })
    }

    /// Whether `fix` edits only files that were checked in full, as it must to be applied.
    #[doc(hidden)]
    pub fn can_apply(&self, fix: &Fix) -> bool {
        let edits = |file: FileId| fix.edits.iter().any(|edit| edit.span.file == file);
        !self.outcome.problems.iter().any(|problem| edits(problem.span.file))
    }

    #[doc(hidden)]
    pub fn key_only_uses(&self) -> HashSet<Span> {
        unerase_rules::key_only_uses(&self.program, &self.options)
    }

    #[doc(hidden)]
    pub fn is_reported(&self, span: Span) -> bool {
        self.files[span.file.index()].reported
    }

    /// The files as they are after `applied`. New files come last, so every `FileId` keeps its meaning.
    pub(crate) fn files_after(&self, applied: Applied) -> Vec<SourceFile> {
        let mut files = self.program.files().to_vec();
        for (file, text) in applied.texts {
            files[file.index()].text = text.into();
        }
        files.extend(applied.new_files.into_iter().map(|new| SourceFile { path: new.path, text: new.text.into() }));
        files
    }

    /// Checks the workspace again with the result of [`Checked::files_after`].
    pub(crate) fn with_files(&self, files: Vec<SourceFile>) -> Checked<'w> {
        let mut statuses = self.files.clone();
        statuses.resize(
            files.len(),
            FileStatus { reported: true, read_only: None, settings: self.workspace.settings.clone() },
        );
        let program = Program::new(ProgramInput { files, packages: self.program.packages().to_vec() }, LIBRARIES);
        Checked::run(self.workspace, program, statuses, self.options.clone(), self.load_problems.clone())
    }
}

/// What turns one state of a program's files into another.
pub(crate) fn changes(before: &[SourceFile], after: &[SourceFile]) -> Vec<Change> {
    let text = |files: &[SourceFile], index: usize| -> Option<Arc<str>> { Some(files.get(index)?.text.clone()) };
    let longer = if before.len() > after.len() { before } else { after };
    let change = |(index, file): (usize, &SourceFile)| Change {
        path: file.path.clone(),
        before: text(before, index),
        after: text(after, index),
    };
    longer.iter().enumerate().map(change).filter(|change| change.before != change.after).collect()
}
