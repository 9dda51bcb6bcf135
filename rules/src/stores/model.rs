//! What a source says of a store.

use super::maps::ErasedMap;
use super::table::{KeyRow, KeyUse, StoreTable};
use crate::patterns::fate::Fate;
use crate::{Blocked, Finding, Fix, Related};
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;
use std::fmt;
use unerase_analysis::{Def, Item, Span, Ty};

pub(crate) struct Store<'p> {
    /// Such as `Context::slots`.
    pub name: String,
    pub declaration: Span,
    /// Why unseen code could write any key. Then nothing is an error, and no key is unknown.
    pub incomplete: Option<Related>,
    /// A key's type is fixed by its one definition, as in clap, so a mismatch is proven even with unseen keys.
    pub keys_are_declared_once: bool,
    /// Its source marks as expected each unknown key that unseen writes could explain. The others get a warning.
    pub screens_unknown_keys: bool,
    /// Its `review` weighs what unseen code could write, read by read.
    pub weighs_gaps_itself: bool,
    /// It holds no values, as with the names of clap's subcommands.
    pub has_only_keys: bool,
    pub review: Option<Review<'p>>,
    /// The spans of a read, and of a write that never runs before it, such as one for other routes.
    pub out_of_reach: FxHashSet<(Span, Span)>,
    pub writes: Vec<Write<'p>>,
    pub reads: Vec<Read<'p>>,
    pub instances: InstanceSets,
    /// For a hand-written map, all that was found of it.
    pub erased_map: Option<ErasedMap<'p>>,
}

/// Tells apart the instances of one store, by a bit for each. A write counts for a read if their sets meet.
/// It is empty for a source that knows of one instance only.
#[derive(Default)]
pub(crate) struct InstanceSets {
    of_writes: Vec<u64>,
    of_reads: Vec<u64>,
    gaps: Vec<(u64, Related)>,
}

/// Lets a source put the finding for a read in its library's terms.
pub(crate) type Review<'p> = Box<dyn Fn(&Read<'p>, Finding) -> Finding + Send + Sync + 'p>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Key {
    Text(String),
    Variant(Def),
    /// In a type-keyed store: the type without its wrappers, so that a wrong wrapper is a mismatch on one key.
    Type(Ty),
}

pub(crate) struct Write<'p> {
    pub key: Key,
    /// The key as written.
    pub key_span: Span,
    pub ty: Ty,
    /// What shows the type: the value, or the parser.
    pub span: Span,
    /// The code that writes. A write counts only for reads in the same binary, and one in a test only for tests.
    pub item: Item<'p>,
}

/// The fixes for a read that disagrees with a write, the preferred one first.
pub(crate) type Remedy<'p> = Box<dyn Fn(&Read<'p>, &Write<'p>) -> Vec<Result<Fix, Blocked>> + Send + Sync + 'p>;

pub(crate) struct Read<'p> {
    pub key: Key,
    pub key_span: Span,
    /// `None` where only the key's presence is asked.
    pub ty: Option<Ty>,
    /// Where a mismatch is reported: the name and turbofish of the call, or the written type.
    pub span: Span,
    pub item: Item<'p>,
    /// What the code does when the key is missing.
    pub when_missing: Fate<'p>,
    /// What the code does when the type is wrong. It is `Expected` too where the code goes on to try the right type.
    pub when_mistyped: Fate<'p>,
    /// What will happen, where the library and not the `Fate` decides that: for a missing key, then for a wrong type.
    pub consequences: Option<(String, String)>,
    /// The spans at which `unchecked-downcast` or `unchecked-lookup` would report this same read. They are silent when
    /// the read is proven right, and when it is reported as wrong.
    pub unchecked_at: Vec<Span>,
    pub remedy: Option<Remedy<'p>>,
}

impl fmt::Display for Key {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Key::Text(text) => formatter.write_str(text),
            Key::Variant(variant) => formatter.write_str(variant.path()),
            Key::Type(ty) => ty.fmt(formatter),
        }
    }
}

