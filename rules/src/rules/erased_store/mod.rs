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
    summary: "a map from strings or enum variants to `dyn Any`",
    explanation: "\
Each key of such a map has one type, but only in the author's head. A write of another type still compiles, and the \
read fails at run time.

It stays silent on a map keyed by `TypeId`, and on one that is reached only through typed keys such as `Key<T>`.",
    fix: "\
Gives each key a constant of type `Key<T>`, and changes the map, its wrapper methods and every call site to use them. \
`Key` and the map go into a generated module, `typed_keys`. A value of the wrong type then does not compile. It is \
unsafe, because signatures change. Where a use blocks it, such as a computed key, the finding names that use.",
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
