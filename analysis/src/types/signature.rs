//! The types that an item declares, worked out on first use.

use super::lower::{generic_names, generic_parameters};
use super::ty::UNKNOWN;
use super::{Bound, Mutability, Ty};
use crate::{Item, ItemId, ItemKind, Name, Node};
use ra_ap_parser::SyntaxKind::*;
use std::cell::RefCell;
use std::sync::Arc;

#[derive(Debug, Default)]
pub struct Signature {
    /// The item's own type and const parameters.
    pub generics: Vec<Name>,
    /// From the parameter list and the `where` clause. Supertraits and derives are bounds on `Self`.
    pub bounds: Vec<(Ty, Bound)>,
    /// A function's parameters, `self` first; or the fields of a tuple struct or variant.
    pub parameters: Vec<Ty>,
    pub has_self: bool,
    /// The trait that an `impl` implements.
    pub implemented: Option<Bound>,
}

thread_local! {
    static LOWERING: RefCell<Vec<ItemId>> = const { RefCell::new(Vec::new()) };
}

/// Longer chains of aliases are not followed.
const ALIAS_DEPTH: usize = 64;

impl<'p> Item<'p> {
    /// The type of a field, `const` or `static`; what a function returns, or an alias stands for; the `Self` of a type,
    /// variant, trait or `impl`.
    pub fn ty(self) -> &'p Ty {
        let memo = &self.program.memo(self.id).ty;
        if let Some(known) = memo.get() {
            return known;
        }
        if self.is_being_lowered() {
            return &UNKNOWN;
        }
        // Not inside `get_or_init`: two threads that enter a cycle at different aliases would wait for each other.
        let ty = self.unless_cyclic(|| self.declared_type());
        memo.get_or_init(|| if ty.is_huge() { Ty::Unknown } else { ty })
    }

    fn is_being_lowered(self) -> bool {
        LOWERING.with_borrow(|items| items.contains(&self.id) || items.len() > ALIAS_DEPTH)
    }

    pub(super) fn unless_cyclic(self, lower: impl FnOnce() -> Ty) -> Ty {
        struct Leave;
        impl Drop for Leave {
            fn drop(&mut self) {
                LOWERING.with_borrow_mut(Vec::pop);
            }
        }
        if self.is_being_lowered() {
            return Ty::Unknown;
        }
        LOWERING.with_borrow_mut(|items| items.push(self.id));
        let _leave = Leave;
        lower()
    }

    fn declared_type(self) -> Ty {
        let node = self.node();
        match self.kind() {
            ItemKind::Struct | ItemKind::Enum => {
                Ty::named(self.def(), generic_names(self).map(|name| Ty::Parameter(name.into())))
            }
            ItemKind::Variant => self.parent().map_or(Ty::Unknown, |parent| parent.ty().clone()),
            ItemKind::Trait => Ty::Parameter("Self".into()),
            ItemKind::Function => {
                let result = node.return_type().map_or_else(Ty::unit, |result| self.lower(result));
                if node.has(ASYNC_KW) { self.future_of(result) } else { result }
            }
            ItemKind::Static if node.ancestors().nth(1).is_some_and(|call| call.kind() == MACRO_CALL) => {
                let declared = node.written_type().map_or(Ty::Unknown, |written| self.lower(written));
                match node.ancestors().nth(1).map(Node::name) {
                    Some("thread_local") => Ty::named(self.program.std("LocalKey"), [declared]),
                    Some("lazy_static") => Ty::named(self.program.std("LazyLock"), [declared]),
                    _ => declared,
                }
            }
            // Its meaning may differ on another platform.
            ItemKind::Alias
                if self.is_conditional()
                    && self.parent().is_some_and(|parent| parent.children_named(self.name()).count() > 1) =>
            {
                Ty::Unknown
            }
            _ => node.written_types().last().map_or(Ty::Unknown, |written| self.lower(written)),
        }
    }

    pub(crate) fn future_of(self, output: Ty) -> Ty {
        Ty::Opaque(
            [Bound {
                def: self.program.std("Future"),
                arguments: Vec::new(),
                associated: vec![("Output".into(), output)],
            }]
            .into(),
        )
    }

    pub fn signature(self) -> &'p Signature {
        self.program.memo(self.id).signature.get_or_init(|| {
            let node = self.node();
            let parameters = match self.kind() {
                ItemKind::Function => node.parameters().map(|parameter| self.parameter_type(parameter)).collect(),
                _ => self.fields().filter(|_| node.has(TUPLE_FIELD_LIST)).map(|field| field.ty().clone()).collect(),
            };
            let implemented =
                node.written_type().filter(|_| self.kind() == ItemKind::Impl && node.written_types().count() == 2);
            Box::new(Signature {
                generics: generic_names(self).map(Name::new).collect(),
                bounds: self.declared_bounds(),
                parameters,
                has_self: node.parameters().next().is_some_and(|first| first.kind() == SELF_PARAM),
                implemented: implemented.and_then(|written| self.lower_trait(written)),
            })
        })
    }

    fn parameter_type(self, parameter: Node<'_>) -> Ty {
        let own = || self.generic_named("Self").unwrap_or_default();
        let mutability = if parameter.has(MUT_KW) { Mutability::Mutable } else { Mutability::Shared };
        match parameter.written_type() {
            Some(written) => self.lower(written),
            None if parameter.kind() != SELF_PARAM => Ty::Unknown,
            None if parameter.has(AMP) => Ty::Ref(mutability, Arc::new(own())),
            None => own(),
        }
    }

    fn declared_bounds(self) -> Vec<(Ty, Bound)> {
        let node = self.node();
        let on_parameters =
            generic_parameters(self).map(|parameter| (Ty::Parameter(parameter.name().into()), parameter));
        let predicates = node.child(WHERE_CLAUSE).into_iter().flat_map(Node::children);
        let on_types = predicates.filter_map(|predicate| Some((self.lower(predicate.written_type()?), predicate)));
        let on_self = (self.kind() == ItemKind::Trait).then(|| (self.ty().clone(), node));
        let mut bounds = Vec::new();
        for (ty, holder) in on_parameters.chain(on_types).chain(on_self) {
            bounds.extend(
                holder.children_of(TYPE_BOUND).filter_map(|bound| Some((ty.clone(), self.lower_bound(bound)?))),
            );
        }
        for derived in node.attributes_named("derive").flat_map(|derive| derive.entries) {
            let in_library =
                || self.program.library_item(derived.path.split_once("::")?.0, derived.name()).map(Item::def);
            let in_std = || self.program.library_item("std", derived.name()).map(Item::def);
            let def = self.resolve_type_name(derived.name()).or_else(in_library).or_else(in_std);
            bounds.extend(def.map(|def| {
                (Ty::Parameter("Self".into()), Bound { def, arguments: Vec::new(), associated: Vec::new() })
            }));
        }
        bounds
    }
}
