//! One program's worth of files, and reading them.

use crate::requested::Requested;
use crate::walk::{Listing, Source};
use crate::{Error, FileProblem, Settings, build_folder, modules, paths, text};
use rayon::prelude::*;
use rustc_hash::FxHashSet;
use std::collections::{BTreeSet, HashMap};
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use unerase_analysis::{Package, ProgramInput, SourceFile};
use unerase_rules::DeclaredStore;

/// Texts that stand in for the files at these paths.
pub type Overlay = HashMap<PathBuf, Arc<str>>;

/// A Cargo workspace, or a set of loose files, that has not been read yet.
#[derive(Clone, Debug)]
pub struct Workspace {
    pub root: PathBuf,
    pub packages: Vec<Package>,
    /// The position of the package in each folder.
    package_positions: HashMap<PathBuf, usize>,
    /// Of each package.
    pub(crate) versions: Vec<Option<String>>,
    pub(crate) files: Vec<PlannedFile>,
    /// Those of the root.
    pub(crate) settings: Arc<Settings>,
    pub(crate) requested: Arc<Requested>,
    /// The folders in which fixes may write, with links followed.
    writable: Vec<PathBuf>,
}

#[derive(Clone, Debug)]
pub(crate) struct PlannedFile {
    pub source: Source,
    pub status: FileStatus,
}

#[derive(Clone, Debug)]
pub struct FileStatus {
    /// Its findings are wanted. Every other file is only context.
    pub reported: bool,
    pub read_only: Option<ReadOnly>,
    pub settings: Arc<Settings>,
}

/// Why no fix may change a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ReadOnly {
    /// A path dependency, or a link that leads out of the workspace.
    Outside,
    /// Excluded by the settings, or ignored.
    Excluded,
    /// A second path to a file.
    Alias,
    NotUtf8,
}

impl fmt::Display for ReadOnly {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            ReadOnly::Outside => "is outside the project",
            ReadOnly::Excluded => "is excluded",
            ReadOnly::Alias => "is a link to another of the project's files",
            ReadOnly::NotUtf8 => "is not UTF-8",
        })
    }
}

#[derive(Clone, Debug, Default)]
pub struct Loaded {
    pub input: ProgramInput,
    /// In the order of `input.files`.
    pub files: Vec<FileStatus>,
    /// For `Options::stores`.
    pub stores: Vec<DeclaredStore>,
    /// Of the reported files. One that could not be read is not in `input`.
    pub problems: Vec<FileProblem>,
}

struct ReadFile {
    text: Arc<str>,
    encoding: Option<&'static str>,
    /// The files of its modules that were not known when it was read.
    modules: Vec<PathBuf>,
}

impl Workspace {
    pub(crate) fn new(packages: Vec<Package>, root: PathBuf, requested: Arc<Requested>) -> Workspace {
        let writable = vec![paths::real(&root)];
        let package_positions = packages.iter().map(|package| package.root.clone()).zip(0..).collect();
        Workspace {
            root,
            packages,
            package_positions,
            versions: Vec::new(),
            files: Vec::new(),
            settings: Arc::default(),
            requested,
            writable,
        }
    }

    /// The size of its files.
    pub fn bytes(&self) -> u64 {
        self.files.iter().map(|file| file.source.bytes).sum()
    }

    /// The innermost package whose folder holds `file`.
    pub fn package_of(&self, file: &Path) -> Option<&Package> {
        file.ancestors().find_map(|folder| self.packages.get(*self.package_positions.get(folder)?))
    }

    /// The version that the manifest of one of its packages states or inherits.
    #[doc(hidden)]
    pub fn version_of(&self, package: &Package) -> Option<&str> {
        self.versions.get(*self.package_positions.get(&package.root)?)?.as_deref()
    }

    /// Whether a file that is or lies below `path` may be reported.
    #[doc(hidden)]
    pub fn reports_any_of(&self, path: &Path) -> bool {
        let is_near = |package: &&Package| package.root.starts_with(path) || path.starts_with(&package.root);
        self.files.iter().any(|file| file.status.reported && file.source.path.starts_with(path))
            || self.packages.iter().filter(is_near).any(|package| self.has_unlisted_sources(package))
    }

    /// Whether it has wanted files that only loading finds. No walk enters a linked `src`, or the `target` beside it.
    pub(crate) fn has_unlisted_sources(&self, package: &Package) -> bool {
        self.requested.covers(&package.root)
            && (package.root.join("src").is_symlink()
                || package.targets.iter().any(|target| self.was_taken_for_output(&target.root)))
    }

    /// Whether a crate's file is in a `target` folder that the walk left out, though Cargo did not write it.
    fn was_taken_for_output(&self, file: &Path) -> bool {
        let base_of = |file: &Path| self.package_of(file).map_or(&self.root, |package| &package.root);
        let base = base_of(file);
        let mut listed = self.files.iter().map(|file| &file.source.path);
        let mut was_walked = |folder: &Path| listed.any(|path| path.starts_with(folder) && base_of(path) == base);
        build_folder::namesake(base, file).is_some_and(|folder| !was_walked(folder))
            && !build_folder::is_in_output(base, file)
    }

    /// Whether `path` is in the workspace once its links are followed.
    pub fn encloses(&self, path: &Path) -> bool {
        let real = paths::real(path);
        self.writable.iter().any(|folder| real.starts_with(folder))
    }

