//! Hand-written stores: maps from names or enum variants to values that hide their types.
//!
//! [`flow`] follows a map, and any struct that wraps it, to all its holders. [`access`] reads the operations on it and
//! lifts them through generic wrappers. [`assembly`] puts the result in terms of the store model.

pub(crate) mod access;
mod alternatives;
mod assembly;
mod callbacks;
pub(crate) mod flow;
pub(crate) mod graph;
pub(crate) mod guesses;
pub(crate) mod keys;
pub(crate) mod names;
mod namesakes;
pub(crate) mod operations;
pub(crate) mod outcome;
mod remedy;
mod seeds;
pub(crate) mod shape;
pub(crate) mod slot;
pub(crate) mod stored;
pub(crate) mod typed;
pub(crate) mod usage;
pub(crate) mod values;

use crate::context::Context;
use crate::stores::model::Store;
use access::{Accesses, Lifter};
use flow::{Explorer, Flow};
use graph::Vertex;
use rustc_hash::{FxHashMap, FxHashSet};
use shape::{Wrappers, bare_map};
use unerase_analysis::{Item, ItemKind, Program, Span, Ty};
use usage::Usage;
use values::is_only_any;

/// What `erased-store` needs to report a store and to rewrite it.
pub(crate) struct ErasedMap<'p> {
    pub declarations: Vec<Declaration<'p>>,
    pub flow: Flow<'p>,
    pub accesses: Accesses<'p>,
    /// For each settled access, the instances that it may change or see.
    pub instances: Vec<u64>,
}

/// A field, `static` or `let` that holds the map.
pub(crate) struct Declaration<'p> {
    pub name: String,
    pub span: Span,
    pub item: Item<'p>,
    pub map: &'p Ty,
}

pub(crate) fn stores<'p>(cx: &Context<'p>) -> Vec<Store<'p>> {
    let (seeds, callbacks) = seeds::seeds(cx);
    let (mut usage, mut reached, mut flows) = (Usage::new(cx.program), FxHashSet::default(), Vec::new());
    let seeds = without_plain_objects(cx.program, &mut usage, seeds);
    let fields = seeds.iter().filter_map(|seed| match seed {
        Vertex::Item(item) if item.kind() == ItemKind::Field => Some(*item),
        _ => None,
    });
    let wrappers = Wrappers::of(cx.program, fields);
    // Callbacks and their callers are known only by their types, so those of one type and package make one store.
    let mut called_back: Vec<(_, Vec<Vertex<'p>>)> = Vec::new();
    for seed in seeds {
        if reached.contains(&seed) {
            continue;
        }
        let flow = Explorer::explore(cx.program, &wrappers, &mut usage, &[seed], false);
        reached.extend(flow.graph.vertices.iter().copied());
        let kind = match seed {
            Vertex::Local(local) if flow.is_called_back => {
                (bare_map(cx.program, local.ty()), cx.program.owner(local.declaration).package())
            }
            Vertex::Item(item) if flow.is_called_back => (bare_map(cx.program, item.ty()), item.package()),
            _ => {
                flows.push(flow);
                continue;
            }
        };
        match called_back.iter_mut().find(|(known, _)| *known == kind) {
            Some((_, starts)) => starts.push(seed),
            None => called_back.push((kind, vec![seed])),
        }
    }
    for ((map, _), starts) in &called_back {
        let is_alone = called_back.iter().filter(|((other, _), _)| other == map).count() == 1;
        let written = map.filter(|_| is_alone).and_then(|map| callbacks.written_for(cx.program, map));
        let mut flow = Explorer::explore(cx.program, &wrappers, &mut usage, starts, written.is_some());
        flow.annotations.extend(written.into_iter().flatten());
        flows.push(flow);
    }
    let store = |mut flow: Flow<'p>| {
        let accesses = Lifter::run(cx.program, &mut flow, &mut usage);
        assembly::store(cx.program, flow, accesses)
    };
    let mut stores: Vec<_> =
        flows.into_iter().filter(|flow| !assembly::has_typed_keys(flow)).filter_map(store).collect();
    alternatives::excuse(cx.program, &mut stores);
    stores
}

/// A map of trait objects or of structs may be used through their own methods alone, and then nothing is guessed.
/// Following just the map tells that, at far less cost than following all that holds it.
fn without_plain_objects<'p>(
    program: &'p Program,
    usage: &mut Usage<'p>,
    mut seeds: Vec<Vertex<'p>>,
) -> Vec<Vertex<'p>> {
    let (no_wrappers, mut verdicts) = (Wrappers::of(program, std::iter::empty()), FxHashMap::default());
    seeds.retain(|seed| {
        let map = match *seed {
            Vertex::Item(item) => bare_map(program, item.ty()),
            Vertex::Local(local) => bare_map(program, local.ty()),
            _ => None,
        };
        if map.is_none_or(|map| is_only_any(program, map.argument(1))) {
            return true;
        }
        if !verdicts.contains_key(seed) {
            let mut flow = Explorer::explore(program, &no_wrappers, usage, &[*seed], false);
            let is_downcast = Lifter::run(program, &mut flow, usage).slots.iter().any(|(_, slot)| slot.is_downcast());
            verdicts.extend(flow.graph.vertices.iter().map(|vertex| (*vertex, is_downcast)));
        }
        verdicts[seed]
    });
    seeds
}
