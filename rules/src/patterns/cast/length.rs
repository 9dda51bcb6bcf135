//! Lengths that are tested somewhere else than before their cast.

use super::Cast;
use super::source::arguments_for;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Item, Node, Place, Program, Test, Visibility};

/// Whether `place` is known to be below a limit at `node`, which may be one that the cast's target can hold.
pub(super) fn is_limited<'p>(program: &'p Program, cast: Cast<'p>, place: &Place<'p>, node: Node<'p>) -> bool {
    let is_limit = |high: Node<'p>| {
        let most = cast.to.range().map_or(0, |limits| limits.high).saturating_add(1);
        (1..=most).contains(&program.range_of(high).low)
    };
    program.guards(node).iter().any(|guard| match guard.test {
        Test::Compare(low, L_ANGLE | LTEQ | EQ2, high) | Test::Compare(high, R_ANGLE | GTEQ, low) => {
            guard.is_about_place(low, place, node) && is_limit(high)
        }
        _ => false,
    })
}

/// Whether all who can supply the collection test its length: the function's callers, or the constructors of its owner.
pub(super) fn is_tested_by_suppliers<'p>(program: &'p Program, cast: Cast<'p>, collection: Node<'p>) -> bool {
    let is_view = |node: &Node<'_>| matches!(node.name(), "as_bytes" | "as_str" | "as_slice" | "as_ref");
    let mut collection = collection.without_borrows().origin().without_borrows();
    while let Some(viewed) = collection.expression().filter(|_| is_view(&collection)) {
        collection = viewed.without_borrows();
    }
    let supplied = match collection.local() {
        Some(local) if local.changes().next().is_none() => arguments_for(program, local),
        _ => collection.def().and_then(|def| values_of_field(program.item_of(def)?)),
    };
    supplied.is_some_and(|values| values.into_iter().all(|value| is_tested(program, cast, value)))
}

fn is_tested<'p>(program: &'p Program, cast: Cast<'p>, value: Node<'p>) -> bool {
    let copied = |node: &Node<'p>| {
        let is_copy = matches!(node.name(), "to_vec" | "to_owned" | "to_string" | "into" | "into_bytes" | "as_bytes");
        node.expression().filter(|_| is_copy && node.kind() == METHOD_CALL_EXPR)
    };
    let mut places = std::iter::successors(Some(value), copied).filter_map(|node| program.place(node));
    places.any(|place| is_limited(program, cast, &Place::Call("len", vec![place]), value))
}

/// What the inherent and trait impls of a struct put into one of its private fields when they make it.
fn values_of_field(field: Item<'_>) -> Option<Vec<Node<'_>>> {
    let owner = field.parent().filter(|owner| owner.is_own() && owner.node().kind() == STRUCT)?;
    let position =
        owner.fields().position(|other| other == field).filter(|_| field.visibility() != Visibility::Public)?;
    let value_in = |made: Node<'_>| made.ty().def() == Some(&owner.def());
    let functions = owner
        .impls()
        .flat_map(Item::children)
        .filter(|function| !function.is_test() && function.ty().any(&mut |part| part.def() == Some(&owner.def())));
    let made = functions.filter_map(Item::body).flat_map(Node::descendants).filter(|node| value_in(*node));
    let values = made.filter_map(|made| match made.kind() {
        RECORD_EXPR => made.field_initializers().find(|given| given.def() == Some(&field.def()))?.expression(),
        CALL_EXPR if made.call()?.def() == Some(&owner.def()) => made.arguments().nth(position),
        _ => None,
    });
    Some(values.collect::<Vec<_>>()).filter(|values| !values.is_empty())
}
