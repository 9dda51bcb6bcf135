//! The generated map that takes the place of the erased one.

use super::source;
use crate::fixing::{names, setting};
use crate::rules::erased_store::flavour::Flavour;
use crate::rules::erased_store::keys_module::{Contents, KeysModule};
use crate::rules::erased_store::rewrite::{Outcome, obstacle};
use crate::stores::maps::ErasedMap;
use std::collections::BTreeSet;
use unerase_analysis::{Item, ItemKind};

#[derive(Clone)]
pub(super) struct TypedMap<'p> {
    pub name: String,
    pub flavour: Flavour,
    /// The methods that the rewritten code calls, and `index`.
    pub methods: BTreeSet<&'p str>,
    /// The path of the map that holds the entries.
    container: String,
}

impl<'p> TypedMap<'p> {
    pub fn for_store(map: &ErasedMap<'p>, module: &KeysModule<'p>) -> Outcome<TypedMap<'p>> {
        let (declaration, root) = (&map.declarations[0], module.root);
        let refuse = |reason: String| obstacle(declaration.span, reason);
        let lists_keys = map.flow.operations.iter().any(|operation| operation.name() == "keys");
        let flavour = Flavour::of(declaration.map, lists_keys).map_err(refuse)?;
        if setting::is_no_std(root) || !setting::allows_rust(root, 61) {
            return Err(refuse("a typed map needs `std` and Rust 1.61".into()));
        }
        let container = match flavour.container {
            "IndexMap" => {
                let dependencies = root.package().into_iter().flat_map(|package| &package.dependencies);
                let indexmap = dependencies.into_iter().find(|dependency| dependency.package == "indexmap");
                format!("{}::IndexMap", indexmap.ok_or_else(|| refuse("`indexmap` is no dependency".into()))?.name)
            }
            container => format!("std::collections::{container}"),
        };
        let name = module.existing.map_or_else(|| "TypedMap".to_owned(), |module| map_name(module, &flavour));
        Ok(TypedMap { name, flavour, methods: BTreeSet::new(), container })
    }

    /// The code that the map still needs.
    pub fn contents(&self, module: &KeysModule<'p>, is_public: bool) -> Contents<'_> {
        let known = module.existing.and_then(|it| it.child(&self.name));
        let has = |name: &str| known.into_iter().flat_map(Item::impls).any(|block| block.child(name).is_some());
        let not_usual = if self.flavour.is_shared() { "get_mut" } else { "get_shared" };
        let lacks = |name: &str| {
            (self.methods.contains(name) || source::USUAL.contains(&name) && name != not_usual) && !has(name)
        };
        let methods: String = source::METHODS.iter().filter(|(name, _)| lacks(name)).map(|(_, text)| *text).collect();
        let block = format!("\nimpl $MAP {{{methods}}}\n");
        let parts = [
            (known.is_none(), source::MAP),
            (!methods.is_empty(), &block),
            (known.is_none(), source::DEBUG),
            (lacks("index"), source::INDEX),
            (lacks("entry"), source::ENTRY),
        ];
        let template: String = parts.iter().filter(|(is_needed, _)| *is_needed).map(|(_, text)| *text).collect();
        let mut imports = BTreeSet::from(["std::any::Any", "std::fmt", "std::marker::PhantomData", &self.container]);
        imports.extend(lacks("index").then_some("std::ops::Index"));
        imports.extend(["std::rc::Rc", "std::sync::Arc"].into_iter().filter(|it| it.ends_with(&self.flavour.pointer)));
        let is_const = self.flavour.container == "BTreeMap" && setting::allows_rust(module.root, 66);
        let rest = source::filled(&template, &self.flavour, &self.name, &self.container, is_const);
        Contents { header: source::HEADER.to_owned(), imports, key: source::KEY, rest, is_public }
    }
}

/// The module's map of this flavour, or a name for a new one.
fn map_name(module: Item<'_>, flavour: &Flavour) -> String {
    let fits = |map: &Item<'_>| {
        let entries = map.child("entries").filter(|_| map.kind() == ItemKind::Struct);
        entries.is_some_and(|entries| Flavour::of(entries.ty(), true).as_ref() == Ok(flavour))
    };
    let fresh = || names::fresh(&format!("{}TypedMap", flavour.prefix()), |name| module.sees_name(name));
    module.children().find(fits).map_or_else(fresh, |map| map.name().to_owned())
}
