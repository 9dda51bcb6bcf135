//! Lengths that are tested somewhere else than before their cast.

use super::Cast;
use super::source::arguments_for;
use crate::patterns::formatting::captured_locals;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Constant, Guard, Item, Node, Place, Program, Test, Visibility, is_expression};

/// Whether `place` is known to be below a limit at `node`, which may be one that the cast's target can hold.
pub(super) fn is_limited<'p>(program: &'p Program, cast: Cast<'p>, place: &Place<'p>, node: Node<'p>) -> bool {
    let most = cast.to.range().map_or(0, |limits| limits.high).saturating_add(1);
    let is_small_arm = |guard: &Guard<'p>| match guard.test {
        Test::Matches { value, pattern, holds: true } => {
            matches!(program.constant(pattern), Some(Constant::Integer(length)) if length < most)
                && guard.is_about_place(value, place, node)
        }
        _ => false,
    };
    limits(program, place, node).any(|limit| (1..=most).contains(&program.range_of(limit).low))
        || program.guards(node).iter().any(is_small_arm)
}

fn limits<'p>(program: &'p Program, place: &Place<'p>, node: Node<'p>) -> impl Iterator<Item = Node<'p>> {
    program.guards(node).into_iter().filter_map(move |guard| match guard.test {
        Test::Compare(low, L_ANGLE | LTEQ | EQ2, high) | Test::Compare(high, R_ANGLE | GTEQ, low) => {
            guard.is_about_place(low, place, node).then_some(high)
        }
        _ => None,
    })
}

/// The name of the method, if `node` calls one of `std` or of a dependency.
fn foreign_method(node: Node<'_>) -> &str {
    node.call().filter(|_| node.kind() == METHOD_CALL_EXPR).map_or("", Call::foreign_name)
}

/// What a collection is a view of: `text` for `text.as_bytes()`.
pub(super) fn holder_of(collection: Node<'_>) -> Node<'_> {
    let node = collection.without_borrows();
    let is_view = |node: &Node<'_>| matches!(foreign_method(*node), "as_bytes" | "as_str" | "as_slice" | "as_ref");
    let origin = Some(node.origin().without_borrows()).filter(|origin| is_view(origin) || origin.kind() == FIELD_EXPR);
    origin.map_or(node, |origin| origin.expression().filter(|_| is_view(&origin)).map_or(origin, holder_of))
}

/// Whether it is a `format!` of literals and of values whose types are unknown. Nothing shows that such a text is long.
pub(super) fn is_formatted_from_unknowns(collection: Node<'_>) -> bool {
    let text = holder_of(collection).origin();
    let Some(template) = text.arguments().next().filter(|_| text.is_std_macro(&["format"])) else { return false };
    let captured = captured_locals(template).into_iter();
    let values: Vec<Node<'_>> = text.arguments().skip(1).chain(captured.map(|local| local.declaration)).collect();
    let is_unknown = |value: &Node<'_>| value.ty().without_refs().is_unknown();
    let is_short = |value: &Node<'_>| {
        value.ty().without_refs().integer().is_some() || value.branch_values().iter().all(|it| it.kind() == LITERAL)
    };
    values.iter().any(is_unknown) && values.iter().all(|value| is_unknown(value) || is_short(value))
}

/// Whether the length is tested on the whole that the collection is cut from, or by all who can supply it.
pub(super) fn is_tested_elsewhere<'p>(program: &'p Program, cast: Cast<'p>, collection: Node<'p>) -> bool {
    let pieces = collection.origin().call().filter(|call| call.foreign_name().contains("chunks"));
    let is_tested = |whole: Node<'p>| {
        let length = program.place(whole).map(|place| Place::Call("len", vec![place]));
        length.is_some_and(|length| limits(program, &length, whole).next().is_some())
    };
    pieces.and_then(Call::receiver).is_some_and(is_tested)
        || is_supplied_short(program, cast, collection, 2)
        || is_flushed_when_full(program, collection)
}

