//! The one store model: writes, reads, and whether the writes are complete. Sources fill it, and `pairing` judges it.

pub(crate) mod declared;
pub(crate) mod dispatch;
pub(crate) mod maps;
pub(crate) mod model;
pub(crate) mod pairing;
mod spellings;
pub(crate) mod table;

use crate::context::Context;
use crate::libraries::{clap, json_literal, state};
use model::Store;

type Source = for<'p> fn(&Context<'p>) -> Vec<Store<'p>>;

const SOURCES: [(&str, Source); 5] = [
    ("maps", maps::stores),
    ("string dispatch", dispatch::stores),
    ("clap", clap::stores),
    ("declared stores", state::stores),
    ("json! values", json_literal::stores),
];

pub(crate) fn find<'p>(cx: &Context<'p>) -> Vec<Store<'p>> {
    let mut stores: Vec<Store<'p>> =
        SOURCES.iter().flat_map(|(name, source)| cx.contained(name, || source(cx))).collect();
    stores.sort_by(|a, b| (a.declaration, &a.name).cmp(&(b.declaration, &b.name)));
    stores
}
