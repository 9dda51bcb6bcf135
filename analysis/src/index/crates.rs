//! Links files into modules and crates, from the targets of manifests and each `mod` declaration.

use super::summary::Summary;
use super::{ItemId, ItemKind};
use crate::{Edition, FileId, Name, Package, SourceFile, TargetKind};
use ra_ap_parser::SyntaxKind::ITEM_LIST;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

#[derive(Debug)]
pub struct Crate {
    /// Its position in [`Program::crates`](crate::Program::crates).
    pub index: usize,
    pub name: Name,
    pub kind: TargetKind,
    /// Its position in [`Program::packages`](crate::Program::packages). Loose files have none.
    pub package: Option<usize>,
    pub root: FileId,
    pub edition: Edition,
    pub no_std: bool,
    /// No target reaches its root: it may be a module that a macro declares, or that is `include!`d.
    pub detached: bool,
    /// Some of its code is unseen: a module's file is missing or was refused.
    pub has_unseen_code: bool,
}

#[derive(Clone, Default)]
pub(super) struct FileLinks {
    /// The crates that include the file. Its names resolve as in the first.
    pub crates: Vec<usize>,
    /// The `mod` that declares it.
    pub declaration: Option<ItemId>,
    pub test: bool,
}

#[derive(Default)]
pub(super) struct Links {
    pub crates: Vec<Crate>,
    pub files: Vec<FileLinks>,
    /// From `mod name;` to its file.
    pub modules: FxHashMap<ItemId, FileId>,
    /// The library crate of each package.
    pub libraries: Vec<Option<usize>>,
    /// The files that no target reaches and no `mod` declares, by their path.
    pub strays: FxHashMap<PathBuf, FileId>,
    /// Each `mod name;` outside test code whose file is not in the program.
    pub missing_modules: BTreeSet<ItemId>,
}

pub(super) fn package_of(packages: &[Package], path: &Path) -> Option<usize> {
    let holding = (0..packages.len()).filter(|index| path.starts_with(&packages[*index].root));
    holding.max_by_key(|index| packages[*index].root.as_os_str().len())
}

pub(super) fn link(files: &[SourceFile], packages: &[Package], summaries: &[Arc<Summary>]) -> Links {
    let by_path = files.iter().enumerate().map(|(index, file)| (&*file.path, FileId(index as u32))).collect();
    let links = Links {
        files: vec![FileLinks::default(); files.len()],
        libraries: vec![None; packages.len()],
        ..Links::default()
    };
    let mut linker = Linker { files, summaries, by_path, links };
    let mut targets: Vec<_> = packages
        .iter()
        .enumerate()
        .flat_map(|(index, package)| package.targets.iter().map(move |target| (index, target)))
        .collect();
    targets.sort_by_key(|(_, target)| target.kind);
    for (package, target) in targets {
        if let Some(&root) = linker.by_path.get(&*target.root) {
            if target.kind == TargetKind::Library {
                linker.links.libraries[package] = Some(linker.links.crates.len());
            }
            linker.add_crate(&target.name, target.kind, Some(package), root);
        }
    }
    linker.add_unreached(packages);
    linker.links
}

struct Linker<'a> {
    files: &'a [SourceFile],
    summaries: &'a [Arc<Summary>],
    by_path: FxHashMap<&'a Path, FileId>,
    links: Links,
}

