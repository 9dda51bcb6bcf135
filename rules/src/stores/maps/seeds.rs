//! The declarations from which the search for stores starts.

use super::callbacks::Callbacks;
use super::graph::Vertex;
use super::shape::{MAP_NAMES, bare_map, mentions_any};
use crate::context::Context;
use std::collections::BTreeSet;
use unerase_analysis::{Item, ItemKind, Program, Ty};

/// Fields first, then statics, results and locals.
pub(super) fn seeds<'p>(cx: &Context<'p>) -> (Vec<Vertex<'p>>, Callbacks<'p>) {
    let program = cx.program;
    let erasing = with_aliases(program, &["Any"], mentions_any);
    if erasing.is_empty() {
        return Default::default();
    }
    let is_map = |ty: &Ty| ty.any(&mut |part| part.def().is_some_and(|def| MAP_NAMES.contains(&def.name())));
    let mut items = with_aliases(program, &MAP_NAMES, is_map);
    let makers = erasing.iter().filter(|item| {
        item.kind() == ItemKind::Function && item.container().is_none() && item.ty().boxed().is_some_and(Ty::is_dyn_any)
    });
    let making = program.mentioning(makers.map(|maker| maker.name()));
    let is_in = |list: &[Item<'p>], item: &Item<'p>| list.binary_search_by_key(&item.id(), |other| other.id()).is_ok();
    items.retain(|item| is_in(&erasing, item) || is_in(&making, item));
    let callbacks = Callbacks::among(program, items);
    let holds = |ty: &Ty| bare_map(ty).is_some_and(|map| has_plain_keys(program, map));
    let mut seeds = cx.each_item(callbacks.items.clone(), |item| {
        let is_holder = matches!(item.kind(), ItemKind::Field | ItemKind::Static | ItemKind::Function);
        let locals = item.body().into_iter().flat_map(|body| body.body_locals()).filter(|local| holds(local.ty()));
        let own = (is_holder && holds(item.ty())).then_some(Vertex::Item(item));
        own.into_iter().chain(locals.map(Vertex::Local)).collect::<Vec<_>>()
    });
    seeds.sort_by_key(|seed| !matches!(seed, Vertex::Item(item) if item.kind() == ItemKind::Field));
    (seeds, callbacks)
}

/// Strings and enums are keys here. A struct, such as an id, is not.
fn has_plain_keys(program: &Program, map: &Ty) -> bool {
    let key = map.argument(0).def().filter(|def| def.is_own()).and_then(|def| program.item_of(def));
    let names_a_type = |variant: Item<'_>| variant.fields().any(|field| field.ty().is_std("TypeId"));
    key.is_none_or(|key| key.kind() == ItemKind::Enum && !key.children().any(names_a_type))
}

/// The items that mention one of `words`, or an alias whose type passes `test`.
fn with_aliases<'p>(program: &'p Program, words: &[&'p str], test: impl Fn(&Ty) -> bool) -> Vec<Item<'p>> {
    let mut words: BTreeSet<&str> = words.iter().copied().collect();
    loop {
        let (items, known) = (program.mentioning(&words), words.len());
        let aliases = items.iter().filter(|item| item.kind() == ItemKind::Alias && item.container().is_none());
        words.extend(aliases.filter(|alias| test(alias.ty())).map(|alias| alias.name()));
        if words.len() == known {
            return items;
        }
    }
}
