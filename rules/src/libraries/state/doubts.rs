//! Whether code that is not understood may register a type.

use super::Source;
use super::guess::{Guess, is_lost, is_resource};
use super::registry::{Registry, Typed};
use super::suspects::Suspects;
use super::uses::Uses;
use super::wrappers::{core, head, is_wrapper, layers};
use crate::Related;
use crate::context::Context;
use crate::stores::pairing::vouches_for;
use rustc_hash::FxHashSet;
use std::cell::OnceCell;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Crate, Def, Item, Node, Program, TargetKind, Ty, Visibility};

/// Code that uses one of these runs its own server or window, and leaves that to no user.
const STARTERS: [(&str, &str); 8] = [
    ("actix_web", "HttpServer"),
    ("async_graphql", "Schema"),
    ("axum", "Server"),
    ("axum", "serve"),
    ("http", "Server"),
    ("rocket", "launch"),
    ("tauri", "generate_context"),
    ("tonic", "Server"),
];

#[derive(Clone)]
pub(super) enum Doubt {
    /// Only a warning can be given.
    Slight(Related),
    /// Nothing can be said of a type that no write in sight has.
    Real(Related),
    /// A dependency may register it. That does not excuse a wrong wrapper.
    Dependency,
}

/// All of it is worked out on first use: most programs have no read without its write.
pub(super) struct Doubts<'a, 'p> {
    cx: &'a Context<'p>,
    source: Source<'a>,
    uses: &'a Uses<'p>,
    registry: &'a Registry<'a, 'p>,
    suspects: OnceCell<Vec<Suspects>>,
    plugins: OnceCell<Plugins>,
    starters: OnceCell<Vec<Item<'p>>>,
    built: OnceCell<FxHashSet<String>>,
}

#[derive(Default)]
struct Plugins {
    /// What a dependency's code was given.
    given: FxHashSet<Def>,
    origins: FxHashSet<String>,
    has_unseen: bool,
}

impl<'a, 'p> Doubts<'a, 'p> {
    pub fn new(cx: &'a Context<'p>, source: Source<'a>, uses: &'a Uses<'p>, registry: &'a Registry<'a, 'p>) -> Self {
        let (suspects, plugins, starters, built) = Default::default();
        Doubts { cx, source, uses, registry, suspects, plugins, starters, built }
    }

    /// Every reason not to be sure that `read` fails. `kin` are the writes that have its type but for wrappers or routes.
    pub fn about(&self, read: &Typed<'_, 'p>, kin: &[&Typed<'_, 'p>]) -> Vec<Doubt> {
        let has_kin = !kin.is_empty();
        let guessed = Related { span: read.access.span, message: "this type is not in sight".into() };
        let mut doubts: Vec<Doubt> = self.uses.gap.clone().map(Doubt::Real).into_iter().collect();
        doubts.extend(self.vague_writes(read, kin));
        doubts.extend(self.users(read));
        doubts.extend(self.unseen_code(read, has_kin));
        doubts.extend(read.is_guessed().then(|| self.unless_built(read, has_kin, guessed)));
        doubts.extend(Some(read).filter(|_| !has_kin).and_then(|read| self.dependencies(read)));
        doubts
    }

    /// A guess at the type of a value supports a mismatch, but never shows that nothing registers a type.
    fn vague_writes(&self, read: &Typed<'_, 'p>, kin: &[&Typed<'_, 'p>]) -> Vec<Doubt> {
        let (ty, vague) = (read.ty(), &self.registry.vague);
        let own: Vec<Def> = ty.defs().into_iter().filter(Def::is_own).collect();
        let suspects = self.suspects.get_or_init(|| vague.iter().map(|it| Suspects::of_write(it.access)).collect());
        let may_be_it = |(write, suspects): &(&&Typed<'_, 'p>, &Suspects)| {
            !write.known.likely_differs_from(ty)
                && own.iter().all(|def| suspects.includes(def))
                && vouches_for(self.cx.program, write.access.item, read.access.item)
                && !write.access.misses_request(read.access)
        };
        let doubt = |(write, _): (&&Typed<'_, 'p>, _)| {
            let why = Related { span: write.access.span, message: "the type of this value is not known".into() };
            if kin.iter().any(|other| other.access.span == write.access.span) {
                // One that may have the type was already found to come too late, or to serve other routes.
                (!write.may_be(ty)).then_some(Doubt::Slight(why))
            } else {
                Some(Doubt::Real(why))
            }
        };
        vague.iter().zip(suspects).filter(may_be_it).filter_map(doubt).collect()
    }

