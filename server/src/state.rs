//! All that the server knows. It is locked only briefly, and never across a wait.

use crate::abilities::Abilities;
use crate::features::diagnostics::Sheets;
use crate::file::{File, is_fetched, is_on_disk};
use crate::report::View;
use crate::settings::EditorSettings;
use crate::workspace::{Layout, Workspace};
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use tokio::sync::Notify;
use unerase_analysis::FileId;
use unerase_project::FileStatus;

#[derive(Default)]
pub struct Shared {
    state: Mutex<State>,
    changed: Notify,
}

impl Shared {
    pub fn read<T>(&self, read: impl FnOnce(&State) -> T) -> T {
        read(&self.lock())
    }

    pub fn update<T>(&self, update: impl FnOnce(&mut State) -> T) -> T {
        let result = update(&mut self.lock());
        self.changed.notify_waiters();
        result
    }

    /// Waits until `ready` has an answer. What it changes wakes nobody else.
    pub async fn wait_for<T>(&self, mut ready: impl FnMut(&mut State) -> Option<T>) -> T {
        loop {
            let changed = self.changed.notified();
            if let Some(answer) = ready(&mut self.lock()) {
                return answer;
            }
            changed.await;
        }
    }

    /// A panic in one handler must not end all the others.
    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[derive(Default)]
pub struct State {
    pub client: Abilities,
    pub settings: Arc<EditorSettings>,
    pub folders: BTreeSet<PathBuf>,
    /// The open files.
    pub documents: BTreeMap<PathBuf, Arc<File>>,
    /// By root.
    pub workspaces: BTreeMap<PathBuf, Workspace>,
    /// What is wrong with manifests and settings files.
    pub project_sheets: Sheets,
    pub disk_work: DiskWork,
    pub is_loading: bool,
}

/// What the disk must be asked again.
#[derive(Default)]
pub struct DiskWork {
    /// The set of projects, or of their files, may be another.
    pub discover: bool,
    pub touched: BTreeSet<PathBuf>,
}

impl DiskWork {
    pub fn is_empty(&self) -> bool {
        !self.discover && self.touched.is_empty()
    }
}

impl State {
    pub fn open(&mut self, file: File) {
        let file = self.change(file);
        if file.is_settings() {
            return;
        }
        if !is_on_disk(&file.uri) {
            let status = FileStatus { reported: true, read_only: None, settings: Arc::default() };
            let ids = [(file.path.clone(), FileId(0))].into();
            let layout = Layout { ids, statuses: vec![status], untitled: true, ..Layout::default() };
            return self.install(file.path.clone(), layout, vec![file]);
        }
        self.disk_work.discover |= self.reporter(&file.path).is_none() && !is_fetched(&file.path);
        self.warm_up(&file.path);
    }

    pub fn change(&mut self, file: File) -> Arc<File> {
        let file = Arc::new(file);
        self.workspaces.values_mut().for_each(|workspace| workspace.replace_file(&file));
        self.documents.insert(file.path.clone(), file.clone());
        file
    }

    pub fn close(&mut self, path: &Path) {
        let Some(file) = self.documents.remove(path).filter(|file| !file.is_settings()) else { return };
        if is_on_disk(&file.uri) {
            self.disk_work.touched.insert(path.to_owned());
        } else {
            self.workspaces.remove(path);
        }
    }

    /// Keeps the program of the workspace that reports `path`, and frees those that the user has left.
    pub fn warm_up(&mut self, path: &Path) {
        if self.reporter(path).is_none() {
            return;
        }
        for workspace in self.workspaces.values_mut() {
            let was_warm = workspace.warm;
            workspace.warm = workspace.reports(path) || (was_warm && workspace.has_open_file());
            if !workspace.warm {
                workspace.program = None;
            } else if !was_warm && workspace.program.is_none() {
                workspace.invalidate();
            }
        }
    }

    /// Takes a workspace as it was read. The texts of open files win.
    pub fn install(&mut self, root: PathBuf, layout: Layout, files: Vec<Arc<File>>) {
        let files = files.into_iter().map(|file| self.documents.get(&file.path).cloned().unwrap_or(file)).collect();
        let workspace = self.workspaces.entry(root).or_default();
        workspace.reload(layout, files);
        workspace.warm |= self.documents.keys().any(|path| workspace.reports(path));
    }

    pub fn configure(&mut self, settings: EditorSettings) {
        if *self.settings != settings {
            self.settings = Arc::new(settings);
            self.workspaces.values_mut().for_each(Workspace::invalidate);
        }
    }

    pub fn reporter(&self, path: &Path) -> Option<&Workspace> {
        self.workspaces.values().find(|workspace| workspace.reports(path))
    }

    pub fn knows_the_disk(&self) -> bool {
        !self.is_loading && self.disk_work.is_empty()
    }

    pub fn is_settled(&self) -> bool {
        self.knows_the_disk() && self.workspaces.values().all(|workspace| workspace.current_report().is_some())
    }

    /// `None` until the answer is known. Then the file's current findings, if it is checked at all.
    pub fn view(&self, path: &Path) -> Option<Option<View>> {
        match self.reporter(path) {
            Some(workspace) => workspace.view(path).map(Some),
            None => self.knows_the_disk().then_some(None),
        }
    }
}
