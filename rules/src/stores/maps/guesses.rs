//! Wrappers that are understood too little to prove anything, and well enough to give their keys a type.

use super::access::{Access, Accesses, Action, Reading};
use super::keys::KeySource;
use super::names::{is_name, is_string};
use super::outcome::Failure;
use crate::patterns::downcast::Downcast;
use crate::patterns::formatting::captured_locals;
use rustc_hash::FxHashSet;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Item, Local, Node, Program, Ty};

/// What such wrappers do, each with the position of the name among its parameters.
pub(super) fn of<'p>(program: &'p Program, found: &Accesses<'p>) -> Vec<(Access<'p>, usize)> {
    // The key is made from the name, as in `name.to_lowercase()`, so two names may lead to one entry.
    let derived = found.computed.iter().filter(|it| it.is_open() || matches!(it.action, Action::Lookup(_))).cloned();
    let lost = found.slots.iter().filter(|(_, slot)| slot.lost.is_some() && !slot.is_downcast());
    let lost: FxHashSet<Node<'p>> = lost.map(|(site, _)| *site).collect();
    let is_vague = |access: &&Access<'p>| match &access.action {
        Action::Read(reading) => reading.ty.as_ref().map_or(lost.contains(&access.site), Ty::is_unknown),
        _ => false,
    };
    let read = |access: &Access<'p>| {
        let reading =
            Reading { ty: Some(read_type(program.owner(access.site))?), ..Reading::presence(Failure::expected()) };
        Some(Access { action: Action::Read(reading), ..access.clone() })
    };
    let guesses = derived.chain(found.forwarded.iter().filter(is_vague).filter_map(read));
    guesses.filter_map(|access| Some((access.clone(), naming_parameter(program, access.key)?))).collect()
}

/// For a wrapper whose value is not followed, the type of its one downcast; or else the `T` of its `Option<&T>`.
fn read_type(wrapper: Item<'_>) -> Option<Ty> {
    let mut downcasts = Downcast::all_in(wrapper.body()?);
    let only = downcasts.next().filter(|first| downcasts.all(|other| other.target == first.target))?;
    let is_wrapped = wrapper.ty().is_std("Option") || wrapper.ty().is_std("Result");
    let result = if is_wrapped { wrapper.ty().argument(0) } else { wrapper.ty() }.without_refs();
    let types = [only.target].into_iter().chain(matches!(result, Ty::Parameter(_)).then_some(result));
    types.into_iter().find(|ty| ty.is_fully_known()).cloned()
}

/// The position of the parameter that `key` is, or else of the one name that it is made from.
pub(crate) fn naming_parameter<'p>(program: &'p Program, key: Node<'p>) -> Option<usize> {
    if let KeySource::Parameter(position) = KeySource::of(program, key) {
        return Some(position);
    }
    let function = program.owner(key);
    let (mut pending, mut seen, mut names) = (vec![key], FxHashSet::default(), Vec::new());
    while let Some(node) = pending.pop() {
        for local in node.descendants().flat_map(locals_at).filter(|local| seen.insert(*local)) {
            match local.parameter().filter(|(owner, _)| owner.kind() == FN) {
                Some((_, position)) => names.extend(is_a_name(function, local.ty()).then_some(position)),
                None => pending.extend(bound_to(local)),
            }
        }
    }
    if let [only] = names[..] { Some(only) } else { None }
}

/// The variable that `node` is, or those that it captures.
fn locals_at(node: Node<'_>) -> Vec<Local<'_>> {
    match node.kind() {
        PATH_EXPR => node.local().into_iter().collect(),
        _ => captured_locals(node),
    }
}

/// The value of the `let` or `match` that binds a variable.
fn bound_to(local: Local<'_>) -> Option<Node<'_>> {
    let mut around = local.declaration.ancestors();
    let binder =
        around.find(|outer| matches!(outer.kind(), LET_STMT | LET_EXPR | MATCH_EXPR | FOR_EXPR | CLOSURE_EXPR))?;
    binder.expression().filter(|_| !matches!(binder.kind(), FOR_EXPR | CLOSURE_EXPR))
}

fn is_a_name(function: Item<'_>, ty: &Ty) -> bool {
    let is_text = |ty: &Ty| is_string(ty) || is_name(function.program(), ty);
    let converts = || {
        let bounds = function.bounds_of(ty.without_refs());
        bounds.iter().any(|bound| matches!(bound.def.name(), "Into" | "AsRef") && bound.arguments.iter().all(is_text))
    };
    is_text(ty) || matches!(ty.without_refs(), Ty::Parameter(_) | Ty::Opaque(_)) && converts()
}
