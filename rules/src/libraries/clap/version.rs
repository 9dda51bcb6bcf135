//! Which major version of clap a package uses, and what cannot be checked unless that is 4.

use crate::stores::model::Store;
use std::cell::OnceCell;
use unerase_analysis::{Dependency, FileId, Item, ItemKind, Package, Program, Ty};

const FIRST_CHECKED: [u64; 3] = [4, 0, 0];

/// Of several, the last is the one that counts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Major {
    Current,
    Unknown,
    Old,
    ClapItself,
}

/// Tells the [`Major`] of the code of one program.
pub(super) struct Majors<'p> {
    program: &'p Program,
    /// Whether the loose files may be written for clap 3.
    may_be_old: OnceCell<bool>,
}

impl<'p> Majors<'p> {
    pub fn new(program: &'p Program) -> Majors<'p> {
        Majors { program, may_be_old: OnceCell::new() }
    }

    pub fn around(&self, item: Item<'_>) -> Major {
        match item.package() {
            Some(package) => self.of(package),
            None if self.loose_files_may_be_old() => Major::Unknown,
            None => Major::Current,
        }
    }

    fn of(&self, package: &Package) -> Major {
        if is_clap(&package.name) {
            return Major::ClapItself;
        }
        // Without clap among its own dependencies, a package has it from another one's re-export.
        let inherited = || self.program.packages().iter().filter_map(declared_by).max();
        declared_by(package).or_else(inherited).unwrap_or(Major::Current)
    }

    /// Both versions take `#[clap(..)]`, and only clap 4 takes `#[arg(..)]` and `#[command(..)]`.
    fn loose_files_may_be_old(&self) -> bool {
        let marked = |name: &str| {
            let mut loose = self.program.mentioning([name]).into_iter().filter(|item| item.package().is_none());
            loose.any(|item| item.node().attributes().any(|meta| meta.path == name))
        };
        *self.may_be_old.get_or_init(|| marked("clap") && !marked("arg") && !marked("command"))
    }
}

fn declared_by(package: &Package) -> Option<Major> {
    let major = |dependency: &Dependency| match dependency.versions() {
        versions if versions.start >= FIRST_CHECKED => Major::Current,
        versions if versions.end <= FIRST_CHECKED => Major::Old,
        _ => Major::Unknown,
    };
    package.dependencies.iter().filter(|dependency| is_clap(&dependency.package)).map(major).max()
}

fn is_clap(package: &str) -> bool {
    matches!(package, "clap" | "clap_builder")
}

const OLD: &str = "clap is older than 4, so its arguments were not checked";
const UNKNOWN: &str =
    "clap's major version is unknown, so its ids, default types and derived arguments were not checked";

/// The files in which a library's version turns checks off, each with a sentence that says which.
pub fn skipped_checks(program: &Program) -> Vec<(FileId, &'static str)> {
    if !program.uses_library("clap") {
        return Vec::new();
    }
    let majors = Majors::new(program);
    let skipped = |item: Item<'_>| match majors.around(item) {
        Major::Old => Some((item.id().file, OLD)),
        Major::Unknown => Some((item.id().file, UNKNOWN)),
        Major::Current | Major::ClapItself => None,
    };
    let files = (0..program.files().len() as u32).map(|file| program.module(FileId(file)));
    let dependents = files.filter(|file| file.package().and_then(declared_by).is_some());
    let others = program.mentioning(["clap", "ArgMatches", "get_matches"]);
    dependents.chain(others).filter_map(skipped).collect()
}

/// clap 3 spells derived ids otherwise, adds ids of its own, and has other types where no parser is given. So under
/// an unknown version a store keeps only the types that must come from a builder's `value_parser`.
pub(super) fn keep_what_is_certain(majors: &Majors<'_>, store: &mut Store<'_>) {
    let program = majors.program;
    if majors.around(program.item_at(store.declaration)) != Major::Unknown {
        return;
    }
    store.mark_incomplete(store.declaration, "clap's major version is unknown");
    store.screens_unknown_keys = false;
    for write in &mut store.writes {
        let is_derived = program.item_at(write.key_span).kind() != ItemKind::Function
            || program.item_at(write.span).kind() != ItemKind::Function;
        if is_derived || may_be_default(&write.ty) {
            write.ty = Ty::Unknown;
        }
    }
}

fn may_be_default(ty: &Ty) -> bool {
    ty.is_std("String") || ty.is_std("OsString") || ty.is("clap", "Id") || matches!(&*ty.to_string(), "bool" | "u8")
}