    /// The workspace with each file that is a key of `new_paths` at its value.
    #[doc(hidden)]
    pub fn with_files_moved(&self, new_paths: &HashMap<PathBuf, PathBuf>) -> Workspace {
        let mut workspace = self.clone();
        for PlannedFile { source, .. } in &mut workspace.files {
            source.path = new_paths.get(&source.path).unwrap_or(&source.path).clone();
        }
        workspace
    }

    /// Adds the sources of the packages that are not `members`, as context.
    pub(crate) fn add_dependencies(&mut self, members: &BTreeSet<PathBuf>) {
        self.writable.extend(members.iter().filter(|member| !member.starts_with(&self.root)).map(|it| paths::real(it)));
        let mut listing = Listing::default();
        for package in self.packages.iter().filter(|package| !members.contains(&package.root)) {
            package.targets.iter().for_each(|library| listing.walk(paths::folder(&library.root)));
        }
        let status = self.context(ReadOnly::Outside);
        self.files.extend(listing.sources.into_iter().map(|source| PlannedFile { source, status: status.clone() }));
        self.files.sort_by(|a, b| a.source.path.cmp(&b.source.path));
        self.files.dedup_by(|a, b| a.source.path == b.source.path);
    }

    fn context(&self, reason: ReadOnly) -> FileStatus {
        FileStatus { reported: false, read_only: Some(reason), settings: self.settings.clone() }
    }

    /// Reads the files, in parallel on the current rayon pool, and the modules that they declare elsewhere.
    pub fn load(&self, overlay: &Overlay) -> Loaded {
        let mut loaded = Loaded::default();
        loaded.input.packages = self.packages.clone();
        let mut known: FxHashSet<PathBuf> = self.files.iter().map(|file| file.source.path.clone()).collect();
        let mut real_paths = None;
        let mut batch = self.files.clone();
        let mut wanted: Vec<PathBuf> =
            self.packages.iter().flat_map(|package| &package.targets).map(|target| target.root.clone()).collect();
        while !batch.is_empty() || !wanted.is_empty() {
            let read: Vec<_> = batch.par_iter().map(|file| read(&file.source.path, overlay, &known)).collect();
            for (file, read) in batch.drain(..).zip(read) {
                // Following an alias could go round a loop of links for ever.
                if let Ok(read) = &read
                    && file.status.read_only != Some(ReadOnly::Alias)
                {
                    wanted.extend_from_slice(&read.modules);
                }
                self.add(&mut loaded, file, read);
            }
            for path in wanted.drain(..).filter(|path| known.insert(path.clone())) {
                let real_paths: &mut FxHashSet<PathBuf> = real_paths
                    .get_or_insert_with(|| self.files.iter().map(|file| paths::real(&file.source.path)).collect());
                let is_alias = !real_paths.insert(paths::real(&path));
                let status = if is_alias { self.context(ReadOnly::Alias) } else { self.unlisted_status(&path) };
                batch.push(PlannedFile { source: Source::at(path), status });
            }
        }
        loaded
    }

    /// A module that no walk listed is ignored, outside the workspace, beside a loose file, in a linked folder,
    /// or in one named `target`.
    fn unlisted_status(&self, path: &Path) -> FileStatus {
        let inside = path.starts_with(&self.root);
        let requested = self.requested.covers(path);
        let linked = inside && path.ancestors().take_while(|folder| *folder != self.root).any(Path::is_symlink);
        let outside = !self.encloses(path);
        let ignored = !linked && !self.was_taken_for_output(path) && (requested || !self.packages.is_empty());
        if ignored || self.settings.excludes(path, &self.requested) {
            return self.context(if outside { ReadOnly::Outside } else { ReadOnly::Excluded });
        }
        FileStatus {
            reported: requested && self.requested.selects(self.package_of(path)),
            read_only: outside.then_some(ReadOnly::Outside),
            settings: self.settings.clone(),
        }
    }

    fn add(&self, loaded: &mut Loaded, file: PlannedFile, read: Result<ReadFile, Error>) {
        let PlannedFile { source: Source { path, is_link, .. }, mut status } = file;
        let read = match read {
            Ok(read) => read,
            Err(error) => return loaded.problems.extend(status.reported.then(|| error.into_problem(true))),
        };
        if let Some(encoding) = read.encoding {
            status.read_only.get_or_insert(ReadOnly::NotUtf8);
            loaded.problems.extend(status.reported.then(|| FileProblem::not_utf8(&path, encoding)));
        }
        if is_link && !self.encloses(&path) {
            status.read_only.get_or_insert(ReadOnly::Outside);
        }
        for store in status.settings.stores() {
            if !loaded.stores.contains(store) {
                loaded.stores.push(store.clone());
            }
        }
        loaded.input.files.push(SourceFile { path, text: read.text });
        loaded.files.push(status);
    }
}

fn read(path: &Path, overlay: &Overlay, known: &FxHashSet<PathBuf>) -> Result<ReadFile, Error> {
    let (text, encoding) = match overlay.get(path) {
        Some(text) => text::check_size(path, text.len() as u64).map(|()| (text.clone(), None))?,
        None => text::read(path).map(|decoded| (decoded.text.into(), decoded.encoding))?,
    };
    let unknown =
        modules::declared(path, &text).into_iter().filter(|places| !places.iter().any(|it| known.contains(it)));
    let existing =
        |places: Vec<PathBuf>| places.into_iter().find(|place| overlay.contains_key(place) || place.is_file());
    Ok(ReadFile { modules: unknown.filter_map(existing).collect(), text, encoding })
}
