//! Removes what is left of a statement once its downcast is gone: `let value = value;`, or a bare block.

use super::Unerasing;
use crate::fixing::layout;
use crate::fixing::moving::shifted;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Node, Span};

impl Unerasing<'_> {
    /// Call it when all other edits are made: those `within` a span, or all.
    pub(super) fn tidy(&mut self, within: Option<Span>) {
        let is_due = |statement: &mut Node<'_>| within.is_none_or(|span| span.contains(statement.span()));
        let mut statements: Vec<Node<'_>> = self.untidy.extract_if(.., is_due).collect();
        statements.sort_by_key(|statement| std::cmp::Reverse(statement.span()));
        statements.dedup();
        for statement in statements {
            let (span, indentation) = (statement.span(), layout::indentation(self.program, statement.span()));
            let text = self.patch.clone().render(self.program, span, indentation);
            if statement.kind() == LET_STMT && only_repeats(&text) {
                self.patch.clear_edits_in(span);
                self.patch.remove_statement(self.program, statement);
            } else if let Some(inside) = contents(statement, &text) {
                let step = layout::indentation_step(self.program, span);
                self.patch.clear_edits_in(span);
                self.patch.replace(span, shifted(inside, &format!("{indentation}{step}"), indentation));
            }
        }
    }
}

/// Whether it is `let pattern = pattern;`.
fn only_repeats(statement: &str) -> bool {
    let sides = statement.strip_prefix("let ").and_then(|rest| rest.strip_suffix(';')?.split_once(" = "));
    sides.is_some_and(|(pattern, value)| pattern == value)
}

/// What the block that an `if let` has become holds, if that can stand in the enclosing block.
fn contents<'t>(statement: Node<'_>, text: &'t str) -> Option<&'t str> {
    let test = Some(statement).filter(|it| it.kind() == IF_EXPR).or(statement.child(IF_EXPR))?;
    let (block, inside) = test.expressions().nth(1).zip(text.strip_prefix('{')?.strip_suffix('}'))?;
    let (first, rest) = inside.trim().split_at(inside.trim().find(';')? + 1);
    let (inside, is_bound) = if only_repeats(first) { (rest.trim(), false) } else { (inside.trim(), true) };
    let is_last = statement.later_siblings().next().is_none();
    let is_closed = !is_bound && !block.has(LET_STMT) && block.tail().is_none();
    let ends_in_comment = inside.lines().last().is_none_or(|line| line.contains("//"));
    ((is_last || is_closed) && !ends_in_comment).then_some(inside)
}
