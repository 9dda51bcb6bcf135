//! The arguments of `format!` and its kin.

use unerase_analysis::Node;
use unerase_analysis::SyntaxKind::TOKEN_TREE;

/// Whether `node` is only formatted, so that any type which prints alike can stand there.
pub(crate) fn is_formatted(node: Node<'_>) -> bool {
    const MACROS: [&str; 10] =
        ["format", "format_args", "print", "println", "eprint", "eprintln", "panic", "unreachable", "write", "writeln"];
    let list = node.parent().filter(|parent| parent.kind() == TOKEN_TREE && parent.expression() != Some(node));
    list.and_then(Node::parent).is_some_and(|call| call.is_std_macro(&MACROS))
}
