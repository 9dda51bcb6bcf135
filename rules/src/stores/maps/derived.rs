//! Wrappers that make the map's key from a name that they are given, as in `format!("{}/{name}", self.scope)`.
//!
//! Two names may lead to one entry there, so their uses prove nothing. Each name can still be given a type.

use super::keys::KeySource;
use super::names::{is_name, is_string};
use rustc_hash::FxHashSet;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Item, Local, Node, Program, Ty};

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
        LITERAL if node.text().contains('{') => {
            node.body_locals().filter(|local| local.uses().any(|used| used == node)).collect()
        }
        _ => Vec::new(),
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
