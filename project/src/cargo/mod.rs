//! Cargo manifests, read without Cargo, and leniently: a value of the wrong type counts as absent.

mod package;
mod patches;
mod targets;
mod versions;

use crate::text::{self, Plain};
use crate::{Error, FileProblem, paths};
use package::{DEPENDENCY_SECTIONS, Origin};
use patches::Patch;
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use toml::{Table, Value};
use unerase_analysis::{Dependency, Package, TargetKind};
use versions::Versions;

pub(crate) const MANIFEST: &str = "Cargo.toml";
pub(crate) const LOCK_FILE: &str = "Cargo.lock";

struct Manifest {
    folder: PathBuf,
    table: Table,
    problem: Option<FileProblem>,
}

impl Manifest {
    fn read(folder: &Path) -> Option<Arc<Manifest>> {
        let path = folder.join(MANIFEST);
        let mut manifest = Manifest::read_file(folder, &path)?;
        if let Some(fault) = manifest.fault().filter(|_| manifest.problem.is_none()) {
            manifest.problem = Some(broken(Error::new(&path, fault)));
        }
        Some(Arc::new(manifest))
    }

    fn read_file(folder: &Path, path: &Path) -> Option<Manifest> {
        path.symlink_metadata().ok()?;
        let parse = |Plain { text, note }| Ok((text.parse().map_err(|error| Error::toml(path, &text, &error))?, note));
        let unusable = |error: Error| (Table::new(), Some(broken(error)));
        let (table, problem) = text::read_plain(path).and_then(parse).unwrap_or_else(unusable);
        Some(Manifest { folder: folder.to_path_buf(), table, problem })
    }

    /// What keeps valid TOML from saying which dependencies there are.
    fn fault(&self) -> Option<String> {
        if self.table.is_empty() {
            return Some("it is empty".into());
        }
        let sections = DEPENDENCY_SECTIONS.iter().chain(&["package", "project", "workspace"]);
        let present: Vec<_> = sections.filter_map(|key| Some((key, self.table.get(*key)?))).collect();
        if present.is_empty() {
            return Some("it has neither `[package]` nor `[workspace]`".into());
        }
        present.iter().find(|(_, value)| !value.is_table()).map(|(key, _)| format!("`{key}` is not a table"))
    }

    fn get(&self, keys: &[&str]) -> Option<&Value> {
        let (first, rest) = keys.split_first()?;
        rest.iter().try_fold(self.table.get(*first)?, |value, key| value.get(key))
    }

    fn strings(&self, keys: &[&str]) -> impl Iterator<Item = &str> + use<'_> {
        self.get(keys).and_then(Value::as_array).into_iter().flatten().filter_map(Value::as_str)
    }

    fn is_workspace(&self) -> bool {
        self.table.contains_key("workspace")
    }

    fn is_package(&self) -> bool {
        self.table.contains_key("package") || !self.is_workspace()
    }

    fn excludes(&self, folder: &Path) -> bool {
        let covers =
            |key| self.strings(&["workspace", key]).any(|path| folder.starts_with(paths::resolve(&self.folder, path)));
        covers("exclude") && !covers("members")
    }

    fn listed_members(&self) -> Vec<PathBuf> {
        let base = PathBuf::from(glob::Pattern::escape(&self.folder.to_string_lossy()));
        let expand = |pattern: &str| match glob::glob(&paths::resolve(&base, pattern).to_string_lossy()) {
            Ok(matches) if is_pattern(pattern) => matches.flatten().collect(),
            _ => vec![paths::resolve(&self.folder, pattern)],
        };
        self.strings(&["workspace", "members"]).flat_map(expand).collect()
    }
}

fn broken(error: Error) -> FileProblem {
    let cost = "broken manifest, so the library checks that need its dependencies are off";
    Error { message: format!("{cost}: {}", error.message), ..error }.into_problem(false)
}

/// Every manifest that a run has looked at, by folder.
#[derive(Default)]
pub(crate) struct Manifests {
    read: FxHashMap<PathBuf, Option<Arc<Manifest>>>,
    members: FxHashMap<PathBuf, Arc<BTreeSet<PathBuf>>>,
}

impl Manifests {
    /// Reads these manifest files in parallel.
    pub fn preload(&mut self, files: &[PathBuf]) {
        let folders =
            files.par_iter().map(|file| paths::folder(file)).filter(|folder| !self.read.contains_key(*folder));
        let read: Vec<_> = folders.map(|folder| (folder.to_path_buf(), Manifest::read(folder))).collect();
        self.read.extend(read);
    }

    fn at(&mut self, folder: &Path) -> Option<Arc<Manifest>> {
        if let Some(known) = self.read.get(folder) {
            return known.clone();
        }
        self.read.entry(folder.to_path_buf()).or_insert(Manifest::read(folder)).clone()
    }

    /// The root of the workspace of the nearest manifest, from `folder` upward.
    pub fn workspace_root(&mut self, folder: &Path) -> Option<PathBuf> {
        let nearest = folder.ancestors().find(|folder| self.at(folder).is_some())?;
        let parent = self.parent_workspace(nearest).filter(|root| self.members(&root.folder).contains(nearest));
        Some(parent.map_or(nearest.to_path_buf(), |root| root.folder.clone()))
    }

    /// The manifest that the one in `folder` inherits from.
    fn parent_workspace(&mut self, folder: &Path) -> Option<Arc<Manifest>> {
        if let Some(root) = self.at(folder)?.get(&["package", "workspace"]).and_then(Value::as_str) {
            return self.at(&paths::resolve(folder, root));
        }
        let mut manifests = folder.ancestors().filter_map(|above| self.at(above));
        manifests.find(|manifest| manifest.is_workspace() && (manifest.folder == folder || !manifest.excludes(folder)))
    }

