//! Losses that the types allow, but that a real program is unlikely to reach.

use super::{Cast, length, widest_c_type};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Item, ItemKind, Local, Node, Primitive, Program, Ty, Visibility};

/// How many uses of a local, or impls of a method, are looked at.
const NEAREST: usize = 8;
/// How many helpers deep a value is followed on its way out.
const WRITER_DEPTH: u32 = 2;

/// Whether a length may well pass the target, or is written out, where a wrong one corrupts the rest. Billions of bytes
/// come in easily; a program's own list of billions of structures would not fit in memory.
pub(super) fn can_be_too_long<'p>(program: &'p Program, cast: Cast<'p>, collection: Node<'p>) -> bool {
    let (collection, holder) = (collection.without_borrows(), length::holder_of(collection));
    let local = holder.local();
    if is_written_out(program, cast) {
        return true;
    }
    if length::is_formatted_from_unknowns(collection) {
        return false;
    }
    if cast.to.bits() < Some(32) {
        // A distance within what the function has just made.
        let is_subtracted = cast.node.wrapped().parent().is_some_and(|user| user.operator() == Some(MINUS));
        return !(is_subtracted && local.and_then(Local::initializer).is_some());
    }
    let element = |ty: Ty| match &ty {
        Ty::Slice(element) | Ty::Array(element, _) => Some((**element).clone()),
        Ty::Opaque(bounds) => bounds.iter().find_map(|bound| bound.associated("Item")).cloned(),
        _ if ty.def().is_some_and(|def| def.origin() == "std" && def.name().ends_with("Map")) => Some(Ty::unit()),
        _ if ty.is_std("VecDeque") || ty.is_std("HashSet") || ty.is_std("BTreeSet") => Some(ty.argument(0).clone()),
        _ => None,
    };
    let is_given = local.and_then(Local::parameter).is_some_and(|(function, _)| function.kind() == FN);
    match program.owner(collection).autoderef(collection.ty()).find_map(element) {
        Some(Ty::Primitive(Primitive::U8)) => true,
        Some(Ty::Primitive(_)) | None => is_given || is_kept(program, cast),
        Some(_) => is_given && is_kept(program, cast),
    }
}

/// Whether a `usize` parameter, which counts things in memory, is unlikely to pass 32 bits or to do harm if it does.
pub(super) fn is_small_count<'p>(program: &'p Program, cast: Cast<'p>) -> bool {
    let is_own = |call: Call<'_>| call.node.ty().def().is_some_and(|def| def.is_own());
    let makes_id = cast.node.passed_to().is_some_and(|(call, _)| is_own(call) && call.inputs().count() == 1);
    let is_key = cast.node.wrapped().parent().is_some_and(|user| user.kind() == REF_EXPR);
    let is_open = program.owner(cast.node).visibility() == Visibility::Public;
    (cast.from, cast.to.bits()) == (Primitive::Usize, Some(32))
        && (makes_id || is_key || !is_open && !is_kept(program, cast))
        && !is_written_out(program, cast)
}

/// The nodes around `value`, up to its statement. The value of a block goes on, as in `let n = if c { value } ..`.
fn within_statement(value: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    let outward = std::iter::successors(Some(value), |inner| {
        inner.parent().filter(|outer| outer.kind() != BLOCK_EXPR || outer.tail() == Some(*inner))
    });
    outward.skip(1)
}

/// The cast, and the first uses of the local that it goes into.
fn results(cast: Cast<'_>) -> impl Iterator<Item = Node<'_>> {
    let local = within_statement(cast.node)
        .find(|outer| outer.kind() == LET_STMT)
        .and_then(Node::pattern)
        .and_then(Node::local);
    std::iter::once(cast.node).chain(local.into_iter().flat_map(|local| local.uses().take(NEAREST)))
}

/// Whether the function returns the result, or puts it in a field.
fn is_kept(program: &Program, cast: Cast<'_>) -> bool {
    let is_constructor = |call: Call<'_>| match call.def().and_then(|def| program.item_of(def)) {
        Some(callee) => callee.kind() != ItemKind::Function,
        None => call.foreign_name().starts_with(char::is_uppercase),
    };
    let is_wrapper = |outer: &Node<'_>| match outer.kind() {
        CALL_EXPR => outer.call().is_some_and(is_constructor),
        BIN_EXPR => outer.operator() == Some(PLUS),
        kind => matches!(kind, PAREN_EXPR | TUPLE_EXPR | ARRAY_EXPR | ARG_LIST),
    };
    let function = cast.node.enclosing_function().filter(|function| function.kind() == FN);
    let returned = function.map(Node::returned_values).unwrap_or_default();
    results(cast).any(|result| {
        let whole = result.ancestors().take_while(is_wrapper).last().unwrap_or(result);
        let is_stored = |user: Node<'_>| {
            user.kind() == RECORD_EXPR_FIELD
                || user.is_assignment() && user.expression().is_some_and(|place| place.kind() == FIELD_EXPR)
        };
        returned.contains(&whole.peeled()) || whole.parent().is_some_and(is_stored)
    })
}

