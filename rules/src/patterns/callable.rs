//! The written type of a callback: a function pointer, a trait object or a bound, perhaps behind an alias.

use super::carrier::Carrier;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Item, ItemKind, Node, Ty};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Wrapping {
    Pointer,
    /// In a `Box`, `Rc` or `Arc`.
    Boxed,
    Borrowed,
    /// `impl Fn(..)`, or a type parameter.
    Generic,
}

#[derive(Clone, Copy)]
pub(crate) struct Callable<'p> {
    /// The type, where it is declared.
    pub written: Node<'p>,

    /// The `fn(..) -> R` or `Fn(..) -> R`.
    pub core: Node<'p>,
    /// The item that `core` is written in: the owner, or an alias.
    pub home: Item<'p>,
    pub wrapping: Wrapping,
}

impl<'p> Callable<'p> {
    pub fn of(owner: Item<'p>, written: Node<'p>) -> Option<Callable<'p>> {
        let (core, home, wrapping) = find_core(owner, written, Wrapping::Generic, 4)?;
        Some(Callable { written, core, home, wrapping })
    }

    /// For a parameter of `function`, counting `self`.
    pub fn of_parameter(function: Item<'p>, position: usize) -> Option<Callable<'p>> {
        Callable::of(function, function.node().parameters().nth(position)?.written_type()?)
    }

    pub fn parameters(self) -> Vec<Node<'p>> {
        match self.core.child(PARENTHESIZED_ARG_LIST) {
            Some(list) => list.written_types().collect(),
            None => self.core.parameters().filter_map(Node::written_type).collect(),
        }
    }

    pub fn result(self) -> Ty {
        self.core.return_type().map_or_else(Ty::unit, |result| self.home.lower(result))
    }

    pub fn result_may_borrow(self) -> bool {
        let is_borrow = |part: Node<'_>| match part.kind() {
            REF_TYPE => !part.has(LIFETIME),
            kind => kind == LIFETIME && part.text() != "'static",
        };
        self.core.return_type().is_some_and(|result| result.descendants().any(is_borrow))
    }

    /// Its one erased parameter: the position, the type and the carrier.
    pub fn erased_parameter(self) -> Option<(usize, Ty, Carrier)> {
        let types = self.parameters().into_iter().map(|written| self.home.lower(written)).enumerate();
        let mut erased = types.filter_map(|(position, ty)| Carrier::of(&ty).map(|carrier| (position, ty, carrier)));
        erased.next().filter(|_| erased.next().is_none())
    }

    /// `Fn`, `FnMut` or `FnOnce`.
    pub fn kind(self) -> &'p str {
        if self.wrapping == Wrapping::Pointer { "Fn" } else { self.core.name() }
    }

    /// The `Send` and other bounds beside it, lifetimes included.
    pub fn other_bounds(self) -> Vec<&'p str> {
        let own = self
            .core
            .ancestors()
            .find(|outer| outer.kind() == TYPE_BOUND)
            .filter(|_| self.wrapping != Wrapping::Pointer);
        let bounds = own.and_then(Node::parent).into_iter().flat_map(|list| list.children_of(TYPE_BOUND));
        bounds.filter(|bound| Some(*bound) != own).map(Node::text).collect()
    }
}

