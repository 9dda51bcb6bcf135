//! Pairs each read of a store with the writes of its key.

use super::model::{Key, Read, Store, Write};
use super::spellings::Spellings;
use crate::context::Context;
use crate::fixing::FixBuilder;
use crate::patterns::fate::Fate;
use crate::patterns::wording::contrast;
use crate::rules::{key_type_mismatch, unknown_key};
use crate::{Blocked, Finding, Fix, Level, Related, Rule, Safety};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::OnceCell;
use unerase_analysis::SyntaxKind::PATH_EXPR;
use unerase_analysis::{Def, Item, Literal, Program, Span, Ty};

#[derive(Default)]
pub(crate) struct Pairing {
    findings: Vec<Finding>,
    /// For each downcast or lookup, whether every read that it makes is right.
    proven: FxHashMap<Span, bool>,
}

impl Pairing {
    pub fn new(cx: &Context<'_>) -> Pairing {
        let mut pairing = Pairing::default();
        cx.stores().iter().for_each(|store| pairing.judge(&Writes::of(cx.program, store)));
        // The reads that one call makes through a wrapper share a place, and the strongest finding stands for them.
        pairing.findings.sort_by_key(|finding| (finding.span, finding.rule.name, std::cmp::Reverse(finding.level)));
        pairing.findings.dedup_by(|later, kept| {
            let is_repeat = (later.span, later.rule) == (kept.span, kept.rule);
            kept.supersedes.extend(later.supersedes.iter().filter(|_| is_repeat));
            is_repeat
        });
        pairing
    }

    pub fn findings_of(&self, rule: &Rule) -> Vec<Finding> {
        self.findings.iter().filter(|finding| finding.rule == rule).cloned().collect()
    }

    /// Whether the downcast or lookup at `span` reads a store whose every write has the type that it asks for.
    pub fn proves(&self, span: Span) -> bool {
        self.proven.get(&span) == Some(&true)
    }

    fn judge(&mut self, writes: &Writes<'_, '_>) {
        let store = writes.store;
        for (index, read) in store.reads.iter().enumerate() {
            let set = store.instances_of_read(index);
            let case = Case { writes, read, set, gap: store.gap_for(set) };
            let found: Vec<&Write<'_>> = case.writes_of(&read.key).collect();
            let all = |test: fn(&Ty, &Ty) -> bool| {
                read.ty.as_ref().is_some_and(|ty| found.iter().all(|write| test(&write.ty, ty)))
            };
            let finding = match found.first() {
                None => case.missing(),
                Some(first) if all(Ty::likely_differs_from) => case.mistyped(first, all(Ty::differs_from)),
                Some(_) => None,
            };
            let is_proven = case.gap.is_none() && !found.is_empty() && all(Ty::same_as);
            read.unchecked_at.iter().for_each(|span| *self.proven.entry(*span).or_insert(true) &= is_proven);
            let finding = finding.map(|finding| store.review.iter().fold(finding, |found, review| review(read, found)));
            self.findings.extend(finding.map(|finding| finding.supersedes(read.unchecked_at.iter().copied())));
        }
    }
}

/// The writes of a store by key, with one standing for all that no read can tell apart.
struct Writes<'a, 'p> {
    program: &'p Program,
    store: &'a Store<'p>,
    by_key: FxHashMap<&'a Key, Vec<(u64, &'a Write<'p>)>>,
    /// In the order of the writes, each with the form in which it is compared with a misspelt one.
    keys: Vec<(&'a Key, String)>,
    spellings: OnceCell<Spellings>,
}

impl<'a, 'p> Writes<'a, 'p> {
    fn of(program: &'p Program, store: &'a Store<'p>) -> Writes<'a, 'p> {
        let mut writes =
            Writes { program, store, by_key: FxHashMap::default(), keys: Vec::new(), spellings: OnceCell::new() };
        let mut seen = FxHashSet::default();
        for (index, write) in store.writes.iter().enumerate() {
            let set = store.instances_of_write(index);
            let crates: Vec<usize> = write.item.crates().map(|krate| krate.index).collect();
            if seen.insert((&write.key, &write.ty, set, write.item.is_test(), crates)) || !store.out_of_reach.is_empty()
            {
                let of_key = writes.by_key.entry(&write.key).or_default();
                writes.keys.extend(spelling(&write.key).filter(|_| of_key.is_empty()).map(|text| (&write.key, text)));
                of_key.push((set, write));
            }
        }
        writes
    }
}

/// One read, with what is needed to judge it.
struct Case<'a, 'p> {
    writes: &'a Writes<'a, 'p>,
    read: &'a Read<'p>,
    set: u64,
    gap: Option<&'a Related>,
}

impl<'a, 'p> Case<'a, 'p> {
    fn writes_of(&self, key: &'a Key) -> impl Iterator<Item = &'a Write<'p>> {
        let of_key = self.writes.by_key.get(key).into_iter().flatten();
        let reaching = of_key.filter(|(set, _)| set & self.set != 0).map(|(_, write)| *write);
        let reaching = reaching.filter(|write| !self.writes.store.out_of_reach.contains(&(self.read.span, write.span)));
        reaching.filter(|write| vouches_for(self.writes.program, write.item, self.read.item))
    }

