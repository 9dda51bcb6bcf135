//! `Clone` and `Ord`, which a reference, tuple or box has if its parts do. Which method a call names depends on them.

use super::{Mutability, Primitive, Ty};
use crate::{Def, Item};

impl Item<'_> {
    /// Whether `ty` has the trait `Clone` or `Ord`, if that is known.
    pub(crate) fn has_std_trait(self, ty: &Ty, name: &str) -> Option<bool> {
        let is_clone = name == "Clone";
        match ty {
            Ty::Ref(mutability, _) if is_clone => Some(*mutability == Mutability::Shared),
            Ty::Primitive(Primitive::Str) | Ty::Slice(_) | Ty::Dyn(_) if is_clone => Some(false),
            Ty::Float => Some(is_clone),
            Ty::Primitive(primitive) => Some(is_clone || !primitive.is_float()),
            Ty::Integer | Ty::Pointer(..) | Ty::Function(_) => Some(true),
            Ty::Ref(_, part) | Ty::Slice(part) | Ty::Array(part, _) => self.has_std_trait(part, name),
            Ty::Tuple(parts) => self.all_have(parts, name),
            Ty::Named(def, _) if def.item().is_some() => self.named_has(ty, def, name),
            _ => self.declares(ty, name).then_some(true),
        }
    }

    /// Whether a derive, an `impl` or a bound that is in sight gives `ty` the trait of that name.
    pub(crate) fn declares(self, ty: &Ty, name: &str) -> bool {
        self.implements(ty, &self.program.std(name))
    }

    fn named_has(self, ty: &Ty, def: &Def, name: &str) -> Option<bool> {
        let wanted = self.program.std(name);
        if self.bounds_of(ty).iter().any(|derived| derived.def == wanted) {
            // A library derives only what holds for any argument.
            return if def.is_own() || def.origin() == "std" {
                self.all_have(ty.arguments(), name)
            } else {
                Some(true)
            };
        }
        let Some(block) = self.impls_of(ty, &wanted).next() else {
            // An interface lists the traits of each wrapper, and that of `std` every `Clone`.
            let is_complete =
                !def.is_own() && self.dereferenced(ty).is_some() || name == "Clone" && def.origin() == "std";
            return is_complete.then_some(false);
        };
        let arguments = block.applied_to(ty)?;
        let conditions = block.signature().bounds.iter().filter(|(_, bound)| bound.def == wanted);
        let subjects: Vec<Ty> = conditions.map(|(subject, _)| subject.substitute(&arguments)).collect();
        // `Box<str>` and `Box<dyn Shape>` may have impls of their own. Nobody can write one for `Box<dyn Any>`.
        let is_std_object = |ty: &Ty| ty.dyn_trait().is_some_and(|bound| bound.def.origin() == "std");
        let may_have_another = subjects.iter().any(|subject| subject.is_unsized() && !is_std_object(subject));
        self.all_have(&subjects, name).filter(|has| *has || !may_have_another)
    }

    fn all_have(self, parts: &[Ty], name: &str) -> Option<bool> {
        let answers: Vec<Option<bool>> = parts.iter().map(|part| self.has_std_trait(part, name)).collect();
        if answers.contains(&Some(false)) { Some(false) } else { (!answers.contains(&None)).then_some(true) }
    }
}
