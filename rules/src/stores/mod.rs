//! The one store model: writes, reads, and whether the writes are complete. Sources fill it, and `pairing` judges it.

pub(crate) mod declared;
pub(crate) mod dispatch;
pub(crate) mod maps;
pub(crate) mod model;
pub(crate) mod pairing;
mod spellings;
pub(crate) mod table;
mod unread;

use crate::context::Context;
use crate::libraries::{clap, json_literal, state};
use model::Store;
use unread::{Unread, Writers};

type Source = for<'p> fn(&Context<'p>) -> Vec<Store<'p>>;

const SOURCES: [(&str, Source, Writers); 5] = [
    ("maps", maps::stores, Writers::Anywhere),
    ("string dispatch", dispatch::stores, Writers::Naming(&[])),
    ("clap", clap::stores, Writers::Naming(&clap::WORDS)),
    ("declared stores", state::stores, Writers::Anywhere),
    ("json! values", json_literal::stores, Writers::Naming(&[])),
];

pub(crate) fn find<'p>(cx: &Context<'p>) -> Vec<Store<'p>> {
    let unread = Unread::of(cx.program);
    let of_source = |(name, source, writers): &(&str, Source, Writers)| {
        cx.contained(name, || {
            let mut stores = source(cx);
            unread.mark(&mut stores, writers);
            stores
        })
    };
    let mut stores: Vec<Store<'p>> = SOURCES.iter().flat_map(of_source).collect();
    stores.sort_by(|a, b| (a.declaration, &a.name).cmp(&(b.declaration, &b.name)));
    stores
}
