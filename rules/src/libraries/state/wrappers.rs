//! What state is kept in, or is left in by mistake.

use crate::stores::model::Key;
use unerase_analysis::{Def, Ty};

#[rustfmt::skip]
pub(super) const WRAPPERS: [&str; 16] = [
    "Arc", "Rc", "Box", "Mutex", "RwLock", "RefCell", "OnceLock", "Option", "Result", "ArcSwap", "Data", "ThinData",
    "ReqData", "Extension", "State", "DataLoader",
];

pub(super) fn is_wrapper(def: &Def) -> bool {
    !def.is_own() && WRAPPERS.contains(&def.name())
}

/// `ty`, and each type inside its wrappers.
fn unwrapping(ty: &Ty) -> impl Iterator<Item = &Ty> {
    std::iter::successors(Some(ty.without_refs()), |ty| match ty {
        Ty::Named(def, arguments) if is_wrapper(def) => arguments.first().map(Ty::without_refs),
        _ => None,
    })
}

/// `ty` without its wrappers.
pub(super) fn core(ty: &Ty) -> &Ty {
    unwrapping(ty).last().unwrap_or(ty)
}

/// The names of its wrappers, from the outside in.
pub(super) fn layers(ty: &Ty) -> Vec<&str> {
    let mut names: Vec<&str> = unwrapping(ty).map(|ty| ty.def().map_or("", |def| def.name())).collect();
    names.pop();
    names
}

pub(super) fn key_of(ty: &Ty) -> Key {
    // `dyn Trait` and `dyn Trait + Send` are one key, as two wrappers are.
    let ty = core(ty);
    Key::Type(ty.dyn_trait().map_or_else(|| ty.clone(), |bound| Ty::Dyn([bound.clone()].into())))
}

/// The name inside the wrappers. Two types that may be the same have one head, unless one is an alias.
pub(super) fn head(ty: &Ty) -> &str {
    let ty = core(ty);
    ty.def().or(ty.dyn_trait().map(|bound| &bound.def)).map_or("", |def| def.name())
}

pub(super) fn is_concrete(ty: &Ty) -> bool {
    ty.is_fully_known() && !ty.is_generic()
}
