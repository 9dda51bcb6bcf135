//! Finds the writes and reads of a described store.

use super::access::{Access, Need};
use super::callee::{Likeness, likeness, names};
use super::wrappers::{core, is_concrete};
use super::{BUILT_IN, Source, extensions, extractors, hidden, mentions, versions};
use crate::Related;
use crate::context::Context;
use crate::stores::declared::{DeclaredRead, DeclaredWrite, ItemPath};
use rustc_hash::FxHashSet;
use std::cell::LazyCell;
use unerase_analysis::{Call, Item, ItemKind, Node, Ty};

pub(super) struct Uses<'p> {
    pub writes: Vec<Access<'p>>,
    pub reads: Vec<Access<'p>>,

    /// A place where anything may be written.
    pub gap: Option<Related>,
}

/// The search for the writes that matter to some reads.
struct Writes<'a, 'p> {
    cx: &'a Context<'p>,
    source: Source<'a>,
    read_types: FxHashSet<&'a Ty>,
    is_read_in_tests: bool,
}

impl<'p> Uses<'p> {
    /// `None` if nothing reads the store.
    pub fn find(cx: &Context<'p>, source: Source<'_>) -> Option<Uses<'p>> {
        let declaration = source.declaration;
        let mut reads = extractors::reads(cx, declaration);
        for declared in &declaration.reads {
            let mut users = mentions::users(cx.program, source, &declared.function);
            users.retain(|user| !is_declared(*user, source));
            reads.extend(cx.each_body(users, |item, body| {
                body.calls()
                    .filter_map(|call| read(item, call, declared))
                    .flat_map(Access::resolved)
                    .collect::<Vec<_>>()
            }));
        }
        reads.sort_by_key(|read| read.span);
        reads.first()?;
        let read_types = reads.iter().filter_map(|read| read.ty.as_ref()).filter(|ty| is_concrete(ty)).collect();
        let search = Writes { cx, source, read_types, is_read_in_tests: reads.iter().any(|read| read.item.is_test()) };
        let mut writes: Vec<_> = declaration.writes.iter().flat_map(|declared| search.calls_of(declared)).collect();
        if source.has_extractor("axum::Extension") {
            writes.extend(extensions::without_constructor(cx, |user| search.is_wanted(*user)));
        }
        if source.has_extractor("actix_web::Data") {
            writes.extend(search.in_data_containers());
        }
        writes.sort_by_key(|write| write.span);
        let gap = declaration.writes.iter().find_map(|declared| search.hidden(&declared.function));
        Some(Uses { writes, reads, gap })
    }
}

impl<'p> Writes<'_, 'p> {
    fn calls_of(&self, declared: &DeclaredWrite) -> Vec<Access<'p>> {
        let (program, path) = (self.cx.program, &declared.function);
        // The map may come through any helper or guard, and a write that is missed makes a false error.
        let is_insert = mentions::is_insert(self.source, path);
        let mut users =
            if is_insert { program.mentioning(["insert"]) } else { mentions::users(program, self.source, path) };
        users.retain(|user| self.is_wanted(*user));
        let is_of_a_map = is_insert || self.source.library.is_some() && path.owner() == Some("Extensions");
        self.cx.each_item(users, |item| {
            let may_write = !is_insert || mentions::may_insert_by_type(item);
            let Some(body) = may_write.then(|| item.body()).flatten() else { return Vec::new() };
            let (reaches_the_map, mut found) = (LazyCell::new(|| mentions::reaches_the_map(body, path)), Vec::new());
            for call in body.calls() {
                let Some((likeness, write)) = write(item, call, declared, self.source) else { continue };
                // Of any other `unknown.insert(value)`, all that counts is that a read may find its value.
                let is_evident = !is_of_a_map
                    || likeness == Likeness::Sure
                    || *reaches_the_map
                    || call.inputs().next().is_some_and(|map| mentions::may_be_the_map(map, path));
                found.extend(write.resolved().into_iter().filter(|write| is_evident || self.suits_a_read(write)));
            }
            found
        })
    }

    /// actix-web's `add_data_container` makes app data of what was put in an `Extensions`.
    fn in_data_containers(&self) -> Vec<Access<'p>> {
        if self.cx.program.mentioning(["add_data_container", "set_data_container"]).is_empty() {
            return Vec::new();
        }
        let declared = BUILT_IN["actix_web"].iter().flat_map(|store| &store.0.writes);
        let of_extensions = declared.filter(|write| write.function.owner() == Some("Extensions"));
        let may_be_read = |write: &Access<'p>| self.suits_a_read(write) || !write.ty.as_ref().is_some_and(is_concrete);
        of_extensions.flat_map(|declared| self.calls_of(declared)).filter(may_be_read).collect()
    }

    fn hidden(&self, path: &ItemPath) -> Option<Related> {
        let users = mentions::users(self.cx.program, self.source, path).into_iter();
        users.filter(|user| self.is_wanted(*user)).find_map(|user| hidden::write(user, path))
    }

    fn is_wanted(&self, user: Item<'_>) -> bool {
        (self.is_read_in_tests || !user.is_test()) && !is_declared(user, self.source)
    }

    fn suits_a_read(&self, write: &Access<'_>) -> bool {
        let ty = write.ty.as_ref().filter(|ty| !matches!(core(ty), Ty::Unknown | Ty::Opaque(_)) && !ty.is_generic());
        ty.is_some_and(|ty| self.read_types.iter().any(|read| !ty.likely_differs_from(read)))
    }
}

