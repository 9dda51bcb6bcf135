//! An immutable snapshot of one workspace, and what has been worked out about it so far.

mod unread;

use super::crates::{self, Links};
use super::library::{self, STD};
use super::resolve::Query;
use super::summary::Summary;
use super::words::WordIndex;
use super::{Crate, Def, Item, ItemId, ItemKind, Library, Named, Namespace};
use crate::facts::UsesByName;
use crate::limits::PARSE_EVERYTHING_BYTES;
use crate::syntax::Tree;
use crate::types::ImplIndex;
use crate::{FileId, Name, Node, Package, Problem, ProgramInput, Signature, SourceFile, Span, Ty};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::StrExt;
use std::sync::{Arc, OnceLock, RwLock};

pub struct Program {
    files: Vec<SourceFile>,
    packages: Arc<[Package]>,
    libraries: &'static [Library],
    summaries: Vec<Arc<Summary>>,
    pub(super) links: Arc<Links>,
    /// For each file, then each library.
    memos: Vec<Arc<FileMemo>>,
    pub(crate) shared: Arc<SharedMemo>,
    words: OnceLock<WordIndex>,
    pub(crate) uses: UsesByName,
    used_libraries: OnceLock<Vec<&'static str>>,
}

type FileMemo = OnceLock<Box<[OnceLock<Box<ItemMemo>>]>>;

#[derive(Default)]
pub(crate) struct ItemMemo {
    pub def: OnceLock<Def>,
    pub ty: OnceLock<Ty>,
    pub varies_by_cfg: OnceLock<bool>,
    pub signature: OnceLock<Box<Signature>>,
    /// A function's outline, where the file's has left out its signature.
    pub outline: OnceLock<Box<Tree>>,
    pub body: OnceLock<Box<Tree>>,
    pub has_syntax_error: OnceLock<bool>,
}

/// What depends on the interfaces of all files, and on no body.
#[derive(Default)]
pub(crate) struct SharedMemo {
    pub impls: OnceLock<ImplIndex>,
    /// What other crates can name, and all that they can reach.
    pub named_exports: OnceLock<FxHashSet<ItemId>>,
    pub exports: OnceLock<FxHashSet<ItemId>>,
    pub macros: OnceLock<FxHashMap<Name, Vec<ItemId>>>,
    pub names: RwLock<FxHashMap<Query, Option<Named>>>,
    pub acyclic_imports: RwLock<FxHashMap<(ItemId, Namespace), Option<Named>>>,
}

impl Program {
    /// Outlines the files, in parallel. Every program of a process must be given the same `libraries`.
    pub fn new(input: ProgramInput, libraries: &'static [Library]) -> Program {
        let ProgramInput { files, packages } = input;
        let every_body = is_parsed_in_full(&files);
        let summarize = |(index, file): (usize, &SourceFile)| {
            let edition = crates::package_of(&packages, &file.path).map(|package| packages[package].edition);
            Arc::new(Summary::new(FileId(index as u32), &file.text, edition.unwrap_or_default(), every_body))
        };
        let summaries = files.par_iter().enumerate().with_max_len(1).map(summarize).collect();
        Program::linked(files, packages.into(), libraries, summaries)
    }

    fn linked(
        files: Vec<SourceFile>,
        packages: Arc<[Package]>,
        libraries: &'static [Library],
        summaries: Vec<Arc<Summary>>,
    ) -> Program {
        let links = Arc::new(crates::link(&files, &packages, &summaries));
        let memos = (0..=files.len() + libraries.len()).map(|_| Arc::default()).collect();
        Program {
            files,
            packages,
            libraries,
            summaries,
            links,
            memos,
            shared: Arc::default(),
            words: OnceLock::new(),
            uses: UsesByName::default(),
            used_libraries: OnceLock::new(),
        }
    }

