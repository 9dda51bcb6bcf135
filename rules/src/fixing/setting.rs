//! What the place of a fix allows: `const` contexts, `no_std`, the edition, `rust-version`, and macros.

use crate::Blocked;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Edition, Item, Node};

/// Fails where new code cannot simply be written: in a `const` context, or in the arguments of an unknown macro.
pub(crate) fn ensure_plain_code(node: Node<'_>) -> Result<(), Blocked> {
    if let Some(call) = node.enclosing_unknown_macro() {
        return Err(format!("it is inside a call of `{}!`", call.name()).into());
    }
    if is_const(node) { Err("it is in a `const` context".into()) } else { Ok(()) }
}

pub(crate) fn is_const(node: Node<'_>) -> bool {
    let mut around = node.ancestors().take_while(|outer| outer.kind() != CLOSURE_EXPR);
    let is_array_length = |outer: Node<'_>| {
        outer.has(SEMICOLON) && outer.expressions().nth(1).is_some_and(|length| length.contains(node))
    };
    around.any(|outer| match outer.kind() {
        CONST | STATIC | CONST_ARG => true,
        FN | BLOCK_EXPR => outer.has(CONST_KW),
        ARRAY_EXPR => is_array_length(outer),
        _ => false,
    })
}

/// Whether an item has a `#[cfg]`. That of an import is on its whole `use`.
pub(crate) fn is_conditional(item: Item<'_>) -> bool {
    item.is_conditional() || item.node().ancestors().any(|outer| outer.kind() == USE && outer.is_conditional())
}

pub(crate) fn is_no_std(item: Item<'_>) -> bool {
    item.crates().any(|krate| krate.no_std)
}

/// Whether the package's `rust-version` allows what came with Rust 1.`minor`.
pub(crate) fn allows_rust(item: Item<'_>, minor: u32) -> bool {
    item.package().and_then(|package| package.rust_version).is_none_or(|version| version >= (1, minor))
}

pub(crate) fn edition(item: Item<'_>) -> Edition {
    item.krate().map(|krate| krate.edition).unwrap_or_default()
}
