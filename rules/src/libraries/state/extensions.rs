//! What becomes of axum's `Extension` values: a layer registers one for requests, and a handler for its response.

use super::access::Access;
use super::routes::root;
use crate::context::Context;
use crate::patterns::upstream::upstream;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Def, Item, Node, Program, Ty};

const LAYERING: [&str; 3] = ["layer", "route_layer", "option_layer"];

/// The writes that no `Extension(value)` shows: `Extension::<T>::default()`, and `.layer(self.extension.clone())`.
pub(super) fn without_constructor<'p>(cx: &Context<'p>, is_wanted: impl Fn(&Item<'p>) -> bool) -> Vec<Access<'p>> {
    let mut users = cx.program.mentioning(LAYERING.into_iter().chain(["Extension"]));
    users.retain(is_wanted);
    cx.each_body(users, |item, body| {
        let defaults = body.calls().filter(|call| is_default(*call));
        let mut found: Vec<_> = defaults.flat_map(|call| writes(item, call.node, call.node.ty())).collect();
        for call in body.calls().filter(|call| LAYERING.contains(&call.foreign_name())) {
            let layers = call.inputs().filter(|layer| !held(layer.ty()).is_empty() && !is_made_here(*layer));
            found.extend(layers.flat_map(|layer| writes(item, layer, layer.ty())));
            found.extend(call.arguments().last().into_iter().flat_map(|layer| typed_elsewhere(item, call, layer)));
        }
        found
    })
}

fn is_default(call: Call<'_>) -> bool {
    call.foreign_name() == "default"
}

fn is_made_here(layer: Node<'_>) -> bool {
    let makes_one =
        |call: Call<'_>| call.is("axum", "Extension") || is_default(call) && !held(call.node.ty()).is_empty();
    upstream(layer).flat_map(Node::calls).any(makes_one)
}

fn writes<'p>(item: Item<'p>, layer: Node<'p>, ty: &Ty) -> Vec<Access<'p>> {
    held(ty).into_iter().flat_map(|ty| Access::write(item, layer, ty.clone()).resolved()).collect()
}

/// The writes of a layer whose type a turbofish or a caller gives, or that has no known type.
fn typed_elsewhere<'p>(item: Item<'p>, call: Call<'p>, layer: Node<'p>) -> Vec<Access<'p>> {
    let written = call.callee.generic_arguments().next().map(Node::ty).filter(|ty| !ty.is_unknown());
    let (ty, source) = (written.unwrap_or(layer.ty()), root(layer));
    if written.is_some() && !held(ty).is_empty() {
        let mut found = writes(item, layer, ty);
        found.retain(|write| write.ty.as_ref().is_some_and(|ty| !ty.is_unknown() && !held(layer.ty()).contains(&ty)));
        return found;
    }
    // What a caller passes is seen where it is made.
    if matches!(ty, Ty::Parameter(_)) && source.local().is_none_or(|local| local.parameter().is_none()) {
        let of_caller = |write: Access<'p>| match write.ty.clone().unwrap_or_default() {
            Ty::Parameter(_) | Ty::Unknown => vec![Access::write(write.item, write.node, Ty::Unknown)],
            ty => writes(write.item, write.node, &ty),
        };
        return Access::write(item, layer, ty.clone()).resolved().into_iter().flat_map(of_caller).collect();
    }
    // A dependency's layer is weighed as a plugin, and the project's own by its code.
    let has_maker = source.call().and_then(Call::def).is_some_and(|def| def.origin() != "std");
    let is_open = layer.ty().is_unknown() && !has_maker && !ty.def().is_some_and(Def::is_own);
    Vec::from_iter(is_open.then(|| Access { shown_by: Some(layer), ..Access::write(item, layer, Ty::Unknown) }))
}

/// The types in a layer's `Extension`s. An option or a tuple of layers is a layer too.
fn held(layer: &Ty) -> Vec<&Ty> {
    match layer.without_refs() {
        ty if ty.is("axum", "Extension") => vec![ty.argument(0)],
        ty if ty.is_std("Option") || matches!(ty, Ty::Tuple(_)) => ty.arguments().iter().flat_map(held).collect(),
        _ => Vec::new(),
    }
}

/// `handler(Extension(value)).await`, which registers nothing. A function that takes any layer may register it.
pub(super) fn is_given_to_a_handler(program: &Program, call: Call<'_>) -> bool {
    let is_handler_call = |(outer, position): (Call<'_>, usize)| {
        let handler = outer.def().filter(|def| def.is_own()).and_then(|def| program.item_of(def));
        handler.and_then(|it| it.signature().parameters.get(position)).is_some_and(|ty| ty.is("axum", "Extension"))
            && outer.node.parent().is_some_and(|it| it.kind() == AWAIT_EXPR)
    };
    call.is("axum", "Extension") && call.node.passed_to().is_some_and(is_handler_call)
}

/// `(Extension(value), body)` as the result of a handler.
pub(super) fn is_for_the_response(call: Call<'_>) -> bool {
    let tuple = call.node.wrapped().parent().filter(|parent| parent.kind() == TUPLE_EXPR);
    let result =
        tuple.map(|tuple| tuple.passed_to().filter(|(it, _)| it.is_std("Result::Ok")).map_or(tuple, |it| it.0.node));
    let gives_a_layer = |function: Node<'_>| {
        function.return_type().into_iter().flat_map(Node::descendants).any(|it| it.name() == "Layer")
    };
    let handler = call.node.enclosing_function().filter(|function| function.has(ASYNC_KW) && !gives_a_layer(*function));
    call.is("axum", "Extension")
        && result.zip(handler).is_some_and(|(result, handler)| handler.returned_values().contains(&result))
}