    fn mistyped(&self, write: &Write<'p>, is_sure: bool) -> Option<Finding> {
        let read = self.read;
        let ty = read.ty.as_ref().filter(|_| read.when_mistyped != Fate::Expected)?;
        let (stored, wanted) = told_apart(self.writes.program, &write.ty, ty);
        let message = match &read.key {
            Key::Type(_) => format!("`{stored}` is registered, but `{wanted}` is asked for"),
            key => format!("`{key}` is stored as `{stored}` but read as `{wanted}`"),
        };
        let label = read.consequences.as_ref().map_or(read.when_mistyped.consequence(), |(_, mistyped)| mistyped);
        let mut finding = Finding::new(&key_type_mismatch::RULE, read.span, message)
            .label(label)
            .related(write.span, format!("stored as `{stored}` here"))
            .help(format!("read it as `{stored}`, or store it as `{wanted}`"));
        if let Some(gap) = self.gap.filter(|_| !self.writes.store.keys_are_declared_once) {
            finding =
                finding.level(Level::Warning).related(gap.span, format!("other writes may be unseen: {}", gap.message));
        }
        if !is_sure {
            finding = finding
                .level(Level::Warning)
                .note("this holds unless a dependency makes one of the types an alias of the other");
        }
        let fixes = read.remedy.iter().flat_map(|remedy| remedy(read, write));
        let (possible, blocked): (Vec<_>, Vec<_>) = fixes.partition(Result::is_ok);
        let offered = if possible.is_empty() { blocked.into_iter().take(1).collect() } else { possible };
        Some(offered.into_iter().fold(finding, Finding::fix))
    }

    fn missing(&self) -> Option<Finding> {
        let (read, store) = (self.read, self.writes.store);
        if self.gap.is_some() && !store.screens_unknown_keys || read.when_missing == Fate::Expected {
            return None;
        }
        let message = match &read.key {
            Key::Type(ty) => format!("nothing registers `{}`", read.ty.as_ref().unwrap_or(ty)),
            key if store.erased_map.is_some() => format!("nothing writes `{key}` to this store"),
            key => format!("nothing writes `{key}` to {}", store.name),
        };
        let label = read.consequences.as_ref().map_or(read.when_missing.consequence(), |(missing, _)| missing);
        let finding = Finding::new(&unknown_key::RULE, read.key_span, message).label(label);
        if let Some(similar) = self.nearest() {
            let finding = finding
                .level(if self.gap.is_some() { Level::Warning } else { Level::Error })
                .related(similar.key_span, "a similar key is written here")
                .help(format!("did you mean `{}`?", similar.key));
            return Some(finding.fix(respell(self.writes.program, read, similar)));
        }
        let level =
            if read.when_missing == Fate::Handled || self.gap.is_some() { Level::Warning } else { Level::Error };
        let finding = finding.level(level).related(store.declaration, "declared here");
        let finding = self.out_of_reach().into_iter().fold(finding, |finding, (at, why)| finding.related(at, why));
        Some(finding.help("write it, or remove the read"))
    }

    /// A write of the key that does not count for this read, and why.
    fn out_of_reach(&self) -> Option<(Span, &'static str)> {
        let (set, write) = self.writes.by_key.get(&self.read.key)?.first()?;
        let reason = match () {
            () if set & self.set == 0 => "this writes it to another instance",
            () if write.item.is_test() && !self.read.item.is_test() => "only test code writes it",
            () => "this writes it in another program",
        };
        Some((write.key_span, reason))
    }

