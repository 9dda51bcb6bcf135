//! What the expression in the place of a key stands for.

use crate::stores::model::Key;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Constant, ItemKind, Local, Node, Program};

#[derive(Clone, Debug)]
pub(crate) enum KeySource {
    Fixed(Key),
    /// The position of a parameter of the enclosing function.
    Parameter(usize),
    Computed,
}

impl KeySource {
    pub fn of(program: &Program, node: Node<'_>) -> KeySource {
        match program.constant(node) {
            Some(Constant::Text(text)) => KeySource::Fixed(Key::Text(text)),
            Some(Constant::Variant(variant)) => KeySource::Fixed(Key::Variant(variant)),
            _ => {
                let root = key_chain(node).last().unwrap_or(node);
                parameter(root).map_or(KeySource::Computed, |(_, position)| KeySource::Parameter(position))
            }
        }
    }
}

/// The parameter of the enclosing function that `node` names, if nothing changes it.
pub(super) fn parameter(node: Node<'_>) -> Option<(Local<'_>, usize)> {
    let local = node.local().filter(|local| local.changes().next().is_none())?;
    let (function, position) = local.parameter()?;
    (function.kind() == FN).then_some((local, position))
}

/// `node` without borrows, and without conversions such as `.to_string()`.
pub(crate) fn key_core(node: Node<'_>) -> Node<'_> {
    let node = node.without_borrows();
    let converts = |call: &unerase_analysis::Call<'_>| {
        let is_own_trait = call.def().is_some_and(unerase_analysis::Def::is_own);
        let is_own_value = call.inputs().any(|input| input.ty().without_refs().def().is_some_and(|def| def.is_own()));
        let changes_kind = is_own_value || node.ty().def().is_some_and(|def| def.is_own());
        call.inputs().count() == 1
            && !is_own_trait
            && match call.name() {
                "clone" | "to_owned" => true,
                "to_string" | "into" | "from" | "as_str" | "as_ref" | "borrow" | "into_owned" | "Borrowed"
                | "Owned" => !changes_kind,
                _ => false,
            }
    };
    node.call().filter(converts).and_then(|call| call.inputs().next()).map_or(node, key_core)
}

/// The core of `node`, then the core of the value of each local that it leads to.
pub(crate) fn key_chain(node: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    std::iter::successors(Some(key_core(node)), |core| core.local()?.value().map(key_core)).take(16)
}

pub(super) fn is_variant_with_fields(program: &Program, key: Node<'_>) -> bool {
    let core = key_core(key);
    let item = core.call().map_or(core.def(), |call| call.def()).and_then(|def| program.item_of(def));
    item.is_some_and(|item| item.kind() == ItemKind::Variant && item.is_own())
}
