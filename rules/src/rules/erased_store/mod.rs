//! Reports hand-written stores, and rewrites them to typed keys.

mod adding;
mod constants;
mod draft;
mod findings;
mod flavour;
mod homes;
mod keys_module;
mod leftovers;
mod places;
mod plain;
mod reads;
mod replacing;
mod rewrite;
mod sight;
mod signatures;
mod writes;

use crate::context::Context;
use crate::stores::maps::ErasedMap;
use crate::{Finding, Fix, Level, Rule};
use adding::Scope;
use rustc_hash::FxHashSet;
use unerase_analysis::Span;

pub(crate) static RULE: Rule = Rule {
    name: "erased-store",
    level: Level::Warning,
    summary: "a map from names or enum variants to values that hide their types",
    explanation: "\
Each key of such a map has one type, but only in the author's head. A write of another type still compiles, and the \
read fails at run time. The values may be `dyn Any`, objects of a trait that leads to it, or entries that hold either.

Once a store has typed methods, only a use that could take them is reported. A map whose keys come from outside gets \
a hint. It stays silent on a map keyed by `TypeId`, and on one that is reached only through typed keys such as `Key<T>`.",
    fix: "\
Gives each key a constant of type `Key<T>`, from a generated module `typed_keys`, so that a value of the wrong type does \
not compile. Where every use is in sight, a typed map replaces the erased one. Elsewhere the map and its string methods \
stay, typed methods are added beside them, and a note says why each key stays that does not move. Where all values have \
one type, a plain map of that type is offered too. It is unsafe, because signatures change or are added.",
    bad: r#"
use std::any::Any;
use std::collections::HashMap;

pub fn port() -> Option<u16> {
    let mut settings: HashMap<&str, Box<dyn Any>> = HashMap::new();
    settings.insert("port", Box::new(8080_u16));
    settings.get("port")?.downcast_ref().copied()
}"#,
    good: r#"
use std::any::Any;
use std::collections::HashMap;
use std::marker::PhantomData;

pub struct Key<T>(&'static str, PhantomData<fn(T) -> T>);

pub const PORT: Key<u16> = Key("port", PhantomData);

#[derive(Default)]
pub struct Settings(HashMap<&'static str, Box<dyn Any>>);

impl Settings {
    pub fn insert<T: Any>(&mut self, key: Key<T>, value: T) {
        self.0.insert(key.0, Box::new(value));
    }

    pub fn get<T: Any>(&self, key: Key<T>) -> Option<&T> {
        self.0.get(key.0)?.downcast_ref()
    }
}"#,
    example_dependencies: &[],
    clippy: &[],
    check,
};

fn check(cx: &Context<'_>) -> Vec<Finding> {
    let unknown = cx.pairing().findings_of(&super::unknown_key::RULE);
    let misspelt: FxHashSet<Span> = unknown.iter().filter(|it| it.level == Level::Error).map(|it| it.span).collect();
    cx.stores().iter().flat_map(|store| cx.contained("erased-store", || findings::of(cx, store, &misspelt))).collect()
}

/// The fix that moves just the key at `cursor`.
pub(crate) fn type_key(cx: &Context<'_>, cursor: Span) -> Option<Fix> {
    let maps = cx.stores().iter().filter_map(|store| store.erased_map.as_ref());
    let is_near = |map: &&ErasedMap<'_>| map.accesses.made().any(|access| access.key.span().file == cursor.file);
    maps.filter(is_near).find_map(|map| adding::offer(cx.program, map, Scope::At(cursor)).fix.ok())
}
