//! Edits that may lie inside one another, and be made in any order: new code refers to the old code that it keeps.

use crate::fixing::moving::shifted;
use crate::fixing::precedence::{self, Precedence};
use std::cmp::Reverse;
use unerase_analysis::SyntaxKind::{NAME_REF, RECORD_EXPR_FIELD};
use unerase_analysis::{Call, Node, Program, Span};

#[derive(Clone, Default)]
pub(super) struct Code(Vec<Piece>);

#[derive(Clone)]
enum Piece {
    Text(String),
    /// Old code, with the edits inside it.
    Source(Span),
    /// The same, with its later lines moved from the first indentation to the second.
    Moved(Span, String, String),
}

/// Joins texts, nodes, spans and other code.
macro_rules! code {
    ($($part:expr),* $(,)?) => { Code::default()$(.then($part))* };
}
pub(super) use code;

impl Code {
    pub fn then(mut self, next: impl Into<Code>) -> Code {
        self.0.extend(next.into().0);
        self
    }

    pub fn moved(span: Span, from: &str, to: &str) -> Code {
        Code(vec![Piece::Moved(span, from.to_owned(), to.to_owned())])
    }

    /// `node` as the operand of a postfix or prefix operator.
    pub fn operand(node: Node<'_>) -> Code {
        if precedence::of(node) < Precedence::Postfix { code!["(", node, ")"] } else { node.into() }
    }
}

impl From<String> for Code {
    fn from(text: String) -> Code {
        Code(vec![Piece::Text(text)])
    }
}

impl From<&str> for Code {
    fn from(text: &str) -> Code {
        text.to_owned().into()
    }
}

impl From<Span> for Code {
    fn from(span: Span) -> Code {
        Code(vec![Piece::Source(span)])
    }
}

impl From<Node<'_>> for Code {
    fn from(node: Node<'_>) -> Code {
        node.span().into()
    }
}

#[derive(Default)]
pub(super) struct Draft {
    changes: Vec<(Span, Code)>,
}

/// A draft as plain edits.
#[derive(Default)]
pub(super) struct Rendered {
    /// Sorted.
    pub edits: Vec<(Span, String)>,
    /// The old code that is nowhere afterwards, sorted.
    pub dropped: Vec<Span>,
}

impl Draft {
    /// A later change of the same span goes around the earlier one.
    pub fn replace(&mut self, span: Span, code: impl Into<Code>) {
        self.changes.push((span, code.into()));
    }

    /// Minds parentheses, and the shorthand of a field.
    pub fn replace_expression(&mut self, node: Node<'_>, code: impl Into<Code>, precedence: Precedence) {
        let is_shorthand = node.parent().is_some_and(|field| field.kind() == RECORD_EXPR_FIELD && !field.has(NAME_REF));
        let (span, parentheses) = precedence::in_place_of(node, String::new(), precedence);
        match () {
            () if is_shorthand => self.replace(span, code![node.text(), ": ", code]),
            () if parentheses.is_empty() => self.replace(span, code),
            () => self.replace(span, code!["(", code, ")"]),
        }
    }

    /// Leaves only the receiver of a method call.
    pub fn remove_call(&mut self, call: Call<'_>) {
        if let Some(receiver) = call.receiver() {
            self.replace(call.node.span(), receiver);
        }
    }

    /// Removes the type of a `let`.
    pub fn remove_annotation(&mut self, statement: Node<'_>) {
        if let Some((pattern, ty)) = statement.pattern().zip(statement.written_type()) {
            self.replace(pattern.span().after().to(ty.span()), "");
        }
    }

    pub fn append(&mut self, other: Draft) {
        self.changes.extend(other.changes);
    }

    pub fn render(&self, program: &Program) -> Rendered {
        let mut changes: Vec<&(Span, Code)> = self.changes.iter().rev().collect();
        changes.sort_by_key(|(span, _)| (span.file, span.start, Reverse(span.end)));
        let mut writer = Writer { program, active: vec![false; changes.len()], changes, copied: Vec::new() };
        let mut rendered = Rendered::default();
        for index in 0..writer.changes.len() {
            let span = writer.changes[index].0;
            if rendered.edits.last().is_some_and(|(outer, _)| outer.contains(span)) {
                continue;
            }
            rendered.edits.push((span, writer.change(index)));
            writer.copied.sort();
            let mut next = span.before();
            for kept in writer.copied.drain(..).chain([span.after()]).filter(|kept| span.contains(*kept)) {
                rendered.dropped.extend((next.start < kept.start).then(|| next.until(kept)));
                next = next.max(kept.after());
            }
        }
        rendered
    }
}

impl Rendered {
    pub fn drops(&self, span: Span) -> bool {
        let after = self.dropped.partition_point(|dropped| dropped.before() <= span.before());
        after.checked_sub(1).is_some_and(|index| self.dropped[index].overlaps(span))
    }
}

struct Writer<'a> {
    program: &'a Program,
    changes: Vec<&'a (Span, Code)>,
    /// The changes that are being written, and so do not apply to the old code that they keep.
    active: Vec<bool>,
    copied: Vec<Span>,
}

impl Writer<'_> {
    fn change(&mut self, index: usize) -> String {
        self.active[index] = true;
        let (_, Code(pieces)) = self.changes[index];
        let texts = pieces.iter().map(|piece| match piece {
            Piece::Text(text) => text.clone(),
            Piece::Source(span) => self.source(*span),
            Piece::Moved(span, from, to) => shifted(&self.source(*span), from, to),
        });
        let text = texts.collect();
        self.active[index] = false;
        text
    }

    fn source(&mut self, span: Span) -> String {
        let (mut text, mut next) = (String::new(), span.before());
        let mut index = self.changes.partition_point(|(inner, _)| inner.before() < span.before());
        while let Some(&&(inner, _)) = self.changes.get(index).filter(|(inner, _)| inner.before() < span.after()) {
            if !self.active[index] && next.to(span).contains(inner) {
                self.copied.push(next.until(inner));
                text = text + self.program.text(next.until(inner)) + &self.change(index);
                next = inner.after();
            }
            index += 1;
        }
        self.copied.push(next.to(span));
        text + self.program.text(next.to(span))
    }
}
