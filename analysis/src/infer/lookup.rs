//! Finds the method that a call names, on the receiver or on a type that it dereferences to.

use super::Inference;
use super::table::Kind;
use crate::types::Member;
use crate::{Edition, Item, Mutability, Node, Ty};
use std::sync::Arc;

/// What one step of dereferencing makes of a method's name.
enum Step<'p> {
    /// The method, and its `Self`.
    Found(Member<'p>, Ty),
    Next,
    /// The method may be this step's or a later one's.
    Unknown,
}

impl<'p> Inference<'p, '_> {
    /// The method of `call`, and the type that it was found on.
    pub(super) fn method(&self, receiver: &Ty, call: Node<'_>) -> Option<(Member<'p>, Ty)> {
        let mut behind = None;
        for step in self.item.autoderef(receiver) {
            let stand_in = match self.table.free_kind(&step) {
                Some(Kind::Integer) => &Ty::Integer,
                Some(Kind::Float) => &Ty::Float,
                Some(Kind::Any) => return None,
                None if step.is_unknown() => return None,
                None => &step,
            };
            match self.look_in(stand_in, behind, call) {
                Step::Found(mut member, subject) => {
                    member.arguments.iter_mut().filter(|(_, ty)| ty == stand_in).for_each(|(_, ty)| *ty = step.clone());
                    return Some((member, if subject == *stand_in { step } else { subject }));
                }
                Step::Next => behind = if let Ty::Ref(mutability, _) = step { Some(mutability) } else { None },
                Step::Unknown => return None,
            }
        }
        None
    }

    /// `behind` is the reference that `ty` was reached through.
    fn look_in(&self, ty: &Ty, behind: Option<Mutability>, call: Node<'_>) -> Step<'p> {
        let name = call.name();
        match (name, ty) {
            ("clone" | "to_owned", _) => self.copying(ty, name),
            ("min" | "max" | "clamp", _) => self.ordering(ty, behind, name, call.arguments().count()),
            ("into_iter", _) => self.iterating(ty),
            // A reference has `Deref` itself, which is called unless it is the very `&self` that its referent takes.
            ("deref" | "deref_mut", Ty::Ref(mutability, referent)) => {
                let fits = (*mutability == Mutability::Mutable) == (name == "deref_mut");
                if fits && self.item.member(referent, name, true).is_some() { Step::Next } else { Step::Unknown }
            }
            // A reference converts itself, unless its referent has a method of that name.
            ("into" | "try_into", Ty::Ref(_, referent)) if self.particular(referent.without_refs(), name).is_none() => {
                found(self.item.blanket_member(ty, name, true).filter(|_| !referent.is_unknown()), ty)
            }
            _ => self.plain(ty, behind, name),
        }
    }

    fn plain(&self, ty: &Ty, behind: Option<Mutability>, name: &str) -> Step<'p> {
        let mut rivals = Vec::new();
        if let Some(member) = self.item.member_over(ty, name, true, &mut rivals) {
            let own_turn = turn_of(member.item, behind);
            let blanket = (own_turn > 0).then(|| self.item.blanket_member(ty, name, true)).flatten();
            rivals.extend(blanket.map(|rival| rival.item));
            // The rival is meant only if its trait is imported, and its conditions hold.
            let is_doubtful = rivals.iter().any(|rival| turn_of(*rival, behind) < own_turn);
            return if is_doubtful { Step::Unknown } else { Step::Found(member, ty.clone()) };
        }
        if let Ty::Array(element, _) = ty {
            let slice = Ty::Slice(Arc::clone(element));
            if let Some(member) = self.item.member(&slice, name, true) {
                return Step::Found(member, slice);
            }
        }
        if matches!(ty, Ty::Ref(..)) { Step::Next } else { found(self.item.blanket_member(ty, name, true), ty) }
    }

    /// A method of `ty` other than those that `Clone`, `ToOwned` and `Ord` declare.
    fn particular(&self, ty: &Ty, name: &str) -> Option<Member<'p>> {
        let is_general = |item: Item<'_>| !item.is_own() && matches!(item.def().owner(), "Clone" | "ToOwned" | "Ord");
        self.item.member(ty, name, true).filter(|member| !is_general(member.item))
    }

    fn of_std_trait(&self, declaration: &str, ty: &Ty, name: &str) -> Step<'p> {
        let item = self.item.program.library_item("std", declaration).and_then(|it| it.child(name));
        found(item.map(|item| Member { item, arguments: vec![("Self".into(), ty.clone())] }), ty)
    }

    /// `&T` is copied to a `T` if that is `Clone`, and else to another `&T`. A guard that is not `Clone` copies what
    /// it guards.
    fn copying(&self, ty: &Ty, name: &str) -> Step<'p> {
        let declaration = if name == "clone" { "Clone" } else { "ToOwned" };
        let is_clone = |ty: &Ty| self.item.has_std_trait(ty, "Clone");
        // `Conn` in `Vec<Conn>`, which is `Clone` only if a macro makes it so.
        let has_doubtful_part = |ty: &Ty| {
            ty.any(&mut |part| part.def().is_some_and(|def| def.is_own()) && !self.item.declares(part, "Clone"))
        };
        match ty {
            Ty::Ref(Mutability::Mutable, _) => Step::Next,
            Ty::Ref(_, referent) => match (&**referent, is_clone(referent)) {
                (Ty::Ref(Mutability::Shared, _), _) => self.of_std_trait(declaration, referent, name),
                _ if self.particular(referent, name).is_some() => Step::Next,
                (_, Some(false)) => self.of_std_trait(declaration, ty, name),
                (_, None) if has_doubtful_part(referent) => Step::Unknown,
                _ if self.item.declares(referent, "Clone") => Step::Next,
                (Ty::Named(def, _), _) if def.item().is_some() => Step::Unknown,
                // A dependency's `Utf8Path` is owned as a `Utf8PathBuf`.
                (Ty::Named(..) | Ty::Parameter(_), _) if name == "to_owned" => Step::Unknown,
                _ => Step::Next,
            },
            _ => match (self.particular(ty, name), is_clone(ty)) {
                (Some(member), _) => Step::Found(member, ty.clone()),
                (None, Some(false)) => Step::Next,
                // A macro gave it either `Clone` or `Deref`.
                (None, None) if ty.def().is_some_and(|def| def.is_own()) && has_doubtful_part(ty) => Step::Unknown,
                _ => self.of_std_trait(declaration, ty, name),
            },
        }
    }

    /// `Ord` takes `self` by value, and references and boxes have it: `"a".max("b")` is a `&str`.
    fn ordering(&self, ty: &Ty, behind: Option<Mutability>, name: &str, arguments: usize) -> Step<'p> {
        let fits_ord = arguments == if name == "clamp" { 2 } else { 1 };
        if let Some(member) = self.particular(ty, name) {
            let comes_later = fits_ord && turn_of(member.item, behind) > BY_VALUE && self.item.declares(ty, "Ord");
            return if comes_later { Step::Unknown } else { self.plain(ty, behind, name) };
        }
        let takes_reference = |member: Member<'_>| matches!(member.item.signature().parameters[0], Ty::Ref(..));
        let is_referents = matches!(ty, Ty::Ref(_, inner) if self.particular(inner, name).is_some_and(takes_reference));
        match self.item.has_std_trait(ty, "Ord") {
            _ if is_referents || !fits_ord => Step::Next,
            Some(true) => self.of_std_trait("Ord", ty, name),
            Some(false) => Step::Next,
            None => Step::Unknown,
        }
    }

    fn iterating(&self, ty: &Ty) -> Step<'p> {
        let is_iterator = |ty: &Ty| self.item.implements(ty, &self.item.program.std("Iterator"));
        match ty {
            // Before 2021, the method call borrows an array.
            Ty::Array(..) if self.item.edition() < Edition::E2021 => {
                self.plain(&ty.clone().borrowed(), None, "into_iter")
            }
            Ty::Ref(_, referent) => match self.plain(ty, None, "into_iter") {
                // The reference may have an `IntoIterator` that is not in sight, whose items are references.
                Step::Next if !matches!(**referent, Ty::Ref(..)) && !is_iterator(referent) => Step::Unknown,
                step => step,
            },
            _ => self.plain(ty, None, "into_iter"),
        }
    }
}

fn found<'p>(member: Option<Member<'p>>, subject: &Ty) -> Step<'p> {
    member.map_or(Step::Next, |member| Step::Found(member, subject.clone()))
}

const BY_VALUE: u8 = 1;

/// When rustc tries a method, by how it takes `self`. So `list.last()` is `Iterator::last(self)`, even if the type has
/// a `last(&self)` of its own.
fn turn_of(method: Item<'_>, behind: Option<Mutability>) -> u8 {
    match method.signature().parameters[0] {
        Ty::Ref(mutability, _) if Some(mutability) == behind => 0,
        Ty::Ref(Mutability::Shared, _) => BY_VALUE + 1,
        Ty::Ref(Mutability::Mutable, _) => BY_VALUE + 2,
        // `&mut I` is an iterator too.
        _ if behind == Some(Mutability::Mutable) && method.def().owner() == "Iterator" => 0,
        _ => BY_VALUE,
    }
}
