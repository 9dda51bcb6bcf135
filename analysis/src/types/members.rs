//! What a type has: traits, methods, associated types and a target to dereference to. Each question is asked of the
//! item whose code has the type, because that item's `where` clauses and imports count.

use super::{Bound, Ty};
use crate::{Def, Item, ItemKind, Name};
use std::sync::Arc;

/// A method or associated constant, with what is known of `Self` and of its container's parameters.
pub(crate) struct Member<'p> {
    pub item: Item<'p>,
    pub arguments: Vec<(Name, Ty)>,
}

/// How far supertraits and associated types are followed, since both may form cycles.
const DEPTH: usize = 8;
const MOST_BOUNDS: usize = 64;

impl<'p> Item<'p> {
    /// The traits that `ty` has by declaration, supertraits included: a parameter's bounds, an object's traits, derives.
    pub fn bounds_of(self, ty: &Ty) -> Vec<Bound> {
        let plain = |name: &str| Bound { def: self.program.std(name), arguments: Vec::new(), associated: Vec::new() };
        let on = |owner: Item<'p>, subject: Ty| {
            owner.signature().bounds.iter().filter(move |(ty, _)| *ty == subject).map(|(_, bound)| bound)
        };
        let own = || Ty::Parameter("Self".into());
        let mut bounds: Vec<Bound> = match ty {
            Ty::Dyn(bounds) | Ty::Opaque(bounds) => bounds.to_vec(),
            Ty::Parameter(_) | Ty::Associated(_) => {
                let declared = [Some(self), self.container()]
                    .into_iter()
                    .flatten()
                    .flat_map(|owner| on(owner, ty.clone()))
                    .cloned();
                let in_trait = self.container().filter(|container| container.kind() == ItemKind::Trait && *ty == own());
                let arguments = |item: Item<'_>| item.signature().generics.iter().cloned().map(Ty::Parameter).collect();
                declared
                    .chain(in_trait.map(|item| Bound {
                        def: item.def(),
                        arguments: arguments(item),
                        associated: Vec::new(),
                    }))
                    .collect()
            }
            Ty::Named(def, _) => {
                self.program.item_of(def).into_iter().flat_map(|item| on(item, own())).cloned().collect()
            }
            Ty::Integer => vec![plain("Integer")],
            Ty::Float => vec![plain("Float")],
            Ty::Primitive(primitive) if primitive.is_integer() => vec![plain("Integer")],
            Ty::Primitive(primitive) if primitive.is_float() => vec![plain("Float")],
            _ => Vec::new(),
        };
        let mut searched = 0;
        while let Some(bound) = bounds.get(searched).filter(|_| searched < MOST_BOUNDS).cloned() {
            for inherited in self.program.item_of(&bound.def).into_iter().flat_map(|item| on(item, own())) {
                if bounds.iter().all(|known| known.def != inherited.def) {
                    let arguments = self.trait_arguments(&bound, ty);
                    let mut inherited = inherited.map(&mut |part| part.substitute(&arguments));
                    inherited.associated.extend(bound.associated.iter().cloned());
                    bounds.push(inherited);
                }
            }
            searched += 1;
        }
        bounds
    }

    fn trait_arguments(self, bound: &Bound, ty: &Ty) -> Vec<(Name, Ty)> {
        let names = self.program.item_of(&bound.def).map_or(&[][..], |item| &item.signature().generics);
        names.iter().cloned().zip(bound.arguments.iter().cloned()).chain([("Self".into(), ty.clone())]).collect()
    }

    /// Whether `ty` is known to implement a trait. An impl's own conditions are not checked.
    pub fn implements(self, ty: &Ty, wanted: &Def) -> bool {
        self.bounds_of(ty).iter().any(|bound| bound.def == *wanted) || self.impls_of(ty, wanted).next().is_some()
    }

    /// The impls of a trait that may be for `ty`.
    pub fn impls_of(self, ty: &Ty, wanted: &Def) -> impl Iterator<Item = Item<'p>> {
        let is_wanted =
            move |item: &Item<'_>| item.signature().implemented.as_ref().is_some_and(|bound| bound.def == *wanted);
        self.program.impls_for(ty).filter(is_wanted).filter(move |item| item.applied_to(ty).is_some())
    }

    /// The associated type of that name that some trait gives to `ty`.
    pub fn associated_type(self, ty: &Ty, name: &str) -> Option<Ty> {
        self.project(ty, name, DEPTH)
    }

    fn project(self, ty: &Ty, name: &str, depth: usize) -> Option<Ty> {
        let depth = depth.checked_sub(1)?;
        if !matches!(ty, Ty::Named(..) | Ty::Primitive(_))
            && let Some(bound) = self.bounds_of(ty).iter().find_map(|bound| bound.associated(name))
        {
            return Some(bound.clone());
        }
        // `impl<T: Clone> ToOwned for T`.
        if name == "Owned" && self.is_owned_as_itself(ty) {
            return Some(ty.clone());
        }
        let declared = |item: Item<'p>| {
            Some(item.children_named(name).next()?.ty().substitute(&item.with_unknowns(item.applied_to(ty)?)))
        };
        let mut found = self.program.impls_for(ty).filter_map(declared);
        match (found.next(), ty) {
            (Some(first), _) => found.all(|other| other == first).then(|| self.normalize_to(&first, depth)),
            (None, Ty::Function(parts)) if name == "Output" => parts.last().cloned(),
            (None, Ty::Ref(crate::Mutability::Mutable, inner)) if name != "Target" => self.project(inner, name, depth),
            (None, _) if ty.is_std("Box") || ty.is_std("Pin") => self.project(ty.argument(0), name, depth),
            (None, _) => None,
        }
    }

    fn is_owned_as_itself(self, ty: &Ty) -> bool {
        let has_own_impl = || self.program.impls_for(ty).any(|block| block.child("Owned").is_some());
        let is_open = matches!(ty.without_refs(), Ty::Named(def, _) if def.item().is_none()) || ty.is_generic();
        self.has_std_trait(ty, "Clone").unwrap_or(!is_open && !ty.is_unknown()) && !has_own_impl()
    }

    /// `arguments`, and `Unknown` for each of this item's parameters that they leave out.
    fn with_unknowns(self, mut arguments: Vec<(Name, Ty)>) -> Vec<(Name, Ty)> {
        arguments.extend(self.signature().generics.iter().map(|name| (name.clone(), Ty::Unknown)));
        arguments
    }

    /// `ty` with its associated types looked up.
    pub fn normalize(self, ty: &Ty) -> Ty {
        self.normalize_to(ty, DEPTH)
    }

    fn normalize_to(self, ty: &Ty, depth: usize) -> Ty {
        match ty {
            Ty::Associated(parts) => {
                let base = self.normalize_to(&parts.0, depth);
                let stays = matches!(base, Ty::Parameter(_) | Ty::Associated(_));
                let projected = self.project(&base, &parts.1, depth);
                projected.unwrap_or_else(|| {
                    if stays { Ty::Associated(Arc::new((base, parts.1.clone()))) } else { Ty::Unknown }
                })
            }
            _ if ty.any(&mut |part| matches!(part, Ty::Associated(_))) => {
                ty.map(&mut |part| self.normalize_to(part, depth))
            }
            _ => ty.clone(),
        }
    }

    /// The type of `*value`.
    pub fn dereferenced(self, ty: &Ty) -> Option<Ty> {
        match ty {
            Ty::Ref(_, inner) => Some(Ty::clone(inner)),
            Ty::Named(..) | Ty::Parameter(_) | Ty::Opaque(_) => {
                ty.boxed().cloned().or_else(|| self.associated_type(ty, "Target"))
            }
            _ => None,
        }
    }

    /// `ty`, then each type that it dereferences to.
    pub fn autoderef(self, ty: &Ty) -> impl Iterator<Item = Ty> + use<'p> {
        std::iter::successors(Some(ty.clone()), move |ty| self.dereferenced(ty)).take(DEPTH)
    }

    /// The member that `ty` itself has under `name`, from an impl or a bound. Blanket impls are not searched.
    pub(crate) fn member(self, ty: &Ty, name: &str, needs_self: bool) -> Option<Member<'p>> {
        self.member_over(ty, name, needs_self, &mut Vec::new())
    }

    /// Like [`Item::member`]. If it is an inherent one, `passed_over` gets the members of trait impls that it hides.
    pub(crate) fn member_over(
        self,
        ty: &Ty,
        name: &str,
        needs_self: bool,
        passed_over: &mut Vec<Item<'p>>,
    ) -> Option<Member<'p>> {
        let named = |owner: Item<'p>| {
            owner
                .children_named(name)
                .find(|item| item.kind() != ItemKind::Alias && (!needs_self || item.signature().has_self))
        };
        let (mut inherent, mut from_traits) = (Vec::new(), Vec::new());
        // Resolving the trait of every impl is costly, and most names are in no trait.
        let may_be_provided = self.program.is_member_of_a_trait(name);
        for block in self.program.impls_for(ty) {
            let provided = || named(may_be_provided.then(|| block.implemented_trait())??);
            let Some(item) = named(block).or_else(provided) else { continue };
            let implemented = block.signature().implemented.as_ref();
            let Some(mut arguments) = block.applied_to(ty) else { continue };
            if implemented.is_some_and(|bound| self.lacks_extension(ty, &bound.def)) {
                continue;
            }
            if let Some(bound) = implemented.filter(|_| item.parent() != Some(block)) {
                let known = block.with_unknowns(arguments);
                arguments = self.trait_arguments(&bound.map(&mut |part| part.substitute(&known)), ty);
            }
            if implemented.is_some() { &mut from_traits } else { &mut inherent }
                .push((block, Member { item, arguments }));
        }
        let is_vague = || ty.any(&mut |part| matches!(part, Ty::Unknown | Ty::Variable(_)));
        if let Some((block, _)) = inherent.first() {
            passed_over.extend(from_traits.iter().map(|(_, member)| member.item));
            return (inherent.len() == 1 || !block.is_own() || !is_vague()).then(|| inherent.swap_remove(0).1);
        }
        let from_bound = |bound: &Bound| {
            Some(Member { item: named(self.program.item_of(&bound.def)?)?, arguments: self.trait_arguments(bound, ty) })
        };
        let declared = || self.bounds_of(ty).iter().find_map(from_bound);
        match &from_traits[..] {
            [] => declared(),
            _ if matches!(ty, Ty::Dyn(_) | Ty::Primitive(_)) && declared().is_some() => declared(),
            [_] => from_traits.pop().map(|(_, member)| member),
            // Which impl it is depends on the trait's arguments, so only the trait's own signature holds.
            [(first, _), rest @ ..] => {
                let common = first
                    .implemented_trait()
                    .filter(|common| rest.iter().all(|(block, _)| block.implemented_trait() == Some(*common)))?;
                Some(Member { item: named(common)?, arguments: vec![("Self".into(), ty.clone())] })
            }
        }
    }

    /// Many crates give a `Result` a `context`. Only the one whose trait is imported is meant.
    fn lacks_extension(self, ty: &Ty, extension: &Def) -> bool {
        let is_of_library = extension.item().is_some() && !extension.is_own() && extension.origin() != "std";
        is_of_library && ty.def().is_some_and(|def| def.origin() == "std") && !self.sees_trait(extension)
    }

    /// The member that an `impl<T> Trait for T` gives to `ty`. It is the trait's own item.
    pub(crate) fn blanket_member(self, ty: &Ty, name: &str, needs_self: bool) -> Option<Member<'p>> {
        self.program.blanket_impls_with(name).find_map(|block| {
            let declaration = block.implemented_trait()?;
            let item = declaration.child(name).filter(|item| !needs_self || item.signature().has_self)?;
            let mut conditions = block.signature().bounds.iter().filter(|(subject, _)| subject == block.ty());
            let holds = conditions.all(|(_, bound)| is_nearly_universal(&bound.def) || self.implements(ty, &bound.def));
            let needs_import = declaration.is_own() || declaration.name() == "Any";
            (holds && (!needs_import || self.sees_trait(&declaration.def())))
                .then(|| Member { item, arguments: vec![("Self".into(), ty.clone())] })
        })
    }
}

fn is_nearly_universal(def: &Def) -> bool {
    def.origin() == "std" && matches!(def.name(), "Any" | "Send" | "Sync" | "Sized" | "Unpin" | "Debug")
}
