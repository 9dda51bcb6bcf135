//! The places that give the store a key, and what each of them says of that key.

use super::template::Template;
use crate::stores::maps::ErasedMap;
use crate::stores::maps::access::{Access, Action};
use crate::stores::maps::keys::{name_chain, name_core};
use crate::stores::maps::typed::is_typed_use;
use crate::stores::model::Key;
use crate::stores::pairing::vouches_for;
use rustc_hash::{FxHashMap, FxHashSet};
use std::fmt;
use unerase_analysis::{Call, Item, ItemKind, Node, Program, Span, Ty};

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Name<'a> {
    Fixed(&'a Key),
    /// All that one `format!` makes, as in `score/{}`.
    Family(String),
    /// `type_name::<T>()`
    OfType(Ty),
    Outside,
}

/// One expression in the place of a key, with all that is done under it.
pub(super) struct Use<'a, 'p> {
    pub key: Node<'p>,
    /// The key without borrows and conversions.
    pub core: Node<'p>,
    /// What makes the name: the core, or the value of the variable that the core is.
    pub source: Node<'p>,
    pub user: Item<'p>,
    pub name: Name<'a>,
    pub accesses: Vec<&'a Access<'p>>,
    /// It has a `Key` already.
    pub is_typed: bool,
    instances: u64,
}

/// In the order of the source.
pub(super) fn find<'a, 'p>(program: &'p Program, map: &'a ErasedMap<'p>) -> Vec<Use<'a, 'p>> {
    let settled = map.accesses.settled.iter().zip(&map.instances).map(|((key, access), set)| (Some(key), access, *set));
    let guessed = map.accesses.guessed.iter().map(|(key, access)| (Some(key), access, u64::MAX));
    // A wrapper that makes the key from a name has its uses at its calls.
    let forwarded: FxHashSet<Node<'p>> = map.accesses.forwarded.iter().map(|access| access.key).collect();
    let computed = map.accesses.computed.iter().filter(|access| !forwarded.contains(&access.key));
    let mut uses: FxHashMap<Node<'p>, Use<'a, 'p>> = FxHashMap::default();
    for (fixed, access, set) in settled.chain(guessed).chain(computed.map(|access| (None, access, u64::MAX))) {
        let key = access.key;
        let used = uses.entry(key).or_insert_with(|| {
            let source = name_chain(program, key).last().unwrap_or(key);
            Use {
                key,
                core: name_core(program, key),
                source,
                user: program.owner(key),
                name: fixed.map_or_else(|| computed_name(program, source), Name::Fixed),
                accesses: Vec::new(),
                is_typed: is_typed_use(program, key),
                instances: 0,
            }
        });
        used.accesses.push(access);
        used.instances |= set;
    }
    let mut uses: Vec<Use<'a, 'p>> = uses.into_values().collect();
    uses.sort_by_key(|used| used.key.span());
    uses
}

/// Whether there are keys from outside, and either no others, or only these are ever read.
pub(super) fn are_dynamic(uses: &[Use<'_, '_>]) -> bool {
    let of_program = uses.iter().filter(|used| !used.user.is_test());
    let (outside, known): (Vec<_>, Vec<_>) = of_program.partition(|used| used.name == Name::Outside);
    let reads = |used: &&Use<'_, '_>| used.accesses.iter().any(|access| !matches!(access.action, Action::Write(_)));
    !outside.is_empty() && (known.is_empty() || outside.iter().any(reads) && !known.iter().any(reads))
}

fn computed_name<'a, 'p>(program: &'p Program, source: Node<'p>) -> Name<'a> {
    if let Some(call) = source.call().filter(|call| call.name() == "type_name" && call.is_from("std")) {
        return Name::OfType(call.type_argument(0).clone());
    }
    let made = maker(program, source).map_or(source, |(_, made)| made);
    Template::of(program, made).map_or(Name::Outside, |template| Name::Family(template.with_holes(|_| "", |_| false)))
}

/// For a call of a function of the program that only makes a name or a key, that function and the name.
pub(super) fn maker<'p>(program: &'p Program, source: Node<'p>) -> Option<(Item<'p>, Node<'p>)> {
    let function =
        program.item_of(source.call()?.def()?).filter(|it| it.is_own() && it.kind() == ItemKind::Function)?;
    let [result] = function.body()?.returned_values()[..] else { return None };
    (!function.belongs_to_trait()).then(|| (function, name_core(program, result)))
}

impl<'a, 'p> Use<'a, 'p> {
    /// The types that it is sure to store or to expect.
    pub fn types(&self) -> impl Iterator<Item = &'a Ty> {
        let is_a_try = |access: &Access<'p>| matches!(&access.action, Action::Read(it) if it.is_one_of_several);
        let sure = self.accesses.iter().filter(move |access| !is_a_try(access));
        sure.filter_map(|access| access.ty()).filter(|ty| !ty.is_unknown())
    }

    /// The one type of the value. It is `None` where only the key's presence matters.
    pub fn ty(&self) -> Result<Option<&'a Ty>, &'static str> {
        let mut types = self.accesses.iter().filter_map(|access| access.ty()).peekable();
        if types.peek().is_none() {
            return Ok(None);
        }
        // What a wrapper names is the type, whatever else is not known of its body.
        let is_named = !self.is_direct() && types.clone().any(Ty::is_fully_known);
        let mut known = types.filter(|ty| if is_named { ty.is_fully_known() } else { !ty.is_unknown() });
        match known.next().filter(|ty| ty.is_fully_known()) {
            None => Err("the type of the value is not known"),
            Some(first) if known.any(|other| other != first) => Err("the value may have one of several types"),
            Some(ty) => match &self.name {
                Name::OfType(named) if named != ty => Err("the value is not of the type that names it"),
                Name::Fixed(_) | Name::Family(_) if ty.is_generic() => Err("the callers choose the type of the value"),
                _ => Ok(Some(ty)),
            },
        }
    }

    /// Whether the cursor is on the key, or on what a variable that holds it is made from.
    pub fn is_at(&self, cursor: Span) -> bool {
        self.key.span().contains(cursor) || self.source.span().contains(cursor)
    }

    /// Whether the two may come upon one entry.
    pub fn meets(&self, other: &Use<'a, 'p>) -> bool {
        let program = self.user.program();
        self.instances & other.instances != 0
            && (vouches_for(program, self.user, other.user) || vouches_for(program, other.user, self.user))
    }

    /// The call of the wrapper that is given the key.
    pub fn wrapper_call(&self) -> Option<(Call<'p>, usize)> {
        let is_site = |call: &Call<'p>| self.accesses.iter().all(|it| it.is_lifted && it.site == call.node);
        self.key.passed_to().filter(|(call, _)| is_site(call))
    }

    /// Whether the key goes straight to the map, and the value stays in the function.
    pub fn is_direct(&self) -> bool {
        self.accesses.iter().all(|access| !access.is_lifted)
    }
}

impl fmt::Display for Name<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Name::Fixed(key) => write!(formatter, "`{key}`"),
            Name::Family(template) => write!(formatter, "`{template}`"),
            Name::OfType(ty) => write!(formatter, "the name of `{ty}`"),
            Name::Outside => formatter.write_str("a key"),
        }
    }
}
