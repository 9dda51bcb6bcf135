//! Calls and closures.

use super::Inference;
use crate::types::Member;
use crate::{Node, Ty};
use ra_ap_parser::SyntaxKind::*;

impl<'p, 't> Inference<'p, 't> {
    pub(super) fn call(&mut self, node: Node<'t>, hint: &Ty) -> Ty {
        let callee = node.expression().map_or(Ty::Unknown, |callee| self.infer(callee, &Ty::Unknown));
        let signature = if matches!(callee, Ty::Function(_)) { Some(callee) } else { self.signature_of(&callee) };
        self.apply(node, signature.as_ref().map_or(&[], Ty::arguments), hint)
    }

    pub(super) fn method_call(&mut self, node: Node<'t>, hint: &Ty) -> Ty {
        let receiver = node.expression().map_or(Ty::Unknown, |receiver| self.infer(receiver, &Ty::Unknown));
        let receiver = self.settled(&receiver);
        let Some((member, step)) = self.method(&receiver, node) else {
            self.table.taint(&receiver);
            node.generic_arguments().for_each(|written| _ = self.lower(written));
            return self.apply(node, &[], hint);
        };
        let signature = self.method_signature(node, member, &step);
        self.apply(node, signature.arguments().get(1..).unwrap_or_default(), hint)
    }

    pub(super) fn method_signature(&mut self, node: Node<'t>, member: Member<'p>, receiver: &Ty) -> Ty {
        let (item, member) = (member.item, self.for_type(member, receiver));
        let arguments = self.instance(node, member, node);
        self.value_of(item, &arguments)
    }

    /// All that is known of `ty` by now.
    pub(super) fn settled(&mut self, ty: &Ty) -> Ty {
        if self.table.resolve(ty).any(&mut |part| matches!(part, Ty::Variable(_))) {
            self.solve_recent();
        }
        self.table.resolve(ty)
    }

    /// Checks the arguments of a call against `signature`: the parameters, then the result. It is empty when unknown.
    fn apply(&mut self, node: Node<'t>, signature: &[Ty], hint: &Ty) -> Ty {
        let fits = signature.len() == node.arguments().count() + 1;
        let Some((result, parameters)) = signature.split_last().filter(|_| fits) else {
            signature.iter().for_each(|part| self.table.taint(part));
            node.arguments().for_each(|argument| _ = self.check(argument, &Ty::Unknown));
            return Ty::Unknown;
        };
        let mut advice = Vec::new();
        self.take_advice(result, hint, &mut advice);
        // As in rustc, closures come last, so that the other arguments give them their parameter types.
        for closures in [false, true] {
            for (argument, parameter) in
                node.arguments().zip(parameters).filter(|(argument, _)| (argument.kind() == CLOSURE_EXPR) == closures)
            {
                if closures {
                    self.solve_recent();
                }
                self.argument(argument, parameter, &advice);
            }
        }
        result.clone()
    }

    pub(super) fn argument(&mut self, node: Node<'t>, parameter: &Ty, advice: &[(Ty, Ty)]) {
        let advised = self.advised(parameter, advice);
        let hint = self
            .expected_signature(parameter)
            .filter(|_| node.kind() == CLOSURE_EXPR)
            .unwrap_or_else(|| advised.clone());
        let ty = self.infer(node, &hint);
        let is_vague = advised.any(&mut Ty::is_unknown);
        if !advice.is_empty()
            && self.is_firm(&advised)
            && !is_vague
            && advised.pointee().is_some()
            && self.coerce(node, &ty, &advised)
        {
            self.table.unify(&advised, parameter);
        } else {
            self.coerce(node, &ty, parameter);
        }
    }

    /// What the expected result suggests for its variables. It is not binding: `Box::new(1)` may be wanted as a
    /// `Box<dyn Any>`, and still holds an integer.
    pub(super) fn take_advice(&self, result: &Ty, hint: &Ty, advice: &mut Vec<(Ty, Ty)>) {
        let (result, hint) = (self.table.shallow(result), self.table.shallow(hint));
        match (result, hint) {
            _ if self.table.is_open(hint) => {}
            (Ty::Variable(_), _) => advice.push((result.clone(), hint.clone())),
            (Ty::Named(a, x), Ty::Named(b, y)) if a == b => {
                x.iter().zip(y.iter()).for_each(|(x, y)| self.take_advice(x, y, advice))
            }
            (Ty::Tuple(x), Ty::Tuple(y)) => x.iter().zip(y.iter()).for_each(|(x, y)| self.take_advice(x, y, advice)),
            _ => {}
        }
    }

    fn advised(&self, ty: &Ty, advice: &[(Ty, Ty)]) -> Ty {
        let ty = self.table.shallow(ty);
        match advice.iter().find(|(variable, _)| variable == ty) {
            Some((_, advised)) => advised.clone(),
            None if advice.is_empty() => ty.clone(),
            None => ty.map(&mut |part| self.advised(part, advice)),
        }
    }

    pub(super) fn closure(&mut self, node: Node<'t>, hint: &Ty) -> Ty {
        let count = node.parameters().count();
        let expected = self.expected_signature(hint).filter(|signature| signature.arguments().len() == count + 1);
        let part = |this: &mut Self, position: usize, written: Option<Node<'t>>| {
            let wanted = expected.as_ref().map(|signature| signature.argument(position).clone());
            let written = written.map(|written| this.lower(written));
            written.iter().zip(&wanted).for_each(|(written, wanted)| _ = this.table.unify(written, wanted));
            written.or(wanted).unwrap_or_else(|| this.table.variable())
        };
        self.scoped(|this| {
            let mut parts = Vec::with_capacity(count + 1);
            for (position, parameter) in node.parameters().enumerate() {
                let ty = part(this, position, parameter.written_type());
                // Where the callee is unknown, so is whether a pattern matches through a reference.
                this.table.taint(
                    if hint.is_unknown() && node.parent().is_some_and(|parent| parent.kind() == ARG_LIST) {
                        &ty
                    } else {
                        &Ty::Unknown
                    },
                );
                parameter.pattern().into_iter().for_each(|pattern| this.bind(pattern, &ty));
                this.record(parameter, ty.clone());
                parts.push(ty);
            }
            let is_async = node.has(ASYNC_KW);
            let result = if is_async {
                this.annotation(node.child(RET_TYPE).unwrap_or(node))
            } else {
                part(this, count, node.return_type())
            };
            this.returning(&result, |this| node.expression().map(|body| this.check(body, &result)));
            parts.push(if is_async { this.item.future_of(result) } else { result });
            Ty::Function(parts.into())
        })
    }

    /// Infers a body whose `return`s give `result`.
    pub(super) fn returning<T>(&mut self, result: &Ty, infer: impl FnOnce(&mut Self) -> T) -> T {
        let outer = (std::mem::replace(&mut self.result, result.clone()), std::mem::take(&mut self.loops));
        let value = infer(self);
        (self.result, self.loops) = outer;
        value
    }
}
