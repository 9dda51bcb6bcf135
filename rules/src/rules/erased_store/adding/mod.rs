//! The rewrite that leaves the map and its string methods alone: it adds typed methods, and moves each key that it can.

mod agreement;
mod calls;
mod contents;
mod counterpart_paths;
mod counterpart_source;
mod counterparts;
mod extension;
mod families;
mod keys;
mod merging;
mod moves;
mod passing;
mod role;
mod source;
mod staying;
mod template;
mod uses;

use super::keys_module::{KeysModule, is_in_one_crate};
use super::rewrite::{Outcome, Rewrite, obstacle, without_leftovers};
use crate::Fix;
use crate::fixing::setting;
use crate::stores::maps::ErasedMap;
use crate::stores::maps::slot::Slot;
use crate::stores::maps::typed::{is_keys_module, is_typed_use, key_type};
use counterparts::Counterparts;
use extension::Extension;
use rustc_hash::{FxHashMap, FxHashSet};
use staying::{Staying, counted};
use std::collections::{BTreeMap, BTreeSet};
use unerase_analysis::{Crate, Item, ItemId, Node, Program, Span};
use uses::Use;

type Adding<'a, 'p> = Rewrite<'a, 'p, Form<'a, 'p>>;

/// Which keys are to move.
#[derive(Clone, Copy)]
pub(super) enum Scope {
    All {
        with_tests: bool,
    },
    /// The one that is written here.
    At(Span),
}

pub(super) struct Offer {
    pub fix: Outcome<Fix>,
    /// The place and the name of each use that the fix moves.
    pub moved: Vec<(Span, String)>,
    /// Why each of the others stays.
    pub notes: Vec<String>,
}

struct Form<'a, 'p> {
    scope: Scope,
    module: &'a KeysModule<'p>,
    counterparts: &'a Counterparts<'a, 'p>,
    extension: Option<&'a Extension<'p>>,
    slots: &'a FxHashMap<Node<'p>, &'a Slot<'p>>,
    /// No value of a wrong type can get into the store.
    is_closed: bool,
    /// Code that must stay, lest something be left unused.
    pinned: BTreeSet<Span>,
    moved: Vec<&'a Use<'a, 'p>>,
    staying: Staying,
    /// The wrappers whose counterparts are needed, and whether some build has no use for the counterpart.
    wanted: BTreeMap<ItemId, bool>,
    /// The `pub use`s through which a counterpart is called.
    reexports: FxHashSet<ItemId>,
    /// The module's traits that are used, and the functions that import one for themselves.
    traits: BTreeSet<&'a str>,
    local_imports: FxHashSet<(ItemId, &'a str)>,
    /// The values of variables that hold a key now.
    retyped: FxHashSet<Node<'p>>,
}

impl Scope {
    fn moves_tests(self) -> bool {
        !matches!(self, Scope::All { with_tests: false })
    }
}

/// Whether an earlier rewrite gave the store typed methods or keys.
pub(super) fn has_begun<'p>(program: &'p Program, map: &ErasedMap<'p>) -> bool {
    map.accesses.all().any(|access| is_typed_use(program, access.key))
}

/// Whether the store is dynamic by nature: its keys come from outside. An interpreter may still define a few itself.
pub(super) fn is_dynamic<'p>(program: &'p Program, map: &ErasedMap<'p>) -> bool {
    uses::are_dynamic(&uses::find(program, map))
}

pub(super) fn offer<'p>(program: &'p Program, map: &ErasedMap<'p>, scope: Scope) -> Offer {
    let nothing = |obstacle| Offer { fix: Err(obstacle), moved: Vec::new(), notes: Vec::new() };
    host(program, map).and_then(|host| offer_in(program, map, scope, host)).unwrap_or_else(nothing)
}

