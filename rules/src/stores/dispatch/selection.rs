//! Tells a dispatch, whose arms pick members of something, from a parser or an interpreter of commands.

use super::find::Dispatch;
use crate::patterns::ladder::final_value;
use crate::patterns::round_trip::{success_type, success_value};
use rustc_hash::FxHashSet;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Item, ItemKind, Mutability, Node, Program, Ty};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Selected {
    Getter,
    Comparator,
    Setter,
    /// Something else that is done with a field, such as sorting by it.
    Field,
}

/// An arm with more statements, or more calls, does a job of its own.
const MOST_STATEMENTS: usize = 4;
const MOST_CALLS: usize = 10;

pub(super) fn of(dispatch: &Dispatch<'_>) -> Option<Selected> {
    let (program, rungs) = (dispatch.function.program(), &dispatch.ladder.rungs);
    if rungs
        .iter()
        .flat_map(|rung| &rung.keys)
        .any(|key| key.starts_with('-') && key.len() > 1 && dispatch.name.is_none())
    {
        return None;
    }
    let ty = dispatch.ladder.ty();
    if rungs.iter().all(|rung| compares(final_value(rung.body))) && dispatch.name.is_some() {
        return Some(Selected::Comparator);
    }
    let picking = rungs.iter().filter(|rung| !builds(program, final_value(rung.body)));
    let distinct: FxHashSet<Vec<&str>> = picking.filter_map(|rung| members(program, rung.body)).collect();
    if distinct.len() < 2 || distinct.len() * 2 <= rungs.len() {
        return None;
    }
    let sets = rungs.iter().filter(|rung| sets(program, rung.body)).count() * 2 > rungs.len();
    let has_no_value = ty == Ty::unit() || ty.is_std("Result") && *ty.argument(0) == Ty::unit();
    match () {
        () if sets || dispatch.value.is_some() => (!reads_input(dispatch)).then_some(Selected::Setter),
        () if ty.is_std("cmp::Ordering") => Some(Selected::Comparator),
        () if has_no_value => Some(Selected::Field),
        () => Some(Selected::Getter),
    }
}

/// Whether a ladder that fills fields is the parser of a file or a command line.
fn reads_input(dispatch: &Dispatch<'_>) -> bool {
    let Some((_, position)) = dispatch.name else { return dispatch.value.is_none() };
    let program = dispatch.function.program();
    let parses =
        dispatch.ladder.rungs.iter().flat_map(|rung| rung.body.calls()).any(|call| call.foreign_name() == "parse");
    let is_named_in_code = || {
        let calls = super::calls_of(dispatch.function);
        calls.iter().filter_map(|call| call.inputs().nth(position)).any(|name| program.constant_text(name).is_some())
    };
    parses && !is_named_in_code()
}

/// Whether it orders two variables, or parts of them.
fn compares(value: Node<'_>) -> bool {
    let has_variable = |side: Node<'_>| side.descendants().any(|node| node.local().is_some());
    let is_comparison = matches!(value.operator(), Some(EQ2 | NEQ | L_ANGLE | R_ANGLE | LTEQ | GTEQ));
    value.ty().is_std("cmp::Ordering") && has_variable(value) || is_comparison && value.expressions().all(has_variable)
}

/// Whether it makes a value of the program's own from several parts, as `Codec::packed(bytes, level)` does, or one to
/// put behind a trait. `Cell::Number(row.age)` only wraps the member that it picks.
fn builds(program: &Program, value: Node<'_>) -> bool {
    let value = success_value(value)
        .or(value.expression().filter(|_| value.kind() == TRY_EXPR))
        .map(Node::peeled)
        .unwrap_or(value);
    let boxed = value.call().filter(|call| call.is_from("std") && call.name() == "new" && value.ty().boxed().is_some());
    let made = boxed.and_then(|call| call.argument(0)).map_or(value, Node::peeled);
    let parts = match made.call() {
        Some(call) if call.receiver().is_some() || own_callee(program, call.callee).is_some_and(is_getter) => {
            return false;
        }
        Some(call) => call.inputs().count(),
        None if made.kind() == RECORD_EXPR => made.field_initializers().count(),
        None => return false,
    };
    let declared = success_type(made.ty()).def().filter(|def| def.is_own()).and_then(|def| program.item_of(def));
    let is_behind_trait = value.coerced_to().and_then(Ty::pointee).is_some_and(|object| !object.is_dyn_any());
    let object = success_type(made.ty()).boxed().and_then(Ty::dyn_trait);
    object.is_some_and(|object| object.def.is_own())
        || declared.is_some_and(|declared| parts > 1 || declared.fields().count() > 1 || is_behind_trait)
}

