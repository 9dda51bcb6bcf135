//! Cargo manifests, read without Cargo, and leniently: a value of the wrong type counts as absent.

mod package;
mod targets;

use crate::text::{self, Plain};
use crate::{Error, FileProblem, paths};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use toml::{Table, Value};
use unerase_analysis::{Package, TargetKind};

pub(crate) const MANIFEST: &str = "Cargo.toml";

struct Manifest {
    folder: PathBuf,
    table: Table,
    problem: Option<FileProblem>,
}

impl Manifest {
    fn read(folder: &Path) -> Option<Arc<Manifest>> {
        let path = folder.join(MANIFEST);
        path.symlink_metadata().ok()?;
        let parse = |Plain { text, note }| {
            let table = text.parse::<Table>().map_err(|error| {
                let error = Error::toml(&path, &text, &error);
                Error {
                    message: format!("broken manifest, so its package has the default layout: {}", error.message),
                    ..error
                }
            })?;
            Ok((table, note))
        };
        let unusable = |error: Error| (Table::new(), Some(error.into_problem(false)));
        let (table, problem) = text::read_plain(&path).and_then(parse).unwrap_or_else(unusable);
        Some(Arc::new(Manifest { folder: folder.to_path_buf(), table, problem }))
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
            Ok(matches) if pattern.contains(['*', '?', '[']) => matches.flatten().collect(),
            _ => vec![paths::resolve(&self.folder, pattern)],
        };
        self.strings(&["workspace", "members"]).flat_map(expand).collect()
    }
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
                let folders =
                    package::dependencies(manifest, Some(&workspace)).into_iter().filter_map(|(_, path)| path);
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

    /// The packages of a workspace, then the libraries outside it that they depend on by path.
    pub fn packages(&mut self, root: &Path) -> Vec<Package> {
        let members = self.members(root);
        let mut manifests: Vec<_> =
            members.iter().filter_map(|folder| self.at(folder)).filter(|it| it.is_package()).collect();
        let mut positions: FxHashMap<_, _> = manifests.iter().map(|it| it.folder.clone()).zip(0..).collect();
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
            for (mut dependency, folder) in package::dependencies(&manifest, workspace.as_deref()) {
                let source =
                    folder.filter(|_| is_member || !dependency.development).and_then(|folder| self.at(&folder));
                if let Some(source) = source.filter(|source| source.is_package()) {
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
        packages
    }

    /// What is wrong with the manifests of a workspace.
    pub fn problems(&mut self, root: &Path) -> Vec<FileProblem> {
        self.members(root).iter().filter_map(|folder| self.at(folder)?.problem.clone()).collect()
    }
}
