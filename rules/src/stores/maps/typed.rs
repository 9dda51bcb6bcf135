//! The code that the adding rewrite leaves behind. Its methods count as operations of the map, so that a store's typed
//! uses are paired with its string uses.

use super::keys::key_chain;
use unerase_analysis::{Call, Item, ItemKind, Node, Program, Ty};

/// Whether it has a `Key` that can be made at run time: it is the generated module, or one like it.
pub(crate) fn is_keys_module(module: Item<'_>) -> bool {
    let has = |key: Item<'_>, name: &str| key.impls().any(|block| block.child(name).is_some());
    module.child("Key").is_some_and(|key| key.signature().generics.len() == 1 && has(key, "named") && has(key, "name"))
}

/// Whether it is part of a trait that gives typed methods to a map or to `dyn Any`.
pub(super) fn is_extension(item: Item<'_>) -> bool {
    let takes_key = || item.signature().parameters.get(1).is_some_and(|key| is_generated_key(item.program(), key));
    let is_of_library =
        |block: Item<'_>| block.kind() == ItemKind::Trait || block.ty().def().is_none_or(|def| !def.is_own());
    item.belongs_to_trait()
        && is_keys_module(item.module())
        && takes_key()
        && item.container().is_some_and(is_of_library)
}

pub(crate) fn is_generated_key(program: &Program, ty: &Ty) -> bool {
    let item = ty.without_refs().def().filter(|def| def.name() == "Key").and_then(|def| program.item_of(def));
    item.is_some_and(|key| is_keys_module(key.module()))
}

/// Whether the expression in the place of a key is a generated `Key`, or is made from one.
pub(crate) fn is_typed_use<'p>(program: &'p Program, key: Node<'p>) -> bool {
    key_type(program, key).is_some()
}

/// The declaration of the `Key` in such an expression.
pub(crate) fn key_type<'p>(program: &'p Program, key: Node<'p>) -> Option<Item<'p>> {
    let mut parts = [key].into_iter().chain(key_chain(key)).flat_map(Node::descendants).map(Node::ty);
    program.item_of(parts.find(|ty| is_generated_key(program, ty))?.without_refs().def()?)
}

/// For a method of one of the generated traits, such as `get_typed`, the type of its key's value.
pub(crate) fn keyed_type<'p>(program: &Program, call: Call<'p>) -> Option<&'p Ty> {
    let method = program.item_of(call.def().filter(|def| def.is_own())?)?;
    let key = call
        .argument(0)
        .filter(|_| is_extension(method) && call.self_type().without_refs().def().is_none_or(|def| !def.is_own()))?;
    Some(key.ty().without_refs().argument(0))
}