    fn users(&self, read: &Typed<'_, 'p>) -> Option<Doubt> {
        let (program, reader) = (self.cx.program, read.access.item);
        reader.krate().filter(|krate| krate.kind == TargetKind::Library && !reader.is_test())?;
        let is_published = reader.package().is_none_or(|package| package.publish);
        let is_loose = |item: Item<'_>| item.package().is_none() && item.id().file != reader.id().file;
        let can_be_named = |item: Item<'_>| {
            if is_published { item.is_exported() || is_loose(item) } else { item.visibility() == Visibility::Public }
        };
        let own = read.ty().defs().into_iter().filter(Def::is_own);
        own.filter_map(|def| program.item_of(&def)).all(can_be_named).then_some(())?;
        let why = Related { span: read.access.span, message: "the users of this library may register it".into() };
        let runs_with = |item: Item<'_>| vouches_for(program, item, reader);
        let is_started = self.starters().iter().any(|item| runs_with(*item));
        let is_filled = self.registry.writes.iter().any(|write| runs_with(write.access.item));
        match super::is_in_a_binary(program, reader) {
            true if is_started || is_filled || !is_published => None,
            false if is_started && is_filled => Some(Doubt::Slight(why)),
            _ => Some(self.unless_built(read, false, why)),
        }
    }

    fn unseen_code(&self, read: &Typed<'_, 'p>, has_kin: bool) -> Option<Doubt> {
        let why = unseen_code(self.cx.program, Some(read.access.item))?;
        let runs_with = |write: &Typed<'_, 'p>| vouches_for(self.cx.program, write.access.item, read.access.item);
        let is_set_up_in_sight = self.registry.writes.iter().any(runs_with) && !self.plugins().has_unseen;
        let is_own = core(read.known).def().is_some_and(Def::is_own);
        Some(self.unless_built(read, has_kin || is_own && is_set_up_in_sight, why))
    }

    /// A dependency cannot name the project's types, so it can register only those that it is given.
    fn dependencies(&self, read: &Typed<'_, 'p>) -> Option<Doubt> {
        let (own, foreign): (Vec<Def>, Vec<Def>) = core(read.ty()).defs().into_iter().partition(Def::is_own);
        if own.iter().any(|def| self.plugins().given.contains(def) || self.serves_a_dependency(def)) {
            return Some(Doubt::Dependency);
        }
        // Settings say whether anything else writes to the project's own store.
        let library = self.source.library?;
        let is_container = |def: &&Def| matches!(def.origin(), "std" | "tokio") || is_wrapper(def);
        let outsider = foreign.iter().find(|def| !is_container(def));
        if !own.is_empty() && outsider.is_none() {
            return None;
        }
        let is_installed = |def: &Def| {
            let origin = def.origin();
            self.plugins().origins.contains(origin)
                || [library, "axum", "tower", "actix"].iter().any(|it| origin.starts_with(it))
        };
        // It may be another name for a type that is registered.
        let has_alias = |def: &Def| {
            let is_alike =
                |ty: &Ty| core(ty).def().is_some_and(|it| it.item().is_none() && it.origin() == def.origin());
            self.registry.writes.iter().any(|write| is_alike(write.ty()) && !def.origin().is_empty())
        };
        // Another dependency may have its own name for a pool or a client.
        let may_be_renamed = || {
            let is_opaque = |def: &Def| def.item().is_none() && def.origin() != library && !is_resource(def.origin());
            self.registry.writes.iter().any(|write| core(write.ty()).def().is_some_and(is_opaque))
        };
        let why = Related { span: read.access.span, message: "a dependency may register this type".into() };
        Some(match outsider {
            Some(def) if !is_installed(def) && !has_alias(def) => {
                let is_evident =
                    !own.is_empty() || is_resource(def.origin()) && self.is_set_up_in_sight() && !may_be_renamed();
                self.unless_built(read, is_evident, why)
            }
            None if self.is_set_up_in_sight() && !self.registry.writes.is_empty() => Doubt::Slight(why),
            _ => Doubt::Dependency,
        })
    }

    /// Whether the project starts the application itself, with no plugin but the framework's usual ones.
    fn is_set_up_in_sight(&self) -> bool {
        let is_usual = |origin: &String| {
            ["std", "axum", "http", "tower", "tower_http", "actix_web", "actix_cors", "tracing", "tauri"]
                .contains(&origin.as_str())
                || origin.starts_with("tauri_plugin_")
                || self.cx.program.crates().iter().any(|krate| krate.name == *origin)
        };
        !self.starters().is_empty() && !self.plugins().has_unseen && self.plugins().origins.iter().all(is_usual)
    }

    /// Whether it implements a trait through which a middleware could make it, as a login library makes a user.
    fn serves_a_dependency(&self, def: &Def) -> bool {
        let is_plain = |def: &Def| def.is_own() || matches!(def.origin(), "std" | "serde" | "axum" | "actix_web");
        let impls = self.cx.program.item_of(def).into_iter().flat_map(Item::impls);
        let mut traits = impls.filter_map(|block| block.signature().implemented.as_ref());
        self.source.library.is_some()
            && traits.any(|it| !is_plain(&it.def) && self.plugins().origins.contains(it.def.origin()))
    }

    /// A value that is built where the application is put together was meant to be registered there.
    fn unless_built(&self, read: &Typed<'_, 'p>, is_evident: bool, why: Related) -> Doubt {
        let built = || self.built.get_or_init(|| self.built_types()).contains(head(read.ty()));
        if is_evident || built() { Doubt::Slight(why) } else { Doubt::Real(why) }
    }

    fn built_types(&self) -> FxHashSet<String> {
        let writers = self.registry.writes.iter().map(|write| write.access.item);
        let gives_state = |item: &Item<'p>| {
            item.body().into_iter().flat_map(Node::calls).any(|call| call.foreign_name() == "with_state")
        };
        let with_state = self.cx.program.mentioning(["with_state"]).into_iter().filter(gives_state);
        let places: FxHashSet<_> =
            writers.chain(self.starters().iter().copied()).chain(with_state).map(Item::id).collect();
        let built_in = |item: Item<'p>| {
            let makes = |node: &Node<'p>| matches!(node.kind(), CALL_EXPR | RECORD_EXPR);
            let made = item.body().into_iter().flat_map(Node::descendants).filter(makes);
            made.map(move |node| Guess::of(item, node).ty).filter(|ty| !layers(ty).contains(&"State"))
        };
        let items = places.into_iter().map(|id| self.cx.program.item(id)).filter(|item| !item.is_test());
        items.flat_map(built_in).map(|ty| head(&ty).to_owned()).filter(|name| !name.is_empty()).collect()
    }

    fn starters(&self) -> &[Item<'p>] {
        self.starters.get_or_init(|| {
            let mut items = self.cx.program.mentioning(STARTERS.map(|(_, name)| name));
            items.retain(|item| !item.is_test() && item.node().kind() == FN && starts_an_application(*item));
            items
        })
    }

    fn plugins(&self) -> &Plugins {
        self.plugins.get_or_init(|| {
            let mut plugins = Plugins::default();
            let all = super::plugins::find(self.cx, self.source).into_iter();
            for plugin in all.filter(|plugin| !plugin.ty().is("axum", "Extension")) {
                let parts = || plugin.origin().descendants();
                plugins.given.extend(Suspects::of_plugin(self.cx.program, plugin, self.source));
                plugins.origins.extend(parts().filter_map(Node::def).map(|def| def.origin().to_owned()));
                plugins.has_unseen |= parts().any(is_lost);
            }
            plugins
        })
    }
}

fn starts_an_application(function: Item<'_>) -> bool {
    let is_starter = |node: Node<'_>| match (node.def(), node.kind()) {
        (Some(def), _) => {
            STARTERS.iter().any(|(origin, name)| def.origin() == *origin && [def.name(), def.owner()].contains(name))
        }
        // `build().launch()`, on what a dependency gave.
        (None, METHOD_CALL_EXPR) => matches!(node.name(), "serve" | "launch"),
        (None, _) => false,
    };
    function.node().attributes().any(|meta| meta.name() == "launch")
        || function.body().into_iter().flat_map(Node::descendants).any(is_starter)
}

/// A crate with code that could not be read, which runs with `reader` if there is one.
pub(super) fn unseen_code(program: &Program, reader: Option<Item<'_>>) -> Option<Related> {
    let is_partial = |krate: &&Crate| match reader {
        Some(reader) if krate.detached => reader.krate().is_some_and(|own| own.index == krate.index),
        Some(reader) => krate.has_unseen_code && vouches_for(program, program.module(krate.root), reader),
        None => krate.has_unseen_code && !krate.detached,
    };
    let root = program.module(program.crates().iter().find(is_partial)?.root);
    Some(Related { span: root.span().before(), message: "some of this crate's code could not be read".into() })
}
