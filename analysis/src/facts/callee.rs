//! What is known of the function behind a call. The name of a dependency's function says what it does; for the
//! program's own functions, only their bodies do.

use super::Call;
use super::conventions::{gives_receiver, is_accessor, is_cell, is_reading_adapter};
use crate::{Item, ItemId, ItemKind, Name, Node, Program, Ty, tokens};
use ra_ap_parser::SyntaxKind::*;
use rustc_hash::FxHashMap;
use std::hash::Hash;
use std::sync::{Arc, Mutex, PoisonError};

/// The most names, keywords and literals in a function that is looked into. They are counted without parsing it.
const MOST_WORDS: usize = 150;
/// The most bodies that are read to learn that one function changes nothing.
const MOST_BODIES: u32 = 64;

#[derive(Default)]
pub(super) struct Callees {
    is_small: Memo<ItemId, bool>,
    receiver: Memo<ItemId, GivesReceiver>,
    only_reads: Memo<ItemId, bool>,
    declarers: Memo<Name, Arc<[ItemId]>>,
}

struct Memo<K, V>(Mutex<FxHashMap<K, V>>);

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Memo(Mutex::default())
    }
}

impl<K: Eq + Hash, V: Clone> Memo<K, V> {
    fn get(&self, key: K, compute: impl FnOnce() -> V) -> V {
        let lock = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let known = lock().get(&key).cloned();
        known.unwrap_or_else(|| {
            let value = compute();
            lock().insert(key, value.clone());
            value
        })
    }
}

/// Whether a function is like `fn as_any(&self) -> &dyn Any { self }`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum GivesReceiver {
    Always,
    /// Only some impls do, or some are not in sight.
    Perhaps,
    Never,
}

impl<'t> Call<'t> {
    /// Its name, to compare with those of `std` and of dependencies. Empty for the program's own function or closure.
    #[doc(hidden)]
    pub fn foreign_name(self) -> &'t str {
        let is_own = self.def().is_some_and(|def| def.is_own()) || self.callee.local().is_some();
        if is_own { "" } else { self.name() }
    }
}

impl Program {
    /// Whether the program chose the callee's name, or may have: the call is not resolved, and it has a method so named.
    #[doc(hidden)]
    pub fn may_have_named(&self, call: Call<'_>) -> bool {
        if let Some(def) = call.def() {
            return self.item_of(def).is_some_and(|callee| callee.is_own() && !callee.has_foreign_name());
        }
        let declarers = || self.uses.callees.declarers.get(call.name().into(), || self.declarers_of(call.name()));
        let may_be_meant = |declarer: Item<'_>| match declarer.kind() {
            ItemKind::Function => declarer.may_be_meant_by(call.callee),
            _ => call.receiver().is_some_and(|receiver| super::references::may_hide_own_type(receiver.ty())),
        };
        call.callee.local().is_some() || declarers().iter().any(|id| may_be_meant(self.item(*id)))
    }

    /// The program's functions of this name, and the macros that write one.
    fn declarers_of(&self, name: &str) -> Arc<[ItemId]> {
        let declares = |item: &Item<'_>| match item.kind() {
            ItemKind::Function => item.name() == name && !item.has_foreign_name(),
            ItemKind::MacroRules | ItemKind::MacroCall => item.words().windows(2).any(|pair| pair == ["fn", name]),
            _ => false,
        };
        self.mentioning([name]).into_iter().filter(declares).map(Item::id).collect()
    }
}

