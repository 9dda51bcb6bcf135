//! Which types are erased maps, and which carry one.

use rustc_hash::FxHashMap;
use unerase_analysis::{Def, Item, ItemKind, Mutability, Primitive, Ty};

#[rustfmt::skip]
pub(crate) const MAP_NAMES: [&str; 8] =
    ["HashMap", "BTreeMap", "IndexMap", "DashMap", "FxHashMap", "AHashMap", "FnvHashMap", "FxIndexMap"];

/// Whether it is a map from strings or variants to a pointer to `dyn Any`, perhaps with a cell or lock.
pub(crate) fn is_erased_map(ty: &Ty) -> bool {
    let is_str = |ty: &Ty| ty.primitive() == Some(Primitive::Str);
    let key = ty.argument(0);
    let is_key = || {
        key.is_text()
            || (key.boxed().is_some() || key.is_std("Cow")) && is_str(key.argument(0))
            || key.def().is_some_and(Def::is_own)
    };
    ty.def().is_some_and(|def| !def.is_own() && MAP_NAMES.contains(&def.name()))
        && is_erased_value(ty.argument(1))
        && is_key()
}

fn is_erased_value(ty: &Ty) -> bool {
    if is_plain_value(ty) {
        return !matches!(ty, Ty::Pointer(..));
    }
    layers(ty).any(is_cell) && layers(ty).last().is_some_and(Ty::is_dyn_any)
}

/// Whether it points straight at the `dyn Any`.
pub(crate) fn is_plain_value(ty: &Ty) -> bool {
    ty.pointee().is_some_and(Ty::is_dyn_any)
}

pub(super) fn is_cell(ty: &Ty) -> bool {
    ty.def().is_some_and(|def| !def.is_own() && matches!(def.name(), "RefCell" | "Mutex" | "RwLock"))
}

/// `ty`, then what is in each of its pointers, cells and locks.
pub(super) fn layers(ty: &Ty) -> impl Iterator<Item = &Ty> {
    std::iter::successors(Some(ty), |outer| outer.boxed().or_else(|| is_cell(outer).then(|| outer.argument(0))))
}

/// Whether a value holds a pointer in a cell, so that whoever can read the map can put in another type.
pub(super) fn is_replaceable(value: &Ty) -> bool {
    layers(value).any(|layer| is_cell(layer) && !layer.argument(0).is_dyn_any())
}

pub(crate) fn mentions_any(ty: &Ty) -> bool {
    ty.any(&mut Ty::is_dyn_any)
}

/// The first part of `ty` that passes `test`, among those that a value of it holds or points to.
fn held<'t>(ty: &'t Ty, test: &impl Fn(&Ty) -> bool) -> Option<&'t Ty> {
    match ty {
        _ if test(ty) => Some(ty),
        Ty::Named(def, _) if def.is_own() => None,
        Ty::Named(_, parts) | Ty::Tuple(parts) => parts.iter().find_map(|part| held(part, test)),
        Ty::Ref(_, part) | Ty::Pointer(_, part) | Ty::Slice(part) | Ty::Array(part, _) => held(part, test),
        Ty::Opaque(bounds) => {
            let plain = bounds.iter().filter(|bound| !bound.is_callable());
            plain.flat_map(|bound| &bound.associated).find_map(|(_, part)| held(part, test))
        }
        _ => None,
    }
}

/// The erased map in `ty`, behind references, locks and other containers of libraries.
pub(crate) fn bare_map(ty: &Ty) -> Option<&Ty> {
    held(ty, &is_erased_map)
}

/// The structs that have exactly one field with an erased map. A value of one is followed as if it were the map,
/// which tells its instances apart.
#[derive(Default)]
pub(super) struct Wrappers<'p>(FxHashMap<Def, Item<'p>>);

impl<'p> Wrappers<'p> {
    pub fn of(fields: impl Iterator<Item = Item<'p>>) -> Wrappers<'p> {
        let wrapper = |field: Item<'p>| {
            let owner = field.parent().filter(|owner| owner.kind() == ItemKind::Struct)?;
            let is_alone = owner.fields().all(|other| other == field || bare_map(other.ty()).is_none());
            is_alone.then(|| (owner.def(), field))
        };
        Wrappers(fields.filter_map(wrapper).collect())
    }

    pub fn is_map_field(&self, field: Item<'p>) -> bool {
        field.parent().is_some_and(|owner| self.0.get(&owner.def()) == Some(&field))
    }

    fn field_of(&self, ty: &Ty) -> Option<Item<'p>> {
        self.0.get(ty.def()?).copied()
    }

    /// The map's field, in the wrapper that `ty` holds.
    pub fn field_in(&self, ty: &Ty) -> Option<Item<'p>> {
        self.field_of(held(ty, &|part| self.field_of(part).is_some())?)
    }

    pub fn carries(&self, ty: &Ty) -> bool {
        held(ty, &|part| is_erased_map(part) || self.field_of(part).is_some()).is_some()
    }

    /// Whether a value of `ty` is the only way to its map.
    pub fn owns(&self, ty: &Ty) -> bool {
        let is_plain = |def: &Def| matches!(def.name(), "Option" | "Result" | "Box" | "Mutex" | "RwLock" | "RefCell");
        match self.field_of(ty) {
            Some(field) => bare_map(field.ty()).is_some() && self.owns(field.ty()),
            None => is_erased_map(ty) || ty.def().is_some_and(is_plain) && self.owns(ty.argument(0)),
        }
    }

    /// Whether it is a shared reference through which nothing can be written.
    pub fn is_read_only(&self, ty: &Ty) -> bool {
        let Ty::Ref(Mutability::Shared, _) = ty else { return false };
        let map = self.field_of(ty.without_refs()).map_or(ty.without_refs(), Item::ty);
        is_erased_map(map) && !map.is("dashmap", "DashMap")
    }
}
