//! A file as tokens, and the gaps of whitespace and comments between them.

use std::ops::Range;
use unerase_analysis::{SyntaxKind, Token, tokens};

pub struct Source<'t> {
    pub text: &'t str,
    pub tokens: Vec<Token>,
}

impl<'t> Source<'t> {
    pub fn new(text: &'t str) -> Source<'t> {
        Source { text, tokens: tokens(text, 0..text.len()) }
    }

    /// Empty past either end.
    pub fn word(&self, at: usize) -> &'t str {
        self.tokens.get(at).map_or("", |token| &self.text[token.range()])
    }

    pub fn word_before(&self, at: usize, distance: usize) -> &'t str {
        self.word(at.wrapping_sub(distance))
    }

    pub fn is_name(&self, at: usize) -> bool {
        self.tokens.get(at).is_some_and(|token| token.kind == SyntaxKind::IDENT)
    }

    /// From the opening bracket at `open` to its closing one. Empty for any other token.
    pub fn group(&self, open: usize) -> Range<usize> {
        open..self.tokens.get(open).map_or(0, |token| token.closer as usize)
    }

    /// The first of these words from `start` on, or the end.
    pub fn find(&self, start: usize, words: &[&str]) -> usize {
        (start..self.tokens.len()).find(|at| words.contains(&self.word(*at))).unwrap_or(self.tokens.len())
    }

    /// What stands before a token, or after the last.
    pub fn gap(&self, at: usize) -> &'t str {
        let start = at.checked_sub(1).map_or(0, |previous| self.tokens[previous].range().end);
        &self.text[start..self.tokens.get(at).map_or(self.text.len(), |token| token.range().start)]
    }

    /// The file again, with a new gap before each token and a new text for each.
    pub fn rebuilt(&self, mut gap_and_word: impl FnMut(usize) -> String) -> String {
        (0..=self.tokens.len()).map(&mut gap_and_word).collect()
    }

    /// How many tokens start before this place. Lines and columns count from 1.
    pub fn token_at(&self, line: usize, column: usize) -> usize {
        let start: usize = self.text.split_inclusive('\n').take(line - 1).map(str::len).sum();
        let within: usize = self.text[start..].chars().take(column - 1).map(char::len_utf8).sum();
        self.tokens.partition_point(|token| token.range().start < start + within)
    }

    pub fn line_of(&self, at: usize) -> usize {
        let end = self.tokens.get(at).map_or(self.text.len(), |token| token.range().start);
        self.text[..end].matches('\n').count() + 1
    }

    pub fn excerpt(&self, tokens: Range<usize>) -> String {
        tokens
            .flat_map(|at| self.word(at).chars().take(20).chain([' ']))
            .take(100)
            .collect::<String>()
            .trim_end()
            .into()
    }
}
