//! One program: its files as the editor sees them now, and the last check of them.

use crate::file::File;
use crate::report::{Report, View};
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use unerase_analysis::{FileId, Package, Program};
use unerase_project::{FileProblem, FileStatus};
use unerase_rules::{DeclaredStore, Edit, Fix, NewFile};

/// All that is known of a workspace but its files' texts.
#[derive(Default)]
pub struct Layout {
    pub ids: HashMap<PathBuf, FileId>,
    pub statuses: Vec<FileStatus>,
    pub packages: Vec<Package>,
    pub stores: Vec<DeclaredStore>,
    pub problems: Vec<FileProblem>,
    /// It is one document that is not on disk.
    pub untitled: bool,
}

impl Layout {
    /// Whether the fix edits only files that may be written, and puts no new file in the place of an old one.
    pub fn allows(&self, fix: &Fix) -> bool {
        let is_writable = |edit: &Edit| self.statuses[edit.span.file.index()].read_only.is_none();
        let is_free = |new: &NewFile| !self.untitled && new.path.symlink_metadata().is_err();
        fix.edits.iter().all(is_writable) && fix.new_files.iter().all(is_free)
    }

    /// The settings of the files are not compared.
    fn matches(&self, other: &Layout) -> bool {
        let role = |status: &FileStatus| (status.reported, status.read_only);
        (&self.ids, &self.packages, &self.stores, &self.problems)
            == (&other.ids, &other.packages, &other.stores, &other.problems)
            && self.statuses.iter().map(role).eq(other.statuses.iter().map(role))
    }
}

#[derive(Default)]
pub struct Workspace {
    pub layout: Arc<Layout>,
    pub files: Vec<Arc<File>>,
    /// Rises with every change, and is never the same for two workspaces.
    pub revision: u64,
    pub is_being_checked: bool,
    /// The user works in it, so that its program is worth its memory.
    pub warm: bool,
    pub program: Option<Arc<Program>>,
    pub report: Option<Arc<Report>>,
}

impl Workspace {
    pub fn invalidate(&mut self) {
        static REVISIONS: AtomicU64 = AtomicU64::new(1);
        self.revision = REVISIONS.fetch_add(1, Ordering::Relaxed);
    }

    /// The report, if nothing has changed since it was made.
    pub fn current_report(&self) -> Option<&Arc<Report>> {
        self.report.as_ref().filter(|report| report.revision == self.revision)
    }

    pub fn view(&self, path: &Path) -> Option<View> {
        let (report, file) = (self.current_report()?.clone(), *self.layout.ids.get(path)?);
        Some(View { report, program: self.program.clone(), file })
    }

    pub fn holds(&self, path: &Path) -> bool {
        self.layout.ids.contains_key(path)
    }

    /// A path dependency is held by every workspace that uses it, and reported by one.
    pub fn reports(&self, path: &Path) -> bool {
        self.layout.ids.get(path).is_some_and(|id| self.layout.statuses[id.index()].reported)
    }

    pub fn has_open_file(&self) -> bool {
        self.files.iter().any(|file| file.version.is_some())
    }

    pub fn replace_file(&mut self, file: &Arc<File>) {
        if let Some(id) = self.layout.ids.get(&file.path) {
            self.files[id.index()] = file.clone();
            self.invalidate();
        }
    }

    /// Takes what was read from disk. The report stays current if that is what it was made from.
    pub fn reload(&mut self, layout: Layout, mut files: Vec<Arc<File>>) {
        let mut changed = !layout.matches(&self.layout);
        for file in &mut files {
            match self.layout.ids.get(&file.path).map(|id| &self.files[id.index()]) {
                Some(old) if old.version == file.version && old.text.source() == file.text.source() => {
                    *file = old.clone();
                }
                _ => changed = true,
            }
        }
        (self.layout, self.files) = (Arc::new(layout), files);
        if changed {
            self.invalidate();
        }
    }
}