    /// The folders of a workspace's manifests: its root, the listed members, and their path dependencies inside it.
    pub fn members(&mut self, root: &Path) -> Arc<BTreeSet<PathBuf>> {
        if let Some(known) = self.members.get(root) {
            return known.clone();
        }
        let mut members = BTreeSet::from([root.to_path_buf()]);
        if let Some(workspace) = self.at(root).filter(|manifest| manifest.is_workspace()) {
            let inner_dependencies = |manifest: &Manifest| {
                let dependencies = package::dependencies(manifest, Some(&workspace)).into_iter();
                let folders = dependencies.filter_map(|(_, origin)| origin.into_folder());
                folders.filter(|folder| folder.starts_with(root)).collect::<Vec<_>>()
            };
            let mut pending = [workspace.listed_members(), inner_dependencies(&workspace)].concat();
            while let Some(folder) = pending.pop() {
                if let Some(member) = self.at(&folder)
                    && !member.is_workspace()
                    && !workspace.excludes(&folder)
                    && members.insert(folder)
                {
                    pending.extend(inner_dependencies(&member));
                }
            }
        }
        self.members.entry(root.to_path_buf()).or_insert(Arc::new(members)).clone()
    }

    /// The packages of a workspace, then the libraries outside it that they depend on by path or by a patch.
    pub fn packages(&mut self, root: &Path) -> Vec<Package> {
        let members = self.members(root);
        let mut manifests: Vec<_> =
            members.iter().filter_map(|folder| self.at(folder)).filter(|it| it.is_package()).collect();
        let mut positions: FxHashMap<_, _> = manifests.iter().map(|it| it.folder.clone()).zip(0..).collect();
        let patches = self.at(root).map(|root| patches::find(&root)).unwrap_or_default();
        let versions = Versions::of_workspace(root);
        let mut packages = Vec::new();
        while let Some(manifest) = manifests.get(packages.len()).cloned() {
            let workspace = self.parent_workspace(&manifest.folder);
            let mut package = package::describe(&manifest, workspace.as_deref());
            let is_member = members.contains(&manifest.folder);
            if !is_member {
                // Its other users are out of sight.
                package.publish = true;
                package.targets.retain(|target| target.kind == TargetKind::Library);
            }
            for (mut dependency, origin) in package::dependencies(&manifest, workspace.as_deref()) {
                let source = self.source_of(&dependency, &origin, &patches);
                if !dependency.has_settled_version() {
                    let own = source.as_ref().and_then(|source| self.version(&source.folder));
                    let found = own.or_else(|| versions.find(&package.name, &dependency, &origin));
                    dependency.version = found.or(dependency.version);
                }
                if let Some(source) = source.filter(|_| is_member || !dependency.development) {
                    // Unless it is renamed, code knows a dependency by the name of its library.
                    if let Some(name) = source.get(&["lib", "name"]).and_then(Value::as_str)
                        && dependency.name == dependency.package.replace('-', "_")
                    {
                        dependency.name = name.to_string();
                    }
                    dependency.local = Some(*positions.entry(source.folder.clone()).or_insert_with(|| {
                        manifests.push(source);
                        manifests.len() - 1
                    }));
                }
                package.dependencies.push(dependency);
            }
            packages.push(package);
        }
        // A patch that no package in sight asks for is there for one that is out of sight.
        for position in patches.iter().filter_map(|patch| positions.get(&patch.folder).copied()) {
            let mut dependencies = packages.iter().flat_map(|package| &package.dependencies);
            let is_asked_for = dependencies.any(|dependency| dependency.local == Some(position));
            packages[position].publish |= !is_asked_for;
        }
        packages
    }

    /// The manifest of a dependency whose source is on the disk.
    fn source_of(&mut self, dependency: &Dependency, origin: &Origin, patches: &[Patch]) -> Option<Arc<Manifest>> {
        if let Origin::Folder(folder) = origin {
            return self.at(folder).filter(|source| source.is_package());
        }
        patches.iter().filter(|patch| patch.covers(origin)).find_map(|patch| {
            let source = self.at(&patch.folder)?;
            let fits = source.get(&["package", "name"])?.as_str()? == dependency.package
                && self.version(&patch.folder).is_none_or(|version| dependency.allows(&version));
            fits.then_some(source)
        })
    }

    /// The version that the package in `folder` states or inherits.
    pub fn version(&mut self, folder: &Path) -> Option<String> {
        let (manifest, workspace) = (self.at(folder)?, self.parent_workspace(folder));
        Some(package::field(&manifest, workspace.as_deref(), "version")?.as_str()?.to_string())
    }

    /// What is wrong with the manifests of a workspace, of its `packages`, and above it, where one may be its true root.
    pub fn problems(&mut self, root: &Path, packages: &[Package]) -> Vec<FileProblem> {
        let (members, parent) = (self.members(root), self.parent_workspace(root));
        let above = root.ancestors().filter(|_| parent.is_none());
        let folders = members.iter().chain(packages.iter().map(|package| &package.root)).map(PathBuf::as_path);
        let mut problems: Vec<_> = folders.chain(above).filter_map(|folder| self.at(folder)?.problem.clone()).collect();
        let manifest = self.at(root);
        for member in manifest.iter().flat_map(|manifest| manifest.strings(&["workspace", "members"])) {
            if !is_pattern(member) && self.at(&paths::resolve(root, member)).is_none() {
                let message = format!("the member `{member}` has no {MANIFEST}, so it was not checked as a package");
                problems.push(Error::new(&root.join(MANIFEST), message).into_problem(false));
            }
        }
        problems
    }
}

fn is_pattern(member: &str) -> bool {
    member.contains(['*', '?', '['])
}
