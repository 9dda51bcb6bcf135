//! What each method and constructor of a map does to its entries.

use super::access::{Access, Action, Lifter, Reading};
use super::graph::Vertex;
use super::outcome::Failure;
use super::shape::{bare_map, is_erased_map};
use super::slot::{Slot, puts_back};
use super::stored::Stored;
use super::typed::keyed_type;
use super::values::holds_erased;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Local, Mutability, Node, Program, Ty};

/// Methods that add no entry and change none.
#[rustfmt::skip]
const HARMLESS: [&str; 29] = [
    "len", "is_empty", "clear", "reserve", "capacity", "shrink_to_fit", "keys", "into_keys", "values", "into_values",
    "iter", "drain", "get_key_value", "remove_entry", "first_key_value", "last_key_value", "pop_first", "pop_last",
    "range", "get_index", "get_index_of", "get_full", "first", "last", "pop", "sort_keys", "fmt", "hasher", "truncate",
];

/// The list in `[(key, value), ..]` or `vec![..]`, with or without `.into_iter()`, if it holds only pairs.
pub(crate) fn listed_entries(node: Node<'_>) -> Option<Node<'_>> {
    let iterated = node.call().filter(|call| call.name() == "into_iter").and_then(Call::receiver);
    let node = iterated.unwrap_or(node).origin();
    let list = if node.is_std_macro(&["vec"]) { node.child(TOKEN_TREE)? } else { node };
    let is_pair = |entry: Node<'_>| entry.kind() == TUPLE_EXPR && entry.expressions().count() == 2;
    (matches!(list.kind(), ARRAY_EXPR | TOKEN_TREE) && list.expressions().all(is_pair)).then_some(list)
}

/// For `for (key, value) in other { map.insert(key, value); }`, the call. Both maps have one type.
pub(crate) fn merging_insert<'p>(program: &Program, repeated: Node<'p>) -> Option<Call<'p>> {
    let (source, body) = repeated.operands().filter(|_| repeated.kind() == FOR_EXPR)?;
    let only = body.statements().next().filter(|_| body.statements().count() == 1 && body.tail().is_none())?;
    let call = only.expression()?.call().filter(|call| call.name() == "insert")?;
    let pair = repeated
        .pattern()
        .filter(|pair| pair.kind() == TUPLE_PAT && pair.patterns().all(|part| part.local().is_some()))?;
    let passes_on = pair.patterns().map(Node::local).eq(call.arguments().map(Node::local));
    let map = call
        .receiver()
        .filter(|map| map.calls().next().is_none() && !map.has(INDEX_EXPR) && map.kind() != INDEX_EXPR)?;
    (passes_on && is_erased_map(program, source.ty()) && map.ty().without_refs() == source.ty()).then_some(call)
}

/// The loop of which `call` is the [`merging_insert`].
pub(crate) fn merging_loop<'p>(program: &Program, call: Call<'p>) -> Option<Node<'p>> {
    call.node
        .ancestors()
        .nth(2)
        .filter(|repeated| merging_insert(program, *repeated).is_some_and(|insert| insert.node == call.node))
}

