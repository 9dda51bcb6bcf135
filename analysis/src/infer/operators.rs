//! Unary and binary operators, indexing and ranges.

use super::Inference;
use super::table::Kind;
use crate::{Node, Primitive, Ty};
use ra_ap_parser::SyntaxKind::{self, *};
use std::sync::Arc;

impl<'t> Inference<'_, 't> {
    pub(super) fn prefix(&mut self, node: Node<'t>) -> Ty {
        let operand = self.operand(node);
        match (node.operator(), &operand) {
            (Some(STAR), Ty::Pointer(_, pointee)) => Ty::clone(pointee),
            (Some(STAR), _) => self.item.dereferenced(&operand).unwrap_or_else(|| self.unknown(&operand)),
            _ if self.is_scalar(operand.without_refs()) => operand.without_refs().clone(),
            _ => self.unknown(&operand),
        }
    }

    pub(super) fn binary(&mut self, node: Node<'t>) -> Ty {
        let (Some(operator), Some((first, second))) = (node.operator(), node.operands()) else {
            return self.operand(node);
        };
        if matches!(operator, AMP2 | PIPE2) {
            self.check(first, &Ty::BOOL);
            self.check(second, &Ty::BOOL);
            return Ty::BOOL;
        }
        // In an attribute or a format string's arguments, `name = value` names an option, not a place.
        if operator == EQ
            && first.kind() == PATH_EXPR
            && node.parent().is_some_and(|parent| parent.kind() == TOKEN_TREE)
        {
            let value = self.infer(second, &Ty::Unknown);
            return if node.parent().and_then(Node::parent).is_none() { value } else { self.unknown(&value) };
        }
        let left = self.infer(first, &Ty::Unknown);
        if operator == EQ {
            self.check(second, &left);
            return Ty::unit();
        }
        let right = self.infer(second, &Ty::Unknown);
        if matches!(operator, EQ2 | NEQ | L_ANGLE | R_ANGLE | LTEQ | GTEQ) {
            self.compare(&left, &right);
            return Ty::BOOL;
        }
        let result = self.arithmetic(node, operator, &left, &right);
        if node.is_assignment() { Ty::unit() } else { result }
    }

    fn is_scalar(&self, ty: &Ty) -> bool {
        matches!(self.table.free_kind(ty), Some(Kind::Integer | Kind::Float))
            || ty.primitive().is_some_and(|primitive| primitive != Primitive::Str)
    }

    /// Scalars and options compare only with their own type. Others may have any `PartialEq<Other>`.
    pub(super) fn compare(&mut self, left: &Ty, right: &Ty) {
        match (self.table.resolve(left), self.table.resolve(right)) {
            (Ty::Ref(_, left), Ty::Ref(_, right)) => self.compare(&left, &right),
            (left, right)
                if self.is_scalar(&left) && self.is_scalar(&right)
                    || left.is_std("Option") && right.is_std("Option") =>
            {
                self.table.unify(&left, &right);
            }
            (left, right) => [left, right].iter().for_each(|ty| self.table.taint(ty)),
        }
    }

    fn arithmetic(&mut self, node: Node<'t>, operator: SyntaxKind, left: &Ty, right: &Ty) -> Ty {
        let (left, right) = (self.settled(left), self.settled(right));
        let (left, right) = (left.without_refs(), right.without_refs());
        if self.is_scalar(left) && matches!(operator, SHL | SHR | SHLEQ | SHREQ) {
            return left.clone();
        }
        if self.is_scalar(left) && self.is_scalar(right) {
            return if self.table.unify(left, right) { left.clone() } else { Ty::Unknown };
        }
        self.table.taint(left);
        self.table.taint(right);
        // `1.0 / vector` and `1 + big` are no numbers, unless they are used as one.
        let stays_scalar = left.primitive().is_some() && self.table.is_open(right) && is_used_as_a_number(node);
        if stays_scalar || left.is_std("String") || left.is_std("Duration") && operator != PLUS {
            return left.clone();
        }
        Ty::Unknown
    }

    pub(super) fn range(&mut self, node: Node<'t>) -> Ty {
        let bound = self.table.variable();
        node.expressions().for_each(|end| _ = self.check(end, &bound));
        let has_start = node.children().next().is_some_and(|first| crate::is_expression(first.kind()));
        let name = match (has_start, node.expressions().count(), node.operator() == Some(DOT2)) {
            (_, 0, _) => return self.std("RangeFull", []),
            (true, 1, _) => "RangeFrom",
            (true, _, true) => "Range",
            (true, _, false) => "RangeInclusive",
            (false, _, true) => "RangeTo",
            (false, _, false) => "RangeToInclusive",
        };
        self.std(name, [bound])
    }

    pub(super) fn index(&mut self, node: Node<'t>) -> Ty {
        let base = self.operand(node);
        let Some((_, index)) = node.operands() else { return Ty::Unknown };
        for step in self.item.autoderef(&base) {
            if let Some(member) = self.item.member(&step, "index", true).filter(|_| !matches!(step, Ty::Slice(_))) {
                let signature = self.method_signature(node, member, &step);
                self.check(index, signature.argument(1));
                return self.table.shallow(signature.argument(2)).pointee().cloned().unwrap_or_default();
            }
            if let Ty::Slice(element) | Ty::Array(element, _) = &step {
                return self.index_slice(index, element);
            }
            if step.primitive() == Some(Primitive::Str) {
                self.index_slice(index, &Arc::default());
                return step;
            }
        }
        self.check(index, &Ty::Unknown);
        self.unknown(&base)
    }

    fn index_slice(&mut self, index: Node<'t>, element: &Arc<Ty>) -> Ty {
        let ty = self.infer(index, &Ty::Unknown);
        let ty = self.settled(&ty);
        if ty.def().is_some_and(|def| def.origin() == "std" && def.name().starts_with("Range")) {
            self.table.unify(ty.argument(0), &Ty::USIZE);
            return Ty::Slice(Arc::clone(element));
        }
        // Arithmetic gives no range.
        if self.is_scalar(&ty) || index.peeled().kind() == BIN_EXPR {
            self.table.unify(&ty, &Ty::USIZE);
            return Ty::clone(element);
        }
        self.unknown(element)
    }
}

/// Whether the arithmetic that `node` is part of ends in a cast or an index.
fn is_used_as_a_number(node: Node<'_>) -> bool {
    let user = node.ancestors().take(16).find(|outer| !matches!(outer.kind(), PAREN_EXPR | BIN_EXPR));
    user.is_some_and(|user| matches!(user.kind(), CAST_EXPR | INDEX_EXPR))
}
