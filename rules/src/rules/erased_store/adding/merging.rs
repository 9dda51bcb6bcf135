//! A typed lookup gives `None` for a value of another type, as for a missing one. Code that tells the two apart must
//! keep its downcast, since a string can still put any value under the key.

use super::uses::Use;
use crate::patterns::downcast::Downcast;
use crate::patterns::fate::Fate;
use crate::stores::maps::ErasedMap;
use crate::stores::maps::access::{Access, Action};
use crate::stores::maps::slot::Slot;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Node, Ty};

/// Whether every value that the store is given is in sight, and has a known type.
pub(super) fn has_only_known_values(map: &ErasedMap<'_>) -> bool {
    let mut writes = map.accesses.made().filter(|access| matches!(access.action, Action::Write(_)));
    map.flow.gaps.is_empty() && writes.all(|write| write.ty().is_some_and(Ty::is_fully_known))
}

/// Whether the lookup `site` of `used` comes to the same for a wrong type as for a missing key.
pub(super) fn fails_alike<'p>(used: &Use<'_, 'p>, site: Node<'p>, slot: &Slot<'p>) -> bool {
    let both_panic = |access: &&Access<'p>| match &access.action {
        Action::Read(read) => matches!((read.missing.fate, read.mistyped.fate), (Fate::Panics(_), Fate::Panics(_))),
        _ => false,
    };
    let is_chained = |downcast: Downcast<'p>| {
        let (lookup, result) = (kept_as_option(site), kept_as_option(downcast.node()));
        is_in_and_then(lookup, result) || are_both_returned(lookup, result) || are_nested_ifs(lookup, result)
    };
    used.accesses.iter().all(both_panic) || matches!(slot.downcasts[..], [only] if is_chained(only))
}

/// `node` with the calls behind it that keep a failure a `None`.
fn kept_as_option(node: Node<'_>) -> Node<'_> {
    let keeps = |call: &Call<'_>| {
        let is_plain = matches!(call.name(), "ok" | "cloned" | "copied" | "as_deref" | "as_deref_mut");
        call.is_from("std")
            && (is_plain || call.name() == "map" && call.arguments().all(|it| Downcast::all_in(it).next().is_none()))
    };
    std::iter::successors(Some(node), |node| Some(node.chained_call().filter(keeps)?.node)).last().unwrap_or(node)
}

/// `lookup.and_then(|value| result)`
fn is_in_and_then<'p>(lookup: Node<'p>, result: Node<'p>) -> bool {
    let closure = lookup.chained_call().filter(|call| call.name() == "and_then").and_then(|call| call.argument(0));
    closure.and_then(Node::expression).map(Node::peeled) == Some(result)
}

/// `lookup?`, and then `result?` or `result` as the value of the same function.
fn are_both_returned<'p>(lookup: Node<'p>, result: Node<'p>) -> bool {
    let is_tried = |node: Node<'p>| node.ty().is_std("Option") && node.parent().is_some_and(|it| it.kind() == TRY_EXPR);
    let function = lookup.enclosing_function().filter(|it| result.enclosing_function() == Some(*it));
    let is_result = || function.is_some_and(|it| it.returned_values().contains(&result));
    is_tried(lookup) && function.is_some() && (is_tried(result) || is_result())
}

/// `if let Some(value) = lookup { if let Some(typed) = result { .. } }`, with no `else` and nothing more.
fn are_nested_ifs<'p>(lookup: Node<'p>, result: Node<'p>) -> bool {
    let block_of = |value: Node<'p>| {
        let whole = value.parent().filter(|test| test.kind() == LET_EXPR)?.parent()?;
        let block =
            whole.expressions().nth(1).filter(|_| whole.kind() == IF_EXPR && whole.expressions().count() == 2)?;
        Some((whole, block))
    };
    block_of(lookup).zip(block_of(result)).is_some_and(|((_, block), (inner, _))| {
        let mut parts = block.statements().chain(block.tail());
        parts.next().is_some_and(|only| only.span() == inner.span()) && parts.next().is_none()
    })
}
