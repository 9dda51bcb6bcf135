//! The arguments of `format!` and its kin.

use unerase_analysis::SyntaxKind::{LITERAL, TOKEN_TREE};
use unerase_analysis::{Local, Node};

/// Whether `node` is only formatted, so that any type which prints alike can stand there.
pub(crate) fn is_formatted(node: Node<'_>) -> bool {
    const MACROS: [&str; 10] =
        ["format", "format_args", "print", "println", "eprint", "eprintln", "panic", "unreachable", "write", "writeln"];
    let list = node.parent().filter(|parent| parent.kind() == TOKEN_TREE && parent.expression() != Some(node));
    list.and_then(Node::parent).is_some_and(|call| call.is_std_macro(&MACROS))
}

/// The variables that a format string names, such as `id` in `"user/{id}"`. Any other node has none.
pub(crate) fn captured_locals(node: Node<'_>) -> Vec<Local<'_>> {
    if node.kind() != LITERAL || !node.text().contains('{') {
        return Vec::new();
    }
    node.body_locals().filter(|local| local.uses().any(|used| used == node)).collect()
}
