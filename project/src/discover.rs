//! From the paths that a user names to the workspaces that hold them.

use crate::cargo::Manifests;
use crate::requested::Requested;
use crate::settings::SettingsFinder;
use crate::walk::{Listing, Source};
use crate::workspace::PlannedFile;
use crate::{Error, FileProblem, FileStatus, ReadOnly, Workspace, build_folder, modules, paths};
use rustc_hash::FxHashSet;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

#[derive(Clone, Debug, Default)]
pub struct Request {
    /// Folders and files, as [`paths::resolve`] gives them. A file need not exist if the overlay has its text.
    pub paths: Vec<PathBuf>,
    /// The settings for every file, in place of those found upward.
    pub config: Option<PathBuf>,
    /// Report only the files of these packages, unless it is empty.
    pub packages: Vec<String>,
}

#[derive(Debug, Default)]
pub struct Discovery {
    /// Those with a file to report, largest first.
    pub workspaces: Vec<Workspace>,
    /// Folders that could not be listed, broken manifests, and project files that are not UTF-8.
    pub problems: Vec<FileProblem>,
    /// Settings files that could not be understood. The workspaces are as if those files were absent.
    pub settings_errors: BTreeSet<Error>,
    /// The name of every package with a file in the requested paths.
    pub package_names: BTreeSet<String>,
}

/// Finds the workspaces that hold the requested paths, or lie below them. It reads no Rust file.
pub fn discover(request: &Request) -> Discovery {
    let mut finder = Finder {
        requested: Arc::new(Requested::new(request)),
        manifests: Manifests::default(),
        settings: SettingsFinder::new(request.config.as_deref()),
        discovery: Discovery::default(),
    };
    let listing = finder.list();
    for problem in listing.problems {
        if finder.requested.covers(&problem.path) && !finder.is_excluded(&problem.path.join("_")) {
            finder.discovery.problems.push(problem);
        }
    }
    let aliases = finder.aliases(&listing.sources);
    for (root, sources) in finder.group(listing.sources, &listing.manifests) {
        finder.plan(root, sources, &aliases);
    }
    finder.finish()
}