    fn nearest(&self) -> Option<&'a Write<'p>> {
        let wanted = spelling(&self.read.key)?;
        let allowed = (wanted.chars().count() / 3).min(3);
        let keys = &self.writes.keys;
        let spellings = self.writes.spellings.get_or_init(|| Spellings::new(keys.iter().map(|(_, text)| &**text)));
        let differs = |write: &&Write<'_>| self.read.ty.as_ref().is_some_and(|ty| write.ty.differs_from(ty));
        let best = (0..=allowed).find_map(|distance| {
            let close = spellings.within(&wanted, distance).into_iter();
            close.filter_map(|position| self.writes_of(keys[position].0).next()).min_by_key(differs)
        });
        // A variant is checked by the compiler, so it is no slip of the pen unless the type fits too.
        let is_text = matches!(self.read.key, Key::Text(_));
        best.filter(|write| is_text || !differs(write) && self.read.when_missing != Fate::Handled)
    }
}

fn spelling(key: &Key) -> Option<String> {
    match key {
        Key::Text(text) => Some(text.to_lowercase().replace('_', "-")),
        Key::Variant(variant) => Some(variant.name().to_lowercase()),
        Key::Type(_) => None,
    }
}

/// Whether code in `writer` can run in a program in which `reader` does.
pub(crate) fn vouches_for(program: &Program, writer: Item<'_>, reader: Item<'_>) -> bool {
    let share_a_binary = || {
        let includes = |top, item: Item<'_>| item.crates().any(|krate| program.links_to(top, krate));
        let tops = reader.crates().chain(writer.crates()).chain(program.crates());
        tops.filter(|top| includes(top, reader)).any(|top| includes(top, writer))
    };
    // Without a manifest, a file that nothing declares may be a module of any program beside it.
    let is_loose = |item: Item<'_>| item.package().is_none();
    let is_module =
        |item: Item<'_>| item.krate().is_some_and(|krate| krate.kind == unerase_analysis::TargetKind::Library);
    let may_be_together = || is_loose(writer) && is_loose(reader) && (is_module(writer) || is_module(reader));
    (reader.is_test() || !writer.is_test())
        && (writer.id().file == reader.id().file || share_a_binary() || may_be_together())
}

/// Two types as text, with modules where the names alone are the same.
fn told_apart(program: &Program, left: &Ty, right: &Ty) -> (String, String) {
    let (ours, theirs) = (left.defs(), right.defs());
    let in_full = |ty: &Ty| {
        let mut name = |def: &Def, arguments: Vec<String>| {
            let home = program.item_of(def).filter(|item| item.is_own()).map(|item| item.module().name());
            let path = match home.filter(|module| !module.is_empty()).unwrap_or(def.origin()) {
                _ if ours.contains(def) && theirs.contains(def) => def.path().to_owned(),
                prefix => format!("{prefix}::{}", def.path()),
            };
            Some(Ty::with_arguments(&path, &arguments))
        };
        ty.render("", &mut name).unwrap_or_default()
    };
    let needs_modules = left.to_string() == right.to_string() && in_full(left) != in_full(right);
    if needs_modules { (in_full(left), in_full(right)) } else { contrast(left, right) }
}

fn respell<'p>(program: &'p Program, read: &Read<'p>, write: &Write<'p>) -> Result<Fix, Blocked> {
    let is_literal = Literal::parse(program.text(read.key_span)).and_then(Literal::into_string).is_some();
    let mut fix = FixBuilder::new(program);
    match &write.key {
        Key::Text(text) if is_literal => fix.replace(read.key_span, format!("{text:?}")),
        Key::Variant(variant) => {
            let around = program.node_at(read.key_span).ancestors().find(|node| node.kind() == PATH_EXPR);
            let path = around.filter(|path| {
                path.segments().count() > 1 && path.def().is_some_and(|def| def.owner() == variant.owner())
            });
            fix.replace(
                path.and_then(|path| path.name_node()).ok_or("the variant is not written here")?.span(),
                variant.name(),
            );
        }
        _ => return Err("the key is not written here as a literal".into()),
    }
    fix.finish(format!("Use `{}`", write.key), Safety::Unsafe)
}
