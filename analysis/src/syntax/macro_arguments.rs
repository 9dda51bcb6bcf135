//! Parses what a macro is given, so that its arguments are code like any other.

use super::builder::Builder;
use super::feed::Fed;
use ra_ap_parser::SyntaxKind::{self, *};
use ra_ap_parser::TopEntryPoint;
use std::ops::Range;

/// Groups nested deeper than this in an unparsable call stay plain tokens, which keeps retrying linear.
const RETRIES: usize = 16;

impl Builder<'_> {
    /// Items, for calls such as `thread_local!` and `cfg_if!` that wrap some.
    pub(super) fn macro_items(&mut self, open: usize, name: &str) {
        let inside = self.inside(open);
        if name == "cfg_if" {
            for branch in self.top_level(inside).filter(|at| self.tokens[*at].kind == L_CURLY).collect::<Vec<_>>() {
                self.macro_items(branch, "");
            }
            return;
        }
        let starts_item = |kind| {
            matches!(
                kind,
                FN_KW | STRUCT_KW | ENUM_KW | IMPL_KW | TRAIT_KW | MOD_KW | USE_KW | STATIC_KW | CONST_KW | TYPE_KW
            )
        };
        if !self.top_level(inside.clone()).any(|at| starts_item(self.tokens[at].kind)) {
            return;
        }
        let mut fed = self.select(inside.clone());
        if name == "thread_local" && self.tokens[inside.end - 1].kind != SEMICOLON {
            fed.push(Fed::new(inside.end, SEMICOLON));
        }
        self.try_append(TopEntryPoint::MacroItems, fed, 1);
    }

    pub(super) fn macro_expressions(&mut self, open: usize, name: &str) {
        let inside = self.inside(open);
        if self.declares_function(inside.clone()) {
            return self.pieces(inside, RETRIES);
        }
        let parsed = inside.is_empty()
            || name.ends_with("matches") && self.value_and_pattern(inside.clone())
            || self.bracketed(open, L_BRACK, R_BRACK, 1)
            || self.try_append(TopEntryPoint::Type, self.select(inside.clone()), 0)
            || self.bracketed(open, L_CURLY, R_CURLY, 0);
        if !parsed {
            self.pieces(inside, RETRIES);
        }
    }

    /// Outlines miss a function in an expression's macro. Left as tokens, it is seen as code that may do anything.
    fn declares_function(&self, range: Range<usize>) -> bool {
        self.tokens
            .get(range)
            .is_some_and(|tokens| tokens.windows(2).any(|it| (it[0].kind, it[1].kind) == (FN_KW, IDENT)))
    }

    /// Parses a group as if it had other brackets: as an array for a list, or as a block for statements.
    fn bracketed(&mut self, open: usize, left: SyntaxKind, right: SyntaxKind, outer: usize) -> bool {
        let inside = self.inside(open);
        let mut fed = vec![Fed::new(open, left)];
        fed.extend(self.select(inside.clone()));
        fed.push(Fed::new(inside.end, right));
        self.try_append(TopEntryPoint::Expr, fed, outer)
    }

    /// `value, pattern if guard`, kept as an expression and a match arm.
    fn value_and_pattern(&mut self, inside: Range<usize>) -> bool {
        let tokens = self.tokens;
        let find = |range, kind| self.top_level(range).filter(move |at| tokens[*at].kind == kind);
        let parse = |entry, range| self.parse_strictly(entry, self.select(range));
        let mut commas = find(inside.clone(), COMMA).take(RETRIES);
        let Some((comma, value)) = commas.find_map(|at| Some((at, parse(TopEntryPoint::Expr, inside.start..at)?)))
        else {
            return false;
        };
        let end = commas.next().unwrap_or(inside.end);
        let keyword = find(comma..end, IF_KW).next();
        let Some(pattern) = parse(TopEntryPoint::Pattern, comma + 1..keyword.unwrap_or(end)) else { return false };
        let guard = keyword.map(|at| parse(TopEntryPoint::Expr, at + 1..end));
        drop(commas);
        if matches!(guard, Some(None)) {
            return false;
        }
        self.append(&value, 0);
        self.open(MATCH_ARM, self.tokens[comma + 1].start);
        self.append(&pattern, 0);
        if let Some((keyword, guard)) = keyword.zip(guard.flatten()) {
            self.open(MATCH_GUARD, self.tokens[keyword].start);
            self.append(&guard, 0);
            self.close(self.tokens[end - 1].end);
        }
        self.close(self.tokens[end - 1].end);
        self.pieces((end + 1).min(inside.end)..inside.end, RETRIES);
        true
    }

    /// Custom syntax: each stretch between separators that is an expression becomes one, and the rest stays tokens.
    fn pieces(&mut self, range: Range<usize>, retries: usize) {
        let mut start = range.start;
        for at in self.top_level(range.clone()).collect::<Vec<_>>() {
            // `pattern => { .. }` needs no comma before the next arm.
            if at == start
                && at >= 2
                && self.tokens[at].kind == L_CURLY
                && self.separator(at - 2) == Some((FAT_ARROW, 2))
            {
                start = (self.inside(at).end + 1).min(range.end);
                self.piece(at..start, retries);
            }
            let Some((kind, width)) = self.separator(at) else { continue };
            self.piece(start..at, retries);
            self.leaf(kind, self.tokens[at].start, self.tokens[at + width - 1].end);
            start = at + width;
        }
        self.piece(start..range.end, retries);
    }

    fn piece(&mut self, range: Range<usize>, retries: usize) {
        let retries = if retries > 0 && self.declares_function(range.clone()) { 0 } else { retries };
        // `name = %value` and `?value`, as in `tracing`; `pattern = future`, as in `select!`.
        let mut sigils = self.top_level(range.clone()).take(4);
        let after_sigil = sigils.find(|at| matches!(self.tokens[*at].kind, PERCENT | QUESTION)).map(|at| at + 1);
        drop(sigils);
        for start in [Some(range.start), after_sigil].into_iter().flatten().filter(|_| retries > 0) {
            if let Some(parsed) = self.parse_strictly(TopEntryPoint::Expr, self.select(start..range.end)) {
                self.plain_tokens(range.start..start, 0);
                return self.append(&parsed, 0);
            }
        }
        self.plain_tokens(range, retries);
    }

    fn plain_tokens(&mut self, range: Range<usize>, retries: usize) {
        for at in self.top_level(range).collect::<Vec<_>>() {
            let token = self.tokens[at];
            if token.closer == 0 {
                self.leaf(token.kind, token.start, token.end);
                continue;
            }
            self.open(TOKEN_TREE, token.start);
            self.pieces(self.inside(at), retries.saturating_sub(1));
            self.close(self.tokens[token.closer as usize].end);
        }
    }

    fn separator(&self, at: usize) -> Option<(SyntaxKind, usize)> {
        let joined = |left: usize, kinds| matches!(self.tokens[left..], [a, b, ..] if (a.kind, b.kind) == kinds && a.end == b.start);
        match self.tokens[at].kind {
            kind @ (COMMA | SEMICOLON) => Some((kind, 1)),
            COLON if !joined(at, (COLON, COLON)) && !joined(at - 1, (COLON, COLON)) => Some((COLON, 1)),
            EQ if joined(at, (EQ, R_ANGLE)) => Some((FAT_ARROW, 2)),
            _ => None,
        }
    }

    fn inside(&self, open: usize) -> Range<usize> {
        open + 1..(self.tokens[open].closer as usize).max(open + 1)
    }

    /// The positions of the tokens in `range` that no brackets in it enclose.
    fn top_level(&self, range: Range<usize>) -> impl Iterator<Item = usize> + use<'_> {
        let after = |at: &usize| Some(self.tokens.get(*at).map_or(*at, |token| (*at).max(token.closer as usize)) + 1);
        std::iter::successors(Some(range.start), after).take_while(move |at| *at < range.end)
    }
}