impl<'p> Lifter<'_, 'p> {
    pub fn read_operations(&mut self) {
        for node in self.flow.constructors.clone() {
            let filled = node.call().filter(|call| matches!(call.name(), "from" | "from_iter" | "into" | "collect"));
            filled
                .and_then(|call| call.inputs().next())
                .into_iter()
                .for_each(|entries| self.add_entries(node, node, entries));
        }
        for node in self.flow.operations.clone() {
            match (node.call(), node.operands()) {
                (Some(call), _) => call.receiver().into_iter().for_each(|map| self.read_call(call, map)),
                (None, Some((map, key))) if node.kind() == INDEX_EXPR => {
                    self.add(node, map, key, Action::Lookup(Failure::panics(self.program, node)));
                }
                (None, Some((map, _))) if matches!(map.ty(), Ty::Ref(Mutability::Mutable, _)) => {
                    self.check_entries(map, node.pattern());
                }
                _ => {}
            }
        }
    }

    fn add(&mut self, site: Node<'p>, map: Node<'p>, key: Node<'p>, action: Action<'p>) {
        self.pending.push_back(Access { site, holder: Vertex::Value(map), key, action, is_lifted: false });
    }

    fn add_write(&mut self, site: Node<'p>, map: Node<'p>, key: Node<'p>, value: Node<'p>) {
        for stored in Stored::within(self.program, value, self.erased) {
            self.add(site, map, key, Action::Write(stored));
        }
    }

    fn add_entries(&mut self, site: Node<'p>, map: Node<'p>, entries: Node<'p>) {
        let Some(list) = listed_entries(entries) else {
            self.flow.obstruct(entries.span(), "entries are computed");
            return self.flow.add_gap(Vertex::Value(map), entries.span(), "these entries are computed");
        };
        for (key, value) in list.expressions().filter_map(Node::operands) {
            self.add_write(site, map, key, value);
        }
    }

    fn read_call(&mut self, call: Call<'p>, map: Node<'p>) {
        let (site, program) = (call.node, self.program);
        if let Some((ty, key)) = keyed_type(program, call).zip(call.argument(0)) {
            let failure = Failure::of(program, site);
            let action = match call.argument(1) {
                Some(node) => Action::Write(Stored { ty: ty.clone(), node, parameter: None }),
                None => {
                    Action::Read(Reading { ty: Some(ty.clone()), chooser: Some(call), ..Reading::presence(failure) })
                }
            };
            return self.add(site, map, key, action);
        }
        match (call.name(), call.argument(0), call.argument(1)) {
            _ if puts_back(call) || merging_loop(program, call).is_some() => {}
            ("insert", Some(key), Some(value)) => {
                self.add_write(site, map, key, value);
                if site.parent().is_some_and(|parent| parent.kind() != EXPR_STMT) {
                    self.add(site, map, key, Action::Lookup(Failure::expected()));
                }
            }
            ("get" | "get_mut" | "remove" | "shift_remove" | "swap_remove", Some(key), None) => {
                self.add(site, map, key, Action::Lookup(Failure::of(program, site)));
            }
            ("contains_key", Some(key), None) => {
                self.add(site, map, key, Action::Read(Reading::presence(Failure::of(program, site))));
            }
            ("entry", Some(key), None) => self.read_entry(site, map, key),
            ("extend" | "append", Some(other), None) if bare_map(self.program, other.ty()).is_some() => {}
            ("extend", Some(entries), None) => self.add_entries(site, map, entries),
            ("retain", Some(test), None) if test.kind() == CLOSURE_EXPR => {
                self.check_entries(map, test.parameters().nth(1))
            }
            ("into_iter", None, _) if !matches!(map.ty(), Ty::Ref(Mutability::Mutable, _)) => {}
            ("iter_mut" | "values_mut", None, _) if site.parent().is_some_and(|parent| parent.kind() == FOR_EXPR) => {
                self.check_entries(map, site.parent().and_then(Node::pattern));
            }
            (name, ..) if HARMLESS.contains(&name) => {}
            (name, ..) => {
                self.flow.add_gap(Vertex::Value(map), call.name_span(), format!("`{name}` may change any entry"))
            }
        }
    }

    /// `pattern` is bound to each entry in turn, mutably.
    fn check_entries(&mut self, map: Node<'p>, pattern: Option<Node<'p>>) {
        let Some(slot) = pattern.map(|pattern| Slot::of_binding(self.program, pattern)) else { return };
        if let Some(change) = slot.assigned.first().copied().or(slot.lost_mutably) {
            self.flow.add_gap(Vertex::Value(map), change.span(), "this may replace any entry");
        }
    }

    /// `match map.entry(key) { Entry::Vacant(free) => free.insert(..), .. }`
    fn read_matched_entry(&mut self, patterns: impl Iterator<Item = Node<'p>>, map: Node<'p>, key: Node<'p>) {
        let bindings = patterns.flat_map(|pattern| pattern.descendants_of(IDENT_PAT)).filter_map(Node::local);
        for used in bindings.flat_map(Local::uses) {
            let call = used.chained_call().filter(|call| call.def().is_none_or(|def| !def.is_own()));
            match call.map(|call| (call.node, call.name(), call.argument(0))) {
                Some((_, "key", None)) => {}
                Some((site, "get" | "get_mut" | "into_mut" | "remove", None)) => {
                    self.add(site, map, key, Action::Lookup(Failure::expected()));
                }
                Some((site, "insert", Some(value))) => {
                    self.add_write(site, map, key, value);
                    if site.parent().is_some_and(|parent| parent.kind() != EXPR_STMT) {
                        self.add(site, map, key, Action::Lookup(Failure::expected()));
                    }
                }
                _ => self.add(used, map, key, Action::Write(Stored::unknown(used))),
            }
        }
    }

    fn read_entry(&mut self, entry: Node<'p>, map: Node<'p>, key: Node<'p>) {
        if let Some(test) = entry.parent().filter(|parent| matches!(parent.kind(), MATCH_EXPR | LET_EXPR)) {
            return self.read_matched_entry(test.arms().chain([test]).filter_map(Node::pattern), map, key);
        }
        let call = entry.chained_call().filter(|call| call.def().is_some_and(|def| !def.is_own()));
        let Some((call, argument)) = call.and_then(|call| Some((call, call.argument(0)?))) else {
            return self.add(entry, map, key, Action::Write(Stored::unknown(entry)));
        };
        let values = match (call.name(), argument.kind()) {
            ("or_insert", _) => vec![argument],
            ("or_insert_with", CLOSURE_EXPR) => argument.returned_values(),
            ("and_modify", CLOSURE_EXPR) => {
                let slot = argument.parameters().next().map(|value| Slot::of_binding(self.program, value));
                let action = Action::Lookup(Failure::expected());
                let access = Access { site: call.node, holder: Vertex::Value(map), key, action, is_lifted: false };
                self.follow(&access, slot.unwrap_or_default(), Failure::expected());
                let is_continued = call.node.parent().is_some_and(|parent| parent.kind() != EXPR_STMT);
                return if is_continued {
                    self.read_entry(call.node, map, key)
                };
            }
            _ => return self.add(entry, map, key, Action::Write(Stored::unknown(entry))),
        };
        values.into_iter().for_each(|value| self.add_write(call.node, map, key, value));
        if holds_erased(self.program, call.node.ty()) {
            self.add(call.node, map, key, Action::Lookup(Failure::expected()));
        }
    }
}
