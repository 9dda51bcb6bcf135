//! What a fix needs to move the branches of a ladder into closures or functions of their own.

pub(crate) mod branch;
pub(crate) mod inputs;
pub(crate) mod orphans;
pub(crate) mod retyping;

use super::{FixBuilder, layout, setting};
use crate::patterns::wording::location;
use crate::{Blocked, Edit};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Item, Node, Program, Span, tokens};

/// Edits that are either made in place, or to a copy of the code that is written somewhere else.
#[derive(Clone, Default)]
pub(crate) struct Patch {
    edits: Vec<Edit>,
    /// The code that will be nowhere afterwards.
    pub dropped: Vec<Span>,
}

impl Patch {
    pub fn replace(&mut self, span: Span, text: impl Into<String>) {
        self.edits.push(Edit { span, text: text.into() });
    }

    /// Replaces code whose uses of variables and items go with it.
    pub fn discard(&mut self, span: Span, text: impl Into<String>) {
        self.dropped.push(span);
        self.replace(span, text);
    }

    /// Leaves only `inner` of `outer`.
    pub fn strip(&mut self, outer: Span, inner: Span) {
        self.replace(outer.until(inner), "");
        self.replace(inner.after().to(outer), "");
    }

    /// Removes an argument or parameter that is not the only one, with its comma.
    pub fn remove_from_list(&mut self, node: Node<'_>) {
        let previous = node.parent().and_then(|list| list.children().take_while(|other| *other != node).last());
        match (previous, node.later_siblings().next()) {
            (Some(previous), _) => self.replace(previous.span().after().to(node.span()), ""),
            (None, next) => self.replace(next.map_or(node.span(), |next| node.span().until(next.span())), ""),
        }
    }

    /// Removes the type of a `let`.
    pub fn remove_annotation(&mut self, statement: Node<'_>) {
        if let Some((pattern, ty)) = statement.pattern().zip(statement.written_type()) {
            self.replace(pattern.span().after().to(ty.span()), "");
        }
    }

    pub fn clear_edits_in(&mut self, span: Span) {
        self.edits.retain(|edit| !span.contains(edit.span));
    }

    /// Takes the edits inside `span`, and gives its new text for a place whose lines are indented by `indentation`.
    /// An edit inside another one is void.
    pub fn render(&mut self, program: &Program, span: Span, indentation: &str) -> String {
        let mut inside: Vec<Edit> = self.edits.extract_if(.., |edit| span.contains(edit.span)).collect();
        inside.sort_by_key(|edit| (edit.span.start, !edit.span.range().is_empty(), u32::MAX - edit.span.end));
        let (mut text, mut copied) = (String::new(), span.before());
        for edit in inside {
            if edit.span.start >= copied.end {
                text = text + program.text(copied.until(edit.span)) + &edit.text;
                copied = edit.span.after();
            }
        }
        text += program.text(copied.to(span));
        shifted(&text, layout::indentation(program, span), indentation)
    }

    /// Makes the remaining edits in place, and gives the code that is dropped.
    pub fn commit(self, fix: &mut FixBuilder<'_>) -> Vec<Span> {
        self.edits.into_iter().for_each(|edit| fix.replace(edit.span, edit.text));
        self.dropped
    }
}

/// `code` with `new` in place of `old` at the start of each later line, but for lines inside a string literal.
fn shifted(code: &str, old: &str, new: &str) -> String {
    let (old, new) = (format!("\n{old}"), format!("\n{new}"));
    let gap = |gap: &str| gap.replace("\r\n", "\n").replace(&old, &new).replace(&format!("{new}\n"), "\n\n");
    let (mut result, mut copied) = (String::new(), 0);
    for token in tokens(code, 0..code.len()) {
        result = result + &gap(&code[copied..token.start as usize]) + &code[token.range()];
        copied = token.end as usize;
    }
    result + &gap(&code[copied..])
}

/// The statement, or the last expression of a block, that `node` is part of.
pub(crate) fn statement_of(node: Node<'_>) -> Node<'_> {
    let is_in_block = |node: &Node<'_>| node.parent().is_some_and(|parent| parent.kind() == BLOCK_EXPR);
    std::iter::once(node).chain(node.ancestors()).find(is_in_block).unwrap_or(node)
}

/// Every call of a function whose signature is to change, or why they cannot all be changed with it.
pub(crate) fn calls_to_change(function: Item<'_>) -> Result<Vec<Call<'_>>, Blocked> {
    let name = function.name();
    let calls = function.all_calls().map_err(|span| match () {
        () if function.belongs_to_trait() => format!("a trait fixes the signature of `{name}`"),
        () if function.is_exported() => format!("other crates can call `{name}`"),
        () => {
            format!("`{name}` may be used in a way that cannot be followed, at {}", location(function.program(), span))
        }
    })?;
    calls.iter().try_for_each(|call| setting::ensure_plain_code(call.node))?;
    Ok(calls)
}
