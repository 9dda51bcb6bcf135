//! Puts what was found of a map in terms of the store model.

use super::access::{Access, Accesses, Action, Reading};
use super::flow::Flow;
use super::graph::{Instances, Vertex};
use super::keys::{key_chain, name_core};
use super::shape::{bare_map, is_erased_map, is_known_map};
use super::values::is_replaceable;
use super::{Declaration, ErasedMap, remedy};
use crate::Related;
use crate::patterns::contents::gives_itself;
use crate::patterns::downcast::Downcast;
use crate::patterns::fate::Fate;
use crate::stores::model::{Key, Read, Store, Write};
use rustc_hash::FxHashMap;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Def, Item, ItemKind, Node, Program, Ty};

/// Whether every key is taken from a generic key such as `Key<T>`: then the compiler checks the types already.
pub(super) fn has_typed_keys(flow: &Flow<'_>) -> bool {
    let is_keyed = |name: &str| matches!(name, "insert" | "get" | "get_mut" | "entry");
    let calls = flow.operations.iter().filter_map(|node| node.call()).filter(|call| is_keyed(call.name()));
    let is_typed = |key: Node<'_>| {
        let core = key_chain(key).last().unwrap_or(key);
        let owner = core.expression().filter(|_| matches!(core.kind(), FIELD_EXPR | METHOD_CALL_EXPR));
        match owner.map_or(core, |owner| owner).ty().without_refs() {
            ty @ Ty::Named(def, _) => Def::is_own(def) && ty.is_generic(),
            _ => {
                core.kind() == PATH_EXPR
                    && core.segments().count() == 2
                    && core.def().is_some_and(|def| def.is_own())
                    && is_of_parameter(core)
            }
        }
    };
    let mut keys = calls.filter_map(|call| call.argument(0)).peekable();
    keys.peek().is_some() && keys.all(is_typed)
}

/// `K::NAME`, where `K` is a type parameter.
fn is_of_parameter(path: Node<'_>) -> bool {
    let generics = path.ancestors().filter_map(|outer| outer.child(GENERIC_PARAM_LIST)).flat_map(Node::children);
    generics.map(Node::name).any(|name| path.segments().next().is_some_and(|first| first.name() == name))
}

pub(super) fn store<'p>(program: &'p Program, flow: Flow<'p>, accesses: Accesses<'p>) -> Option<Store<'p>> {
    let declarations = declarations(program, &flow);
    let names: Vec<String> = declarations.iter().take(3).map(|declaration| declaration.name.clone()).collect();
    let mut store = Store::new(names.join(", "), declarations.first()?.span);
    let sets = Instances::new(&flow.graph);
    for (vertex, gap) in &flow.gaps {
        store.mark_instances_incomplete(sets.changed(&flow.graph, *vertex), gap.clone());
    }
    if is_replaceable(program, flow.value_type(program)) {
        store.mark_incomplete(declarations[0].span, "any holder of a value's cell can put in another type");
    }
    if !is_known_map(declarations[0].map) {
        let gap =
            Related { span: declarations[0].span, message: "what this map does with its keys is not known".into() };
        store.mark_instances_incomplete(u64::MAX, gap);
    }
    if let Some((view, ty)) = unseen_view(&accesses) {
        store.mark_instances_incomplete(
            u64::MAX,
            Related { span: view.span(), message: format!("`{}` of `{ty}` is not in sight", view.name()) },
        );
    }
    let mut wanted: FxHashMap<&Key, Option<&Ty>> = FxHashMap::default();
    for (key, access) in accesses.settled.iter().filter(|(_, access)| matches!(access.action, Action::Read(_))) {
        if let Some(ty) = access.ty() {
            wanted.entry(key).and_modify(|agreed| *agreed = agreed.filter(|known| *known == ty)).or_insert(Some(ty));
        }
    }
    let mut instances = Vec::new();
    for (key, access) in &accesses.settled {
        let (key_span, item) = (name_core(program, access.key).span(), program.owner(access.site));
        let set = match &access.action {
            Action::Write(stored) => {
                let (set, span) = (sets.changed(&flow.graph, access.holder), stored.node.span());
                store.write_to(set, Write { key: key.clone(), key_span, ty: stored.ty.clone(), span, item });
                set
            }
            Action::Read(reading) => {
                let set = sets.seen(&flow.graph, access.holder);
                let mut read = read(program, key, access, reading, wanted.get(key).is_some_and(Option::is_some));
                read.unchecked_at.retain(|span| !accesses.unproven.contains(span));
                store.read_from(set, read);
                set
            }
            Action::Lookup(_) => 0,
        };
        instances.push(set);
    }
    store.erased_map = Some(ErasedMap { declarations, flow, accesses, instances });
    Some(store)
}

