//! Which items hold a word. This is how rules find the few bodies that they need.

use super::summary::{ItemData, Summary};
use super::{ItemId, ItemKind};
use crate::syntax::Tree;
use crate::{FileId, Name, Token};
use ra_ap_parser::SyntaxKind::{AS_KW, IDENT, RENAME, UNSAFE_KW};
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::hash::{BuildHasher, Hasher};
use std::sync::Arc;

#[inline]
pub(super) fn hash(word: impl AsRef<[u8]>) -> u32 {
    let mut hasher = FxBuildHasher.build_hasher();
    hasher.write(word.as_ref());
    hasher.finish() as u32
}

pub(super) fn of_items(tree: &Tree, items: &[ItemData], tokens: &[Token]) -> Box<[(u32, u32)]> {
    let text = tree.node(0).file_text();
    let span = |item: usize| tree.node(items[item].node).span();
    let start = |item: usize| if item < items.len() { span(item).start } else { u32::MAX };
    let end = |item: usize| if item == 0 { u32::MAX } else { span(item).end };
    let mut words = Vec::with_capacity(tokens.len() / 4);
    // Catches most repeats of a word in one item, without sorting.
    let mut recent = [(0, u32::MAX); 256];
    let (mut current, mut next, mut boundary) = (0, 1, 0);
    for token in tokens.iter().filter(|token| matches!(token.kind, IDENT | AS_KW | UNSAFE_KW)) {
        if token.start >= boundary {
            while start(next) <= token.start {
                (current, next) = (next, next + 1);
            }
            while end(current) <= token.start {
                current = items[current].parent as usize;
            }
            boundary = start(next).min(end(current));
        }
        let word = match &text.as_bytes()[token.range()] {
            [b'r', b'#', word @ ..] | word => word,
        };
        let entry = (hash(word), current as u32);
        if std::mem::replace(&mut recent[entry.0 as usize % 256], entry) != entry {
            words.push(entry);
        }
    }
    words.into()
}

/// The words of all files, grouped by the low bits of their hash.
pub(super) struct WordIndex {
    starts: Vec<u32>,
    entries: Vec<(u32, ItemId)>,
    /// For `use a::b as c`, from `b` to `c`.
    renames: FxHashMap<Name, Vec<Name>>,
}

impl WordIndex {
    pub fn new(summaries: &[Arc<Summary>]) -> WordIndex {
        let total: usize = summaries.iter().map(|summary| summary.words.len()).sum();
        // Few groups keep the writes below in the cache; many keep a search short.
        let groups = (total / 128).next_power_of_two();
        let mut starts = vec![0; groups + 1];
        for (word, _) in summaries.iter().flat_map(|summary| &summary.words) {
            starts[(*word as usize & (groups - 1)) + 1] += 1;
        }
        (0..groups).for_each(|group| starts[group + 1] += starts[group]);
        let mut free = starts.clone();
        let mut entries = vec![(0, ItemId { file: FileId(0), index: 0 }); total];
        for (file, summary) in summaries.iter().enumerate() {
            for &(word, index) in &summary.words {
                let slot = &mut free[word as usize & (groups - 1)];
                entries[*slot as usize] = (word, ItemId { file: FileId(file as u32), index });
                *slot += 1;
            }
        }
        WordIndex { starts, entries, renames: renames(summaries) }
    }

    /// `word`, and each name that it is imported under.
    pub fn spellings(&self, word: &str) -> Vec<Name> {
        let mut spellings = vec![Name::new(word)];
        let mut searched = 0;
        while let Some(spelling) = spellings.get(searched) {
            for other in self.renames.get(spelling).into_iter().flatten() {
                if !spellings.contains(other) {
                    spellings.push(other.clone());
                }
            }
            searched += 1;
        }
        spellings
    }

    pub fn holding(&self, word: &str) -> impl Iterator<Item = ItemId> + use<'_> {
        let word = hash(word);
        let group = word as usize & (self.starts.len() - 2);
        let entries = &self.entries[self.starts[group] as usize..self.starts[group + 1] as usize];
        entries.iter().filter(move |entry| entry.0 == word).map(|entry| entry.1)
    }
}

fn renames(summaries: &[Arc<Summary>]) -> FxHashMap<Name, Vec<Name>> {
    let mut renames: FxHashMap<Name, Vec<Name>> = FxHashMap::default();
    for summary in summaries {
        let imports = summary.items.iter().filter(|item| item.kind == ItemKind::Import);
        for import in imports.map(|item| summary.tree.node(item.node)) {
            if let Some(new) = import.child(RENAME).map(|rename| rename.name()).filter(|new| !new.is_empty()) {
                renames.entry(import.name().into()).or_default().push(new.into());
            }
        }
    }
    renames
}