impl Linker<'_> {
    fn add_crate(&mut self, name: &str, kind: TargetKind, package: Option<usize>, root: FileId) {
        let summary = &self.summaries[root.index()];
        let index = self.links.crates.len();
        let no_std = summary.tree.node(0).attributes_named("no_std").next().is_some();
        let (name, edition) = (name.replace('-', "_").into(), summary.edition);
        self.links.crates.push(Crate {
            index,
            name,
            kind,
            package,
            root,
            edition,
            no_std,
            detached: false,
            has_unseen_code: false,
        });
        let mut pending = vec![(root, None, matches!(kind, TargetKind::Test | TargetKind::Bench), true)];
        while let Some((file, declaration, test, owns_folder)) = pending.pop() {
            let links = &mut self.links.files[file.index()];
            if links.crates.last() == Some(&index) {
                continue;
            }
            if links.crates.is_empty() {
                (links.declaration, links.test) = (declaration, test);
            }
            links.crates.push(index);
            let summary = &self.summaries[file.index()];
            self.links.crates[index].has_unseen_code |= summary.problem.is_some();
            for (module, found) in self.declared_files(file, owns_folder) {
                let Some((child, owns_folder)) = found else {
                    if !summary.items[module.index as usize].test {
                        self.links.crates[index].has_unseen_code = true;
                        self.links.missing_modules.insert(module);
                    }
                    continue;
                };
                self.links.modules.insert(module, child);
                pending.push((child, Some(module), test || summary.items[module.index as usize].test, owns_folder));
            }
        }
    }

    /// Each file that no target reaches, and that no other such file declares, is the root of a crate.
    fn add_unreached(&mut self, packages: &[Package]) {
        let is_unreached = |links: &Links, file: &FileId| links.files[file.index()].crates.is_empty();
        let mut unreached: Vec<FileId> =
            (0..self.files.len() as u32).map(FileId).filter(|file| is_unreached(&self.links, file)).collect();
        let mut declared = vec![false; self.files.len()];
        for (&file, owns_folder) in unreached.iter().flat_map(|file| [(file, true), (file, false)]) {
            let children = self.declared_files(file, owns_folder).into_iter().filter_map(|(_, found)| found);
            children.for_each(|(child, _)| declared[child.index()] = true);
        }
        unreached.sort_by_key(|file| declared[file.index()]);
        for file in unreached {
            if !is_unreached(&self.links, &file) {
                continue;
            }
            let path = &self.files[file.index()].path;
            let package = package_of(packages, path);
            let folder = package
                .and_then(|package| path.strip_prefix(&packages[package].root).ok())
                .or(path.parent().and_then(Path::file_name).map(Path::new));
            let has_main = self.summaries[file.index()].children_named(0, "main").next().is_some();
            let kind = match folder {
                Some(folder) if folder.starts_with("tests") && package.is_some() => TargetKind::Test,
                Some(folder) if folder.starts_with("benches") && package.is_some() => TargetKind::Bench,
                _ if has_main => TargetKind::Binary,
                _ => TargetKind::Library,
            };
            self.add_crate(&path.file_stem().unwrap_or_default().to_string_lossy(), kind, package, file);
            self.links.strays.insert(path.to_path_buf(), file);
            if let Some(added) = self.links.crates.last_mut() {
                // A `main` that does not parse is more likely a template than a program that uses the package.
                let is_template = !packages.is_empty() && self.summaries[file.index()].problem.is_some();
                added.detached = package.is_some() && !has_main || is_template;
            }
        }
    }

    /// Each `mod name;` of a file, with the file that it names and whether that file's modules lie beside it.
    fn declared_files(&self, file: FileId, owns_folder: bool) -> Vec<(ItemId, Option<(FileId, bool)>)> {
        let summary = &self.summaries[file.index()];
        let path = &self.files[file.index()].path;
        let beside = path.parent().unwrap_or(path);
        let node = |index: u32| summary.tree.node(summary.items[index as usize].node);
        let given_paths = |index| node(index).attributes_named("path").filter_map(|meta| meta.value);
        let is_module = |index: &u32| summary.items[*index as usize].kind == ItemKind::Module;
        let locate = |index: u32| {
            let parents = std::iter::successors(Some(index), |item| {
                Some(summary.items[*item as usize].parent).filter(|parent| *parent != 0)
            });
            let inline: Vec<u32> = parents.skip(1).filter(is_module).collect();
            let mut folder = if owns_folder { beside.to_owned() } else { path.with_extension("") };
            for module in inline.iter().rev() {
                folder.push(&*given_paths(*module).next().unwrap_or(summary.name(*module).into()));
            }
            let base = if inline.is_empty() { beside } else { &folder };
            let name = summary.name(index);
            let usual = [(folder.join(format!("{name}.rs")), false), (folder.join(name).join("mod.rs"), true)];
            let mut candidates = given_paths(index).map(|given| (base.join(&*given), true)).chain(usual);
            candidates.find_map(|(path, owns_folder)| Some((*self.by_path.get(&*normalized(&path))?, owns_folder)))
        };
        let declarations =
            (1..summary.items.len() as u32).filter(is_module).filter(|index| !node(*index).has(ITEM_LIST));
        declarations.map(|index| (ItemId { file, index }, locate(index))).collect()
    }
}

fn normalized(path: &Path) -> PathBuf {
    let mut result = PathBuf::new();
    for component in path.components() {
        if component == Component::ParentDir { _ = result.pop() } else { result.push(component) }
    }
    result
}
