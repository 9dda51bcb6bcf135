//! Closures and function pointers that take a bare map. They are known only by their types, so all of one type are
//! taken to be called with every map that any of them is given.

use super::shape::bare_map;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Bound, Item, ItemKind, Node, Program, Ty};

#[derive(Default)]
pub(super) struct Callbacks<'p> {
    /// The items that name the type of a map, and those that may pass a closure without naming it.
    pub items: Vec<Item<'p>>,
    /// Code that is not among the items can pass a closure.
    is_open: bool,
}

impl<'p> Callbacks<'p> {
    /// `items` are those that name the type of a map.
    pub fn among(program: &'p Program, mut items: Vec<Item<'p>>) -> Callbacks<'p> {
        let holders: Vec<Item<'p>> = items.iter().copied().filter(|item| holds_a_callback(*item)).collect();
        let names = holders.iter().filter(|holder| holder.kind() != ItemKind::Alias).map(|holder| holder.name());
        items.extend(program.mentioning(names));
        items.sort_by_key(|item| item.id());
        items.dedup();
        Callbacks { items, is_open: holders.iter().any(|holder| holder.is_exported() || holder.name().is_empty()) }
    }

    /// If every callback is in sight, each place where `map` is written as a parameter of `fn(..)` or `Fn(..)`.
    pub fn written_for(&self, program: &Program, map: &Ty) -> Option<Vec<(Item<'p>, Node<'p>)>> {
        let may_hide_one = |item: &Item<'p>| {
            item.kind() == ItemKind::MacroRules
                || item.crates().any(|krate| krate.has_unseen_code || krate.detached)
                || item.body().is_some_and(|body| hides_a_parameter(program, body))
        };
        let written = self.items.iter().flat_map(|item| callback_parameters(*item).map(|ty| (*item, ty)));
        let is_whole = !self.is_open && !self.items.iter().any(may_hide_one);
        is_whole.then(|| written.filter(|(item, ty)| item.lower(*ty) == *map).collect())
    }
}

/// Whether a value of this type is, or holds, something that can be called with a map.
pub(super) fn takes_a_map(program: &Program, ty: &Ty) -> bool {
    ty.any(&mut |part| match part {
        Ty::Function(parts) => parts.iter().rev().skip(1).any(|part| is_map(program, part)),
        Ty::Dyn(bounds) | Ty::Opaque(bounds) => bounds.iter().any(|bound| is_callable_with_a_map(program, bound)),
        _ => false,
    })
}

pub(super) fn is_callable_with_a_map(program: &Program, bound: &Bound) -> bool {
    bound.is_callable() && bound.arguments.iter().any(|part| is_map(program, part))
}

fn is_map(program: &Program, ty: &Ty) -> bool {
    bare_map(program, ty).is_some()
}

fn holds_a_callback(item: Item<'_>) -> bool {
    let (program, signature) = (item.program(), item.signature());
    takes_a_map(program, item.ty())
        || signature.parameters.iter().any(|ty| takes_a_map(program, ty))
        || signature.bounds.iter().any(|(_, bound)| is_callable_with_a_map(program, bound))
}

fn callback_parameters(item: Item<'_>) -> impl Iterator<Item = Node<'_>> {
    let is_list = |outer: Node<'_>| {
        outer.kind() == PARENTHESIZED_ARG_LIST
            || outer.kind() == PARAM_LIST && outer.parent().is_some_and(|owner| owner.kind() == FN_PTR_TYPE)
    };
    let types = item.body().unwrap_or(item.node()).descendants_of(PATH_TYPE);
    types.filter(move |ty| ty.ancestors().any(is_list))
}

/// Whether a parameter may be a map that no local shows to be one.
fn hides_a_parameter(program: &Program, body: Node<'_>) -> bool {
    body.descendants_of(PARAM).any(|parameter| match parameter.pattern() {
        Some(pattern) if pattern.kind() == WILDCARD_PAT => {
            parameter.written_type().is_some() && is_map(program, pattern.ty())
        }
        pattern => pattern.is_some_and(|pattern| pattern.ty().without_refs().is_unknown()),
    })
}
