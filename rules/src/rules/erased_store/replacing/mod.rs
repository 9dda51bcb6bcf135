//! The rewrite for a store whose every use is in sight: a typed map takes the place of the erased one.

mod holders;
mod key_parameter;
mod keys;
mod lookups;
mod operations;
mod source;
mod typed_map;
mod wrappers;

use super::keys_module::{KeysModule, is_in_one_crate};
use super::rewrite::{Outcome, Rewrite, obstacle, without_leftovers};
use super::sight::ensure_all_in_sight;
use crate::Fix;
use crate::stores::maps::ErasedMap;
use crate::stores::maps::keys::{key_chain, name_core};
use crate::stores::maps::names::is_name;
use crate::stores::maps::typed::{is_keys_module, is_typed_use};
use typed_map::TypedMap;
use unerase_analysis::{Crate, Item, Node, Program};

type Replacing<'a, 'p> = Rewrite<'a, 'p, Form<'a, 'p>>;

struct Form<'a, 'p> {
    module: &'a KeysModule<'p>,
    map: TypedMap<'p>,
    /// The uses of erased parameters that are stored as they are.
    stored_parameters: Vec<Node<'p>>,
}

pub(super) fn rewrite<'p>(program: &'p Program, map: &ErasedMap<'p>) -> Outcome<Fix> {
    ensure_all_in_sight(program, map)?;
    ensure_fixed_keys(program, map)?;
    let (host, is_public) = host(program, map)?;
    let module = KeysModule::of(program, host, "typed_maps", is_generated);
    module.ensure_allowed()?;
    let typed = TypedMap::for_store(map, &module)?;
    let mut rewrite = without_leftovers(|pinned| {
        let form = Form { module: &module, map: typed.clone(), stored_parameters: Vec::new() };
        let mut rewrite = Rewrite::new(program, map, pinned, form);
        rewrite.lookups()?;
        rewrite.operations()?;
        rewrite.holders()?;
        rewrite.keys()?;
        rewrite.wrappers()?;
        Ok(rewrite)
    })?;
    module.write(&mut rewrite.fix, rewrite.form.map.contents(&module, is_public));
    rewrite.finish("Rewrite the store to typed keys")
}

impl<'p> Replacing<'_, 'p> {
    /// The typed map, as it can be written in `place`.
    fn typed_map(&mut self, place: Item<'p>) -> Outcome<String> {
        self.form.module.item(&mut self.fix, &self.form.map.name, place)
    }
}

/// A typed map has only constants as its keys, and these stand for strings or variants.
fn ensure_fixed_keys<'p>(program: &'p Program, map: &ErasedMap<'p>) -> Outcome {
    if let Some(access) = map.accesses.computed.first() {
        return Err(obstacle(access.key.span(), "a key is computed"));
    }
    let is_unusual = |key: &Node<'p>| {
        is_typed_use(program, *key)
            || key_chain(*key).any(|it| name_core(program, it) != it || is_name(program, it.ty()))
    };
    match map.accesses.all().map(|access| access.key).find(is_unusual) {
        Some(key) => Err(obstacle(key.span(), "a key is neither a string nor a variant")),
        None => Ok(()),
    }
}

/// The crate that all code around the store can reach, and whether some of that code is in another.
fn host<'p>(program: &'p Program, map: &ErasedMap<'p>) -> Outcome<(&'p Crate, bool)> {
    let (flow, sites) = (&map.flow, map.accesses.all().map(|access| access.site));
    let written = flow.annotations.iter().map(|(_, node)| *node);
    let mut crates: Vec<&'p Crate> = Vec::new();
    for node in written.chain(flow.constructors.iter().copied()).chain(sites) {
        let item = program.owner(node);
        let krate = item.krate().filter(|_| is_in_one_crate(item));
        let krate = krate.ok_or_else(|| obstacle(node.span(), "the file is not part of exactly one crate"))?;
        crates.extend(crates.iter().all(|known| known.index != krate.index).then_some(krate));
    }
    let host = crates.iter().find(|host| crates.iter().all(|user| program.links_to(user, host)));
    let host = host.ok_or_else(|| obstacle(map.declarations[0].span, "no crate is below all users of the map"))?;
    Ok((host, crates.len() > 1))
}

fn is_generated(module: Item<'_>) -> bool {
    let has_name = |key: Item<'_>| key.child("name").is_some() && key.signature().generics.len() == 1;
    module.child("Key").is_some_and(has_name) && !is_keys_module(module)
}
