//! Patterns: the types of their bindings, under Rust's default binding modes.

use super::{Inference, Target};
use crate::index::{Named, Namespace};
use crate::{ItemKind, Mutability, Node, Ty, is_pattern};
use ra_ap_parser::SyntaxKind::*;
use std::sync::Arc;

/// The references that were matched through on the way to a pattern.
type Mode = Option<Mutability>;

impl<'t> Inference<'_, 't> {
    pub(super) fn bind(&mut self, pattern: Node<'t>, ty: &Ty) {
        self.pattern(pattern, ty, None, self.locals.len());
    }

    /// `first_local` is where the locals of the whole pattern begin, since alternatives share theirs.
    fn pattern(&mut self, node: Node<'t>, ty: &Ty, mut mode: Mode, first_local: usize) {
        if node.kind() == IDENT_PAT && !self.names_a_constant(node) {
            return self.binding(node, ty, mode, first_local);
        }
        let mut ty = self.settled(ty);
        self.record(node, ty.clone());
        let looks_through = !matches!(node.kind(), REF_PAT | OR_PAT | PAREN_PAT | WILDCARD_PAT | REST_PAT);
        while let (Ty::Ref(mutability, inner), true) = (&ty, looks_through) {
            mode = Some(mode.filter(|mode| *mode == Mutability::Shared).unwrap_or(*mutability));
            ty = Ty::clone(inner);
        }
        // It may hide a reference, and then every binding below is one.
        if self.table.is_tainted(&ty) && self.table.is_open(&ty) {
            ty = Ty::Unknown;
        }
        match node.kind() {
            OR_PAT | PAREN_PAT => node.patterns().for_each(|inner| self.pattern(inner, &ty, mode, first_local)),
            REF_PAT => {
                let inner = if let Ty::Ref(_, inner) = &ty { Ty::clone(inner) } else { self.unknown(&ty) };
                node.patterns().for_each(|pattern| self.pattern(pattern, &inner, None, first_local));
            }
            LITERAL_PAT => {
                let literal = node.expression().map_or(Ty::Unknown, |literal| self.infer(literal, &Ty::Unknown));
                // A string is a reference itself, and is the type only where none was matched through.
                if !matches!(literal, Ty::Ref(..)) || mode.is_none() && self.table.free_kind(&ty).is_some() {
                    self.table.unify(&literal, &ty);
                }
            }
            RANGE_PAT => node.patterns().for_each(|end| self.pattern(end, &ty, mode, first_local)),
            TUPLE_PAT => {
                if self.table.is_open(&ty) && !ty.is_unknown() && !node.has(REST_PAT) {
                    let tuple = Ty::Tuple(node.patterns().map(|_| self.table.variable()).collect());
                    self.table.unify(&ty, &tuple);
                    ty = tuple;
                }
                self.positional(node, if matches!(ty, Ty::Tuple(_)) { ty.arguments() } else { &[] }, mode, first_local);
            }
            SLICE_PAT => {
                let element = if let Ty::Slice(element) | Ty::Array(element, _) = &ty {
                    Ty::clone(element)
                } else {
                    self.unknown(&ty)
                };
                for inner in node.patterns() {
                    let rest = if matches!(ty, Ty::Slice(_)) { &ty } else { &Ty::Unknown };
                    self.pattern(inner, if inner.has(REST_PAT) { rest } else { &element }, mode, first_local);
                }
            }
            IDENT_PAT | PATH_PAT | TUPLE_STRUCT_PAT | RECORD_PAT => self.constructed(node, &ty, mode, first_local),
            WILDCARD_PAT | REST_PAT => {}
            _ => {
                self.table.taint(&ty);
                node.patterns().for_each(|inner| self.pattern(inner, &Ty::Unknown, mode, first_local));
            }
        }
    }

    /// A name that resolves to nothing may be a dependency's constant, but only where the pattern may fail to match.
    fn names_a_constant(&self, node: Node<'t>) -> bool {
        let is_in_pattern = |outer: &Node<'_>| {
            is_pattern(outer.kind()) || matches!(outer.kind(), RECORD_PAT_FIELD | RECORD_PAT_FIELD_LIST)
        };
        let binder = node.ancestors().find(|outer| !is_in_pattern(outer));
        let may_fail = binder.is_some_and(|it| matches!(it.kind(), MATCH_ARM | LET_EXPR) || it.has(LET_ELSE));
        let is_capital = node.name().starts_with(char::is_uppercase);
        (may_fail || is_capital)
            && node.children().count() == 1
            && match self.item.lookup(node.name(), Namespace::Value) {
                Some(Named::Item(id)) => self.item.program.item(id).kind() != ItemKind::Function,
                _ => is_capital && may_fail,
            }
    }

    fn binding(&mut self, node: Node<'t>, ty: &Ty, mode: Mode, first_local: usize) {
        let by_reference = match (node.has(REF_KW), node.has(MUT_KW)) {
            (true, true) => Some(Mutability::Mutable),
            (true, false) => Some(Mutability::Shared),
            (false, true) => None,
            (false, false) => mode,
        };
        let bound = by_reference.map_or_else(|| ty.clone(), |mutability| Ty::Ref(mutability, Arc::new(ty.clone())));
        match self.in_scope.get(node.name()).copied().filter(|local| *local as usize >= first_local) {
            Some(local) => *self.entry(node) = super::Entry { ty: bound, target: Target::Local(local) },
            None => self.declare(node, bound),
        }
        node.patterns().for_each(|inner| self.pattern(inner, ty, mode, first_local));
    }

    fn constructed(&mut self, node: Node<'t>, ty: &Ty, mode: Mode, first_local: usize) {
        let namespace = if node.kind() == RECORD_PAT { Namespace::Type } else { Namespace::Value };
        let resolved = self.resolve(node, namespace);
        let built = resolved.as_ref().map_or(Ty::Unknown, |(item, arguments)| item.ty().substitute(arguments));
        let fits = self.table.unify(built.without_refs(), ty) && !ty.is_unknown();
        if node.kind() == TUPLE_STRUCT_PAT {
            let fields =
                resolved.filter(|_| fits).map_or(Ty::Unknown, |(item, arguments)| self.value_of(item, &arguments));
            return self.positional(
                node,
                fields.arguments().split_last().map_or(&[], |(_, fields)| fields),
                mode,
                first_local,
            );
        }
        for field in node.child(RECORD_PAT_FIELD_LIST).into_iter().flat_map(|list| list.children_of(RECORD_PAT_FIELD)) {
            let Some(pattern) = field.pattern() else { continue };
            let name = if field.has(NAME_REF) { field.name() } else { pattern.name() };
            let declared = resolved.as_ref().map(|(item, arguments)| self.field_type(field, *item, name, arguments));
            self.pattern(pattern, &declared.filter(|_| fits).unwrap_or_default(), mode, first_local);
        }
    }

    fn positional(&mut self, node: Node<'t>, types: &[Ty], mode: Mode, first_local: usize) {
        let (count, rest) = (node.patterns().count(), node.patterns().position(|pattern| pattern.kind() == REST_PAT));
        for (position, pattern) in node.patterns().enumerate() {
            let from_end = rest.is_some_and(|rest| position > rest);
            let position = if from_end { (types.len() + position).checked_sub(count) } else { Some(position) };
            self.pattern(
                pattern,
                position.and_then(|position| types.get(position)).unwrap_or(&Ty::Unknown),
                mode,
                first_local,
            );
        }
    }
}