fn offer_in<'p>(program: &'p Program, map: &ErasedMap<'p>, scope: Scope, host: &Crate) -> Outcome<Offer> {
    let module = KeysModule::of(program, host, "named_keys", is_keys_module);
    let in_use = map.accesses.all().find_map(|access| key_type(program, access.key));
    let module = in_use.into_iter().fold(module, KeysModule::around);
    module.ensure_allowed()?;
    if !module.offers("new") {
        return Err("`Key` has no `new`".into());
    }
    let (uses, counterparts) = (uses::find(program, map), Counterparts::of(program, map));
    let extension = Extension::of(map.declarations[0].map, &module);
    let slots = map.accesses.slots.iter().map(|(site, slot)| (*site, slot)).collect();
    let mut staying = Staying::default();
    let mut keys = agreement::agreed(&uses, &mut staying);
    match scope {
        Scope::At(cursor) => keys.retain(|key| key.uses.iter().any(|it| !it.is_typed && it.is_at(cursor))),
        Scope::All { .. } if uses::are_dynamic(&uses) => {
            keys.drain(..).flat_map(|key| key.uses).for_each(|used| staying.add(used, "only computed keys read it"));
        }
        Scope::All { .. } => {}
    }
    let serves_others = matches!(scope, Scope::All { .. }) && !has_begun(program, map);
    let mut rewrite = without_leftovers(|pinned| {
        let form = Form {
            scope,
            module: &module,
            counterparts: &counterparts,
            extension: extension.as_ref(),
            slots: &slots,
            is_closed: merging::has_only_known_values(map),
            pinned: pinned.clone(),
            moved: Vec::new(),
            staying: staying.clone(),
            wanted: BTreeMap::new(),
            reexports: FxHashSet::default(),
            traits: BTreeSet::new(),
            local_imports: FxHashSet::default(),
            retyped: FxHashSet::default(),
        };
        let mut rewrite = Rewrite::new(program, map, pinned, form);
        keys.iter().try_for_each(|key| rewrite.move_key(key))?;
        let exported = counterparts.exported().filter(|counterpart| serves_others && rewrite.can_write(counterpart));
        let exported: Vec<ItemId> = exported.map(|counterpart| counterpart.function.id()).collect();
        rewrite.form.wanted.extend(exported.into_iter().map(|wrapper| (wrapper, false)));
        rewrite.write_counterparts()?;
        Ok(rewrite)
    })?;
    let moved: Vec<_> = rewrite.form.moved.iter().map(|used| (used.key.span(), used.name.to_string())).collect();
    let notes = rewrite.form.staying.notes(program);
    let count = FxHashSet::from_iter(moved.iter().map(|(_, name)| name)).len();
    let title = match scope {
        Scope::At(cursor) if !rewrite.form.moved.iter().any(|used| used.is_at(cursor)) => {
            return Err("this use cannot move".into());
        }
        _ if moved.is_empty() && rewrite.form.wanted.is_empty() => {
            let fix = Err("no key can be given a type".into());
            return Ok(Offer { fix, moved, notes });
        }
        Scope::At(_) => "Give this key a type".to_owned(),
        _ if moved.is_empty() => "Add methods for typed keys".to_owned(),
        _ => format!("Move {}, in {}, to typed keys", counted(count, "key"), counted(moved.len(), "use")),
    };
    let contents = rewrite.contents();
    module.write(&mut rewrite.fix, contents);
    Ok(Offer { fix: rewrite.finish(title), moved, notes })
}

/// The crate for the module: the lowest among those of the map and of its users.
fn host<'p>(program: &'p Program, map: &ErasedMap<'p>) -> Outcome<&'p Crate> {
    let refuse = |reason: &str| obstacle(map.declarations[0].span, reason);
    let only_crate = |item: Item<'p>| item.krate().filter(|_| is_in_one_crate(item));
    let own = map.declarations.iter().find_map(|declaration| only_crate(declaration.item));
    let own = own.ok_or_else(|| refuse("the file is not part of exactly one crate"))?;
    let users = map.accesses.all().filter_map(|access| only_crate(program.owner(access.site)));
    let host = users.fold(own, |lowest, krate| if program.links_to(lowest, krate) { krate } else { lowest });
    setting::allows_rust(program.module(host.root), 61)
        .then_some(host)
        .ok_or_else(|| refuse("typed keys need Rust 1.61"))
}
