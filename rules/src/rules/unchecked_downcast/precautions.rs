//! Ways of making sure of a type that are no guard of the downcast itself. They keep a warning away, and prove nothing.

use crate::patterns::downcast::{Downcast, Form};
use crate::patterns::upstream::upstream;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Item, Local, Node, Program, Ty};

/// How many calls deep a comparison of a tag is looked for.
const DEPTH: u32 = 2;

pub(super) fn are_taken<'p>(function: Item<'p>, downcast: Downcast<'p>) -> bool {
    is_tested_beforehand(downcast)
        || is_peeked_at(function, downcast)
        || is_just_pushed(function.program(), downcast)
        || is_picked_by_tag(downcast)
        || callers_compare_tag(function, downcast.target)
}

fn earlier_nodes(node: Node<'_>) -> impl DoubleEndedIterator<Item = Node<'_>> {
    node.ancestors().last().unwrap_or(node).descendants().filter(move |other| other.span().end <= node.span().start)
}

/// Whether a value of another type is replaced first, or the collection was searched or tested as a whole.
fn is_tested_beforehand<'p>(downcast: Downcast<'p>) -> bool {
    let root = |node: Node<'p>| upstream(node).filter_map(Node::local).last();
    let is_repaired = |test: Node<'p>| {
        let negation = test.wrapped().parent().filter(|parent| parent.operator() == Some(BANG));
        let repair =
            negation.and_then(Node::parent).filter(|it| it.kind() == IF_EXPR).and_then(|it| it.expressions().nth(1));
        let assigned = repair.into_iter().flat_map(Node::descendants).filter(|it| it.operator() == Some(EQ));
        assigned.filter_map(Node::expression).any(|place| root(place) == root(downcast.operand))
    };
    let is_searched = |test: Node<'p>| {
        let search = test.wrapped().parent().filter(|it| it.kind() == CLOSURE_EXPR).and_then(Node::passed_to);
        search.is_some_and(|(call, _)| matches!(call.foreign_name(), "all" | "position" | "rposition" | "retain"))
    };
    earlier_nodes(downcast.node()).filter_map(Downcast::of).any(|test| {
        test.form == Form::Test
            && test.target.same_as(downcast.target)
            && root(test.operand).is_some_and(|tested| Some(tested) == root(downcast.operand))
            && (is_repaired(test.node()) || is_searched(test.node()))
    })
}

/// An `io::Error` gives up its payload only by being consumed, so the test goes through `get_ref`.
fn is_peeked_at<'p>(function: Item<'p>, downcast: Downcast<'p>) -> bool {
    let taken = upstream(downcast.operand).filter_map(Node::call).find(|call| call.is_std("Error::into_inner"));
    let Some(error) = taken.and_then(|call| call.receiver()?.local()) else { return false };
    let peeks = |used: Node<'_>| used.chained_call().is_some_and(|call| call.is_std("Error::get_ref"));
    let is_tested = |error: Local<'p>, nodes: &mut dyn Iterator<Item = Node<'p>>| {
        let Some(peek) = error.uses().find(|used| peeks(*used)) else { return false };
        let mut tests = nodes.filter_map(Downcast::of);
        tests.any(|test| test.span().start > peek.span().start && test.target.same_as(downcast.target))
    };
    let is_tested_by_helper = |used: Node<'p>| {
        let (call, position) = used.parent().filter(|it| it.kind() == REF_EXPR)?.passed_to()?;
        let helper = function.program().item_of(call.def()?)?.body()?;
        let parameter = helper.body_locals().find(|local| local.parameter() == Some((helper, position)))?;
        Some(is_tested(parameter, &mut helper.descendants()))
    };
    let mut earlier_uses = error.uses().filter(|used| used.span().end <= downcast.node().span().start);
    is_tested(error, &mut earlier_nodes(downcast.node()))
        || earlier_uses.any(|it| is_tested_by_helper(it) == Some(true))
}

/// `list.push(Box::new(value))`, and then `list.last_mut()`.
fn is_just_pushed<'p>(program: &'p Program, downcast: Downcast<'p>) -> bool {
    let last = upstream(downcast.operand)
        .filter_map(Node::call)
        .find(|call| matches!(call.foreign_name(), "last" | "last_mut"));
    let Some(list) = last.and_then(|call| call.receiver()) else { return false };
    let Some(place) = program.place(list) else { return false };
    let mut changes = earlier_nodes(list).filter_map(Node::call).filter(|call| call.may_change_receiver());
    let push =
        changes.rfind(|call| call.receiver().and_then(|changed| program.place(changed)).as_ref() == Some(&place));
    let pushed = push.filter(|call| call.foreign_name() == "push").and_then(|call| call.argument(0)?.ty().boxed());
    pushed.is_some_and(|ty| ty.same_as(downcast.target))
}

/// The type parameter of `T::TAG`, `T::tag()` or `Id::of::<T>()`.
fn tagged_by(node: Node<'_>) -> Option<&str> {
    let node = node.without_borrows().origin();
    let call = node.call().filter(|call| call.inputs().next().is_none());
    if let Some(Ty::Parameter(name)) = call.map(|call| call.type_argument(0)) {
        return Some(name);
    }
    let path = call.map_or(node, |call| call.callee);
    let first = path.segments().next().filter(|_| path.kind() == PATH_EXPR && path.segments().count() == 2)?.name();
    let generics = node.ancestors().last()?.descendants_of(TYPE_PARAM);
    let is_own = generics.map(Node::name).any(|name| name == first);
    (is_own || matches!(node.call().map(|call| call.self_type()), Some(Ty::Parameter(name)) if name == first))
        .then_some(first)
}

/// An arm of `match T::tag()`: generic code that has found out what its parameter is.
fn is_picked_by_tag(downcast: Downcast<'_>) -> bool {
    let arms = downcast.node().ancestors().filter(|outer| outer.kind() == MATCH_ARM);
    let named = arms.filter(|arm| arm.pattern().is_some_and(|pattern| pattern.def().is_some()));
    named.filter_map(|arm| arm.ancestors().nth(1)?.expression()).any(|tested| tagged_by(tested).is_some())
}

/// Whether the function is a private generic helper, and each user has compared a tag of its own type parameter.
fn callers_compare_tag(function: Item<'_>, target: &Ty) -> bool {
    if !target.is_generic() || function.is_exported() || function.belongs_to_trait() {
        return false;
    }
    let users = function.references();
    !users.is_empty()
        && users.into_iter().all(|user| earlier_nodes(user).any(|node| compares_tag(function, node, DEPTH)))
}

fn compares_tag(function: Item<'_>, node: Node<'_>, depth: u32) -> bool {
    if matches!(node.operator(), Some(EQ2 | NEQ)) {
        return node.expressions().any(|side| tagged_by(side).is_some());
    }
    let call = node.call().filter(|call| depth > 0 && matches!(call.type_argument(0), Ty::Parameter(_)));
    let callee = call.and_then(|call| function.program().item_of(call.def()?)?.body());
    callee.is_some_and(|body| body.descendants().any(|inner| compares_tag(function, inner, depth - 1)))
}
