//! Reports hand-written stores, and rewrites them to typed keys.

mod constants;
mod draft;
mod holders;
mod homes;
mod key_parameter;
mod leftovers;
mod module;
mod operations;
mod reads;
mod rewrite;
mod wrappers;

use crate::context::Context;
use crate::patterns::wording::location;
use crate::stores::maps::Declaration;
use crate::stores::model::Store;
use crate::{Finding, Level, Rule};
use rewrite::{Obstacle, obstacle};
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
    cx.stores().iter().flat_map(|store| cx.contained("erased-store", || findings(cx, store, &misspelt))).collect()
}

fn findings<'p>(cx: &Context<'p>, store: &Store<'p>, misspelt: &FxHashSet<Span>) -> Vec<Finding> {
    let Some(map) = &store.erased_map else { return Vec::new() };
    let reported: Vec<_> = map.declarations.iter().filter(|it| cx.reports_warnings_in(it.item)).collect();
    if reported.is_empty() {
        return Vec::new();
    }
    // A constant for a key that nothing writes would hide the mistake.
    let rewrite = match store.reads.iter().find(|read| misspelt.contains(&read.key_span)) {
        Some(read) => Err(obstacle(read.key_span, format!("nothing writes `{}`", read.key))),
        None => rewrite::to_typed_keys(cx.program, map),
    };
    let finding = |declaration: &Declaration<'p>| {
        let finding =
            Finding::new(&RULE, declaration.span, format!("`{}` erases the types of its values", declaration.name))
                .label("a read with the wrong type or key still compiles")
                .help("give each key its type, with `Key<T>` constants");
        match &rewrite {
            Ok(fix) => finding.fix(Ok(fix.clone())),
            Err(Obstacle { reason, span: None }) => finding.fix(Err(reason.into())),
            Err(Obstacle { reason, span: Some(span) }) => finding
                .related(*span, "this blocks the rewrite to typed keys")
                .fix(Err(format!("{reason} ({})", location(cx.program, *span)).into())),
        }
    };
    reported.into_iter().map(finding).collect()
}
