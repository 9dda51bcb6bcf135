//! Which types are erased maps, and which carry one.

use super::names::{is_name, is_string};
use super::values::is_erased_value;
use rustc_hash::FxHashMap;
use unerase_analysis::{Def, Item, ItemKind, Mutability, Program, Ty};

#[rustfmt::skip]
pub(crate) const MAP_NAMES: [&str; 8] =
    ["HashMap", "BTreeMap", "IndexMap", "DashMap", "FxHashMap", "AHashMap", "FnvHashMap", "FxIndexMap"];

/// Whether it is a map from names or variants to values that hide their types.
pub(crate) fn is_erased_map(program: &Program, ty: &Ty) -> bool {
    is_map(ty) && is_erased_value(program, ty.argument(1)) && is_key(program, ty.argument(0))
}

pub(super) fn is_map(ty: &Ty) -> bool {
    is_known_map(ty) || is_other_map(ty)
}

pub(super) fn is_known_map(ty: &Ty) -> bool {
    ty.def().is_some_and(|def| !def.is_own() && MAP_NAMES.contains(&def.name()))
}

/// A type of a dependency that is called a map, such as `SyncHashMap<K, V>`. What it does with its keys is not known.
fn is_other_map(ty: &Ty) -> bool {
    let is_named_so = |def: &Def| def.name().contains("Map") || def.name().ends_with("Cache");
    ty.arguments().len() >= 2 && ty.def().is_some_and(|def| def.item().is_none() && is_named_so(def))
}

/// A struct that holds no text, such as an id, is no key here.
fn is_key(program: &Program, ty: &Ty) -> bool {
    let names_a_type = |variant: Item<'_>| variant.fields().any(|field| field.ty().is_std("TypeId"));
    match ty.def().filter(|def| def.is_own()).and_then(|def| program.item_of(def)) {
        Some(key) if key.kind() == ItemKind::Enum => !key.children().any(names_a_type),
        _ => is_string(ty) || is_name(program, ty),
    }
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
pub(crate) fn bare_map<'t>(program: &Program, ty: &'t Ty) -> Option<&'t Ty> {
    held(ty, &|part| is_erased_map(program, part))
}

/// The structs that have exactly one field with an erased map. A value of one is followed as if it were the map,
/// which tells its instances apart.
pub(super) struct Wrappers<'p> {
    program: &'p Program,
    fields: FxHashMap<Def, Item<'p>>,
}

impl<'p> Wrappers<'p> {
    pub fn of(program: &'p Program, fields: impl Iterator<Item = Item<'p>>) -> Wrappers<'p> {
        let wrapper = |field: Item<'p>| {
            let owner = field.parent().filter(|owner| owner.kind() == ItemKind::Struct)?;
            let is_alone = owner.fields().all(|other| other == field || bare_map(program, other.ty()).is_none());
            is_alone.then(|| (owner.def(), field))
        };
        Wrappers { program, fields: fields.filter_map(wrapper).collect() }
    }

    pub fn is_map_field(&self, field: Item<'p>) -> bool {
        field.parent().is_some_and(|owner| self.fields.get(&owner.def()) == Some(&field))
    }

    fn field_of(&self, ty: &Ty) -> Option<Item<'p>> {
        self.fields.get(ty.def()?).copied()
    }

    /// The map's field, in the wrapper that `ty` holds.
    pub fn field_in(&self, ty: &Ty) -> Option<Item<'p>> {
        self.field_of(held(ty, &|part| self.field_of(part).is_some())?)
    }

    pub fn carries(&self, ty: &Ty) -> bool {
        held(ty, &|part| is_erased_map(self.program, part) || self.field_of(part).is_some()).is_some()
    }

    /// Whether a value of `ty` is the only way to its map.
    pub fn owns(&self, ty: &Ty) -> bool {
        let is_plain = |def: &Def| matches!(def.name(), "Option" | "Result" | "Box" | "Mutex" | "RwLock" | "RefCell");
        match self.field_of(ty) {
            Some(field) => bare_map(self.program, field.ty()).is_some() && self.owns(field.ty()),
            None => is_erased_map(self.program, ty) || ty.def().is_some_and(is_plain) && self.owns(ty.argument(0)),
        }
    }

    /// Whether it is a shared reference through which nothing can be written.
    pub fn is_read_only(&self, ty: &Ty) -> bool {
        let Ty::Ref(Mutability::Shared, _) = ty else { return false };
        let map = self.field_of(ty.without_refs()).map_or(ty.without_refs(), Item::ty);
        is_erased_map(self.program, map) && !map.is("dashmap", "DashMap")
    }
}
