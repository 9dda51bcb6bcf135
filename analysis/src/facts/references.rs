//! Where an item is used. The uses of a name are sorted out once, however many items have that name.

use super::Call;
use crate::{Def, Item, ItemId, ItemKind, Name, Node, Program, Span, Ty};
use ra_ap_parser::SyntaxKind::*;
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::hash::BuildHasher;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

/// An item, and a node of its body.
type Site = (ItemId, u32);

#[derive(Default)]
pub(crate) struct UsesByName {
    by_name: Mutex<FxHashMap<Name, Arc<OnceLock<Uses>>>>,
    /// Like the uses, these answers span files, so an edit drops them too.
    pub(super) callees: super::callee::Callees,
}

/// Each list is in the order of the source.
#[derive(Default)]
struct Uses {
    resolved: FxHashMap<ItemId, Vec<Site>>,
    /// Those that name no local and no known item.
    unresolved: Vec<Site>,
    /// The definitions of macros, and the items without a body whose attributes hold the name.
    opaque: Vec<ItemId>,
}

impl Uses {
    fn of(program: &Program, name: &str) -> Uses {
        let mut uses = Uses::default();
        for user in program.mentioning([name]) {
            let Some(body) = user.body() else {
                let in_attribute = user.in_file().children_of(ATTR).any(|attribute| attribute.holds_word(name));
                uses.opaque.extend((user.kind() == ItemKind::MacroRules || in_attribute).then_some(user.id));
                continue;
            };
            let is_named = |it: &&Reference| referred_name(body.tree.node(it.node)) == Some(name);
            for reference in body.references_like(name).iter().filter(is_named) {
                let list = reference.item.map_or(&mut uses.unresolved, |item| uses.resolved.entry(item).or_default());
                list.push((user.id, reference.node));
            }
        }
        uses
    }
}

/// The name of what a node refers to, unless that is a local.
fn referred_name(node: Node<'_>) -> Option<&str> {
    match (node.def(), node.kind()) {
        (Some(def), _) => Some(def.name()),
        (None, METHOD_CALL_EXPR | PATH_EXPR | FIELD_EXPR) if node.local().is_none() => Some(node.name()),
        (None, IDENT) if node.local().is_none() => Some(node.text()),
        _ => None,
    }
}

/// A node that refers to something. A long body is walked only once, though it may be asked for thousands of names.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Reference {
    name_hash: u32,
    item: Option<ItemId>,
    node: u32,
}

fn hash(name: &str) -> u32 {
    FxBuildHasher.hash_one(name) as u32
}

impl<'t> Node<'t> {
    /// The references in this node's body whose name has the hash of `name`.
    fn references_like(self, name: &str) -> &'t [Reference] {
        let reference = |node: Node<'_>| {
            let name_hash = hash(referred_name(node)?);
            Some(Reference { name_hash, item: node.def().and_then(Def::item), node: node.id })
        };
        let sorted = || {
            let mut all: Box<[Reference]> = self.tree.node(0).descendants().filter_map(reference).collect();
            all.sort_unstable();
            all
        };
        let (all, wanted) =
            (self.tree.semantics.get().map_or(&[][..], |it| it.references.get_or_init(sorted)), hash(name));
        &all[all.partition_point(|it| it.name_hash < wanted)..all.partition_point(|it| it.name_hash <= wanted)]
    }

    /// The nodes of this body that have the name and refer to `item`; for `None`, to no local and no known item.
    pub fn uses_of(self, name: &str, item: Option<ItemId>) -> impl Iterator<Item = Node<'t>> {
        let alike = self.references_like(name);
        let same = alike[alike.partition_point(|it| it.item < item)..].iter().take_while(move |it| it.item == item);
        same.map(move |it| self.tree.node(it.node)).filter(move |node| referred_name(*node) == Some(name))
    }
}

impl<'p> Item<'p> {
    fn with_uses<T>(self, read: impl FnOnce(&Uses) -> T) -> T {
        let mut all = self.program.uses.by_name.lock().unwrap_or_else(PoisonError::into_inner);
        let uses = Arc::clone(all.entry(self.name().into()).or_default());
        drop(all);
        read(uses.get_or_init(|| Uses::of(self.program, self.name())))
    }

