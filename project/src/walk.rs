//! Lists the Rust files and manifests below a folder.

use crate::cargo::MANIFEST;
use crate::{Error, FileProblem, build_folder, paths};
use ignore::{DirEntry, WalkBuilder, WalkState};
use std::path::{Path, PathBuf};
use std::sync::mpsc;

#[derive(Default)]
pub(crate) struct Listing {
    pub sources: Vec<Source>,
    pub manifests: Vec<PathBuf>,
    pub problems: Vec<FileProblem>,
}

#[derive(Clone, Debug)]
pub(crate) struct Source {
    pub path: PathBuf,
    pub bytes: u64,
    pub is_link: bool,
}

impl Source {
    pub fn at(path: PathBuf) -> Source {
        Source { bytes: path.metadata().map_or(0, |metadata| metadata.len()), is_link: path.is_symlink(), path }
    }
}

enum Found {
    Source(Source),
    Manifest(PathBuf),
    Problem(FileProblem),
}

impl Listing {
    /// Adds what is below `root`. It skips hidden and ignored files and Cargo's output, and enters no linked folder.
    pub fn walk(&mut self, root: &Path) {
        // Outside a repository a `.gitignore` counts too, but only from `root` down.
        let in_repository = root.ancestors().any(|folder| folder.join(".git").exists());
        let (sender, receiver) = mpsc::channel();
        WalkBuilder::new(root)
            .require_git(in_repository)
            .parents(in_repository)
            .git_global(false)
            .threads(rayon::current_num_threads().min(12))
            .filter_entry(|entry| !is_build_output(entry))
            .build_parallel()
            .run(|| {
                Box::new(|entry| match classify(root, entry).map(|found| sender.send(found)) {
                    Some(Err(_)) => WalkState::Quit,
                    _ => WalkState::Continue,
                })
            });
        for found in receiver.try_iter() {
            match found {
                Found::Source(source) => self.sources.push(source),
                Found::Manifest(path) => self.manifests.push(path),
                Found::Problem(problem) => self.problems.push(problem),
            }
        }
    }
}

fn classify(root: &Path, entry: Result<DirEntry, ignore::Error>) -> Option<Found> {
    let entry = match entry {
        Ok(entry) => entry,
        Err(error) => {
            let problem = Error::io(blamed_path(&error).unwrap_or(root), "list it", error.io_error()?);
            return Some(Found::Problem(problem.into_problem(true)));
        }
    };
    let is_link = entry.path_is_symlink();
    if entry.file_type()?.is_dir() || (is_link && entry.path().is_dir()) {
        None
    } else if paths::is_rust(entry.path()) {
        let bytes = entry.metadata().map_or(0, |metadata| metadata.len());
        Some(Found::Source(Source { path: entry.into_path(), bytes, is_link }))
    } else {
        (entry.file_name() == MANIFEST).then(|| Found::Manifest(entry.into_path()))
    }
}

fn blamed_path(error: &ignore::Error) -> Option<&Path> {
    match error {
        ignore::Error::WithPath { path, .. } => Some(path),
        ignore::Error::WithDepth { err, .. } => blamed_path(err),
        _ => None,
    }
}

fn is_build_output(entry: &DirEntry) -> bool {
    entry.depth() > 0
        && entry.file_type().is_some_and(|kind| kind.is_dir())
        && build_folder::is_skipped(entry.path(), entry.depth())
}
