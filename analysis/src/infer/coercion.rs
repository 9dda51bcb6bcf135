//! Places where a value may change its type on the way: deref coercion, unsizing, and references to pointers.

use super::Inference;
use super::table::Kind;
use crate::{Node, Ty};

impl<'t> Inference<'_, 't> {
    /// Infers an expression that is coerced to `target`.
    pub(super) fn check(&mut self, node: Node<'t>, target: &Ty) -> bool {
        let ty = self.infer(node, target);
        self.coerce(node, &ty, target)
    }

    pub(super) fn coerce(&mut self, node: Node<'t>, from: &Ty, to: &Ty) -> bool {
        let (from, to) = (self.table.shallow(from).clone(), self.table.shallow(to).clone());
        let pointee = to.pointee().map(|pointee| self.table.shallow(pointee).clone());
        if matches!(to, Ty::Pointer(..)) || matches!(pointee, Some(Ty::Dyn(_))) {
            self.coercions.push((node.id, to.clone()));
        }
        let same_box = from.boxed().is_some() && from.def() == to.def();
        match (&from, &to, from.pointee().zip(pointee)) {
            (Ty::Never, ..) => true,
            (Ty::Ref(..), Ty::Ref(..), Some((source, target))) => self.coerce_referent(source, &target, true),
            (Ty::Ref(..) | Ty::Pointer(..), Ty::Pointer(..), Some((source, target))) => {
                self.coerce_referent(source, &target, false)
            }
            (.., Some((source, target))) if same_box => self.coerce_referent(source, &target, false),
            _ if from.is_std("Pin") && to.is_std("Pin") => self.coerce(node, from.argument(0), to.argument(0)),
            // Unseen code may have fixed the variable, and then this is a coercion that says nothing of it.
            (known, Ty::Variable(_), _) | (Ty::Variable(_), known, _)
                if (self.table.is_tainted(&from) || self.table.is_tainted(&to)) && known.pointee().is_some() =>
            {
                self.table.unify(known, &Ty::Unknown)
            }
            _ => self.table.unify(&from, &to),
        }
    }

    fn coerce_referent(&mut self, source: &Ty, target: &Ty, dereferences: bool) -> bool {
        let source = self.table.resolve(source);
        let is_tainted = |ty: &Ty| self.table.is_tainted(ty) && self.table.free_kind(ty) == Some(Kind::Any);
        match (&source, target) {
            (Ty::Dyn(_), Ty::Dyn(_)) => {
                self.table.unify(&source, target);
                true
            }
            (_, Ty::Dyn(bounds)) => {
                bounds.iter().for_each(|bound| self.require(&source, bound.clone()));
                true
            }
            (Ty::Array(element, _), Ty::Slice(wanted)) => self.table.unify(element, wanted),
            _ if is_tainted(&source) || is_tainted(target) => {
                self.table.unify(&source, &Ty::Unknown) && self.table.unify(target, &Ty::Unknown)
            }
            _ if !dereferences || self.table.is_open(target) => self.table.unify(&source, target),
            _ => {
                let fits = |step: &Ty| match (step, target) {
                    (Ty::Named(a, _), Ty::Named(b, _)) => a == b,
                    (Ty::Unknown | Ty::Variable(_), _) => true,
                    (_, Ty::Variable(_)) => step.primitive().is_some(),
                    _ => std::mem::discriminant(step) == std::mem::discriminant(target),
                };
                let step = self.item.autoderef(&source).find(fits);
                self.table.taint(if step.is_none() { &source } else { &Ty::Unknown });
                self.table.unify(&step.unwrap_or_default(), target)
            }
        }
    }

    /// Whether values can be coerced to `hint`, rather than only take advice from it.
    pub(super) fn is_firm(&self, hint: &Ty) -> bool {
        !self.table.is_open(hint) && !self.table.shallow(hint).is_unsized()
    }

    /// Infers one of several expressions that must agree, such as the arms of a `match`. `merged` starts as `Never`.
    pub(super) fn merge(&mut self, merged: &mut Ty, node: Node<'t>, hint: &Ty) {
        let advice = if self.is_firm(hint) || *merged == Ty::Never { hint.clone() } else { merged.clone() };
        let mut ty = self.infer(node, &advice);
        if ty == Ty::Never {
            return;
        }
        if self.is_firm(hint) && self.coerce(node, &ty, hint) && !self.table.shallow(hint).any(&mut Ty::is_unknown) {
            ty = hint.clone();
        }
        // One unknown branch may be what the others are coerced to.
        let may_coerce = |ty: &Ty| self.table.shallow(ty).pointee().is_some();
        let is_unsure = ty.is_unknown() && may_coerce(merged) || merged.is_unknown() && may_coerce(&ty);
        *merged = match std::mem::take(merged) {
            Ty::Never => ty,
            earlier if !self.coerce(node, &ty, &earlier) || is_unsure => Ty::Unknown,
            Ty::Unknown => ty,
            earlier => earlier,
        };
    }
}
