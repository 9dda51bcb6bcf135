//! Trait bounds and associated types that wait until their subject is known.

use super::Inference;
use super::table::Kind;
use crate::{Bound, Name, Ty};
use std::sync::Arc;

pub(super) enum Obligation {
    Implements(Ty, Bound),
    /// The owner, the name of its associated type, and the variable that stands for that.
    Projects(Ty, Name, Ty),
}

/// While a body is inferred, only the newest are retried, which keeps long bodies linear.
const RECENT: usize = 12;

impl Inference<'_, '_> {
    pub(super) fn require(&mut self, ty: &Ty, bound: Bound) {
        if !says_nothing(&bound) {
            self.obligations.push(Obligation::Implements(ty.clone(), bound));
        }
    }

    pub(super) fn project(&mut self, owner: &Ty, name: &Name) -> Ty {
        let owner = self.table.resolve(owner);
        if self.table.free_kind(&owner).is_none() {
            let projected = self.item.normalize(&Ty::Associated(Arc::new((owner.clone(), name.clone()))));
            self.table.taint(if projected.is_unknown() { &owner } else { &Ty::Unknown });
            return projected;
        }
        let result = self.table.variable();
        self.obligations.push(Obligation::Projects(owner, name.clone(), result.clone()));
        result
    }

    /// `ty` with a variable for each `impl Trait`, for the side that chooses the type.
    pub(super) fn revealed(&mut self, ty: &Ty) -> Ty {
        match ty {
            Ty::Opaque(bounds) => {
                let variable = self.table.variable();
                for bound in bounds.iter() {
                    let bound = bound.map(&mut |part| self.revealed(part));
                    self.require(&variable, bound);
                }
                variable
            }
            _ if ty.any(&mut |part| matches!(part, Ty::Opaque(_))) => ty.map(&mut |part| self.revealed(part)),
            _ => ty.clone(),
        }
    }

    /// The signature that a closure must have to be a `ty`.
    pub(super) fn expected_signature(&self, ty: &Ty) -> Option<Ty> {
        let ty = self.table.shallow(ty);
        let required = |obligation: &Obligation| match obligation {
            Obligation::Implements(subject, bound) if self.table.shallow(subject) == ty => bound.as_function(),
            _ => None,
        };
        match ty {
            Ty::Function(_) => Some(ty.clone()),
            Ty::Dyn(bounds) => bounds.iter().find_map(Bound::as_function),
            _ => self.obligations.iter().rev().take(4 * RECENT).find_map(required),
        }
    }

    pub(super) fn solve_recent(&mut self) {
        for _ in 0..3 {
            if !self.solve_from(self.obligations.len().saturating_sub(RECENT)) {
                break;
            }
        }
    }

    pub(super) fn solve_all(&mut self) {
        for _ in 0..8 {
            if !self.solve_from(0) {
                break;
            }
        }
        // What is left might have picked a type that is not the fallback.
        for obligation in std::mem::take(&mut self.obligations) {
            match obligation {
                Obligation::Implements(ty, bound) => bound.types().chain([&ty]).for_each(|ty| self.table.taint(ty)),
                Obligation::Projects(owner, _, result) => [owner, result].iter().for_each(|ty| self.table.taint(ty)),
            }
        }
    }

    /// Returns whether any was solved while others are left.
    fn solve_from(&mut self, first: usize) -> bool {
        let mut progressed = false;
        for obligation in self.obligations.split_off(first) {
            let solved = match &obligation {
                Obligation::Implements(ty, bound) => self.solve(ty, bound),
                Obligation::Projects(owner, ..) if self.table.free_kind(owner).is_some() => false,
                Obligation::Projects(owner, name, result) => {
                    let projected = self.project(owner, name);
                    self.table.unify(&projected, result);
                    true
                }
            };
            progressed |= solved;
            self.obligations.extend((!solved).then_some(obligation));
        }
        progressed && !self.obligations.is_empty()
    }

    fn solve(&mut self, ty: &Ty, bound: &Bound) -> bool {
        if bound.def.is_std("SliceIndex") && self.table.free_kind(ty) == Some(Kind::Integer) {
            self.table.unify(ty, &Ty::USIZE);
        }
        if self.table.free_kind(ty).is_some() {
            if self.table.is_tainted(ty) {
                bound.types().for_each(|part| self.table.taint(part));
            }
            return false;
        }
        let ty = self.table.resolve(ty);
        if let Some(wanted) = bound.as_function() {
            let actual = self.signature_of(&ty).unwrap_or_default();
            self.table.unify(&actual, &wanted);
            return true;
        }
        if self.solve_by_impl(&ty, bound) {
            return true;
        }
        for (name, wanted) in &bound.associated {
            let actual = self.project(&ty, name);
            self.table.unify(&actual, wanted);
        }
        if bound.associated.is_empty() || !bound.arguments.is_empty() {
            bound.arguments.iter().chain([&ty]).for_each(|part| self.table.taint(part));
        }
        true
    }

    /// For the traits whose impls are all known, the one impl for `ty` fixes the trait's arguments.
    fn solve_by_impl(&mut self, ty: &Ty, bound: &Bound) -> bool {
        if !bound.def.is_std("FromIterator") && !bound.def.is_std("SliceIndex") {
            return false;
        }
        let blocks: Vec<_> = self.item.impls_of(ty, &bound.def).collect();
        let ([block], Some(declared)) =
            (&blocks[..], blocks.first().and_then(|block| block.signature().implemented.as_ref()))
        else {
            return false;
        };
        let arguments: Vec<(Name, Ty)> =
            block.signature().generics.iter().map(|name| (name.clone(), self.table.variable())).collect();
        self.table.unify(&block.ty().substitute(&arguments), ty);
        for (declared, wanted) in declared.arguments.iter().zip(&bound.arguments) {
            self.table.unify(&declared.substitute(&arguments), wanted);
        }
        for (name, wanted) in &bound.associated {
            self.table.unify(&block.child(name).map_or(Ty::Unknown, |alias| alias.ty().substitute(&arguments)), wanted);
        }
        self.require_bounds_of(*block, &arguments);
        true
    }

    pub(super) fn require_bounds_of(&mut self, item: crate::Item<'_>, arguments: &[(Name, Ty)]) {
        for (subject, bound) in item.signature().bounds.iter().filter(|(_, bound)| !says_nothing(bound)) {
            let subject = self.instantiate(&subject.substitute(arguments));
            let bound = bound.map(&mut |part| self.instantiate(&part.substitute(arguments)));
            self.require(&subject, bound);
        }
    }

    /// The [`Ty::Function`] of something that can be called.
    pub(super) fn signature_of(&self, ty: &Ty) -> Option<Ty> {
        self.item.autoderef(&self.table.resolve(ty)).find_map(|step| match step {
            Ty::Function(_) => Some(step),
            _ => self.item.bounds_of(&step).iter().find_map(Bound::as_function),
        })
    }
}

/// Every number type has these traits, so they never decide which one a literal is.
#[rustfmt::skip]
fn says_nothing(bound: &Bound) -> bool {
    bound.arguments.is_empty() && bound.associated.is_empty() && !bound.def.is_own() && matches!(
        bound.def.name(),
        "Any" | "Send" | "Sync" | "Sized" | "Unpin" | "Clone" | "Copy" | "Debug" | "Display" | "Default" | "PartialEq"
            | "Eq" | "PartialOrd" | "Ord" | "Hash" | "ToString" | "Serialize" | "UnwindSafe" | "RefUnwindSafe"
    )
}
