//! The code that the adding rewrite leaves behind. Its methods count as operations of the map, so that a store's typed
//! uses are paired with its string uses.

use super::keys::key_chain;
use unerase_analysis::{Call, Item, Node, Program, Ty};

/// Whether it is the generated module, whose `Key` can be made at run time.
pub(crate) fn is_keys_module(module: Item<'_>) -> bool {
    let has = |key: Item<'_>, name: &str| key.impls().any(|block| block.child(name).is_some());
    module.child("Key").is_some_and(|key| key.signature().generics.len() == 1 && has(key, "named") && has(key, "name"))
}

pub(crate) fn is_generated_key(program: &Program, ty: &Ty) -> bool {
    let item = ty.without_refs().def().filter(|def| def.name() == "Key").and_then(|def| program.item_of(def));
    item.is_some_and(|key| is_keys_module(key.module()))
}

/// Whether the expression in the place of a key is a generated `Key`, or is made from one.
pub(crate) fn is_typed_use<'p>(program: &'p Program, key: Node<'p>) -> bool {
    let steps = [key].into_iter().chain(key_chain(key));
    steps.flat_map(Node::descendants).any(|part| is_generated_key(program, part.ty()))
}

/// For a method of one of the generated traits, such as `get_typed`, the type of its key's value.
pub(crate) fn keyed_type<'p>(program: &Program, call: Call<'p>) -> Option<&'p Ty> {
    let method = program.item_of(call.def().filter(|def| def.is_own())?)?;
    let key = call.argument(0).filter(|_| method.belongs_to_trait() && is_keys_module(method.module()))?;
    Some(key.ty().without_refs().argument(0))
}