fn sets(program: &Program, body: Node<'_>) -> bool {
    let assigns =
        |node: Node<'_>| node.is_assignment() && node.expression().is_some_and(|place| place.local().is_none());
    body.descendants().any(|node| assigns(node) || own_callee(program, node).is_some_and(is_setter))
}

/// The fields and accessors that an arm names, unless it also does something of its own.
fn members<'p>(program: &'p Program, body: Node<'p>) -> Option<Vec<&'p str>> {
    let statements = body.descendants().filter(|node| matches!(node.kind(), LET_STMT | EXPR_STMT));
    if statements.count() > MOST_STATEMENTS || body.calls().count() > MOST_CALLS {
        return None;
    }
    let mut names = Vec::new();
    for node in body.descendants() {
        match own_callee(program, node) {
            Some(callee) if is_getter(callee) || is_setter(callee) => names.push(callee.name()),
            Some(callee) if acts(callee) => return None,
            _ if node.kind() == FIELD_EXPR && is_of_variable(node) => names.push(node.name()),
            _ => {}
        }
    }
    names.sort_unstable();
    names.dedup();
    (!names.is_empty()).then_some(names)
}

fn is_of_variable(field: Node<'_>) -> bool {
    let inner = |node: &Node<'_>| matches!(node.kind(), FIELD_EXPR | INDEX_EXPR | METHOD_CALL_EXPR);
    let chain =
        std::iter::successors(Some(field), |node| node.expression().filter(|_| inner(node)).map(Node::without_borrows));
    chain.last().is_some_and(|root| root.local().is_some())
}

/// The program's own function that a method call or a path names.
fn own_callee<'p>(program: &'p Program, node: Node<'_>) -> Option<Item<'p>> {
    let def = node.def().filter(|def| def.is_own() && matches!(node.kind(), METHOD_CALL_EXPR | PATH_EXPR))?;
    program.item_of(def).filter(|item| item.kind() == ItemKind::Function)
}

/// It takes one value of the program's own by reference, or two to compare, and gives something.
fn is_getter(function: Item<'_>) -> bool {
    let is_subject = |ty: &Ty| {
        let is_own = |ty: &Ty| ty.def().is_some_and(|def| def.is_own()) || matches!(ty, Ty::Parameter(_));
        matches!(ty, Ty::Ref(Mutability::Shared, inner) if is_own(inner))
    };
    let parameters = &function.signature().parameters;
    let count = if function.ty().is_std("cmp::Ordering") { 2 } else { 1 };
    parameters.len() == count && parameters.iter().all(is_subject) && !acts(function)
}

/// It takes one value besides `&mut self`, and little more than assigns it.
fn is_setter(function: Item<'_>) -> bool {
    let assigns = |block: Node<'_>| {
        block.statements().count() <= MOST_STATEMENTS && block.descendants().any(|node| node.operator() == Some(EQ))
    };
    matches!(function.signature().parameters[..], [Ty::Ref(Mutability::Mutable, _), _])
        && function.body().and_then(Node::expression).is_some_and(assigns)
}

/// It is called for its effect.
fn acts(function: Item<'_>) -> bool {
    let result = success_type(function.ty());
    *result == Ty::unit()
        || *result == Ty::Never
        || function.signature().parameters.iter().any(|ty| matches!(ty, Ty::Ref(Mutability::Mutable, _)))
}