fn find_core<'p>(
    item: Item<'p>,
    written: Node<'p>,
    wrapping: Wrapping,
    depth: u32,
) -> Option<(Node<'p>, Item<'p>, Wrapping)> {
    let in_bounds = |holder: Node<'p>| {
        let segments = holder.children_of(TYPE_BOUND).filter_map(|bound| bound.written_type()?.last_segment());
        segments.into_iter().find(|it| it.has(PARENTHESIZED_ARG_LIST)).map(|core| (core, item, wrapping))
    };
    let depth = depth.checked_sub(1)?;
    match written.kind() {
        FN_PTR_TYPE if wrapping == Wrapping::Generic && written.text().starts_with("fn") => {
            Some((written, item, Wrapping::Pointer))
        }
        PAREN_TYPE => find_core(item, written.written_type()?, wrapping, depth + 1),
        REF_TYPE if wrapping == Wrapping::Generic => {
            find_core(item, written.written_type()?, Wrapping::Borrowed, depth)
        }
        DYN_TRAIT_TYPE => in_bounds(written),
        IMPL_TRAIT_TYPE if wrapping == Wrapping::Generic => in_bounds(written),
        PATH_TYPE => match (item.lower(written), alias_named_by(item, written)) {
            (_, Some(alias)) => find_core(alias, alias.node().written_type()?, wrapping, depth),
            (Ty::Parameter(name), _) if wrapping == Wrapping::Generic => {
                let lists = [GENERIC_PARAM_LIST, WHERE_CLAUSE].into_iter().filter_map(|kind| item.node().child(kind));
                let is_about =
                    |it: &Node<'_>| it.written_type().filter(|_| it.kind() == WHERE_PRED).unwrap_or(*it).name() == name;
                lists.flat_map(Node::children).filter(is_about).find_map(in_bounds)
            }
            (ty, _) if ty.boxed().is_some() && wrapping == Wrapping::Generic => {
                find_core(item, written.generic_arguments().next()?, Wrapping::Boxed, depth)
            }
            _ => None,
        },
        _ => None,
    }
}

/// The alias without type parameters that a written type names.
pub(crate) fn alias_named_by<'p>(item: Item<'p>, written: Node<'_>) -> Option<Item<'p>> {
    let program = item.program();
    let is_plain =
        |alias: &Item<'_>| alias.kind() == ItemKind::Alias && alias.is_own() && !alias.node().has(GENERIC_PARAM_LIST);
    match written.segments().count() {
        _ if written.kind() != PATH_TYPE || written.generic_arguments().next().is_some() => None,
        1 => program.item_of(&item.resolve_type_name(written.name())?).filter(is_plain),
        _ => {
            let mut named = program.mentioning([written.name()]).into_iter().filter(is_plain);
            named.find(|alias| alias.name() == written.name() && *alias.ty() == item.lower(written))
        }
    }
}

/// The closure or function that is given as a callback, without its `&`, `Box::new` and `as`.
pub(crate) fn given_function(argument: Node<'_>) -> Node<'_> {
    let node = argument.peeled();
    let inner = match node.call() {
        Some(call) if ["Box::new", "Rc::new", "Arc::new"].iter().any(|path| call.is_std(path)) => call.argument(0),
        _ if matches!(node.kind(), REF_EXPR | CAST_EXPR) => node.expression(),
        _ => None,
    };
    inner.map_or(node, given_function)
}

/// The code of a callback: a closure, perhaps through a variable with no other use, or a function of the program.
pub(crate) fn definition_of<'p>(user: Item<'p>, given: Node<'p>) -> Option<Node<'p>> {
    let is_private = |local: unerase_analysis::Local<'_>| {
        local.uses().len() == 1 && local.statement().is_some_and(|statement| statement.written_type().is_none())
    };
    match given.local() {
        Some(local) => local.initializer().filter(|value| value.kind() == CLOSURE_EXPR && is_private(local)),
        None if given.kind() == CLOSURE_EXPR => Some(given),
        None if given.kind() == PATH_EXPR => {
            user.program().item_of(given.def()?)?.body().filter(|body| body.kind() == FN)
        }
        None => None,
    }
}

/// Whether a function's signature is its own to change, and each mention of it is one that `is_expected`.
pub(crate) fn is_only_used_as<'p>(function: Item<'p>, is_expected: impl Fn(Node<'p>) -> bool) -> bool {
    let is_hidden = |user: &Item<'_>| {
        user.kind() == ItemKind::MacroRules
            || user.body().is_some_and(|body| body.descendants_of(IDENT).any(|word| word.text() == function.name()))
    };
    !function.belongs_to_trait()
        && function.signature().generics.is_empty()
        && function.references().into_iter().all(is_expected)
        && !function.program().mentioning([function.name()]).iter().any(is_hidden)
}

/// The call whose callee `reference` is.
pub(crate) fn call_by(reference: Node<'_>) -> Option<Call<'_>> {
    reference.call().or_else(|| reference.wrapped().parent()?.call()).filter(|call| call.callee == reference)
}

/// The calls that can be seen, or nothing if the function is used as a value, whose type fixes its signature.
pub(crate) fn known_calls(function: Item<'_>) -> Option<Vec<Call<'_>>> {
    function.references().into_iter().map(call_by).collect()
}
