//! Locals that a macro may reach or hide without a plain use: it can bind their names anew, or name them in its rules.

use super::Inference;
use crate::{Item, MacroRule, Node, Span, Token, is_expression, tokens};
use ra_ap_parser::SyntaxKind::*;
use std::ops::Range;

impl<'t> Inference<'_, 't> {
    /// A macro that is defined in a body uses the locals that its rules name.
    pub(super) fn macro_definition(&mut self, definition: Node<'t>) {
        let text = definition.file_text();
        let all = tokens(text, definition.span().range());
        let is_free = |pair: &&[Token]| pair[1].kind == IDENT && !matches!(pair[0].kind, DOLLAR | BANG);
        let named = all.windows(2).filter(is_free).filter_map(|pair| self.in_scope.get(&text[pair[1].range()]));
        let mut locals: Vec<u32> = named.copied().collect();
        locals.sort_unstable();
        locals.dedup();
        for local in locals {
            self.locals[local as usize].uses.push(definition.id);
            let ty = self.type_of_local(local);
            self.table.taint(&ty);
        }
    }

    /// Infers arguments in a macro's own syntax, where a local's name may stand for what the macro binds.
    pub(super) fn own_syntax(&mut self, group: Node<'t>) {
        self.scoped(|this| {
            if group.children().any(|child| !is_expression(child.kind())) {
                // A block that parsed has scopes of its own, which inference follows.
                let blocks: Vec<Span> = group.children_of(BLOCK_EXPR).map(Node::span).collect();
                this.obscure(bound_names(group, &blocks));
            }
            this.opaque(group);
        });
    }

    /// For the rest of the block, a local's name may stand for what a `let` in the macro binds.
    pub(super) fn after_macro_call(&mut self, call: Node<'t>, definition: Option<Item<'_>>) {
        let rebinds =
            |it: Item<'_>| it.text().contains("let") && it.macro_rules().iter().any(MacroRule::binds_an_argument);
        if definition.is_some_and(rebinds) {
            self.obscure(call.arguments().filter(|argument| argument.kind() == PATH_EXPR).map(Node::text).collect());
        } else if call.name() == "cfg_if" {
            self.obscure(bound_names(call, &[]));
        }
    }

    fn obscure(&mut self, names: Vec<&'t str>) {
        self.obscured.extend(names.into_iter().filter_map(|name| self.in_scope.get(name)));
    }
}

/// What is known of the tokens so far in one pair of brackets.
#[derive(Default)]
struct Level {
    /// Where a pattern would begin.
    start: usize,
    /// What stands before the first `=` of this arm.
    assigned: Option<Range<usize>>,
    is_in_arm_body: bool,
}

/// The words in what looks like a pattern: `let x =`, `for x in`, `x in`, and `x = future =>`. `skipped` is in order.
fn bound_names<'t>(call: Node<'t>, skipped: &[Span]) -> Vec<&'t str> {
    let text = call.file_text();
    let all = tokens(text, call.span().range());
    let (mut patterns, mut outer, mut level) = (Vec::new(), Vec::new(), Level::default());
    for (at, token) in all.iter().enumerate() {
        match token.kind {
            EQ if all.get(at + 1).is_some_and(|next| next.kind == R_ANGLE) => {
                patterns.extend(level.assigned.take());
                level.is_in_arm_body = true;
            }
            EQ if all[level.start].kind != LET_KW => _ = level.assigned.get_or_insert(level.start..at),
            EQ | IN_KW => patterns.push(std::mem::replace(&mut level.start, at)..at),
            COMMA if !level.is_in_arm_body => level.start = at,
            COMMA | SEMICOLON | LET_KW | FOR_KW => level = Level { start: at, ..Level::default() },
            L_PAREN | L_BRACK | L_CURLY => {
                outer.push(std::mem::replace(&mut level, Level { start: at, ..Level::default() }))
            }
            R_PAREN | R_BRACK | R_CURLY => {
                level = outer.pop().unwrap_or_default();
                if token.kind == R_CURLY && level.is_in_arm_body {
                    level = Level { start: at, ..Level::default() };
                }
            }
            _ => {}
        }
    }
    let words = patterns.into_iter().flat_map(|pattern| &all[pattern]).filter(|word| word.kind == IDENT);
    let is_skipped = |word: &Token| {
        skipped.get(skipped.partition_point(|span| span.end <= word.start)).is_some_and(|span| span.start <= word.start)
    };
    words.filter(|word| !is_skipped(word)).map(|word| &text[word.range()]).collect()
}
