//! Whether a call or a type is the one that a declaration names.

use crate::stores::declared::ItemPath;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Def, Item, ItemKind, Node, Program, Ty};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Likeness {
    /// It has the name, and nothing shows what it is called on.
    Possible,
    Sure,
}

pub(super) fn likeness(item: Item<'_>, call: Call<'_>, path: &ItemPath) -> Option<Likeness> {
    if call.name() != path.name() {
        return None;
    }
    let Some(def) = call.def() else {
        let is_method = call.receiver().is_some() && path.owner().is_some();
        let is_sure = call.receiver().is_some_and(|receiver| is_owner(item, receiver, path));
        return is_method.then_some(if is_sure { Likeness::Sure } else { Likeness::Possible });
    };
    let is_on_owner = || call.self_type().def().is_some_and(|ty| is_owner_def(item.program(), ty, path));
    (names(item.program(), def, path) || is_on_owner()).then_some(Likeness::Sure)
}

/// Whether `def` is what `path` names. A method of an impl is named by its trait too.
pub(super) fn names(program: &Program, def: &Def, path: &ItemPath) -> bool {
    let implemented = || program.item_of(def)?.container()?.signature().implemented.as_ref().map(|it| it.def.name());
    let owner = path.owner().unwrap_or_default();
    def.name() == path.name() && (def.owner() == owner || implemented() == Some(owner)) && is_within(program, def, path)
}

pub(super) fn is_owner_def(program: &Program, def: &Def, path: &ItemPath) -> bool {
    Some(def.name()) == path.owner() && is_within(program, def, path)
}

fn is_within(program: &Program, def: &Def, path: &ItemPath) -> bool {
    match program.item_of(def).filter(|item| item.is_own()) {
        Some(item) => path.modules().all(|module| {
            module == "crate" || module == def.origin() || item.ancestors().any(|outer| outer.name() == module)
        }),
        None => path.modules().next().is_none_or(|first| first == def.origin()),
    }
}

/// For a method that did not resolve, whether its receiver has the type or trait of `path`.
fn is_owner(item: Item<'_>, receiver: Node<'_>, path: &ItemPath) -> bool {
    let program = item.program();
    let has_it = |ty: Ty| {
        let bounds = item.bounds_of(&ty);
        ty.def().into_iter().chain(bounds.iter().map(|bound| &bound.def)).any(|def| is_owner_def(program, def, path))
    };
    if !receiver.ty().without_refs().is_unknown() {
        return item.autoderef(receiver.ty()).any(has_it);
    }
    // A library's trait is imported only to call its methods.
    let imported = path.owner().and_then(|owner| item.resolve_type_name(owner));
    let imported = imported.filter(|def| is_owner_def(program, def, path)).and_then(|def| program.item_of(&def));
    imported.is_some_and(|owner| owner.kind() == ItemKind::Trait && !owner.is_own())
        || constructor(receiver).is_some_and(|def| Some(def.owner()) == path.owner() && is_within(program, def, path))
}

/// The `Type::new` that a value of unknown type comes from.
fn constructor(value: Node<'_>) -> Option<&Def> {
    let inner = |node: &Node<'_>| node.kind() == TRY_EXPR || matches!(node.name(), "unwrap" | "expect" | "clone");
    let mut node = value.without_borrows();
    for _ in 0..8 {
        node = match node.local() {
            Some(local) => local.initializer()?.without_borrows(),
            None if inner(&node) => node.expression()?.without_borrows(),
            None => break,
        };
    }
    node.call()?.def().filter(|def| matches!(def.name(), "new" | "default") || def.name().starts_with("with_"))
}
