//! The functions that pass a key on to the store, and the typed counterpart that each can have.

use super::passing::Passing;
use super::role::{Role, role};
use crate::fixing::names;
use crate::stores::maps::ErasedMap;
use crate::stores::maps::access::{Access, Action};
use crate::stores::maps::guesses::naming_parameter;
use crate::stores::maps::typed::is_generated_key;
use crate::stores::maps::usage::trait_declaration;
use std::collections::BTreeMap;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Item, ItemId, ItemKind, Program, Ty};

/// The second is for a store that has a method with the first, such as a `get_typed` that takes no key.
const SUFFIXES: [&str; 2] = ["_typed", "_by_key"];

/// Attributes that make no code of their own.
#[rustfmt::skip]
const INERT: [&str; 13] = [
    "allow", "cfg", "cfg_attr", "cold", "deny", "doc", "expect", "forbid", "inline", "must_use", "skip", "track_caller",
    "warn",
];

pub(super) struct Counterpart<'a, 'p> {
    /// The wrapper, or its declaration in a trait.
    pub function: Item<'p>,
    pub name: String,
    /// The position of the key among the parameters.
    pub position: usize,
    pub role: Role<'a>,
    pub passing: Passing<'p>,
    /// An earlier rewrite added it.
    pub exists: bool,
    pub writes: bool,
}

pub(super) struct Counterparts<'a, 'p> {
    pub by_wrapper: BTreeMap<ItemId, Counterpart<'a, 'p>>,
}

impl<'a, 'p> Counterparts<'a, 'p> {
    pub fn of(program: &'p Program, map: &'a ErasedMap<'p>) -> Counterparts<'a, 'p> {
        let mut wrappers: BTreeMap<ItemId, Vec<(usize, &'a Access<'p>)>> = BTreeMap::new();
        for access in &map.accesses.forwarded {
            if let Some(position) = naming_parameter(program, access.key) {
                let function = program.owner(access.site);
                wrappers.entry(declared(function).id()).or_default().push((position, access));
            }
        }
        let mut counterparts: Vec<Counterpart<'a, 'p>> =
            wrappers.iter().filter_map(|(id, accesses)| Counterpart::of(map, program.item(*id), accesses)).collect();
        let existing = |counterpart: &Counterpart<'a, 'p>| {
            let is_counterpart = |other: &Item<'p>| {
                let parameters = &other.signature().parameters;
                wrappers.contains_key(&other.id())
                    && parameters.len() == counterpart.function.signature().parameters.len()
                    && is_generated_key(program, &parameters[counterpart.position])
            };
            let names = SUFFIXES.iter().map(|suffix| format!("{}{suffix}", counterpart.function.name()));
            names.into_iter().find(|name| siblings(counterpart.function, name).iter().any(is_counterpart))
        };
        let is_free = |counterpart: &Counterpart<'a, 'p>, suffix: &str| {
            !is_taken(counterpart.function, &format!("{}{suffix}", counterpart.function.name()))
        };
        let suits_all = |suffix: &&str| {
            counterparts.iter().all(|counterpart| is_free(counterpart, suffix) || existing(counterpart).is_some())
        };
        let suffix = SUFFIXES.into_iter().find(suits_all).unwrap_or(SUFFIXES[0]);
        for counterpart in &mut counterparts {
            let (known, wanted) = (existing(counterpart), format!("{}{suffix}", counterpart.function.name()));
            counterpart.exists = known.is_some();
            counterpart.name =
                known.unwrap_or_else(|| names::fresh(&wanted, |name| is_taken(counterpart.function, name)));
        }
        // A wrapper that passes its key to two stores has one counterpart, for the type in the first of them.
        counterparts.retain(|counterpart| {
            !counterpart.exists
                || siblings(counterpart.function, &counterpart.name).iter().all(|it| counterpart.is_like(*it))
        });
        Counterparts {
            by_wrapper: counterparts.into_iter().map(|counterpart| (counterpart.function.id(), counterpart)).collect(),
        }
    }

    pub fn of_wrapper(&self, function: Item<'p>) -> Option<&Counterpart<'a, 'p>> {
        self.by_wrapper.get(&declared(function).id())
    }

    /// What a library offers to other crates, whether or not it has keys of its own: its generic wrappers, and the
    /// erased ones if no generic one does their job.
    pub fn exported(&self) -> impl Iterator<Item = &Counterpart<'a, 'p>> {
        let exported = || self.by_wrapper.values().filter(|counterpart| counterpart.function.is_exported());
        let is_generic =
            |counterpart: &Counterpart<'a, 'p>| matches!(counterpart.role, Role::Typed(ty) if ty.is_generic());
        exported().filter(move |counterpart| match counterpart.role {
            Role::Typed(_) => is_generic(counterpart),
            _ => !exported().any(|other| is_generic(other) && other.writes == counterpart.writes),
        })
    }
}

