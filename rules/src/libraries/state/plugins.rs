//! Where a dependency's code gets the chance to write to a store.

use super::callee::{is_owner_def, likeness};
use super::routes::root;
use super::{Source, mentions};
use crate::context::Context;
use crate::stores::declared::ItemPath;
use unerase_analysis::{Call, Mutability, Node, Ty};

pub(super) fn find<'p>(cx: &Context<'p>, source: Source<'_>) -> Vec<Node<'p>> {
    let writes = source.declaration.writes.iter().map(|write| &write.function);
    let inserts = writes.filter(|path| mentions::is_insert(source, path));
    installed(cx, source).into_iter().chain(inserts.flat_map(|path| given_the_map(cx, path))).collect()
}

/// What is given to the functions that install a plugin. A stack of layers counts as each of them.
fn installed<'p>(cx: &Context<'p>, source: Source<'_>) -> Vec<Node<'p>> {
    let installers = &source.declaration.plugins;
    let is_stack =
        |plugin: &Node<'p>| root(*plugin).call().and_then(Call::def).is_some_and(|it| it.owner() == "ServiceBuilder");
    cx.each_body(cx.program.mentioning(installers.iter().map(ItemPath::name)), |item, body| {
        let installs = move |call: &Call<'p>| installers.iter().any(|it| likeness(item, *call, it).is_some());
        body.calls().filter(installs).flat_map(Call::arguments).filter(move |plugin| !is_stack(plugin))
    })
}

/// Calls such as `login::remember(request.extensions_mut(), user)`.
fn given_the_map<'p>(cx: &Context<'p>, insert: &ItemPath) -> Vec<Node<'p>> {
    let is_the_map = |argument: Node<'_>| {
        matches!(argument.ty(), Ty::Ref(Mutability::Mutable, _))
            && argument.ty().defs().iter().any(|def| is_owner_def(cx.program, def, insert))
    };
    let is_unseen =
        |call: &Call<'_>| call.callee.local().is_none() && call.def().is_none_or(|def| def.item().is_none());
    cx.each_body(mentions::beside_owner(cx.program, insert), |_, body| {
        body.calls().filter(is_unseen).filter(|call| call.arguments().any(is_the_map)).map(|call| call.node)
    })
}
