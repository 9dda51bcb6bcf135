//! Reads suppression comments, and works out the code that each is for.

use crate::fixing::layout;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Item, Node, Program, Span, comments, is_item, tokens};

pub(crate) struct Allow<'p> {
    pub comment: Span,
    /// Empty if the comment is malformed.
    pub names: Vec<AllowedName<'p>>,
    /// The line that it is on or above. A finding that touches this is covered.
    line: Span,
    /// The statement, item or file that it is for. A finding that starts in this is covered.
    pub scope: Span,
}

pub(crate) struct AllowedName<'p> {
    pub text: &'p str,
    pub span: Span,
    pub is_used: bool,
}

impl Allow<'_> {
    pub(super) fn covers(&self, finding: Span) -> bool {
        self.line.overlaps(finding) || self.scope.range().contains(&(finding.start as usize))
    }
}

pub(super) fn allows_in(module: Item<'_>) -> Vec<Allow<'_>> {
    let (program, file) = (module.program(), module.id().file);
    let text = &*program.files()[file.index()].text;
    if !text.contains("unerase:") {
        return Vec::new();
    }
    let tokens = tokens(text, 0..text.len());
    let parse = |range: std::ops::Range<usize>| {
        let directive = text[range.start + 2..range.end]
            .trim_start()
            .strip_prefix("unerase:")?
            .trim_start()
            .strip_prefix("allow")?;
        let comment = Span::new(file, range);
        let after = tokens.partition_point(|token| token.start < comment.start);
        let token = |position: usize| tokens.get(position).map(|token| Span::new(file, token.range()));
        let before = after
            .checked_sub(1)
            .and_then(token)
            .filter(|before| !program.text(before.after().until(comment)).contains('\n'));
        let (line, scope) = match (directive.strip_prefix("-file"), before) {
            (Some(_), _) => (comment, Span::new(file, 0..text.len())),
            (None, Some(before)) => (line_of(program, comment), ending_with(program, before)),
            (None, None) => {
                token(after).map_or((comment, comment), |next| (line_of(program, next), starting_with(program, next)))
            }
        };
        Some(Allow { comment, names: names(text, comment, directive.trim_start_matches("-file")), line, scope })
    };
    comments(text, 0..text.len()).into_iter().filter_map(parse).collect()
}

/// `list` is the rest of the comment, from its opening parenthesis.
fn names<'p>(text: &'p str, comment: Span, list: &str) -> Vec<AllowedName<'p>> {
    let Some((inside, rest)) = list.trim_start().strip_prefix('(').and_then(|list| list.split_once(')')) else {
        return Vec::new();
    };
    let mut start = comment.end as usize - rest.len() - 1 - inside.len();
    let name = |entry: &str| {
        let first = start + entry.len() - entry.trim_start().len();
        let range = first..first + entry.trim().len();
        start += entry.len() + 1;
        AllowedName { text: &text[range.clone()], span: Span::new(comment.file, range), is_used: false }
    };
    inside.split(',').map(name).filter(|name| !name.text.is_empty()).collect()
}

fn line_of(program: &Program, span: Span) -> Span {
    layout::line_start(program, span).until(layout::next_line_start(program, span.before()))
}

/// The largest statement, expression or item that starts at `token`, attributes aside.
fn starting_with(program: &Program, token: Span) -> Span {
    let node = program.node_at(token);
    let starts_here = |outer: &Node<'_>| {
        let attributes = outer.children().take_while(|child| child.kind() == ATTR).last();
        let after_attributes = attributes.is_some_and(|last| {
            last.span().end > token.start
                || tokens(outer.file_text(), last.span().after().until(token).range()).is_empty()
        });
        outer.kind() != SOURCE_FILE && (outer.span().start == token.start || after_attributes)
    };
    [node].into_iter().chain(node.ancestors()).take_while(starts_here).last().map_or(token, Node::span)
}

/// The statement or expression, perhaps of several lines, that `token` ends. A block does not count.
fn ending_with(program: &Program, token: Span) -> Span {
    let is_comma = program.text(token) == ",";
    let last = if is_comma { Span { start: token.start.saturating_sub(1), end: token.start, ..token } } else { token };
    let node = program.node_at(last);
    let ends_here = |outer: &Node<'_>| {
        (last.end..=token.end).contains(&outer.span().end)
            && outer.kind() != BLOCK_EXPR
            && outer.kind() != SOURCE_FILE
            && (!is_item(outer.kind()) || matches!(outer.kind(), CONST | STATIC))
    };
    [node].into_iter().chain(node.ancestors()).take_while(ends_here).last().map_or(token, Node::span)
}
