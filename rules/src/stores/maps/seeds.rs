//! The declarations from which the search for stores starts.

use super::callbacks::Callbacks;
use super::graph::Vertex;
use super::shape::{MAP_NAMES, bare_map, is_map};
use super::typed::is_extension;
use super::values::{DOWNCAST_TRAITS, holds_erased};
use crate::context::Context;
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;
use unerase_analysis::{Bound, Def, Item, ItemKind, Program, Ty};

/// Fields first, then statics, results and locals.
pub(super) fn seeds<'p>(cx: &Context<'p>) -> (Vec<Vertex<'p>>, Callbacks<'p>) {
    let program = cx.program;
    let erasing = with_types(program, &DOWNCAST_TRAITS, erases);
    if erasing.is_empty() {
        return Default::default();
    }
    let mut names = BTreeSet::from(MAP_NAMES);
    for holder in erasing.iter().filter(|it| matches!(it.kind(), ItemKind::Field | ItemKind::Static | ItemKind::Alias))
    {
        names.extend(bare_map(program, holder.ty()).and_then(Ty::def).map(Def::name));
    }
    let is_alias = |item: Item<'p>| item.kind() == ItemKind::Alias && item.ty().any(&mut is_map);
    let mut items = with_types(program, &Vec::from_iter(names), is_alias);
    let makers = erasing.iter().filter(|item| {
        item.kind() == ItemKind::Function && item.container().is_none() && item.ty().boxed().is_some_and(Ty::is_dyn_any)
    });
    let making = program.mentioning(makers.map(|maker| maker.name()));
    let is_in = |list: &[Item<'p>], item: &Item<'p>| list.binary_search_by_key(&item.id(), |other| other.id()).is_ok();
    items.retain(|item| (is_in(&erasing, item) || is_in(&making, item)) && !is_extension(*item));
    let callbacks = Callbacks::among(program, items);
    let holds = |ty: &Ty| bare_map(program, ty).is_some();
    let mut seeds = cx.each_item(callbacks.items.clone(), |item| {
        let is_holder = matches!(item.kind(), ItemKind::Field | ItemKind::Static | ItemKind::Function);
        let locals = item.body().into_iter().flat_map(|body| body.body_locals()).filter(|local| holds(local.ty()));
        let own = (is_holder && holds(item.ty())).then_some(Vertex::Item(item));
        own.into_iter().chain(locals.map(Vertex::Local)).collect::<Vec<_>>()
    });
    seeds.sort_by_key(|seed| !matches!(seed, Vertex::Item(item) if item.kind() == ItemKind::Field));
    (seeds, callbacks)
}

/// The items that mention one of `words`, or a type that passes `test` and is declared with one.
fn with_types<'p>(program: &'p Program, words: &[&'p str], test: impl Fn(Item<'p>) -> bool) -> Vec<Item<'p>> {
    let mut words: BTreeSet<&str> = words.iter().copied().collect();
    let mut tested = FxHashSet::default();
    loop {
        let (items, known) = (program.mentioning(&words), words.len());
        let owner = |item: &Item<'p>| if item.kind() == ItemKind::Field { item.parent() } else { item.container() };
        let types = items.iter().map(|item| owner(item).unwrap_or(*item));
        words.extend(types.filter(|item| tested.insert(*item) && test(*item)).map(Item::name));
        if words.len() == known {
            return items;
        }
    }
}

/// Whether it is an alias, struct or trait that may be the value of a store.
fn erases(item: Item<'_>) -> bool {
    let object = || Ty::Dyn([Bound { def: item.def(), arguments: Vec::new(), associated: Vec::new() }].into());
    match item.kind() {
        ItemKind::Alias | ItemKind::Struct => holds_erased(item.program(), item.ty()),
        ItemKind::Trait => holds_erased(item.program(), &object()),
        _ => false,
    }
}
