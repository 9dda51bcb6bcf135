//! Blocks, statements, branches and loops.

use super::{Inference, Loop};
use crate::{Node, Ty};
use ra_ap_parser::SyntaxKind::*;

impl<'t> Inference<'_, 't> {
    pub(super) fn block(&mut self, node: Node<'t>, hint: &Ty) -> Ty {
        if node.is_function_like() {
            let output = self.table.variable();
            self.returning(&output, |this| {
                let ty = this.statements(node, &output);
                this.coerce(node, &ty, &output);
            });
            return if node.has(ASYNC_KW) { self.item.future_of(output) } else { Ty::Unknown };
        }
        if !node.has(LABEL) {
            return self.statements(node, hint);
        }
        let (ty, left_with) = self.breakable(node, |this| this.statements(node, hint));
        let unified = left_with.as_ref().is_none_or(|value| self.table.unify(value, &ty));
        if unified { left_with.unwrap_or(ty) } else { Ty::Unknown }
    }

    fn statements(&mut self, block: Node<'t>, hint: &Ty) -> Ty {
        self.scoped(|this| {
            let (mut ty, mut diverges) = (if block.tail().is_some() { Ty::Never } else { Ty::unit() }, false);
            let tails = block.tail().filter(|tail| tail.is_conditional()).map(|_| block.tails()).unwrap_or_default();
            for child in block.children() {
                match child.kind() {
                    EXPR_STMT if let Some(tail) = child.expression().filter(|value| tails.contains(value)) => {
                        this.merge(&mut ty, tail, hint);
                    }
                    MACRO_RULES => this.macro_definition(child),
                    LET_STMT => diverges |= this.let_statement(child),
                    EXPR_STMT => {
                        diverges |= child.expression().is_some_and(|value| this.infer(value, &Ty::Unknown) == Ty::Never)
                    }
                    kind if crate::is_expression(kind) => this.merge(&mut ty, child, hint),
                    _ => {}
                }
            }
            if diverges { Ty::Never } else { ty }
        })
    }

    /// Returns whether it diverges.
    fn let_statement(&mut self, node: Node<'t>) -> bool {
        let declared = node.written_type().map(|written| self.lower(written));
        let value = node.expression().map(|value| {
            let ty = self.infer(value, declared.as_ref().unwrap_or(&Ty::Unknown));
            declared.iter().for_each(|declared| _ = self.coerce(value, &ty, declared));
            ty
        });
        if let Some(otherwise) = node.child(LET_ELSE).and_then(Node::expression) {
            self.infer(otherwise, &Ty::Unknown);
        }
        let diverges = value == Some(Ty::Never);
        let ty = declared.or(value.filter(|_| !diverges)).unwrap_or_else(|| self.table.variable());
        node.pattern().into_iter().for_each(|pattern| self.bind(pattern, &ty));
        diverges
    }

    pub(super) fn conditional(&mut self, node: Node<'t>, hint: &Ty) -> Ty {
        let mut parts = node.expressions();
        let mut merged = Ty::Never;
        self.scoped(|this| {
            parts.next().map(|condition| this.check(condition, &Ty::BOOL));
            parts.next().into_iter().for_each(|then| this.merge(&mut merged, then, hint));
        });
        let Some(otherwise) = parts.next() else { return Ty::unit() };
        self.merge(&mut merged, otherwise, hint);
        merged
    }

    /// The arms of a `match`, or the one of a `matches!`.
    pub(super) fn arms(&mut self, node: Node<'t>, scrutinee: &Ty, hint: &Ty) -> Ty {
        let mut merged = Ty::Never;
        for arm in node.arms() {
            self.scoped(|this| {
                arm.pattern().into_iter().for_each(|pattern| this.bind(pattern, scrutinee));
                arm.guard().map(|guard| this.check(guard, &Ty::BOOL));
                arm.expression().into_iter().for_each(|value| this.merge(&mut merged, value, hint));
            });
        }
        merged
    }

    pub(super) fn repetition(&mut self, node: Node<'t>) -> Ty {
        let body = node.expressions().last();
        let head = node.expression().filter(|head| Some(*head) != body);
        let ((), left_with) = self.scoped(|this| {
            let ty = head.map(|head| this.infer(head, &Ty::Unknown));
            if let Some((pattern, iterable)) = node.pattern().zip(ty) {
                let iterable = this.settled(&iterable);
                let element = this.project(&iterable, &"Item".into());
                this.bind(pattern, &element);
            }
            this.breakable(node, |this| body.into_iter().for_each(|body| _ = this.infer(body, &Ty::Unknown)))
        });
        if node.kind() == LOOP_EXPR { left_with.unwrap_or(Ty::Never) } else { Ty::unit() }
    }

    fn breakable<T>(&mut self, node: Node<'t>, infer: impl FnOnce(&mut Self) -> T) -> (T, Option<Ty>) {
        let label = node.child(LABEL).and_then(|label| label.child(LIFETIME)).map(Node::text);
        self.loops.push(Loop { label, is_block: node.kind() == BLOCK_EXPR, value: None });
        let result = infer(self);
        (result, self.loops.pop().and_then(|left| left.value))
    }

    pub(super) fn leave_loop(&mut self, node: Node<'t>) -> Ty {
        let ty = node.expression().map_or_else(Ty::unit, |value| self.infer(value, &Ty::Unknown));
        let label = node.child(LIFETIME).map(Node::text);
        let is_target = |target: &&mut Loop<'_>| if label.is_some() { target.label == label } else { !target.is_block };
        if let Some(target) = self.loops.iter_mut().rev().find(is_target) {
            let agrees = target.value.as_ref().is_none_or(|earlier| self.table.unify(earlier, &ty));
            target.value = Some(if agrees && ty.pointee().is_none() { ty } else { Ty::Unknown });
        }
        Ty::Never
    }
}
