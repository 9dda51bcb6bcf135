//! Finds the writes and reads of a described store.

use super::access::{Access, Need, called};
use super::callee::{Likeness, likeness, names};
use super::routes::root;
use super::{Source, extractors};
use crate::Related;
use crate::context::Context;
use crate::stores::declared::{DeclaredRead, DeclaredWrite, ItemPath};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Item, ItemKind, Node, Program, Ty, tokens};

pub(super) struct Uses<'p> {
    pub writes: Vec<Access<'p>>,
    pub reads: Vec<Access<'p>>,

    /// A place where anything may be written.
    pub gap: Option<Related>,
}

impl<'p> Uses<'p> {
    /// `None` if nothing reads the store.
    pub fn find(cx: &Context<'p>, source: Source<'_>) -> Option<Uses<'p>> {
        let (program, declaration) = (cx.program, source.declaration);
        let is_declared = |item: Item<'_>| {
            let writes = declaration.writes.iter().map(|write| &write.function);
            let mut all = writes.chain(declaration.reads.iter().map(|read| &read.function));
            item.kind() == ItemKind::Function && all.any(|path| names(program, &item.def(), path))
        };
        let users = |path: &ItemPath| {
            let mut users = mentions(program, source, path);
            users.retain(|user| !is_declared(*user));
            users
        };
        let mut reads = extractors::reads(cx, declaration);
        for declared in &declaration.reads {
            reads.extend(cx.each_body(users(&declared.function), |item, body| {
                body.calls()
                    .filter_map(|call| read(item, call, declared))
                    .flat_map(Access::resolved)
                    .collect::<Vec<_>>()
            }));
        }
        reads.sort_by_key(|read| read.span);
        reads.first()?;
        let is_read_in_tests = reads.iter().any(|read| read.item.is_test());
        let (mut writes, mut gap) = (Vec::new(), None);
        for declared in &declaration.writes {
            let mut users = users(&declared.function);
            users.retain(|user| is_read_in_tests || !user.is_test());
            writes.extend(cx.each_body(users.clone(), |item, body| {
                let found = body.calls().filter_map(|call| write(item, call, declared, source));
                found.flat_map(Access::resolved).collect::<Vec<_>>()
            }));
            gap = gap.or_else(|| users.into_iter().find_map(|user| hidden_write(user, &declared.function)));
        }
        writes.sort_by_key(|write| write.span);
        Some(Uses { writes, reads, gap })
    }
}

/// What is given to the functions that install a plugin. A stack of layers counts as each of them.
pub(super) fn plugins<'p>(cx: &Context<'p>, source: Source<'_>) -> Vec<Node<'p>> {
    let installers = &source.declaration.plugins;
    let is_stack =
        |plugin: &Node<'p>| root(*plugin).call().and_then(Call::def).is_some_and(|it| it.owner() == "ServiceBuilder");
    cx.each_body(cx.program.mentioning(installers.iter().map(ItemPath::name)), |item, body| {
        let installs = move |call: &Call<'p>| installers.iter().any(|it| likeness(item, *call, it).is_some());
        body.calls().filter(installs).flat_map(Call::arguments).filter(move |plugin| !is_stack(plugin))
    })
}

/// The items that may call a function. Those with a name that every map has are looked for only beside their type.
fn mentions<'p>(program: &'p Program, source: Source<'_>, path: &ItemPath) -> Vec<Item<'p>> {
    let mut items = program.mentioning([path.name()]);
    if let Some(words) = owner_words(source, path) {
        let beside = program.mentioning(words);
        items.retain(|item| beside.binary_search_by_key(&item.id(), |other| other.id()).is_ok());
    }
    items
}

/// `Extensions`, and the fields and methods that lead to one.
fn owner_words(source: Source<'_>, path: &ItemPath) -> Option<[String; 3]> {
    let is_common = source.library.is_some() && matches!(path.name(), "insert" | "get" | "get_mut" | "remove" | "new");
    let owner = path.owner().filter(|_| is_common)?;
    Some([owner.to_owned(), owner.to_lowercase(), format!("{}_mut", owner.to_lowercase())])
}

fn read<'p>(item: Item<'p>, call: Call<'p>, declared: &DeclaredRead) -> Option<Access<'p>> {
    likeness(item, call, &declared.function).filter(|likeness| *likeness == Likeness::Sure)?;
    let result = call.node.ty();
    let can_fail = result.is_unknown() || result.is_std("Option") || result.is_std("Result") || *result == Ty::BOOL;
    let optional = declared.optional || *result == Ty::BOOL || declared.key.is_none() && result.is_std("Option");
    Some(Access {
        item,
        node: call.node,
        span: call.name_span(),
        key: declared.key.map_or(Some(None), |position| argument(call, &declared.function, position).map(Some))?,
        ty: declared.type_argument.map(|position| call.type_argument(position).clone()),
        shown_by: declared.type_argument.and_then(|position| call.callee.generic_arguments().nth(position)),
        need: if can_fail || optional { Need::Returns { optional } } else { Need::Panics },
    })
}

