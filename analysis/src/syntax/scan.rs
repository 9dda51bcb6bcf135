//! The lexer's inner loops. They take eight bytes at a time, because a branch for each byte is mostly mispredicted.

use crate::Edition;
use ra_ap_parser::SyntaxKind::{self, IDENT, UNDERSCORE};
use std::sync::OnceLock;

const fn each(byte: u8) -> u64 {
    u64::from_le_bytes([byte; 8])
}

/// The eight bytes at `at`, with zeros past the end.
#[inline(always)]
pub(super) fn chunk(bytes: &[u8], at: usize) -> u64 {
    let rest = &bytes[at..];
    let padded = || std::array::from_fn(|position| rest.get(position).copied().unwrap_or(0));
    u64::from_le_bytes(rest.first_chunk().copied().unwrap_or_else(padded))
}

/// How many spaces a chunk starts with.
#[inline(always)]
pub(super) fn spaces(chunk: u64) -> usize {
    (chunk ^ each(b' ')).trailing_zeros() as usize / 8
}

/// How many ASCII letters, digits and underscores a chunk starts with.
#[inline(always)]
pub(super) fn word_bytes(chunk: u64) -> usize {
    // Each sum carries into a byte's top bit, and no further.
    let within = |bytes: u64, low: u8, high: u8| (bytes + each(0x80 - low)) & !(bytes + each(0x7F - high));
    let ascii = chunk & each(0x7F);
    let is_word = within(ascii | each(0x20), b'a', b'z') | within(ascii, b'0', b'9') | within(ascii, b'_', b'_');
    ((!is_word | chunk) & each(0x80)).trailing_zeros() as usize / 8
}

const SLOTS: usize = 512;

/// A perfect hash of an edition's keywords, none of which is longer than a chunk.
pub(super) struct Keywords {
    multiplier: u64,
    slots: [(u64, SyntaxKind); SLOTS],
}

impl Keywords {
    pub fn of(edition: Edition) -> &'static Keywords {
        static ALL: [OnceLock<Keywords>; 4] = [const { OnceLock::new() }; 4];
        ALL[edition as usize].get_or_init(|| Keywords::new(edition.into()))
    }

    fn new(edition: ra_ap_parser::Edition) -> Keywords {
        let kinds = (0..SyntaxKind::__LAST as u16).map(SyntaxKind::from);
        let keywords: Vec<_> = kinds.filter(|kind| kind.is_strict_keyword(edition)).chain([UNDERSCORE]).collect();
        let mut multiplier: u64 = 1;
        loop {
            multiplier = multiplier.wrapping_mul(0x9E37_79B9_7F4A_7C15);
            let mut table = Keywords { multiplier, slots: [(0, IDENT); SLOTS] };
            let is_placed = |kind: &SyntaxKind| {
                let word = chunk(kind.text().as_bytes(), 0);
                std::mem::replace(&mut table.slots[table.slot(word)], (word, *kind)).0 == 0
            };
            if keywords.iter().all(is_placed) {
                return table;
            }
        }
    }

    fn slot(&self, word: u64) -> usize {
        (word.wrapping_mul(self.multiplier) >> (64 - SLOTS.ilog2())) as usize
    }

    /// The kind of the word of `length` bytes that starts with `chunk`.
    #[inline(always)]
    pub fn kind(&self, chunk: u64, length: usize) -> SyntaxKind {
        let word = chunk & (u64::MAX >> (64 - 8 * length.min(8)));
        let (keyword, kind) = self.slots[self.slot(word)];
        std::hint::select_unpredictable((keyword == word) & (length <= 8), kind, IDENT)
    }
}