    /// The program with one file's text replaced. Other files keep their outlines, and their inferred bodies too if
    /// the edit stays inside function bodies.
    pub fn edited(&self, file: FileId, text: Arc<str>) -> Program {
        let (mut files, mut summaries, packages) =
            (self.files.clone(), self.summaries.clone(), Arc::clone(&self.packages));
        let old = &self.summaries[file.index()];
        summaries[file.index()] = Arc::new(Summary::new(file, &text, old.edition, true));
        files[file.index()].text = text;
        if !old.has_same_interface(&summaries[file.index()]) {
            return Program::linked(files, packages, self.libraries, summaries);
        }
        let mut memos = self.memos.clone();
        memos[file.index()] = Arc::default();
        let (links, shared) = (Arc::clone(&self.links), Arc::clone(&self.shared));
        Program {
            files,
            packages,
            libraries: self.libraries,
            summaries,
            links,
            memos,
            shared,
            words: OnceLock::new(),
            uses: UsesByName::default(),
            used_libraries: OnceLock::new(),
        }
    }

    pub fn files(&self) -> &[SourceFile] {
        &self.files
    }

    pub fn packages(&self) -> &[Package] {
        &self.packages
    }

    pub fn crates(&self) -> &[Crate] {
        &self.links.crates
    }

    pub fn problems(&self) -> Vec<Problem> {
        self.summaries.iter().filter_map(|summary| summary.problem.clone()).collect()
    }

    pub fn problem_of(&self, file: FileId) -> Option<&Problem> {
        self.summary(file).problem.as_ref()
    }

    pub fn text(&self, span: Span) -> &str {
        &self.files[span.file.index()].text[span.range()]
    }