fn write<'p>(item: Item<'p>, call: Call<'p>, declared: &DeclaredWrite, source: Source<'_>) -> Option<Access<'p>> {
    let is_possible = likeness(item, call, &declared.function)? == Likeness::Possible;
    let argument =
        |position: Option<usize>| position.map_or(Some(None), |it| argument(call, &declared.function, it).map(Some));
    let (key, value) = (argument(declared.key)?, argument(declared.value)?);
    let has_other_shape =
        source.library.is_some() && declared.value.is_some_and(|last| call.argument(last + 1).is_some());
    if is_possible && has_other_shape || is_for_the_response(call) {
        return None;
    }
    let ty = match (value, declared.type_argument) {
        (Some(value), _) => stored_type(call, value),
        (None, Some(position)) => call.type_argument(position).clone(),
        (None, None) => Ty::Unknown,
    };
    let ty = match &declared.wrapper {
        Some(wrapper) => wrapped(item, wrapper, ty),
        None => ty,
    };
    let shown_by = value.or(call.arguments().last());
    let span = shown_by.map_or(call.name_span(), Node::span);
    Some(Access { item, node: call.node, span, key, ty: Some(ty), shown_by, need: Need::Panics })
}

fn argument<'p>(call: Call<'p>, path: &ItemPath, position: usize) -> Option<Node<'p>> {
    // In `Type::method(&value, ..)` of a dependency, only the type of the first argument shows that it is `self`.
    let is_self = |first: Node<'_>| first.ty().without_refs().def().is_some_and(|def| Some(def.name()) == path.owner());
    let is_unmarked = call.receiver().is_none() && call.def().is_some_and(|def| def.item().is_none());
    call.argument(position + usize::from(is_unmarked && call.argument(0).is_some_and(is_self)))
}

/// The type of `value` as it goes in: after a coercion, but before it is erased.
fn stored_type(call: Call<'_>, value: Node<'_>) -> Ty {
    let is_erased = |ty: &Ty| ty.pointee().is_some_and(Ty::is_dyn_any);
    let is_left_open = call.def().is_none_or(|def| def.item().is_none());
    match (value.coerced_to(), call.callee.generic_arguments().next()) {
        _ if is_erased(value.ty()) => Ty::Unknown,
        (Some(target), _) if is_erased(target) => value.ty().pointee().cloned().unwrap_or_default(),
        (Some(target), _) => target.clone(),
        (None, Some(written)) if is_left_open => written.ty().clone(),
        (None, _) => value.ty().clone(),
    }
}

fn wrapped(item: Item<'_>, wrapper: &ItemPath, ty: Ty) -> Ty {
    let program = item.program();
    let in_library = wrapper.modules().next().and_then(|library| program.library_item(library, wrapper.name()));
    let declared = || program.mentioning([wrapper.name()]).into_iter().find(|it| names(program, &it.def(), wrapper));
    let def = declared().filter(|it| it.kind() == ItemKind::Struct).or(in_library).map(Item::def);
    def.or_else(|| item.resolve_type_name(wrapper.name())).map_or(Ty::Unknown, |def| Ty::named(def, [ty]))
}

/// axum's `Extension(value)` registers nothing where a handler returns it, or is called with it.
fn is_for_the_response(call: Call<'_>) -> bool {
    if !call.is("axum", "Extension") {
        return false;
    }
    let is_handler_call = |outer: Call<'_>| {
        outer.def().is_some_and(|def| def.is_own()) && outer.node.parent().is_some_and(|it| it.kind() == AWAIT_EXPR)
    };
    let tuple = call.node.wrapped().parent().filter(|parent| parent.kind() == TUPLE_EXPR);
    let result =
        tuple.map(|tuple| tuple.passed_to().filter(|(it, _)| it.is_std("Result::Ok")).map_or(tuple, |it| it.0.node));
    let handler = call.node.enclosing_function().filter(|function| function.has(ASYNC_KW));
    result.zip(handler).is_some_and(|(result, handler)| handler.returned_values().contains(&result))
        || call.node.passed_to().is_some_and(|(outer, _)| is_handler_call(outer))
}

/// A use of a write function that is no call which can be read: in a macro, or as a value.
fn hidden_write(user: Item<'_>, path: &ItemPath) -> Option<Related> {
    let reason =
        |node: Node<'_>, how: &str| Related { span: node.span(), message: format!("`{}` is used {how}", path.name()) };
    if user.is_test() {
        return None;
    }
    if user.kind() == ItemKind::MacroRules {
        return Some(reason(user.node().name_node()?, "in this macro")).filter(|_| is_called_in(user, path));
    }
    user.body()?.descendants().find_map(|node| match node.kind() {
        IDENT
            if node.text() == path.name()
                && node.later_siblings().next().is_some_and(|it| it.text().starts_with('(') && it.text() != "()") =>
        {
            Some(reason(node, "in a macro call that could not be parsed"))
        }
        PATH_EXPR if called(node).is_none() && node.def().is_some_and(|def| names(user.program(), def, path)) => {
            Some(reason(node, "as a value"))
        }
        _ => None,
    })
}

/// Whether a macro's body holds `name(..)` with an argument, as a call of a method if `path` is one.
fn is_called_in(definition: Item<'_>, path: &ItemPath) -> bool {
    let text = definition.node().file_text();
    let words: Vec<&str> = tokens(text, definition.span().range()).iter().map(|token| &text[token.range()]).collect();
    words.windows(4).any(|window| {
        let is_placed = path.owner().is_none() || matches!(window[0], "." | ":");
        is_placed && window[1] == path.name() && (window[2] == "(" && window[3] != ")" || window[2..] == [":", ":"])
    })
}
