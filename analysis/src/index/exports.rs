//! What crates outside the program can reach.

use super::{Item, ItemId, ItemKind, Program, Visibility};
use crate::{TargetKind, Ty};
use rustc_hash::FxHashSet;

impl Item<'_> {
    /// Whether an unseen crate could use it: it is in the public interface of a library that may be published.
    pub fn is_exported(self) -> bool {
        let shared = &self.program.shared;
        let is_member =
            matches!(self.kind(), ItemKind::Function | ItemKind::Const | ItemKind::Static | ItemKind::Field);
        if is_member && self.visibility() != Visibility::Public {
            return false;
        }
        // Following signatures costs most, and reaches only types and what they have.
        let is_free = is_member && self.parent().is_some_and(|parent| parent.kind() == ItemKind::Module);
        let named = shared.named_exports.get_or_init(|| exports(self.program, &FxHashSet::default()));
        let reached = || exports(self.program, &users_of_hidden_types(self.program, named));
        named.contains(&self.id) || !is_free && shared.exports.get_or_init(reached).contains(&self.id)
    }
}

/// Only these items' signatures can reach more than `named`.
fn users_of_hidden_types(program: &Program, named: &FxHashSet<ItemId>) -> FxHashSet<ItemId> {
    let is_type = |item: &Item<'_>| match item.kind() {
        ItemKind::Struct | ItemKind::Enum | ItemKind::Trait => item.visibility() == Visibility::Public,
        kind => kind == ItemKind::Alias && item.container().is_none(),
    };
    let hidden = program.items().filter(|item| is_type(item) && !item.is_test() && !named.contains(&item.id));
    program.mentioning(hidden.map(Item::name)).into_iter().map(Item::id).collect()
}

/// What has a public path, and what the signatures of `followed` reach.
fn exports(program: &Program, followed: &FxHashSet<ItemId>) -> FxHashSet<ItemId> {
    let is_published = |package: Option<usize>| package.is_none_or(|package| program.packages()[package].publish);
    let libraries =
        program.crates().iter().filter(|krate| krate.kind == TargetKind::Library && is_published(krate.package));
    let mut pending: Vec<Item<'_>> = libraries.map(|krate| program.module(krate.root)).collect();
    let mut exported = FxHashSet::default();
    while let Some(item) = pending.pop() {
        if !item.is_own() || item.is_test() || !exported.insert(item.id) {
            continue;
        }
        let mut reach = |ty: &Ty| pending.extend(ty.defs().iter().filter_map(|def| program.item_of(def)));
        match item.kind() {
            ItemKind::Function | ItemKind::Field | ItemKind::Const | ItemKind::Static
                if !followed.contains(&item.id) => {}
            ItemKind::Function => item.signature().parameters.iter().chain([item.ty()]).for_each(reach),
            ItemKind::Field | ItemKind::Const | ItemKind::Static | ItemKind::Alias => reach(item.ty()),
            ItemKind::Import => pending.extend(item.imported().and_then(|def| program.item_of(&def))),
            _ => {
                pending.extend(item.contents());
                pending.extend(item.impls());
                pending.extend(
                    item.children()
                        .filter(|child| child.kind() != ItemKind::Impl && child.visibility() == Visibility::Public),
                );
            }
        }
    }
    exported
}
