//! Where an expression needs parentheses.

use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Node, Span};

/// How tightly an expression binds, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Precedence {
    /// A closure, `return`, assignment or range.
    Loosest,
    /// Any other binary operator.
    Binary,
    Cast,
    Prefix,
    /// `match`, `if` or a block: tight, but not at the start of a statement.
    Block,
    /// A name, literal, call, field, index or `?`.
    Postfix,
}

pub(crate) fn of(node: Node<'_>) -> Precedence {
    match node.kind() {
        CLOSURE_EXPR | RETURN_EXPR | BREAK_EXPR | RANGE_EXPR | LET_EXPR => Precedence::Loosest,
        BIN_EXPR if node.is_assignment() => Precedence::Loosest,
        BIN_EXPR => Precedence::Binary,
        CAST_EXPR => Precedence::Cast,
        PREFIX_EXPR | REF_EXPR => Precedence::Prefix,
        MATCH_EXPR | IF_EXPR | BLOCK_EXPR | LOOP_EXPR => Precedence::Block,
        _ => Precedence::Postfix,
    }
}

/// The text of `node`, in parentheses if it binds less tightly than `needed`.
pub(crate) fn at_least(node: Node<'_>, needed: Precedence) -> String {
    if of(node) < needed { format!("({})", node.text()) } else { node.text().to_owned() }
}

/// The text of `node` without its own parentheses, for a place that has some already, such as an argument.
pub(crate) fn bare(node: Node<'_>) -> &str {
    node.expression().filter(|_| node.kind() == PAREN_EXPR).map_or(node.text(), bare)
}

/// The least precedence that can stand where `node` does.
fn needed_at(node: Node<'_>) -> Precedence {
    let Some(parent) = node.parent() else { return Precedence::Loosest };
    let is_first = parent.span().start == node.span().start;
    let starts_statement = || {
        let outer = node.ancestors().find(|outer| outer.span().start != node.span().start || outer.kind() == EXPR_STMT);
        is_first && outer.is_some_and(|outer| matches!(outer.kind(), EXPR_STMT | BLOCK_EXPR | MATCH_ARM))
    };
    match parent.kind() {
        METHOD_CALL_EXPR | FIELD_EXPR | TRY_EXPR | AWAIT_EXPR | CALL_EXPR | INDEX_EXPR if is_first => {
            Precedence::Postfix
        }
        BIN_EXPR | CAST_EXPR | RANGE_EXPR if starts_statement() && !parent.is_assignment() => Precedence::Postfix,
        PREFIX_EXPR | REF_EXPR => Precedence::Prefix,
        BIN_EXPR if parent.is_assignment() => Precedence::Binary,
        // `x as u8 < y` would open generic arguments.
        BIN_EXPR if is_first && matches!(parent.operator(), Some(L_ANGLE | SHL)) => Precedence::Prefix,
        BIN_EXPR | CAST_EXPR => Precedence::Cast,
        RANGE_EXPR | LET_EXPR => Precedence::Binary,
        _ => Precedence::Loosest,
    }
}

pub(crate) fn in_place_of(node: Node<'_>, text: String, precedence: Precedence) -> (Span, String) {
    let has_comment = |outer: &Node<'_>| outer.text().matches('/').count() > node.text().matches('/').count();
    let touches_word =
        |outer: &Node<'_>| node.file_text()[..outer.span().start as usize].ends_with(char::is_alphanumeric);
    let parentheses =
        node.ancestors().take_while(|outer| outer.kind() == PAREN_EXPR && !has_comment(outer) && !touches_word(outer));
    let place = parentheses.last().unwrap_or(node);
    (place.span(), if precedence < needed_at(place) { format!("({text})") } else { text })
}
