//! Attributes, read from their text when someone asks.

use super::{Literal, Node, Token, tokens};
use crate::Span;
use ra_ap_parser::SyntaxKind::*;
use std::borrow::Cow;

/// An attribute, or one entry of its list: `name`, `name = "text"` or `name(..)`.
#[derive(Clone, Debug)]
pub struct Meta<'t> {
    /// As written, such as `tokio::test`.
    pub path: &'t str,
    pub span: Span,
    /// The string after `=`.
    pub value: Option<Cow<'t, str>>,
    /// The parentheses, for [`Item::infer_arguments`](crate::Item::infer_arguments).
    pub list: Option<Span>,
    pub entries: Vec<Meta<'t>>,
    /// The predicate of the nearest `cfg_attr` around it, as written.
    pub condition: Option<&'t str>,
}

impl<'t> Meta<'t> {
    /// The last segment of the path.
    pub fn name(&self) -> &'t str {
        self.path.rsplit(|letter: char| !letter.is_alphanumeric() && letter != '_').next().unwrap_or_default()
    }

    pub fn entry(&self, name: &str) -> Option<&Meta<'t>> {
        self.entries.iter().find(|entry| entry.name() == name)
    }

    /// Whether this `cfg` predicate holds only in tests.
    fn needs_test(&self) -> bool {
        match self.path {
            "test" => true,
            "cfg" | "all" => self.entries.iter().any(Meta::needs_test),
            "any" => !self.entries.is_empty() && self.entries.iter().all(Meta::needs_test),
            _ => false,
        }
    }
}

impl<'t> Node<'t> {
    /// The attributes on this node and at the top of its braces. What a `cfg_attr` holds is listed as if it applied.
    pub fn attributes(self) -> impl Iterator<Item = Meta<'t>> {
        self.attributes_holding("")
    }

    pub fn attributes_named(self, name: &str) -> impl Iterator<Item = Meta<'t>> {
        self.attributes_holding(name).filter(move |meta| meta.name() == name)
    }

    /// Whether a `cfg` may leave out this statement, arm or parameter. The attribute belongs to the innermost node that
    /// starts with it.
    pub fn is_conditional(self) -> bool {
        let mut leading = self.descendants().take_while(|node| node.span().start == self.span().start);
        self.text().starts_with('#') && leading.any(|node| node.attributes_named("cfg").next().is_some())
    }

    /// Only those whose text holds `word` are parsed.
    fn attributes_holding(self, word: &str) -> impl Iterator<Item = Meta<'t>> {
        let leading = |node: Node<'t>| node.children().take_while(|child| matches!(child.kind(), ATTR | L_CURLY));
        let inner = (self.kind() == MODULE).then(|| self.child(ITEM_LIST)).flatten().into_iter().flat_map(leading);
        let wanted = leading(self).chain(inner).filter(move |node| node.kind() == ATTR && node.text().contains(word));
        wanted.flat_map(|node| {
            let tokens = tokens(node.file_text(), node.span().range());
            let open = tokens.iter().position(|token| token.closer != 0);
            let metas = open.map(|open| list(node, &tokens, open)).unwrap_or_default();
            metas.into_iter().flat_map(move |meta| without_cfg_attr(meta, node.file_text()))
        })
    }

    /// Whether an attribute makes this test code: `#[test]`, `#[tokio::test]`, `#[cfg(test)]` and the like.
    pub(crate) fn is_marked_as_test(self) -> bool {
        let Some(first) = self.children().next() else { return false };
        if first.kind() != ATTR && self.kind() != MODULE {
            return false;
        }
        let marks_test = |meta: Meta<'_>| match meta.name() {
            "cfg" => meta.needs_test(),
            name => matches!(name, "rstest" | "test_case" | "test") || name.ends_with("_test"),
        };
        first.text() == "#[test]"
            || self.attributes_holding("test").any(marks_test)
            || self.attributes_named("bench").next().is_some()
    }
}

fn without_cfg_attr<'t>(meta: Meta<'t>, file_text: &'t str) -> Vec<Meta<'t>> {
    if meta.path != "cfg_attr" {
        return vec![meta];
    }
    let mut entries = meta.entries.into_iter();
    let condition = entries.next().map(|predicate| &file_text[predicate.span.range()]);
    entries.flat_map(|entry| without_cfg_attr(Meta { condition, ..entry }, file_text)).collect()
}

fn list<'t>(attribute: Node<'t>, tokens: &[Token], open: usize) -> Vec<Meta<'t>> {
    let close = tokens[open].closer as usize;
    let (mut entries, mut start, mut at) = (Vec::new(), open + 1, open + 1);
    while at <= close {
        if at == close || tokens[at].kind == COMMA {
            entries.extend((start < at).then(|| entry(attribute, tokens, start, at)));
            start = at + 1;
        }
        at = at.max(tokens[at].closer as usize) + 1;
    }
    entries
}

fn entry<'t>(attribute: Node<'t>, tokens: &[Token], start: usize, end: usize) -> Meta<'t> {
    let text = attribute.file_text();
    let span =
        |first: usize, last: usize| Span { start: tokens[first].start, end: tokens[last].end, ..attribute.span() };
    let after_path = (start + 1..end).find(|at| matches!(tokens[*at].kind, EQ | L_PAREN)).unwrap_or(end);
    let open = Some(after_path).filter(|at| *at < end && tokens[*at].closer != 0);
    let value = (after_path + 2 == end).then(|| Literal::parse(&text[tokens[end - 1].range()])?.into_string());
    Meta {
        path: &text[span(start, after_path - 1).range()],
        span: span(start, end - 1),
        value: value.flatten(),
        list: open.map(|open| span(open, tokens[open].closer as usize)),
        entries: open.map(|open| list(attribute, tokens, open)).unwrap_or_default(),
        condition: None,
    }
}