fn declared(function: Item<'_>) -> Item<'_> {
    trait_declaration(function).unwrap_or(function)
}

/// The functions of this name beside `function`: in its module or trait, or in any `impl` of its type.
pub(super) fn siblings<'p>(function: Item<'p>, name: &str) -> Vec<Item<'p>> {
    let blocks: Vec<Item<'p>> = match function.container() {
        Some(block) if block.kind() == ItemKind::Impl => function.program().impls_for(block.ty()).collect(),
        _ => function.parent().into_iter().collect(),
    };
    blocks.into_iter().flat_map(|block| block.children_named(name)).collect()
}

/// `function`, and those that take its place in other builds.
pub(super) fn in_all_builds(function: Item<'_>) -> Vec<Item<'_>> {
    [function].into_iter().chain(function.twins()).collect()
}

/// A new method would hide one of a trait, and be hidden by one of a type that derefs to the store.
fn is_taken(function: Item<'_>, name: &str) -> bool {
    let may_hide = |other: &Item<'_>| {
        let derefs = |block: Item<'_>| function.program().impls_for(block.ty()).any(|it| it.child("deref").is_some());
        other.name() == name && (other.belongs_to_trait() || other.container().is_some_and(derefs))
    };
    match function.container() {
        Some(_) if function.belongs_to_trait() => !siblings(function, name).is_empty(),
        Some(_) => {
            let mentions = function.program().mentioning([name]);
            !siblings(function, name).is_empty()
                || mentions.iter().filter(|it| may_hide(it)).any(|it| !is_generated(*it))
        }
        None => names::is_in_use(function.parent().unwrap_or(function), name),
    }
}

fn is_generated(method: Item<'_>) -> bool {
    method.signature().parameters.iter().any(|ty| is_generated_key(method.program(), ty))
}

impl<'a, 'p> Counterpart<'a, 'p> {
    fn of(
        map: &ErasedMap<'p>,
        function: Item<'p>,
        accesses: &[(usize, &'a Access<'p>)],
    ) -> Option<Counterpart<'a, 'p>> {
        let (program, position) = (function.program(), accesses.first()?.0);
        let is_alike = |other: Item<'p>| {
            let (ours, theirs) = (function.signature(), other.signature());
            ours.generics == theirs.generics && ours.parameters.get(position) == theirs.parameters.get(position)
        };
        let is_same = |other: &Item<'p>| {
            other.signature().parameters == function.signature().parameters && other.ty() == function.ty()
        };
        let is_usable = accesses.iter().all(|(at, access)| *at == position && is_alike(program.owner(access.site)))
            && in_all_builds(function).iter().all(|it| is_alike(*it) && is_same(it) && can_be_wrapped(*it));
        let role = role(function, accesses).filter(|_| is_usable)?;
        let writes = accesses.iter().any(|(_, access)| {
            matches!(&access.action, Action::Write(stored) if !stored.ty.is_unknown() || stored.parameter.is_some())
        });
        let passing = Passing::of(map, function, position)?;
        Some(Counterpart { function, name: String::new(), position, role, passing, exists: false, writes })
    }

    fn is_like(&self, existing: Item<'p>) -> bool {
        let key = existing.signature().parameters.get(self.position).filter(|key| matches!(key, Ty::Ref(..)));
        let value = key.map(|key| key.without_refs().argument(0));
        match self.role {
            Role::Typed(ty) => value == Some(ty),
            _ => matches!(value, Some(Ty::Parameter(_))),
        }
    }

    /// Whether the counterpart of a trait's method needs `where Self: Sized`, and so cannot be called on an object.
    pub fn needs_sized(&self) -> bool {
        let borrows_self =
            self.function.node().parameters().next().is_some_and(|it| it.kind() == SELF_PARAM && it.has(AMP));
        self.function.belongs_to_trait() && !(borrows_self && matches!(self.role, Role::Typed(_)))
    }
}

fn can_be_wrapped(function: Item<'_>) -> bool {
    let (node, container) = (function.node(), function.container());
    let is_plain = |block: Item<'_>| block.node().attributes().all(|meta| INERT.contains(&meta.name()));
    let is_in_place = match container {
        Some(block) if block.kind() == ItemKind::Trait => !node.has(ASYNC_KW),
        Some(_) => !function.belongs_to_trait(),
        None => node.descendants_of(IDENT_PAT).all(|binding| binding.name() != function.name()),
    };
    let is_in_macro = node.ancestors().any(|outer| outer.kind() == TOKEN_TREE);
    is_in_place
        && !is_in_macro
        && container.is_none_or(is_plain)
        && ![UNSAFE_KW, CONST_KW, ABI].into_iter().any(|kind| node.has(kind))
        && node.attributes_named("deprecated").next().is_none()
        && node.parameters().all(|parameter| !parameter.has(ATTR))
}
