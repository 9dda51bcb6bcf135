//! What becomes of axum's `Extension` values: a layer registers one for requests, and a handler for its response.

use super::access::Access;
use super::callee::library_name;
use crate::context::Context;
use crate::patterns::upstream::upstream;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Item, Node, Program, Ty};

const LAYERING: [&str; 3] = ["layer", "route_layer", "option_layer"];

/// The writes that no `Extension(value)` shows: `Extension::<T>::default()`, and `.layer(self.extension.clone())`.
pub(super) fn without_constructor<'p>(cx: &Context<'p>, is_wanted: impl Fn(&Item<'p>) -> bool) -> Vec<Access<'p>> {
    let mut users = cx.program.mentioning(LAYERING.into_iter().chain(["Extension"]));
    users.retain(is_wanted);
    let is_default = |call: Call<'_>| library_name(call) == "default";
    let is_made_here = |layer: Node<'_>| {
        let makes_one =
            |call: Call<'_>| call.is("axum", "Extension") || is_default(call) && !held(call.node.ty()).is_empty();
        upstream(layer).flat_map(Node::calls).any(makes_one)
    };
    cx.each_body(users, |item, body| {
        let defaults = body.calls().filter(|call| is_default(*call)).map(|call| call.node);
        let layers = body.calls().filter(|call| LAYERING.contains(&library_name(*call))).flat_map(Call::inputs);
        let values = defaults.chain(layers.filter(|layer| !held(layer.ty()).is_empty() && !is_made_here(*layer)));
        let writes =
            |value: Node<'p>| held(value.ty()).into_iter().map(move |ty| Access::write(item, value, ty.clone()));
        values.flat_map(writes).flat_map(Access::resolved).collect::<Vec<_>>()
    })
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
