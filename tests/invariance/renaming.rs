//! Gives the program's own items other names.

use crate::names::{Role, renameable, words};
use crate::support::Sources;
use fastrand::Rng;
use std::collections::{BTreeMap, BTreeSet};

/// Names that mean something in `std`, in a library or by convention, and some in the wrong case.
fn misleading_names(role: Role) -> &'static [&'static str] {
    match role {
        Role::Function => &[
            "as_any",
            "as_any_mut",
            "key_any",
            "get_u32",
            "read_u64",
            "lo",
            "len",
            "value",
            "get",
            "first",
            "parse",
            "write_u16",
            "put_u8",
            "to_bytes",
            "encode",
            "encoded_len",
            "is_ready",
            "as_u64",
            "wrapping_add",
            "pow",
            "finish",
            "contains",
            "chunks",
            "push",
            "insert",
            "extensions",
            "data_type",
            "serve",
            "unwrap_or_zero",
            "Make",
        ],
        Role::Type => {
            &["Extensions", "Value", "Row", "TypeMap", "Cache", "RefMut", "Guard", "Router", "Schema", "AnyArray"]
        }
        Role::Constant => &["MAX", "MIN", "BITS", "limit", "fallback"],
        Role::Macro => &["ensure", "bail", "json", "assert_kind"],
        Role::Matched => &["extensions", "matches", "any", "len", "lo"],
        Role::Value => &["extensions", "matches", "any", "len", "lo", "payload", "data_type", "Total", "N", "_unused"],
    }
}

pub fn meaningless(files: &Sources, rng: &mut Rng) -> Sources {
    renamed(files, rng, |_| &[])
}

pub fn misleading(files: &Sources, rng: &mut Rng) -> Sources {
    renamed(files, rng, misleading_names)
}

/// Each name becomes one of the `offered` that the program does not hold yet, or else a made-up one.
fn renamed(files: &Sources, rng: &mut Rng, offered: fn(Role) -> &'static [&'static str]) -> Sources {
    let mut taken: BTreeSet<&str> = files.values().flat_map(|text| words(text)).collect();
    let mut old: Vec<(&str, Role)> = renameable(files).into_iter().collect();
    rng.shuffle(&mut old);
    // Nothing calls the entry points of a case, so a misleading name would be wasted on them.
    old.sort_by_key(|(name, _)| name.starts_with("good_") || name.starts_with("bad_"));
    let mut new = BTreeMap::new();
    for (number, (name, role)) in old.into_iter().enumerate() {
        let free: Vec<&str> = offered(role).iter().copied().filter(|name| !taken.contains(name)).collect();
        let chosen = rng.choice(free).inspect(|name| _ = taken.insert(name));
        new.insert(name, chosen.map_or_else(|| made_up(role, number, rng), String::from));
    }
    crate::each_source(files, |source| {
        source
            .rebuilt(|at| source.gap(at).to_owned() + new.get(source.word(at)).map_or(source.word(at), String::as_str))
    })
}

/// Some are long, since a size in bytes must not matter either.
fn made_up(role: Role, number: usize, rng: &mut Rng) -> String {
    let (start, filler) = match role {
        Role::Type => ("Q", "q"),
        Role::Constant => ("Q", "Q"),
        Role::Function | Role::Macro | Role::Value | Role::Matched => ("q", "q"),
    };
    format!("{start}{}{number}", filler.repeat(if rng.usize(..8) == 0 { 300 } else { 1 }))
}
