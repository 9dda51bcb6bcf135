//! A value that was an argument, and becomes a variable for a closure to capture.

use super::statement_of;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Literal, Node, Span};

/// Whether it gives the same, and has no effect, wherever it is evaluated.
pub(crate) fn is_constant(value: Node<'_>) -> bool {
    value.descendants().all(|node| match node.kind() {
        CALL_EXPR | METHOD_CALL_EXPR => node.call().is_some_and(|call| {
            let is_variant = call.callee.name().starts_with(char::is_uppercase) && call.callee.kind() == PATH_EXPR;
            is_variant || call.is_from("std") && matches!(call.name(), "from" | "to_string" | "to_owned" | "new")
        }),
        MACRO_EXPR => node.is_std_macro(&["vec"]),
        TRY_EXPR | AWAIT_EXPR | RETURN_EXPR | BLOCK_EXPR => false,
        _ => node.local().is_none(),
    })
}

/// Whether its type comes from a number without a suffix.
pub(crate) fn is_untyped_number(value: Node<'_>) -> bool {
    let value = value.peeled();
    match value.kind() {
        PREFIX_EXPR | BIN_EXPR => value.expressions().all(is_untyped_number),
        _ => matches!(value.literal(), Some(Literal::Integer(_, None) | Literal::Float(None))),
    }
}

/// The statement that `place` is in, if `value` can be evaluated before it and not at `place`.
pub(crate) fn leading_statement(place: Node<'_>, value: Node<'_>) -> Option<Span> {
    let statement = statement_of(place);
    let is_direct = place.ancestors().take_while(|outer| statement.contains(*outer)).all(|outer| match outer.kind() {
        EXPR_STMT | LET_STMT | TRY_EXPR | METHOD_CALL_EXPR | CALL_EXPR | ARG_LIST | TUPLE_EXPR | ARRAY_EXPR => true,
        RECORD_EXPR | RECORD_EXPR_FIELD_LIST | RECORD_EXPR_FIELD | TOKEN_TREE => true,
        _ => outer.is_std_macro(&["vec"]) || outer.operator() == Some(EQ),
    });
    let is_taken = |used: &Node<'_>| used.parent().is_none_or(|it| !matches!(it.kind(), FIELD_EXPR | REF_EXPR));
    let taken: Vec<_> = value.descendants().filter(is_taken).filter_map(Node::local).collect();
    let interferes = |node: Node<'_>| {
        node.call().is_some() && !is_constant(node) || node.local().is_some_and(|local| taken.contains(&local))
    };
    let mut earlier = statement.descendants().take_while(|node| *node != place).filter(|node| !node.contains(place));
    (is_direct && !statement.has(ATTR) && (is_constant(value) || !earlier.any(interferes))).then(|| statement.span())
}