impl<'p> Item<'p> {
    /// The text of each of its tokens.
    #[doc(hidden)]
    pub fn words(self) -> Vec<&'p str> {
        self.in_file().words()
    }

    /// Its body, if it is a function that is small enough to look into for the sake of one call.
    #[doc(hidden)]
    pub fn small_body(self) -> Option<Node<'p>> {
        let is_small = || {
            let all = tokens(self.in_file().file_text(), self.span().range());
            all.iter().filter(|token| !token.kind.is_punct()).count() <= MOST_WORDS
        };
        let is_own_function = self.is_own() && self.kind() == ItemKind::Function;
        (is_own_function && self.program.uses.callees.is_small.get(self.id, is_small)).then(|| self.body())?
    }

    /// Whether its name is not the program's choice: it implements a trait of `std` or of a dependency.
    #[doc(hidden)]
    pub fn has_foreign_name(self) -> bool {
        let block = self.container().filter(|block| block.kind() == ItemKind::Impl && self.belongs_to_trait());
        block.is_some_and(|block| !block.implemented_trait().is_some_and(Item::is_own))
    }

    /// The functions in sight that a call of this one may run: that of each impl for a trait's method, and `cfg` twins.
    #[doc(hidden)]
    pub fn definitions(self) -> Vec<Item<'p>> {
        let Some(declarer) = self.declaring_trait() else { return [vec![self], self.twins()].concat() };
        let overrides = declarer.implementations().into_iter().flat_map(|block| block.children_named(self.name()));
        self.in_file().expression().map(|_| self).into_iter().chain(overrides).collect()
    }

    fn declaring_trait(self) -> Option<Item<'p>> {
        self.container().filter(|container| container.kind() == ItemKind::Trait)
    }

    /// Whether a macro may write an impl of this trait's method.
    fn has_unseen_definitions(self) -> bool {
        let Some(declarer) = self.declaring_trait() else { return false };
        let is_macro = |item: Item<'_>| matches!(item.kind(), ItemKind::MacroRules | ItemKind::MacroCall);
        let may_expand = |block: &Item<'_>| block.child(self.name()).is_none() && block.children().any(is_macro);
        let mut mentions = self.program.mentioning([declarer.name()]).into_iter();
        mentions.any(|item| is_macro(item) || item.derives(declarer.name()))
            || declarer.implementations().iter().any(may_expand)
    }

    pub(super) fn gives_receiver(self) -> GivesReceiver {
        self.program.uses.callees.receiver.get(self.id, || {
            let definitions = self.definitions();
            let giving = definitions.iter().filter_map(|it| it.small_body()).filter(|body| self.is_identity(*body));
            match (giving.count(), definitions.is_empty() || self.has_unseen_definitions()) {
                (0, false) => GivesReceiver::Never,
                (count, false) if count == definitions.len() => GivesReceiver::Always,
                _ => GivesReceiver::Perhaps,
            }
        })
    }

    /// Whether this definition of the function gives `self`, or forwards as `(**self).as_any()` does.
    fn is_identity(self, body: Node<'p>) -> bool {
        let Some(receiver) = body.body_locals().find(|local| local.parameter() == Some((body, 0))) else {
            return false;
        };
        let is_receiver = |value: Node<'p>| {
            let value = value.expression().filter(|_| value.kind() == CAST_EXPR).unwrap_or(value);
            match value.call().filter(|call| call.def().and_then(crate::Def::item) == Some(self.id)) {
                Some(forwarded) => forwarded.receiver().and_then(|it| it.without_borrows().local()) == Some(receiver),
                None => value.without_borrows().local() == Some(receiver) && value.ty() == receiver.ty(),
            }
        };
        let results = body.returned_values();
        !results.is_empty() && results.into_iter().all(is_receiver) && !body.descendants().any(Node::is_assignment)
    }

    /// Whether every definition is in sight and changes nothing, so that two calls with the same inputs give one value.
    pub(super) fn only_reads(self) -> bool {
        self.program.uses.callees.only_reads.get(self.id, || self.only_reads_within(&mut { MOST_BODIES }))
    }

    fn only_reads_within(self, fuel: &mut u32) -> bool {
        let definitions = self.definitions();
        let reads = |definition: &Item<'p>| {
            let Some(rest) = fuel.checked_sub(1) else { return false };
            *fuel = rest;
            let block = definition.small_body().and_then(Node::expression);
            block.is_some_and(|block| block.descendants().all(|node| self.program.has_no_effect(node, fuel)))
        };
        !definitions.is_empty() && definitions.iter().all(reads) && !self.has_unseen_definitions()
    }
}

impl Program {
    /// Whether this node, leaving aside those below it, changes nothing and reads nothing that is shared and mutable.
    fn has_no_effect(&self, node: Node<'_>, fuel: &mut u32) -> bool {
        let item = node.call().map_or(node.def(), Call::def).and_then(|def| self.item_of(def));
        let own_function = item.filter(|item| item.is_own() && item.kind() == ItemKind::Function);
        let is_callee = node.parent().and_then(Node::call).is_some_and(|call| call.callee == node);
        match (node.kind(), node.call(), own_function) {
            (UNSAFE_KW | AWAIT_EXPR, ..) => false,
            (BIN_EXPR, ..) => !node.is_assignment(),
            (MACRO_EXPR, ..) => {
                *node.ty() == Ty::Never || node.is_std_macro(&["matches", "assert", "assert_eq", "debug_assert"])
            }
            (PATH_EXPR, ..) if is_callee => true,
            (.., Some(function)) => function.only_reads_within(fuel),
            (_, Some(call), None) => {
                let name = call.name();
                let reads = is_accessor(name) || gives_receiver(call) || is_reading_adapter(name);
                item.is_some_and(|item| item.kind() == ItemKind::Variant)
                    || reads && !is_cell(call.self_type()) && !self.may_have_named(call)
            }
            _ => true,
        }
    }
}