/// Whether `item` is itself one of the store's functions.
fn is_declared(item: Item<'_>, source: Source<'_>) -> bool {
    let writes = source.declaration.writes.iter().map(|write| &write.function);
    let mut all = writes.chain(source.declaration.reads.iter().map(|read| &read.function));
    item.kind() == ItemKind::Function
        && all.any(|path| path.name() == item.name() && names(item.program(), &item.def(), path))
}

fn read<'p>(item: Item<'p>, call: Call<'p>, declared: &DeclaredRead) -> Option<Access<'p>> {
    likeness(item, call, &declared.function).filter(|likeness| *likeness == Likeness::Sure)?;
    // Before version 3, `app_data::<T>()` may look for a `Data<T>`.
    if call.is_from("actix_web") && call.name() == "app_data" && versions::is_before(item, "actix-web", (3, 0)) {
        return None;
    }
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
        is_for_response: false,
    })
}

fn write<'p>(
    item: Item<'p>,
    call: Call<'p>,
    declared: &DeclaredWrite,
    source: Source<'_>,
) -> Option<(Likeness, Access<'p>)> {
    let path = &declared.function;
    let is_by_path = source.library.is_some() && is_undescribed_method(call, path);
    let likeness = likeness(item, call, path).or(is_by_path.then_some(Likeness::Possible))?;
    let given = |position: usize| if is_by_path { call.argument(position + 1) } else { argument(call, path, position) };
    let required = |position: Option<usize>| position.map_or(Some(None), |it| given(it).map(Some));
    let (key, value) = (required(declared.key)?, required(declared.value)?);
    // `AdHoc::config` has no `self`, so `rocket.config()` is another function.
    let has_other_shape = source.library.is_some() && declared.value.is_some_and(|last| given(last + 1).is_some())
        || path.is("rocket::AdHoc::config") && call.receiver().is_some();
    if likeness == Likeness::Possible && has_other_shape || extensions::is_given_to_a_handler(item.program(), call) {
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
    let (span, is_for_response) =
        (shown_by.map_or(call.name_span(), Node::span), extensions::is_for_the_response(call));
    Some((likeness, Access { span, key, shown_by, is_for_response, ..Access::write(item, call.node, ty) }))
}

/// `Scope::app_data(scope, value)` for `App::app_data`: a library's types share their methods' names, and its
/// interface lists few of them.
fn is_undescribed_method(call: Call<'_>, path: &ItemPath) -> bool {
    let is_of_library = |library: &str| call.def().is_none_or(|def| def.item().is_none() && def.origin() == library);
    call.name() == path.name()
        && call.callee.segments().count() > 1
        && call.inputs().count() > 1
        && path.owner().and(path.modules().next()).is_some_and(is_of_library)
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
