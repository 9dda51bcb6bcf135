//! From a type as written to a [`Ty`].

use super::{Bound, Mutability, Ty};
use crate::index::{Named, Namespace};
use crate::{Def, Item, ItemKind, Literal, Name, Node};
use ra_ap_parser::SyntaxKind::*;
use std::sync::Arc;

/// Stands for `_`, and for arguments that an expression leaves out, until inference gives each a variable.
pub(crate) const HOLE: Ty = Ty::Variable(u32::MAX);

/// The type and const parameters that an item declares.
pub(super) fn generic_parameters(item: Item<'_>) -> impl Iterator<Item = Node<'_>> + Clone {
    let list = item.node().child(GENERIC_PARAM_LIST);
    list.into_iter().flat_map(Node::children).filter(|node| matches!(node.kind(), TYPE_PARAM | CONST_PARAM))
}

pub(crate) fn generic_names(item: Item<'_>) -> impl Iterator<Item = &str> + Clone {
    generic_parameters(item).map(Node::name)
}

impl<'p> Item<'p> {
    /// The type that `node` names in this item. In a body, [`Node::ty`] has it already.
    pub fn lower(self, node: Node<'_>) -> Ty {
        fn without_holes(ty: &Ty) -> Ty {
            if *ty == HOLE { Ty::Unknown } else { ty.map(&mut without_holes) }
        }
        let ty = self.lower_with_holes(node);
        if ty.any(&mut |part| matches!(part, Ty::Variable(_))) { without_holes(&ty) } else { ty }
    }

    pub(crate) fn lower_with_holes(self, node: Node<'_>) -> Ty {
        let lower = |node: Option<Node<'_>>| node.map_or(Ty::Unknown, |node| self.lower_with_holes(node));
        let inner = || Arc::new(lower(node.written_type()));
        let mutability = || if node.has(MUT_KW) { Mutability::Mutable } else { Mutability::Shared };
        let bounds = || node.children_of(TYPE_BOUND).filter_map(|bound| self.lower_bound(bound)).collect();
        match node.kind() {
            PATH_TYPE | PATH_EXPR => self.lower_path(&node.segments().collect::<Vec<_>>(), false),
            REF_TYPE => Ty::Ref(mutability(), inner()),
            PTR_TYPE => Ty::Pointer(mutability(), inner()),
            SLICE_TYPE => Ty::Slice(inner()),
            ARRAY_TYPE => {
                Ty::Array(inner(), node.child(CONST_ARG).and_then(|length| self.length(length.expression()?, 8)))
            }
            TUPLE_TYPE => Ty::Tuple(node.written_types().map(|element| lower(Some(element))).collect()),
            PAREN_TYPE | FOR_TYPE => lower(node.written_type()),
            DYN_TRAIT_TYPE => Ty::Dyn(bounds()),
            IMPL_TRAIT_TYPE => Ty::Opaque(bounds()),
            FN_PTR_TYPE => {
                let result = node.return_type().map_or_else(Ty::unit, |result| lower(Some(result)));
                Ty::Function(
                    node.parameters().map(|parameter| lower(parameter.written_type())).chain([result]).collect(),
                )
            }
            NEVER_TYPE => Ty::Never,
            INFER_TYPE => HOLE,
            _ => Ty::Unknown,
        }
    }

    /// In an expression, arguments that are left out are inferred; in a type, they take their defaults.
    pub(crate) fn lower_path(self, segments: &[Node<'_>], in_expression: bool) -> Ty {
        let Some((base, used)) = self.lower_start(segments, in_expression) else { return Ty::Unknown };
        let member = |base: Ty, segment: &Node<'_>| Ty::Associated(Arc::new((base, segment.name().into())));
        segments[used..].iter().fold(base, member)
    }

    fn lower_start(self, segments: &[Node<'_>], in_expression: bool) -> Option<(Ty, usize)> {
        let first = segments.first()?;
        if let Some(anchor) = first.child(TYPE_ANCHOR) {
            return Some((self.lower_with_holes(anchor.written_type()?), 1));
        }
        if let Some(generic) = self.generic_named(first.name()) {
            return Some((generic, 1));
        }
        let (named, used) = self.resolve_segments(segments, Namespace::Type)?;
        let segment = segments[used - 1];
        let written = || segment.generic_arguments().map(|argument| self.lower_with_holes(argument));
        let ty = match named {
            Named::Primitive(primitive) => primitive.into(),
            Named::Foreign { .. } => Ty::named(self.program.def_of(&named)?, written()),
            Named::Item(id) => {
                let item = self.program.item(id);
                let arguments = || item.complete_arguments(written().collect(), in_expression);
                match item.kind() {
                    ItemKind::Struct | ItemKind::Enum => Ty::named(item.def(), arguments()),
                    ItemKind::Alias => {
                        item.ty().substitute(&generic_names(item).map(Name::new).zip(arguments()).collect::<Vec<_>>())
                    }
                    ItemKind::Trait => Ty::Dyn([self.bound(item.def(), segment)].into()),
                    _ => return None,
                }
            }
            Named::Ambiguous => return None,
        };
        Some((ty, used))
    }

    /// `Self`, or a generic parameter of this item or of the one that it is a member of.
    pub(crate) fn generic_named(self, name: &str) -> Option<Ty> {
        let is_member =
            |item: &Item<'_>| matches!(item.kind(), ItemKind::Field | ItemKind::Variant) || item.container().is_some();
        let mut owners = std::iter::successors(Some(self), |item| item.parent().filter(|_| is_member(item)));
        if name == "Self" {
            let owner = owners.last()?;
            return Some(if owner.kind() == ItemKind::Function { Ty::Unknown } else { owner.ty().clone() });
        }
        let parameter =
            owners.find_map(|owner| generic_parameters(owner).find(|parameter| parameter.name() == name))?;
        Some(if parameter.kind() == TYPE_PARAM { Ty::Parameter(name.into()) } else { Ty::Unknown })
    }

    fn complete_arguments(self, mut arguments: Vec<Ty>, in_expression: bool) -> Vec<Ty> {
        let inferred = in_expression && arguments.is_empty();
        for parameter in generic_parameters(self).skip(arguments.len()) {
            let default = parameter.written_type().filter(|_| parameter.kind() == TYPE_PARAM);
            let earlier: Vec<(Name, Ty)> = generic_names(self).map(Name::new).zip(arguments.iter().cloned()).collect();
            arguments.push(match default {
                _ if inferred => HOLE,
                Some(default) => self.unless_cyclic(|| self.lower(default)).substitute(&earlier),
                None => Ty::Unknown,
            });
        }
        arguments
    }

    /// A `TYPE_BOUND`. Lifetimes and `?Sized` are none.
    pub(super) fn lower_bound(self, bound: Node<'_>) -> Option<Bound> {
        let written = bound.written_type().filter(|_| !bound.has(QUESTION))?;
        self.lower_trait(if written.kind() == FOR_TYPE { written.written_type()? } else { written })
    }

    pub(crate) fn lower_trait(self, path: Node<'_>) -> Option<Bound> {
        let segments: Vec<Node<'_>> = path.segments().collect();
        let last = *segments.last()?;
        let found =
            self.resolve_segments(&segments, Namespace::Type).and_then(|(named, _)| self.program.def_of(&named));
        Some(self.bound(found.unwrap_or_else(|| Def::new(Name::default(), last.name().into(), None)), last))
    }

    fn bound(self, def: Def, segment: Node<'_>) -> Bound {
        if let Some(list) = segment.child(PARENTHESIZED_ARG_LIST) {
            let result = segment.return_type().map_or_else(Ty::unit, |result| self.lower_with_holes(result));
            let arguments = list.written_types().map(|argument| self.lower_with_holes(argument)).collect();
            return Bound { def, arguments, associated: vec![("Output".into(), result)] };
        }
        let bindings = segment.child(GENERIC_ARG_LIST).into_iter().flat_map(|list| list.children_of(ASSOC_TYPE_ARG));
        let associated = bindings
            .filter_map(|binding| Some((binding.name().into(), self.lower_with_holes(binding.written_type()?))));
        let arguments = segment.generic_arguments().map(|argument| self.lower_with_holes(argument)).collect();
        Bound { def, arguments, associated: associated.collect() }
    }

    /// An array's length. It reads outlines alone, because inference itself asks for it.
    pub(crate) fn length(self, expression: Node<'_>, depth: u32) -> Option<u64> {
        let (expression, depth) = (expression.peeled(), depth.checked_sub(1)?);
        match expression.kind() {
            LITERAL => {
                if let Literal::Integer(value, _) = expression.literal()? {
                    value.try_into().ok()
                } else {
                    None
                }
            }
            PATH_EXPR if self.generic_named(expression.name()).is_none() => {
                let (named, _) = self.resolve_segments(&expression.segments().collect::<Vec<_>>(), Namespace::Value)?;
                let constant = self
                    .program
                    .item_of(&self.program.def_of(&named)?)
                    .filter(|item| item.kind() == ItemKind::Const)?;
                constant.length(constant.node().expression()?, depth)
            }
            BIN_EXPR => {
                let (left, right) = expression.operands()?;
                let (left, right) = (self.length(left, depth)?, self.length(right, depth)?);
                match expression.operator()? {
                    PLUS => left.checked_add(right),
                    MINUS => left.checked_sub(right),
                    STAR => left.checked_mul(right),
                    SLASH => left.checked_div(right),
                    _ => None,
                }
            }
            _ => None,
        }
    }
}
