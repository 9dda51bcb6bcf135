//! The parameters through which handlers ask a framework for state.

use super::access::{Access, Need, called};
use super::callee::names;
use super::guess::references;
use super::versions;
use crate::context::Context;
use crate::stores::declared::{Declaration, DeclaredExtractor};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Def, Item, ItemKind, Node, Program, Ty};

/// The functions through which code runs an extractor itself.
const RUNNERS: [&str; 6] =
    ["extract", "extract_parts", "extract_with_state", "from_request", "from_request_parts", "guard"];

pub(super) fn reads<'p>(cx: &Context<'p>, declaration: &Declaration) -> Vec<Access<'p>> {
    let of_extractor = |extractor: &DeclaredExtractor| {
        cx.each_body(users(cx.program, extractor), |item, body| {
            let closures = body.descendants_of(CLOSURE_EXPR).filter(|closure| is_given_to_a_framework(*closure));
            let parameters = std::iter::once(body).chain(closures).flat_map(Node::parameters);
            let mut found: Vec<Access<'p>> =
                parameters.flat_map(|parameter| reads_of(item, parameter, extractor)).collect();
            let is_own_parameter = |read: &Access<'p>| body.parameters().any(|parameter| parameter == read.node);
            if found.iter().any(is_own_parameter) && (item.belongs_to_trait() || !may_be_a_handler(item)) {
                found.retain(|read| !is_own_parameter(read));
            }
            found.extend(body.calls().filter_map(|call| run_by_hand(item, call, extractor)));
            found
        })
    };
    declaration.extractors.iter().flat_map(of_extractor).collect()
}

/// A tuple of extractors is an extractor too.
fn reads_of<'p>(item: Item<'p>, parameter: Node<'p>, extractor: &DeclaredExtractor) -> Vec<Access<'p>> {
    match parameter.written_type() {
        Some(tuple) if tuple.kind() == TUPLE_TYPE => {
            let parts = tuple.written_types().filter_map(|part| read(item, parameter, part, extractor));
            parts.map(|part| Access { shown_by: None, ..part }).collect()
        }
        // Rocket checks at launch all the state that a route names, though the route could do without it.
        Some(outer) if extractor.ty.is("rocket::State") && is_fallible(&item.lower(outer)) => {
            let inner =
                outer.generic_arguments().next().filter(|inner| is_checked_at_launch(item, &item.lower(*inner)));
            Vec::from_iter(inner.and_then(|inner| read(item, parameter, inner, extractor)))
        }
        written => Vec::from_iter(written.and_then(|written| read(item, parameter, written, extractor))),
    }
}

fn is_fallible(ty: &Ty) -> bool {
    ty.is_std("Option") || ty.is_std("Result")
}

/// Rocket checks since 0.5, which is also when its state became a reference.
fn is_checked_at_launch(item: Item<'_>, state: &Ty) -> bool {
    matches!(state, Ty::Ref(..)) && !versions::is_before(item, "rocket", (0, 5))
}

/// The functions that name the extractor, or an alias of it.
fn users<'p>(program: &'p Program, extractor: &DeclaredExtractor) -> Vec<Item<'p>> {
    let mut words = vec![extractor.ty.name()];
    let mut searched = 0;
    while let Some(word) = words.get(searched) {
        let aliases = program.mentioning([word]).into_iter().filter(|item| item.kind() == ItemKind::Alias);
        let new: Vec<&str> = aliases.map(Item::name).filter(|name| !words.contains(name)).collect();
        words.extend(new);
        searched += 1;
    }
    let mut users = program.mentioning(words);
    // A test's own handler often asks for what is missing, to see the refusal.
    users.retain(|item| item.kind() == ItemKind::Function && !item.is_test());
    users
}

/// `parts.extract::<Extension<T>>()`, `Data::<T>::extract(..)`, and `let state: State<T> = app.state()`.
fn run_by_hand<'p>(item: Item<'p>, call: Call<'p>, extractor: &DeclaredExtractor) -> Option<Access<'p>> {
    let is_lookup = call.name() == "state" && call.def().is_none() && call.callee.generic_arguments().next().is_none();
    if !is_lookup && !RUNNERS.contains(&call.name()) || call.def().is_some_and(Def::is_own) {
        return None;
    }
    let keeps_it = |outer: &Node<'p>| {
        matches!(outer.kind(), AWAIT_EXPR | TRY_EXPR) || matches!(outer.name(), "unwrap" | "expect" | "map_err")
    };
    let annotation = call.node.ancestors().find(|outer| !keeps_it(outer)).filter(|it| it.kind() == LET_STMT);
    let owner = call.callee.segments().find(|segment| segment.name() == extractor.ty.name());
    let written = call.callee.generic_arguments().next().or(owner).or(annotation.and_then(Node::written_type))?;
    let result = call.node.parent().filter(|outer| outer.kind() == AWAIT_EXPR).unwrap_or(call.node);
    let need = if is_lookup { Need::Panics } else { Need::Returns { optional: false } };
    Some(Access { need, ..read(item, result, written, extractor)? })
}

fn read<'p>(item: Item<'p>, node: Node<'p>, written: Node<'p>, extractor: &DeclaredExtractor) -> Option<Access<'p>> {
    let ty = if written.kind() == PATH_SEGMENT { written.ty().clone() } else { item.lower(written) };
    let is_old_rocket = extractor.ty.is("rocket::State") && !is_checked_at_launch(item, &ty);
    let failure = if is_old_rocket { Some("every request gets HTTP 500".into()) } else { extractor.failure.clone() };
    let ty = ty.without_refs();
    ty.def().filter(|def| names(item.program(), def, &extractor.ty))?;
    let plain =
        std::iter::successors(Some(written), |it| it.written_type().filter(|_| it.kind() == REF_TYPE)).last()?;
    // Behind an alias, the type that is asked for is not written here.
    let argument = plain.generic_arguments().next().filter(|it| item.lower(*it) == *ty.argument(0));
    let (ty, shown_by): (&Ty, _) =
        if extractor.whole { (ty, argument.map(|_| plain)) } else { (ty.argument(0), argument) };
    Some(Access {
        item,
        node,
        span: written.span(),
        key: None,
        ty: Some(ty.clone()),
        shown_by,
        need: Need::Refuses(failure),
        is_for_response: false,
    })
}

fn is_given_to_a_framework(closure: Node<'_>) -> bool {
    let is_own = |node: Node<'_>| node.passed_to().is_none_or(|(call, _)| call.is_from("std"));
    let outer = closure.parent().filter(|block| block.tail() == Some(closure));
    !is_own(outer.unwrap_or(closure))
}

/// A function that is only ever called gets its arguments from its callers.
fn may_be_a_handler(function: Item<'_>) -> bool {
    let is_marked = function.node().attributes().any(|meta| {
        matches!(meta.name(), "command" | "route" | "routes" | "get" | "post" | "put" | "patch" | "delete" | "head")
    });
    is_marked || {
        let references = references(function);
        let is_for_callers = function.is_exported() && !function.node().has(ASYNC_KW);
        let is_unused = references.is_empty() && function.container().is_none() && !is_for_callers;
        !function.signature().has_self && (is_unused || references.into_iter().any(|it| called(it).is_none()))
    }
}