    fn nodes_at(self, sites: &[Site]) -> Vec<Node<'p>> {
        sites.iter().filter_map(|(user, node)| Some(self.program.item(*user).body()?.tree.node(*node))).collect()
    }

    /// Every node that refers to this item, in any body: paths, method calls, field accesses and initialisers, patterns.
    pub fn references(self) -> Vec<Node<'p>> {
        self.with_uses(|uses| uses.resolved.get(&self.id).map(|sites| self.nodes_at(sites)).unwrap_or_default())
    }

    /// The nodes that have its name, and refer to no local and no known item.
    pub fn unresolved_namesakes(self) -> Vec<Node<'p>> {
        self.with_uses(|uses| self.nodes_at(&uses.unresolved))
    }

    /// The items that hold its name, less those in which the name surely means something else. In order.
    pub fn possible_users(self) -> Vec<Item<'p>> {
        let mut users: Vec<ItemId> = self.with_uses(|uses| {
            let sites = uses.resolved.get(&self.id).into_iter().flatten().chain(&uses.unresolved);
            sites.map(|(user, _)| user).chain(&uses.opaque).copied().collect()
        });
        users.sort_unstable();
        users.dedup();
        users.into_iter().map(|user| self.program.item(user)).collect()
    }

    /// Every call of this function, if nothing else can use it. Otherwise the place of a use that is no resolved call:
    /// the function as a value, a call by that name on a value of unknown type, a macro, or its own `pub` or trait.
    pub fn all_calls(self) -> Result<Vec<Call<'p>>, Span> {
        if self.is_exported() { Err(self.name_span()) } else { self.visible_calls() }
    }

    /// Like [`Item::all_calls`], but leaves aside that other crates may call a public function.
    pub fn visible_calls(self) -> Result<Vec<Call<'p>>, Span> {
        let program = self.program;
        let has_attribute =
            self.in_file().attributes().any(|meta| matches!(meta.name(), "no_mangle" | "export_name" | "unsafe"));
        let is_partial = self.crates().any(|krate| krate.has_unseen_code || krate.detached);
        if self.belongs_to_trait() || has_attribute || is_partial {
            return Err(self.name_span());
        }
        let can_reach = |span: &Span| {
            program.module(span.file).crates().any(|user| self.crates().any(|used| program.links_to(user, used)))
        };
        let mut others: Vec<Span> = self.with_uses(|uses| {
            let unresolved = self.nodes_at(&uses.unresolved).into_iter().filter(|node| self.may_be_meant_by(*node));
            unresolved.map(Node::span).chain(uses.opaque.iter().map(|user| program.item(*user).span())).collect()
        });
        let mut calls = Vec::new();
        for node in self.references().into_iter().filter(|node| can_reach(&node.span())) {
            match node.call().or_else(|| node.wrapped().parent()?.call()).filter(|call| call.callee == node) {
                Some(call) => calls.push(call),
                None => others.push(node.span()),
            }
        }
        others.into_iter().filter(can_reach).min().map_or(Ok(calls), Err)
    }

    fn name_span(self) -> Span {
        self.in_file().name_node().unwrap_or(self.in_file()).span()
    }

    pub(super) fn may_be_meant_by(self, unresolved: Node<'_>) -> bool {
        match unresolved.kind() {
            _ if unresolved.def().is_some() => false,
            METHOD_CALL_EXPR => {
                self.signature().has_self
                    && unresolved.arguments().count() + 1 == self.signature().parameters.len()
                    && unresolved.expression().is_none_or(|receiver| may_hide_own_type(receiver.ty()))
            }
            kind => matches!(kind, PATH_EXPR | IDENT),
        }
    }
}

/// Whether a receiver could dereference to one of the program's types in a way that inference did not see.
pub(super) fn may_hide_own_type(ty: &Ty) -> bool {
    ty.any(&mut |part| matches!(part, Ty::Unknown | Ty::Associated(_)) || part.def().is_some_and(|def| def.is_own()))
}
