//! What the expression in the place of a key stands for.

use super::names::renamed;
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
    pub fn of<'p>(program: &'p Program, node: Node<'p>) -> KeySource {
        let root = name_chain(program, node).last().unwrap_or(node);
        match program.constant(node).or_else(|| program.constant(root)) {
            Some(Constant::Text(text)) => KeySource::Fixed(Key::Text(text)),
            Some(Constant::Variant(variant)) => KeySource::Fixed(Key::Variant(variant)),
            _ => parameter(root).map_or(KeySource::Computed, |(_, position)| KeySource::Parameter(position)),
        }
    }
}

/// [`key_core`], also without the steps between a text and a name: the `"port"` of `&Name::new("port")`.
pub(crate) fn name_core<'p>(program: &'p Program, node: Node<'p>) -> Node<'p> {
    let core = key_core(node);
    renamed(program, core).map_or(core, |inner| name_core(program, inner))
}

/// [`key_chain`] with [`name_core`]. It also leads into the constants that hold a name.
pub(crate) fn name_chain<'p>(program: &'p Program, node: Node<'p>) -> impl Iterator<Item = Node<'p>> {
    let of_constant = move |core: Node<'p>| {
        let item = program.item_of(core.def().filter(|_| core.kind() == PATH_EXPR && !core.ty().is_text())?)?;
        let is_fixed = !item.node().has(MUT_KW) && !item.belongs_to_trait();
        item.body().filter(|body| is_fixed && matches!(body.kind(), CONST | STATIC))?.expression()
    };
    let next = move |core: &Node<'p>| core.local().map_or_else(|| of_constant(*core), Local::value);
    let first = Some(name_core(program, node));
    std::iter::successors(first, move |core| Some(name_core(program, next(core)?))).take(16)
}

/// The parameter of the enclosing function that `node` names, if nothing changes it.
pub(crate) fn parameter(node: Node<'_>) -> Option<(Local<'_>, usize)> {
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