/// Its suppliers are the function's callers, or the constructors of the struct that it is a field of.
fn is_supplied_short<'p>(program: &'p Program, cast: Cast<'p>, collection: Node<'p>, depth: u32) -> bool {
    let holder = holder_of(collection);
    let supplied = match holder.local() {
        Some(local) if local.changes().next().is_none() => arguments_for(program, local),
        _ => {
            holder.def().filter(|_| holder.kind() == FIELD_EXPR).and_then(|def| values_of_field(program.item_of(def)?))
        }
    };
    let is_short = |value: Node<'p>| {
        is_cut_or_tested(program, cast, value) || depth > 1 && is_supplied_short(program, cast, value, depth - 1)
    };
    supplied.is_some_and(|values| values.into_iter().all(is_short))
}

fn is_cut_or_tested<'p>(program: &'p Program, cast: Cast<'p>, value: Node<'p>) -> bool {
    let copied = |node: &Node<'p>| {
        let is_copy =
            matches!(foreign_method(*node), "to_vec" | "to_owned" | "to_string" | "into" | "into_bytes" | "as_bytes");
        node.expression().filter(|_| is_copy)
    };
    let slice = Some(value.origin().without_borrows()).filter(|slice| slice.kind() == INDEX_EXPR);
    let is_cut = |(_, part): (Node<'p>, Node<'p>)| {
        let most = cast.to.range().map_or(0, |limits| limits.high);
        part.kind() == RANGE_EXPR
            && part.children().last().is_some_and(|end| is_expression(end.kind()) && program.range_of(end).high <= most)
    };
    let mut places = std::iter::successors(Some(value), copied).filter_map(|node| program.place(node));
    slice.and_then(Node::operands).is_some_and(is_cut)
        || places.any(|place| is_limited(program, cast, &Place::Call("len", vec![place]), value))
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

/// Whether the collection is a field that this function, or a helper, first empties if more would not fit.
fn is_flushed_when_full(program: &Program, collection: Node<'_>) -> bool {
    let Some(field) = Some(holder_of(collection)).filter(|it| it.kind() == FIELD_EXPR).and_then(Node::def) else {
        return false;
    };
    let is_needed_room = |sum: Node<'_>| {
        let is_length =
            |side: Node<'_>| foreign_method(side) == "len" && side.expression().and_then(Node::def) == Some(field);
        sum.operator() == Some(PLUS) && sum.expressions().any(is_length)
    };
    let makes_room = |test: Node<'_>| {
        let (condition, then) = (test.expression(), test.expressions().nth(1));
        condition.is_some_and(|condition| condition.expressions().map(Node::origin).any(is_needed_room))
            && then.is_some_and(|then| !then.diverges())
    };
    let body = collection.ancestors().last().unwrap_or(collection);
    let earlier = body.descendants().take_while(|node| *node != collection);
    let helpers = earlier.clone().filter_map(Node::call).filter(|call| call.may_change_receiver());
    let in_helpers = helpers.filter_map(|call| program.item_of(call.def()?)?.body()).flat_map(Node::descendants);
    earlier.chain(in_helpers).filter(|node| node.kind() == IF_EXPR).any(makes_room)
}

/// Whether `whole - part` is what one `push` added: two lengths of a variable, with only that between them.
pub(super) fn is_one_step<'p>(whole: Node<'p>, part: Node<'p>) -> bool {
    let measured = |length: Node<'p>| length.call().filter(|call| call.foreign_name() == "len")?.receiver()?.local();
    let (later, earlier) = (whole.origin(), part.origin());
    let Some(local) = measured(later).filter(|local| measured(earlier) == Some(*local)) else { return false };
    let block = |node: Node<'p>| node.ancestors().find(|outer| outer.kind() == BLOCK_EXPR);
    let mut between = local.changes().filter(|change| earlier.span() < change.span() && change.span() < later.span());
    let is_push = |change: Node<'p>| {
        change.chained_call().is_some_and(|call| call.foreign_name() == "push") && block(change) == block(earlier)
    };
    between.next().is_some_and(is_push) && between.next().is_none()
}