/// Whether the result goes to C or into a stream of bytes.
pub(super) fn is_written_out<'p>(program: &'p Program, cast: Cast<'p>) -> bool {
    let function = program.owner(cast.node);
    widest_c_type(cast.node.ty()).is_some()
        || results(cast).any(|result| is_written(program, result, WRITER_DEPTH))
        || function.has_foreign_name() && is_writer(function.name())
}

/// Whether a call around `value` writes: one of `std` or a dependency, or a helper that passes the value to one.
fn is_written<'p>(program: &'p Program, value: Node<'p>, depth: u32) -> bool {
    let in_helper = |call: Call<'p>, helper: Item<'p>| {
        let position = call.inputs().position(|input| input.contains(value));
        let is_given =
            |local: &Local<'p>| local.parameter().is_some_and(|(owner, at)| owner.kind() == FN && Some(at) == position);
        let bodies = helper.definitions().into_iter().take(NEAREST).filter_map(Item::small_body);
        let mut uses = bodies.flat_map(Node::body_locals).filter(is_given).flat_map(|local| local.uses().take(NEAREST));
        uses.any(|used| is_written(program, used, depth - 1))
    };
    let mut calls = within_statement(value).filter_map(Node::call);
    calls.any(|call| match call.def().and_then(|def| program.item_of(def)).filter(|callee| callee.is_own()) {
        Some(helper) if !helper.has_foreign_name() => depth > 0 && in_helper(call, helper),
        _ => is_writer(call.name()) && !program.may_have_named(call),
    })
}

fn is_writer(name: &str) -> bool {
    matches!(name.rsplit_once('_'), Some((_, "bytes" | "le" | "be")))
        || matches!(name.split('_').next(), Some("put" | "write" | "encode" | "serialize" | "send" | "emit"))
}

/// Whether the result is an exponent, which overflows long before the cast does.
pub(super) fn is_exponent(cast: Cast<'_>) -> bool {
    let is_power = |call: Call<'_>| call.foreign_name().split('_').any(|word| matches!(word, "pow" | "powi"));
    cast.from.is_pointer_sized()
        && cast.node.passed_to().is_some_and(|(call, position)| position == 1 && is_power(call))
}

/// Whether a tag has told the real type of a parameter.
pub(super) fn is_typed_by_tag(cast: Cast<'_>) -> bool {
    let is_tagged = |arm: Node<'_>| {
        let is_variant = |pattern: &Node<'_>| {
            pattern.def().is_some_and(|def| def.origin() != "std") && pattern.ty().integer().is_none()
        };
        let owner =
            arm.parent().filter(|_| arm.pattern().is_some_and(|pattern| pattern.alternatives().iter().all(is_variant)));
        // Other arms take the same value as another type.
        let local = cast.operand.peeled().local();
        owner
            .zip(local)
            .is_some_and(|(arms, local)| local.uses().take(32).any(|used| arms.contains(used) && !arm.contains(used)))
    };
    cast.node.ancestors().filter(|outer| outer.kind() == MATCH_ARM).any(is_tagged)
}

/// Whether tests are among the reasons to compile the item, as under `#[cfg(any(test, feature = "mocks"))]`.
pub(super) fn supports_tests(item: Item<'_>) -> bool {
    let mut conditions = item
        .ancestors()
        .chain([item])
        .flat_map(|outer| outer.declaration().unwrap_or(outer).node().attributes_named("cfg"));
    conditions.any(|condition| condition.entry("any").is_some_and(|any| any.entry("test").is_some()))
}

/// Whether the file says, before its first item, that a program wrote it. Like a suppression, that is meant for tools.
pub(super) fn is_generated(item: Item<'_>) -> bool {
    let first = item.program().module(item.id().file).children().next().unwrap_or(item);
    let heading = &item.node().file_text()[..first.span().start as usize];
    heading.contains("@generated") || heading.contains("DO NOT EDIT")
}
