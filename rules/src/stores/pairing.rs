//! Pairs each read of a store with the writes of its key.

use super::model::{Key, Read, Store, Write};
use crate::context::Context;
use crate::fixing::FixBuilder;
use crate::patterns::fate::Fate;
use crate::rules::{key_type_mismatch, unknown_key};
use crate::{Blocked, Finding, Fix, Level, Rule, Safety};
use rustc_hash::{FxHashMap, FxHashSet};
use unerase_analysis::{Item, Literal, Program, Span, Ty};

#[derive(Default)]
pub(crate) struct Pairing {
    findings: Vec<Finding>,
    proven: FxHashSet<Span>,
}

impl Pairing {
    pub fn new(cx: &Context<'_>) -> Pairing {
        let mut pairing = Pairing::default();
        cx.stores().iter().for_each(|store| pairing.judge(cx.program, store));
        pairing
    }

    pub fn findings_of(&self, rule: &Rule) -> Vec<Finding> {
        self.findings.iter().filter(|finding| finding.rule == rule).cloned().collect()
    }

    /// Whether the downcast or lookup at `span` reads a store whose every write has the type that it asks for.
    pub fn proves(&self, span: Span) -> bool {
        self.proven.contains(&span)
    }

    fn judge<'p>(&mut self, program: &'p Program, store: &Store<'p>) {
        let mut by_key: FxHashMap<&Key, Vec<&Write<'p>>> = FxHashMap::default();
        store.writes.iter().for_each(|write| by_key.entry(&write.key).or_default().push(write));
        for read in &store.reads {
            let of_key = by_key.get(&read.key).into_iter().flatten().copied();
            let mut writes = of_key.filter(|write| vouches_for(program, write.item, read.item)).peekable();
            let finding = match (writes.peek().copied(), &read.ty) {
                (None, _) => missing(program, store, read),
                (Some(_), None) => None,
                (Some(first), Some(ty)) if writes.clone().all(|write| write.ty.likely_differs_from(ty)) => {
                    mistyped(store, read, ty, first, writes.all(|write| write.ty.differs_from(ty)))
                }
                (Some(_), Some(ty)) => {
                    let is_proven = store.incomplete.is_none()
                        && !read.unchecked_at.is_empty()
                        && writes.all(|write| write.ty.same_as(ty));
                    self.proven.extend(read.unchecked_at.iter().filter(|_| is_proven));
                    None
                }
            };
            self.findings.extend(finding.map(|finding| finding.supersedes(read.unchecked_at.iter().copied())));
        }
    }
}

/// Whether code in `writer` can run in a program in which `reader` does.
fn vouches_for(program: &Program, writer: Item<'_>, reader: Item<'_>) -> bool {
    let share_a_binary = || {
        let includes = |top, item: Item<'_>| item.crates().any(|krate| program.links_to(top, krate));
        let tops = reader.crates().chain(writer.crates()).chain(program.crates());
        tops.filter(|top| includes(top, reader)).any(|top| includes(top, writer))
    };
    (reader.is_test() || !writer.is_test()) && (writer.id().file == reader.id().file || share_a_binary())
}

fn mistyped<'p>(store: &Store<'p>, read: &Read<'p>, ty: &Ty, write: &Write<'p>, is_sure: bool) -> Option<Finding> {
    if read.when_mistyped == Fate::Expected {
        return None;
    }
    let (stored, wanted) = crate::patterns::wording::contrast(&write.ty, ty);
    let message = match &read.key {
        Key::Type(_) => format!("`{stored}` is registered, but `{wanted}` is asked for"),
        key => format!("`{key}` is stored as `{stored}` but read as `{wanted}`"),
    };
    let label = read.consequences.as_ref().map_or(read.when_mistyped.consequence(), |(_, mistyped)| mistyped);
    let mut finding = Finding::new(&key_type_mismatch::RULE, read.span, message)
        .label(label)
        .related(write.span, format!("stored as `{stored}` here"))
        .help(format!("read it as `{stored}`, or store a `{wanted}`"));
    if let Some(gap) = store.incomplete.as_ref().filter(|_| !store.keys_are_declared_once) {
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

fn missing<'p>(program: &'p Program, store: &Store<'p>, read: &Read<'p>) -> Option<Finding> {
    if store.incomplete.is_some() || read.when_missing == Fate::Expected {
        return None;
    }
    let message = match &read.key {
        Key::Type(ty) => format!("nothing registers `{}`", read.ty.as_ref().unwrap_or(ty)),
        key => format!("nothing writes `{key}` to {}", store.name),
    };
    let label = read.consequences.as_ref().map_or(read.when_missing.consequence(), |(missing, _)| missing);
    let finding = Finding::new(&unknown_key::RULE, read.key_span, message).label(label);
    let Some(similar) = nearest(program, store, read) else {
        let level = if read.when_missing == Fate::Handled { Level::Warning } else { Level::Error };
        return Some(
            finding.level(level).related(store.declaration, "declared here").help("write it, or remove the read"),
        );
    };
    let finding = finding
        .related(similar.key_span, "a similar key is written here")
        .help(format!("did you mean `{}`?", similar.key));
    Some(finding.fix(respell(program, read, similar)))
}

fn nearest<'a, 'p>(program: &Program, store: &'a Store<'p>, read: &Read<'p>) -> Option<&'a Write<'p>> {
    let Key::Text(wanted) = &read.key else { return None };
    let plain = |key: &str| key.to_lowercase().replace('_', "-");
    let (wanted, allowed) = (plain(wanted), wanted.chars().count() / 3);
    let distance = |write: &'a Write<'p>| match &write.key {
        Key::Text(key) if key.len().abs_diff(wanted.len()) <= 4 * allowed => {
            Some((strsim::osa_distance(&plain(key), &wanted), write))
        }
        _ => None,
    };
    let close = store
        .writes
        .iter()
        .filter_map(distance)
        .filter(|(distance, write)| *distance <= allowed.min(3) && vouches_for(program, write.item, read.item));
    close.min_by_key(|(distance, _)| *distance).map(|(_, write)| write)
}

fn respell<'p>(program: &'p Program, read: &Read<'p>, write: &Write<'p>) -> Result<Fix, Blocked> {
    Literal::parse(program.text(read.key_span))
        .and_then(Literal::into_string)
        .ok_or("the key is not written here as a literal")?;
    let mut fix = FixBuilder::new(program);
    fix.replace(read.key_span, format!("{:?}", write.key.to_string()));
    fix.finish(format!("Use `{}`", write.key), Safety::Unsafe)
}
