//! Stores that are described by their functions: the state of web and desktop frameworks, and those in settings.

mod access;
mod by_name;
mod by_type;
mod callee;
mod doubts;
mod extensions;
mod extractors;
mod faults;
mod guess;
mod handlers;
mod hidden;
mod mentions;
mod order;
mod plugins;
mod registry;
mod remedy;
mod routes;
mod suspects;
mod uses;
mod versions;
mod wrappers;

pub(crate) use faults::problems;

use crate::context::Context;
use crate::stores::declared::Declaration;
use crate::stores::model::Store;
use crate::{DeclaredStore, Related};
use std::collections::BTreeMap;
use std::sync::LazyLock;
use unerase_analysis::{Item, Program, TargetKind};
use uses::Uses;

const LIBRARIES: [&str; 5] = ["actix_web", "async_graphql", "http", "rocket", "tauri"];

static BUILT_IN: LazyLock<BTreeMap<String, Vec<DeclaredStore>>> =
    LazyLock::new(|| toml::from_str(include_str!("libraries.toml")).expect("the built-in stores are valid"));

#[derive(Clone, Copy)]
struct Source<'a> {
    declaration: &'a Declaration,
    /// The library, for a store that is built in.
    library: Option<&'a str>,
}

impl Source<'_> {
    fn has_extractor(self, path: &str) -> bool {
        self.library.is_some() && self.declaration.extractors.iter().any(|extractor| extractor.ty.is(path))
    }
}

pub(crate) fn stores<'p>(cx: &Context<'p>) -> Vec<Store<'p>> {
    let in_use = LIBRARIES.into_iter().filter(|library| cx.program.uses_library(library));
    let built_in = in_use.flat_map(|library| BUILT_IN[library].iter().map(move |store| (store, Some(library))));
    let sources = built_in.chain(cx.options.stores.iter().map(|store| (store, None)));
    sources.filter_map(|(store, library)| store_of(cx, Source { declaration: &store.0, library })).collect()
}

fn store_of<'p>(cx: &Context<'p>, source: Source<'_>) -> Option<Store<'p>> {
    let (program, declaration) = (cx.program, source.declaration);
    let mut uses = Uses::find(cx, source)?;
    let first = uses.writes.iter().find(|write| !write.item.is_test()).or(uses.reads.first())?;
    let mut store = Store::new(&declaration.name, first.span);
    let (span, is_own) = (first.span, source.library.is_none());
    let reason = |message: &str| Some(Related { span, message: message.into() });
    if declaration.open {
        uses.gap = reason("the settings say that other code writes to it");
    } else if is_own && (uses.writes.is_empty() || faults::of(program, declaration).next().is_some()) {
        uses.gap = reason("not all of its declared writes were found");
    }
    if let Some(gap) = uses.gap.clone().or_else(|| doubts::unseen_code(program, None)) {
        store.mark_incomplete(gap.span, gap.message);
    }
    if declaration.is_keyed_by_type() {
        by_type::fill(cx, &mut store, source, &uses);
    } else {
        by_name::fill(program, &mut store, &uses);
    }
    Some(store)
}

/// Whether one of the project's own binaries is built from `item`.
fn is_in_a_binary(program: &Program, item: Item<'_>) -> bool {
    let binaries = || program.crates().iter().filter(|krate| krate.kind == TargetKind::Binary);
    item.crates().any(|own| own.kind != TargetKind::Library || binaries().any(|top| program.links_to(top, own)))
}
