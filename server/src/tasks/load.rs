//! Keeps the workspaces in step with the disk. All reading happens here, one round at a time.

use super::watch::{Watcher, is_project_file};
use crate::features::diagnostics::{self, Sheet, Sheets};
use crate::file::{File, is_fetched, is_on_disk, uri_of};
use crate::state::{DiskWork, Shared, State};
use crate::text::{Encoding, Text};
use crate::workspace::{Layout, Workspace};
use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;
use tower_lsp_server::Client;
use tower_lsp_server::ls_types::{DiagnosticSeverity, MessageType, Position, Range};
use unerase_analysis::{FileId, SourceFile};
use unerase_project::{Discovery, Error, Loaded, Overlay, Request, discover};

pub async fn run(shared: Arc<Shared>, client: Client) {
    let mut loader = Loader::default();
    loop {
        let has_work = shared.wait_for(|state| (!state.disk_work.is_empty()).then_some(()));
        let _ = tokio::time::timeout(loader.watcher.pause(), has_work).await;

        let known_errors = loader.discovery.settings_errors.clone();
        let shared = shared.clone();
        let round = tokio::task::spawn_blocking(move || {
            if catch_unwind(AssertUnwindSafe(|| loader.round(&shared))).is_err() {
                crate::log("reading the projects failed; it is tried again at the next change");
            }
            shared.update(|state| state.is_loading = false);
            loader
        });
        loader = round.await.unwrap_or_default();
        for error in loader.discovery.settings_errors.difference(&known_errors) {
            crate::log(error);
            client.show_message(MessageType::ERROR, format!("Unerase ignores these settings: {error}")).await;
        }
    }
}

#[derive(Default)]
struct Loader {
    watcher: Watcher,
    discovery: Discovery,
}

impl Loader {
    fn round(&mut self, shared: &Shared) {
        let (DiskWork { discover, mut touched }, folders) = shared.update(|state| {
            state.is_loading = !state.disk_work.is_empty();
            (std::mem::take(&mut state.disk_work), state.folders.clone())
        });
        let changes = self.watcher.scan(&folders);

        // A file that no listing has is reported only while it is open.
        let was_stray = |state: &State, path: &PathBuf| {
            !self.watcher.has_listed(path) && !state.documents.contains_key(path) && state.reporter(path).is_some()
        };
        let lost_stray = shared.read(|state| touched.iter().any(|path| was_stray(state, path)));
        touched.retain(|path| !is_project_file(path) || self.watcher.has_listed(path));
        touched.extend(changes.paths);
        let settings_differ = touched.iter().any(|path| is_project_file(path));
        let everything = discover || lost_stray || settings_differ || changes.listing_differs;
        if !everything && touched.is_empty() {
            return;
        }

        let read_at = SystemTime::now();
        let (overlay, encoding) = shared.update(|state| {
            state.is_loading = true;
            (overlay(state), state.client.encoding)
        });
        if everything {
            self.discover(shared, &folders, &overlay, encoding);
        }
        for found in &self.discovery.workspaces {
            let is_touched = |known: &Workspace| {
                let has_trouble = |path: &PathBuf| known.layout.problems.iter().any(|problem| problem.path == *path);
                touched.iter().any(|path| known.holds(path) || has_trouble(path))
            };
            if everything || shared.read(|state| state.workspaces.get(&found.root).is_some_and(is_touched)) {
                let (layout, files) = split(found.load(&overlay), encoding);
                shared.update(|state| {
                    state.install(found.root.clone(), layout, files);
                    state.workspaces.get_mut(&found.root).filter(|_| settings_differ).map(Workspace::invalidate)
                });
            }
        }
        self.watcher.follow(&shared.read(files_on_disk), read_at);
    }

    fn discover(&mut self, shared: &Shared, folders: &BTreeSet<PathBuf>, overlay: &Overlay, encoding: Encoding) {
        let folders = folders.iter().filter(|folder| folder.is_dir());
        let strays = overlay.keys().filter(|path| !self.watcher.has_listed(path) && !is_fetched(path));
        self.discovery = discover(&Request { paths: folders.chain(strays).cloned().collect(), ..Request::default() });
        self.discovery.workspaces.sort_by_key(|found| !overlay.keys().any(|open| open.starts_with(&found.root)));

        let roots: BTreeSet<&Path> = self.discovery.workspaces.iter().map(|found| found.root.as_path()).collect();
        let sheets = project_sheets(&self.discovery, encoding);
        shared.update(|state| {
            state.workspaces.retain(|root, workspace| workspace.layout.untitled || roots.contains(root.as_path()));
            state.project_sheets = sheets;
        });
    }
}

fn overlay(state: &State) -> Overlay {
    let sources = state.documents.values().filter(|file| is_on_disk(&file.uri) && !file.is_settings());
    sources.map(|file| (file.path.clone(), file.text.source().clone())).collect()
}

/// An open file counts even when it is excluded: the settings that exclude it may change.
fn files_on_disk(state: &State) -> Vec<PathBuf> {
    let files = state.workspaces.values().flat_map(|workspace| &workspace.files).chain(state.documents.values());
    files.filter(|file| is_on_disk(&file.uri)).map(|file| file.path.clone()).collect()
}

fn split(Loaded { input, files: statuses, stores, problems }: Loaded, encoding: Encoding) -> (Layout, Vec<Arc<File>>) {
    let ids = input.files.iter().zip(0..).map(|(file, id)| (file.path.clone(), FileId(id))).collect();
    let file = |SourceFile { path, text }| {
        Arc::new(File { uri: uri_of(&path), path, version: None, text: Text::from_disk(text, encoding) })
    };
    let layout = Layout { ids, statuses, packages: input.packages, stores, problems, untitled: false };
    (layout, input.files.into_iter().map(file).collect())
}

fn project_sheets(discovery: &Discovery, encoding: Encoding) -> Sheets {
    let problems = discovery.problems.iter().map(|problem| {
        (&problem.path, diagnostics::of_problem(Range::default(), DiagnosticSeverity::WARNING, problem.message.clone()))
    });
    let errors = discovery.settings_errors.iter().map(|error| {
        let range = place_of(error, encoding).unwrap_or_default();
        (&error.path, diagnostics::of_problem(range, DiagnosticSeverity::ERROR, error.message.clone()))
    });
    let mut sheets = Sheets::new();
    for (path, diagnostic) in problems.chain(errors) {
        sheets.entry(path.clone()).or_insert_with(|| Sheet::new(uri_of(path), None)).push(diagnostic);
    }
    sheets
}

/// From the error's position to the end of its line.
fn place_of(error: &Error, encoding: Encoding) -> Option<Range> {
    let (line, column) = error.position?;
    let source: Arc<str> = std::fs::read_to_string(&error.path).ok()?.into();
    let in_characters = Range::new(Position::new(line - 1, column - 1), Position::new(line - 1, u32::MAX));
    let bytes = Text::from_disk(source.clone(), Encoding::Utf32).bytes(in_characters);
    Some(Text::from_disk(source, encoding).range(bytes))
}
