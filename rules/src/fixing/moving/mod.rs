//! What a fix needs to move the branches of a ladder into closures or functions of their own.

pub(crate) mod branch;
pub(crate) mod captures;
pub(crate) mod inputs;
pub(crate) mod orphans;
pub(crate) mod retyping;

use super::{FixBuilder, layout, setting};
use crate::patterns::wording::location;
use crate::{Blocked, Edit};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Item, Node, Program, Span, TargetKind, comments, is_expression, tokens};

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

    /// Removes an argument, parameter or field, with its comma.
    pub fn remove_from_list(&mut self, node: Node<'_>) {
        let entries = node.parent().into_iter().flat_map(Node::children).filter(|it| !it.kind().is_punct());
        let previous = entries.clone().take_while(|other| *other != node).last();
        let span = match (previous, entries.skip_while(|other| *other != node).nth(1), node.parent()) {
            (Some(previous), ..) => previous.span().after().to(node.span()),
            (None, Some(next), _) => node.span().until(next.span()),
            (None, None, list) => {
                list.map_or(node.span(), |it| Span { start: it.span().start + 1, end: it.span().end - 1, ..it.span() })
            }
        };
        self.replace(span, "");
    }

    /// Removes an entry of a list, or a statement, whose work `heir` takes over. So do the comments on its own lines.
    pub fn remove_entry(&mut self, program: &Program, entry: Node<'_>, heir: Node<'_>) {
        let text = entry.file_text();
        let lines = layout::above_comments(program, entry.span()).until(layout::next_line_start(program, entry.span()));
        let rest = program.text(entry.span().after().to(lines)).trim_start_matches(',').trim();
        let starts_line = |span: Span| program.text(layout::line_start(program, span).until(span)).trim().is_empty();
        if !starts_line(entry.span()) || !starts_line(heir.span()) || !rest.is_empty() && !rest.starts_with("//") {
            return match entry.kind() {
                EXPR_STMT => self.remove_statement(program, entry),
                _ => self.remove_from_list(entry),
            };
        }
        let value = if is_expression(entry.kind()) { Some(entry) } else { entry.expression() };
        for comment in comments(text, lines.range()) {
            if value.is_none_or(|value| !value.span().range().contains(&comment.start)) {
                let line = format!("{}{}\n", layout::indentation(program, heir.span()), text[comment].trim_end());
                self.replace(layout::line_start(program, heir.span()), line);
            }
        }
        self.replace(lines, "");
    }

    /// Removes the type of a `let`.
    pub fn remove_annotation(&mut self, statement: Node<'_>) {
        if let Some((pattern, ty)) = statement.pattern().zip(statement.written_type()) {
            self.replace(pattern.span().after().to(ty.span()), "");
        }
    }

    /// Writes a statement before another, on a line of its own if that has one.
    pub fn insert_statement(&mut self, program: &Program, before: Span, text: &str) {
        let indentation = layout::indentation(program, before);
        let starts_line = program.text(layout::line_start(program, before).until(before)) == indentation;
        self.replace(before.before(), if starts_line { format!("{text}\n{indentation}") } else { format!("{text} ") });
    }

    /// Removes a statement or item with its lines.
    pub fn remove_statement(&mut self, program: &Program, statement: Node<'_>) {
        self.replace(with_gap(program, layout::with_own_lines(program, statement.span())), "");
    }

    /// Replaces an expression, which may be the shorthand of a field.
    pub fn replace_value(&mut self, node: Node<'_>, text: String) {
        let is_shorthand =
            node.parent().is_some_and(|parent| parent.kind() == RECORD_EXPR_FIELD && !parent.has(NAME_REF));
        let needs_name = is_shorthand && text != node.text();
        self.replace(node.span(), if needs_name { format!("{}: {text}", node.text()) } else { text });
    }

    /// Adds a type parameter, such as `T: Any`, to a function.
    pub fn declare_generic(&mut self, function: Node<'_>, declaration: &str) {
        match function.child(GENERIC_PARAM_LIST).and_then(|list| list.children().last()) {
            Some(last) => self.replace(last.span().after(), format!(", {declaration}")),
            None => self.replace(function.name_node().unwrap_or(function).span().after(), format!("<{declaration}>")),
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
pub(crate) fn shifted(code: &str, old: &str, new: &str) -> String {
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
    // A library that its own package's program calls is taken to be a part of that program.
    let is_own_program = |call: &Call<'_>| {
        let caller = function.program().owner(call.node);
        caller.package() == function.package() && caller.krate().is_some_and(|it| it.kind == TargetKind::Binary)
    };
    let calls = function
        .visible_calls()
        .and_then(|calls| if calls.iter().any(is_own_program) { Ok(calls) } else { function.all_calls() });
    let calls = calls.map_err(|span| match () {
        () if function.belongs_to_trait() => format!("a trait fixes the signature of `{name}`"),
        () if function.is_exported() => format!("other crates can call `{name}`"),
        () => {
            format!("`{name}` may be used in a way that cannot be followed, at {}", location(function.program(), span))
        }
    })?;
    calls.iter().try_for_each(|call| setting::ensure_plain_code(call.node))?;
    Ok(calls)
}

/// A block of a statement and a value, for an argument or a field at `place`.
pub(crate) fn block_of(program: &Program, place: Span, statement: &str, value: &str) -> String {
    if !value.contains('\n') && !statement.contains('\n') {
        return format!("{{ {statement} {value} }}");
    }
    let outer = layout::indentation(program, place);
    let inner = format!("{outer}{}", layout::indentation_step(program, place));
    format!("{{{}\n{outer}}}", shifted(&format!("\n{outer}{statement}\n{outer}{value}"), outer, &inner))
}

/// Code to remove, with the blank line or the spaces that would be left at the top of a block or beside others.
fn with_gap(program: &Program, span: Span) -> Span {
    let next = span.after().until(layout::next_line_start(program, span));
    let (before, after) = (program.text(Span { start: 0, ..span.before() }), program.text(next));
    if !program.text(span).ends_with('\n') {
        return Span { end: span.end + (after.len() - after.trim_start_matches(' ').len()) as u32, ..span };
    }
    let follows_gap = before.is_empty() || ["\n\n", "\n\r\n", "{\n", "{\r\n"].iter().any(|gap| before.ends_with(gap));
    if follows_gap && after.trim().is_empty() { span.to(next) } else { span }
}