    pub fn item(&self, id: ItemId) -> Item<'_> {
        Item { program: self, summary: self.summary(id.file), id }
    }

    /// The item behind a definition: one of the program's, or of a library's interface.
    pub fn item_of(&self, def: &Def) -> Option<Item<'_>> {
        def.item().map(|id| self.item(id))
    }

    /// The module that a file is.
    pub fn module(&self, file: FileId) -> Item<'_> {
        self.item(ItemId { file, index: 0 })
    }

    /// Every item of the program's own files.
    pub fn items(&self) -> impl Iterator<Item = Item<'_>> {
        (0..self.files.len() as u32).flat_map(|file| self.module(FileId(file)).descendants())
    }

    /// The innermost item that covers `span`.
    pub fn item_at(&self, span: Span) -> Item<'_> {
        let summary = self.summary(span.file);
        let after = summary.items.partition_point(|item| summary.tree.node(item.node).span().start <= span.start);
        let near = self.item(ItemId { file: span.file, index: after.saturating_sub(1) as u32 });
        let mut in_file = std::iter::once(near).chain(near.ancestors()).take_while(|item| item.id.index != 0);
        in_file.find(|item| item.span().contains(span)).unwrap_or(self.module(span.file))
    }

    /// The item whose body or outline holds `node`.
    pub fn owner(&self, node: Node<'_>) -> Item<'_> {
        node.tree.semantics.get().map_or_else(|| self.item_at(node.span()), |semantics| self.item(semantics.owner))
    }

    /// The innermost items that hold one of `words`, under its own name or one that it is imported as; in order.
    /// The words are identifiers, in macro calls and attributes too, and `as` and `unsafe`.
    pub fn mentioning<W: AsRef<str>>(&self, words: impl IntoIterator<Item = W>) -> Vec<Item<'_>> {
        let index = self.words.get_or_init(|| WordIndex::new(&self.summaries));
        let mut spellings: Vec<Name> = words.into_iter().flat_map(|word| index.spellings(word.as_ref())).collect();
        spellings.sort_unstable();
        spellings.dedup();
        let mut found: Vec<ItemId> = spellings.iter().flat_map(|word| index.holding(word)).collect();
        found.sort_unstable();
        found.dedup();
        found.into_iter().map(|id| self.item(id)).collect()
    }

    /// The node in a body that covers `span`, or else the one in the outline.
    pub fn node_at(&self, span: Span) -> Node<'_> {
        let item = self.item_at(span);
        item.body().unwrap_or(item.node()).covering(span)
    }

    /// Whether a package depends on the library, or is it. Loose files depend on what they name.
    pub fn uses_library(&self, name: &str) -> bool {
        self.used_libraries().contains(&name)
    }

    fn used_libraries(&self) -> &[&'static str] {
        let used = || self.libraries().filter(|library| self.depends_on(library)).map(|library| library.name).collect();
        self.used_libraries.get_or_init(used)
    }

    fn depends_on(&self, library: &Library) -> bool {
        let name = library.name;
        let covers = |package: &str| library.covers(&package.replace('-', "_"));
        let is_loose = self.crates().iter().any(|krate| krate.package.is_none());
        name == "std"
            || self.packages.iter().any(|package| {
                covers(&package.name) || package.dependencies.iter().any(|dependency| covers(&dependency.package))
            })
            || is_loose
                && self.items().any(|item| {
                    item.kind() == ItemKind::Import
                        && item.import_path().first().is_some_and(|first| covers(first.name()))
                })
            || is_loose && !self.mentioning([name]).is_empty()
    }

    /// Whether the code of `used` is part of the program that `user` builds: itself, or a library below it.
    pub fn links_to(&self, user: &Crate, used: &Crate) -> bool {
        if user.index == used.index || used.detached && used.package == user.package {
            return true;
        }
        let (Some(first), Some(wanted), crate::TargetKind::Library) = (user.package, used.package, used.kind) else {
            return false;
        };
        let (mut reached, mut searched) = (vec![first], 0);
        while let Some(&package) = reached.get(searched) {
            for dependency in
                self.packages[package].dependencies.iter().filter(|dependency| searched == 0 || !dependency.development)
            {
                reached.extend(dependency.local.filter(|local| !reached.contains(local)));
            }
            searched += 1;
        }
        reached.contains(&wanted)
    }

    /// The item of a library's interface at `path`, such as `("std", "io::Error")`.
    pub fn library_item(&self, library: &str, path: &str) -> Option<Item<'_>> {
        path.split("::").try_fold(self.library_root(library)?, Item::child)
    }

    pub(crate) fn std(&self, path: &str) -> Def {
        self.library_item("std", path).map_or_else(|| Def::new("std".into(), path.into(), None), Item::def)
    }

    pub(super) fn libraries(&self) -> impl Iterator<Item = &'static Library> + use<> {
        std::iter::once(&STD).chain(self.libraries)
    }

    /// The interfaces of the libraries in use.
    pub(crate) fn library_roots(&self) -> impl Iterator<Item = Item<'_>> {
        self.used_libraries().iter().filter_map(|name| self.library_root(name))
    }

    pub(super) fn library_root(&self, name: &str) -> Option<Item<'_>> {
        self.libraries()
            .position(|library| library.name == name)
            .map(|position| self.module(library::file_of(position)))
    }

    pub(super) fn library_of(&self, file: FileId) -> Option<&'static Library> {
        library::position_of(file)
            .map(|position| position.checked_sub(1).map_or(&STD, |position| &self.libraries[position]))
    }

    /// The [`Def::origin`] of what a package declares.
    pub(super) fn origin_of(&self, package: &str) -> Name {
        let package = package.replace_smolstr("-", "_");
        self.libraries()
            .find(|library| library.covers(&package))
            .map_or(package, |library| Name::new_static(library.name))
    }

    fn summary(&self, file: FileId) -> &Summary {
        match self.library_of(file).zip(library::position_of(file)) {
            Some((library, position)) => library.summary(position),
            None => &self.summaries[file.index()],
        }
    }

    pub(crate) fn memo(&self, id: ItemId) -> &ItemMemo {
        let file = library::position_of(id.file).map_or(id.file.index(), |position| self.files.len() + position);
        let slots =
            self.memos[file].get_or_init(|| self.summary(id.file).items.iter().map(|_| OnceLock::new()).collect());
        slots[id.index as usize].get_or_init(Box::default)
    }
}

fn is_parsed_in_full(files: &[SourceFile]) -> bool {
    files.iter().map(|file| file.text.len()).sum::<usize>() <= PARSE_EVERYTHING_BYTES
}