/// A method like `as_any`, and a stored type for which it may give another value than `self`.
fn unseen_view<'a, 'p>(accesses: &'a Accesses<'p>) -> Option<(Item<'p>, &'a Ty)> {
    let writes = accesses.settled.iter().filter(|(_, access)| matches!(access.action, Action::Write(_)));
    let types = writes.filter_map(|(_, access)| access.ty());
    accesses.slots.iter().flat_map(|(_, slot)| &slot.views).find_map(|view| {
        let declared = view.container()?;
        Some((*view, types.clone().find(|ty| !gives_itself(declared, view.name(), ty))?))
    })
}

fn read<'p>(
    program: &'p Program,
    key: &Key,
    access: &Access<'p>,
    reading: &Reading<'p>,
    reads_agree: bool,
) -> Read<'p> {
    // A wrapper that tries several types is made for any key, and expects some to have none of them.
    let is_general = reading.is_one_of_several && access.is_lifted;
    Read {
        key: key.clone(),
        key_span: name_core(program, access.key).span(),
        ty: reading.ty.clone(),
        span: reading.chooser.map_or(access.site.span(), |call| call.name_span()),
        item: program.owner(access.site),
        when_missing: reading.missing.fate,
        when_mistyped: if is_general { Fate::Expected } else { reading.mistyped.fate },
        consequences: None,
        unchecked_at: reading.downcast.map(Downcast::span).into_iter().collect(),
        remedy: reading.chooser.map(|call| remedy::of(program, call, reads_agree)),
    }
}

/// The fields and statics that hold the map; or else the locals that it starts in; or else its first holder.
fn declarations<'p>(program: &'p Program, flow: &Flow<'p>) -> Vec<Declaration<'p>> {
    let is_new = |vertex: Vertex<'p>| {
        let mut sources = flow.graph.lineage(vertex).skip(1).peekable();
        sources.peek().is_some()
            && sources.all(|source| matches!(source, Vertex::Value(_)))
            && flow.graph.lineage(vertex).any(|source| matches!(source, Vertex::Value(node) if is_erased_map(program, node.ty()) && node.call().is_some_and(|call| call.def().is_none_or(|def| !def.is_own() && def.name() != "clone"))))
    };
    let ranked = flow.graph.vertices.iter().filter_map(|vertex| match *vertex {
        Vertex::Item(item) => {
            let (node, is_result) = (item.node(), item.kind() == ItemKind::Function);
            let written = if is_result { node.return_type() } else { node.written_type() }?.span();
            let span = node.name_node().filter(|_| !is_result).map_or(written, |name| name.span().to(written));
            let rank = match item.ty() {
                _ if is_result => 4,
                Ty::Ref(..) => 2,
                _ => 0,
            };
            Some((
                rank,
                Declaration { name: item.def().path().to_owned(), span, item, map: bare_map(program, item.ty())? },
            ))
        }
        Vertex::Local(local) => {
            let (map, node) = (bare_map(program, local.ty())?, local.declaration);
            let written = node.parent().and_then(Node::written_type).filter(|_| node.kind() != SELF_PARAM);
            let span = written.map_or(node.span(), |written| node.span().to(written.span()));
            let rank = match local.parameter() {
                Some(_) => 5,
                None if is_new(*vertex) => 1,
                None => 3,
            };
            Some((rank, Declaration { name: local.name().to_owned(), span, item: program.owner(node), map }))
        }
        _ => None,
    });
    let mut ranked: Vec<(u8, Declaration<'p>)> = ranked.collect();
    ranked.sort_by_key(|(rank, declaration)| (declaration.item.is_test(), *rank, declaration.span));
    let best = ranked.first().map_or(0, |(rank, _)| *rank);
    let count = if best <= 1 { usize::MAX } else { 1 };
    ranked.into_iter().filter(|(rank, _)| *rank == best).take(count).map(|(_, declaration)| declaration).collect()
}
