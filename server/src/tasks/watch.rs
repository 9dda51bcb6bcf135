//! Notices changes on disk by comparing listings. Many clients watch no files, and none watches all that matter.

use crate::file::is_rust;
use ignore::{DirEntry, WalkBuilder};
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};
use unerase_project::WATCHED_NAMES;

/// How far the time of a file can be behind the clock.
const CLOCK_GRAIN: Duration = Duration::from_secs(2);

/// `None` for a file that is not there.
type Stamp = Option<(SystemTime, u64)>;

#[derive(Default)]
pub struct Watcher {
    /// The files that matter below the client's folders.
    listed: BTreeMap<PathBuf, Stamp>,
    /// Those that matter elsewhere: path dependencies, the projects of stray files, settings further up.
    named: BTreeMap<PathBuf, Stamp>,
    /// How many files and folders the last scan looked at.
    entries: usize,
}

#[derive(Default)]
pub struct Changes {
    pub paths: BTreeSet<PathBuf>,
    /// One of them is new or gone.
    pub listing_differs: bool,
}

impl Watcher {
    pub fn scan(&mut self, folders: &BTreeSet<PathBuf>) -> Changes {
        self.entries = self.named.len();
        let entries = folders.iter().flat_map(|folder| walk(folder)).inspect(|_| self.entries += 1);
        let listed = entries.filter(matters).map(|entry| stamped(entry.into_path())).collect();
        let named = self.named.keys().cloned().map(stamped).collect();
        let mut changes = Changes::default();
        for (old, new) in [(&mut self.listed, listed), (&mut self.named, named)] {
            changes.compare(old, &new);
            *old = new;
        }
        changes
    }

    /// The time until the next scan. It grows with the tree, which keeps an idle server nearly idle.
    pub fn pause(&self) -> Duration {
        Duration::from_millis(self.entries as u64).clamp(Duration::from_secs(1), Duration::from_secs(60))
    }

    pub fn has_listed(&self, path: &Path) -> bool {
        self.listed.contains_key(path)
    }

    /// From now on, also watches these files, and the manifests and settings that are or could be above them.
    pub fn follow(&mut self, files: &[PathBuf], read_at: SystemTime) {
        let folders: BTreeSet<&Path> = files.iter().flat_map(|file| file.ancestors().skip(1)).collect();
        let above = folders.into_iter().flat_map(|folder| WATCHED_NAMES.iter().map(|name| folder.join(name)));
        let unlisted: BTreeSet<PathBuf> =
            files.iter().cloned().chain(above).filter(|path| !self.has_listed(path)).collect();
        // A file may have changed since it was read. Then its first stamp is one that the next scan will not match.
        let first_stamp = |path| match stamped(path) {
            (path, Some((modified, _))) if modified + CLOCK_GRAIN >= read_at => {
                (path, Some((SystemTime::UNIX_EPOCH, 0)))
            }
            settled => settled,
        };
        let mut old = std::mem::take(&mut self.named);
        self.named =
            unlisted.into_iter().map(|path| old.remove_entry(&path).unwrap_or_else(|| first_stamp(path))).collect();
    }
}

impl Changes {
    fn compare(&mut self, old: &BTreeMap<PathBuf, Stamp>, new: &BTreeMap<PathBuf, Stamp>) {
        for path in old.keys().chain(new.keys()) {
            let (before, after) = (old.get(path).copied().flatten(), new.get(path).copied().flatten());
            if before != after {
                self.listing_differs |= before.is_none() || after.is_none();
                self.paths.insert(path.clone());
            }
        }
    }
}

pub fn is_project_file(path: &Path) -> bool {
    WATCHED_NAMES.iter().any(|name| path.ends_with(name))
}

fn stamped(path: PathBuf) -> (PathBuf, Stamp) {
    let stamp = path.metadata().ok().and_then(|metadata| Some((metadata.modified().ok()?, metadata.len())));
    (path, stamp)
}

fn walk(folder: &Path) -> impl Iterator<Item = DirEntry> + use<> {
    let in_repository = folder.ancestors().any(|above| above.join(".git").exists());
    let is_skipped =
        |entry: &DirEntry| is_folder(entry) && (is_hidden(entry) || entry.path().join("CACHEDIR.TAG").exists());
    let mut walk = WalkBuilder::new(folder);
    walk.hidden(false).require_git(in_repository).parents(in_repository).git_global(false);
    walk.filter_entry(move |entry| !is_skipped(entry)).build().flatten()
}

fn matters(entry: &DirEntry) -> bool {
    !is_folder(entry) && (is_project_file(entry.path()) || (is_rust(entry.path()) && !is_hidden(entry)))
}

fn is_hidden(entry: &DirEntry) -> bool {
    entry.file_name().as_encoded_bytes().starts_with(b".")
}

fn is_folder(entry: &DirEntry) -> bool {
    entry.file_type().is_some_and(|kind| kind.is_dir())
}