/// The root of the Cargo workspace that `folder` is in.
pub fn workspace_root(folder: &Path) -> Option<PathBuf> {
    Manifests::default().workspace_root(folder)
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Root {
    Cargo(PathBuf),
    Loose(PathBuf),
}

struct Finder {
    requested: Arc<Requested>,
    manifests: Manifests,
    settings: SettingsFinder,
    discovery: Discovery,
}

impl Finder {
    fn is_excluded(&mut self, file: &Path) -> bool {
        self.settings.in_folder(paths::folder(file)).excludes(file, &self.requested)
    }

    /// Lists the whole workspace of each requested path, and the path itself even if it is ignored.
    fn list(&mut self) -> Listing {
        let mut listing = Listing::default();
        let (mut folders, mut roots) = (BTreeSet::new(), BTreeSet::new());
        for path in &self.requested.paths {
            let is_folder = path.is_dir();
            let folder = if is_folder { path } else { paths::folder(path) };
            self.discovery
                .settings_errors
                .extend(self.settings.in_folder(folder).errors(path, &self.requested).cloned());
            let root = self.manifests.workspace_root(folder);
            if is_folder {
                folders.insert(path.clone());
            } else {
                let parents = if root.is_none() { modules::parents(path) } else { Vec::new() };
                listing.sources.extend(parents.into_iter().chain([path.clone()]).map(Source::at));
            }
            roots.extend(root);
        }
        for root in roots {
            folders.extend(self.manifests.members(&root).iter().filter(|member| !member.starts_with(&root)).cloned());
            folders.insert(root);
        }
        folders.iter().for_each(|folder| listing.walk(folder));
        self.manifests.preload(&listing.manifests);
        self.members_taken_for_output(&listing.manifests).iter().for_each(|member| listing.walk(member));
        listing.sources.sort_by(|a, b| a.path.cmp(&b.path));
        listing.sources.dedup_by(|a, b| a.path == b.path);
        listing
    }

    /// The workspace members that a walk left out for being in a folder named `target`.
    fn members_taken_for_output(&mut self, manifests: &[PathBuf]) -> Vec<PathBuf> {
        let listed: FxHashSet<&Path> = manifests.iter().map(|manifest| paths::folder(manifest)).collect();
        let mut members = Vec::new();
        for root in &listed {
            let is_left_out = |member: &&PathBuf| {
                !listed.contains(member.as_path()) && build_folder::namesake(root, member).is_some()
            };
            members.extend(self.manifests.members(root).iter().filter(is_left_out).cloned());
        }
        members
    }

    /// The links to a file that is reported under another path.
    fn aliases(&self, sources: &[Source]) -> FxHashSet<PathBuf> {
        if !sources.iter().any(|source| source.is_link) {
            return FxHashSet::default();
        }
        let requested = sources.iter().filter(|source| self.requested.covers(&source.path));
        let (links, files): (Vec<_>, Vec<_>) = requested.partition(|source| source.is_link);
        let mut seen: FxHashSet<PathBuf> = files.iter().map(|file| paths::real(&file.path)).collect();
        links.into_iter().filter(|link| !seen.insert(paths::real(&link.path))).map(|link| link.path.clone()).collect()
    }

    fn group(&mut self, sources: Vec<Source>, manifests: &[PathBuf]) -> BTreeMap<Root, Vec<Source>> {
        let folder_of = |path: &PathBuf| if path.is_dir() { path.clone() } else { paths::folder(path).to_path_buf() };
        let loose_roots: BTreeSet<PathBuf> = sources
            .iter()
            .map(|source| paths::folder(&source.path).to_path_buf())
            .chain(self.requested.paths.iter().map(folder_of))
            .collect();
        let cargo_roots =
            manifests.iter().filter_map(|manifest| self.manifests.workspace_root(paths::folder(manifest)));
        let mut groups: BTreeMap<_, _> = cargo_roots.map(|root| (Root::Cargo(root), Vec::new())).collect();
        for in_folder in sources.chunk_by(|a, b| a.path.parent() == b.path.parent()) {
            let folder = paths::folder(&in_folder[0].path);
            let outermost = || folder.ancestors().filter(|above| loose_roots.contains(*above)).last().unwrap_or(folder);
            let root = self
                .manifests
                .workspace_root(folder)
                .map_or_else(|| Root::Loose(outermost().to_path_buf()), Root::Cargo);
            groups.entry(root).or_default().extend_from_slice(in_folder);
        }
        groups
    }

    fn plan(&mut self, root: Root, sources: Vec<Source>, aliases: &FxHashSet<PathBuf>) {
        let mut workspace = match root {
            Root::Cargo(root) => Workspace::new(self.manifests.packages(&root), root, self.requested.clone()),
            Root::Loose(root) => Workspace::new(Vec::new(), root, self.requested.clone()),
        };
        for source in sources {
            let is_alias = aliases.contains(&source.path);
            let status = self.status(&workspace, &source.path, is_alias);
            workspace.files.push(PlannedFile { source, status });
        }
        workspace.settings = self.settings.in_folder(&workspace.root);
        let unlisted = workspace.packages.iter().filter(|package| workspace.has_unlisted_sources(package));
        let unlisted: Vec<String> = unlisted.map(|package| package.name.clone()).collect();
        if unlisted.is_empty() && !workspace.files.iter().any(|file| file.status.reported) {
            return;
        }
        self.discovery.package_names.extend(unlisted);
        if !workspace.packages.is_empty() {
            self.discovery.problems.extend(self.manifests.problems(&workspace.root, &workspace.packages));
        }
        workspace.versions = workspace.packages.iter().map(|package| self.manifests.version(&package.root)).collect();
        workspace.add_dependencies(&self.manifests.members(&workspace.root));
        self.discovery.workspaces.push(workspace);
    }

    fn status(&mut self, workspace: &Workspace, file: &Path, is_alias: bool) -> FileStatus {
        let settings = self.settings.in_folder(paths::folder(file));
        let package = workspace.package_of(file);
        let requested = self.requested.covers(file);
        if requested {
            self.discovery.settings_errors.extend(settings.errors(file, &self.requested).cloned());
            self.discovery.package_names.extend(package.map(|package| package.name.clone()));
        }
        let excluded = settings.excludes(file, &self.requested).then_some(ReadOnly::Excluded);
        let read_only = excluded.or(is_alias.then_some(ReadOnly::Alias));
        let reported = requested && self.requested.selects(package) && read_only.is_none();
        if reported {
            self.discovery.problems.extend_from_slice(&settings.notes);
        }
        FileStatus { reported, read_only, settings }
    }

    fn finish(mut self) -> Discovery {
        let workspaces = &mut self.discovery.workspaces;
        // A package that another workspace uses has users that its own cannot see.
        let mut seen = FxHashSet::default();
        let roots = workspaces.iter().flat_map(|workspace| &workspace.packages).map(|package| package.root.clone());
        let shared: FxHashSet<PathBuf> = roots.filter(|root| !seen.insert(root.clone())).collect();
        for package in workspaces.iter_mut().flat_map(|workspace| &mut workspace.packages) {
            package.publish |= shared.contains(&package.root);
        }
        workspaces.sort_by_cached_key(|workspace| Reverse(workspace.bytes()));
        self.discovery.problems.sort();
        self.discovery.problems.dedup();
        self.discovery
    }
}