impl<'p> Store<'p> {
    pub fn new(name: impl Into<String>, declaration: Span) -> Store<'p> {
        Store {
            name: name.into(),
            declaration,
            incomplete: None,
            keys_are_declared_once: false,
            screens_unknown_keys: false,
            weighs_gaps_itself: false,
            has_only_keys: false,
            review: None,
            out_of_reach: FxHashSet::default(),
            writes: Vec::new(),
            reads: Vec::new(),
            instances: InstanceSets::default(),
            erased_map: None,
        }
    }

    /// Notes why the writes are not complete. The first reason is kept.
    pub fn mark_incomplete(&mut self, span: Span, reason: impl Into<String>) {
        self.incomplete.get_or_insert_with(|| Related { span, message: reason.into() });
    }

    /// Like [`Store::mark_incomplete`], for some instances only.
    pub fn mark_instances_incomplete(&mut self, set: u64, gap: Related) {
        self.incomplete.get_or_insert_with(|| gap.clone());
        if self.instances.gaps.iter().fold(set, |new, (known, _)| new & !known) != 0 {
            self.instances.gaps.push((set, gap));
        }
    }

    pub fn write_to(&mut self, set: u64, write: Write<'p>) {
        self.instances.of_writes.push(set);
        self.writes.push(write);
    }

    pub fn read_from(&mut self, set: u64, read: Read<'p>) {
        self.instances.of_reads.push(set);
        self.reads.push(read);
    }

    pub fn instances_of_write(&self, index: usize) -> u64 {
        self.instances.of_writes.get(index).copied().unwrap_or(u64::MAX)
    }

    pub fn instances_of_read(&self, index: usize) -> u64 {
        self.instances.of_reads.get(index).copied().unwrap_or(u64::MAX)
    }

    /// Why unseen code could write to one of these instances.
    pub fn gap_for(&self, set: u64) -> Option<&Related> {
        let of_instances = self.instances.gaps.iter().find(|(open, _)| open & set != 0).map(|(_, gap)| gap);
        of_instances.or(self.incomplete.as_ref().filter(|_| self.instances.gaps.is_empty() && !self.weighs_gaps_itself))
    }

    /// Where a key is used with no type, as in `contains_key` or clap's `conflicts_with`.
    pub fn key_only_uses(&self) -> impl Iterator<Item = Span> {
        let writes = self.writes.iter().filter(|_| self.has_only_keys).map(|write| write.key_span);
        writes.chain(self.reads.iter().filter(|read| read.ty.is_none()).map(|read| read.key_span))
    }

    pub fn table(&self) -> StoreTable {
        let mut rows: BTreeMap<String, (Vec<KeyUse>, Vec<KeyUse>)> = BTreeMap::new();
        let key_use = |span, ty: Option<&Ty>| KeyUse { span, ty: ty.filter(|ty| !ty.is_unknown()).map(Ty::to_string) };
        for write in &self.writes {
            rows.entry(write.key.to_string()).or_default().0.push(key_use(write.key_span, Some(&write.ty)));
        }
        for read in &self.reads {
            rows.entry(read.key.to_string()).or_default().1.push(key_use(read.key_span, read.ty.as_ref()));
        }
        let sorted = |mut uses: Vec<KeyUse>| {
            uses.sort_by_key(|key_use| key_use.span);
            uses.dedup();
            uses
        };
        let mut keys = self.writes.iter().map(|write| &write.key).chain(self.reads.iter().map(|read| &read.key));
        StoreTable {
            name: self.name.clone(),
            declaration: self.declaration,
            incomplete: self.incomplete.clone(),
            keyed_by_type: keys.any(|key| matches!(key, Key::Type(_))),
            keys: rows
                .into_iter()
                .map(|(key, (writes, reads))| KeyRow { key, writes: sorted(writes), reads: sorted(reads) })
                .collect(),
        }
    }
}
