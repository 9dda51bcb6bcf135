//! The values of a store: the layers between a map's value type and the trait object that hides the real type.

use unerase_analysis::{Item, ItemKind, Program, Ty};

/// Traits of libraries such as downcast-rs, which give a trait object the methods of `dyn Any`.
pub(super) const DOWNCAST_TRAITS: [&str; 5] = ["Any", "AsAny", "Downcast", "DowncastSend", "DowncastSync"];

/// A value with more layers than this is no entry of a store, and a type may hold itself.
const DEPTH: usize = 6;

/// Whether it is `dyn Any`, or the object of a trait that leads to one: as a supertrait, or by a method like `as_any`.
pub(crate) fn is_erased_object(program: &Program, ty: &Ty) -> bool {
    let Some(declared) = ty.dyn_trait().and_then(|bound| program.item_of(&bound.def)) else { return false };
    let leads_to_any = || {
        declared.bounds_of(ty).iter().any(|bound| match program.item_of(&bound.def).filter(|it| it.is_own()) {
            Some(own) => own.children().any(is_view),
            None => DOWNCAST_TRAITS.contains(&bound.def.name()),
        })
    };
    ty.is_dyn_any() || declared.is_own() && leads_to_any()
}

/// Whether it is a method like `fn as_any(&self) -> &dyn Any`.
pub(super) fn is_view(method: Item<'_>) -> bool {
    method.kind() == ItemKind::Function
        && method.signature().has_self
        && method.signature().parameters.len() == 1
        && method.ty().pointee().is_some_and(Ty::is_dyn_any)
}

/// Whether it is a pointer to an erased object, perhaps in a cell, lock, `Option`, tuple or struct.
pub(super) fn is_erased_value(program: &Program, ty: &Ty) -> bool {
    !matches!(ty, Ty::Dyn(_)) && leads_to_object(program, ty, DEPTH)
}

fn leads_to_object(program: &Program, ty: &Ty, depth: usize) -> bool {
    is_erased_object(program, ty) || depth > 0 && part_within(program, ty, depth - 1).is_some()
}

/// The one part of `ty` that leads to an erased object, and its position among the fields or elements.
pub(super) fn erased_part<'t>(program: &'t Program, ty: &'t Ty) -> Option<(usize, &'t Ty)> {
    part_within(program, ty, DEPTH)
}

fn part_within<'t>(program: &'t Program, ty: &'t Ty, depth: usize) -> Option<(usize, &'t Ty)> {
    let only = |parts: &mut dyn Iterator<Item = &'t Ty>| {
        let mut erased = parts.enumerate().filter(|(_, part)| leads_to_object(program, part, depth));
        erased.next().filter(|_| erased.next().is_none())
    };
    match ty {
        Ty::Ref(_, object) => is_erased_object(program, object).then_some((0, object)),
        Ty::Tuple(parts) => only(&mut parts.iter()),
        Ty::Named(def, _) if def.is_own() => {
            let entry = program.item_of(def).filter(|item| item.kind() == ItemKind::Struct)?;
            only(&mut entry.fields().map(Item::ty))
        }
        _ if ty.boxed().is_some() || is_cell(ty) || ty.is_std("Option") => only(&mut [ty.argument(0)].into_iter()),
        _ => None,
    }
}

/// `ty`, then each layer inside it, down to the erased object.
pub(crate) fn layers<'t>(program: &'t Program, ty: &'t Ty) -> impl Iterator<Item = &'t Ty> {
    std::iter::successors(Some(ty), |outer| Some(erased_part(program, outer)?.1)).take(DEPTH + 2)
}

/// Whether a value of this type may give access to an erased object.
pub(crate) fn holds_erased(program: &Program, ty: &Ty) -> bool {
    ty.any(&mut |part| match part {
        Ty::Named(def, _) => def.is_own() && is_erased_value(program, part),
        _ => is_erased_object(program, part),
    })
}

/// Whether it points straight at a `dyn Any`.
pub(crate) fn is_plain_value(ty: &Ty) -> bool {
    ty.pointee().is_some_and(Ty::is_dyn_any)
}

/// Whether only pointers, cells and locks lie around a `dyn Any`. Such a value is good for nothing but downcasts.
pub(super) fn is_only_any(program: &Program, ty: &Ty) -> bool {
    layers(program, ty).all(|layer| layer.pointee().is_some() || is_cell(layer) || layer.is_dyn_any())
}

pub(crate) fn is_cell(ty: &Ty) -> bool {
    ty.def().is_some_and(|def| !def.is_own() && matches!(def.name(), "RefCell" | "Mutex" | "RwLock"))
}

/// Whether a value holds a pointer in a cell, so that whoever can read the map can put in another type.
pub(super) fn is_replaceable(program: &Program, value: &Ty) -> bool {
    layers(program, value).any(|layer| is_cell(layer) && !matches!(layer.argument(0), Ty::Dyn(_)))
}

pub(crate) fn mentions_any(ty: &Ty) -> bool {
    ty.any(&mut Ty::is_dyn_any)
}
