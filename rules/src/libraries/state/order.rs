//! Tauri's `setup` runs once, from top to bottom, so state that it manages late is missing before that.

use super::access::{Access, Need, called};
use super::guess::{function_named, references};
use rustc_hash::FxHashSet;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Node, Program};

/// Calls are followed this far.
const DEPTH: u32 = 4;

/// Whether `setup` runs `read` before it reaches `write`.
pub(super) fn comes_after<'p>(write: &Access<'p>, read: &Access<'p>) -> bool {
    let program = read.item.program();
    let is_managed = write.node.call().is_some_and(|call| call.foreign_name() == "manage");
    if !is_managed || !matches!(read.need, Need::Panics) || !is_unconditional(read.node) {
        return false;
    }
    let mut seen = FxHashSet::default();
    statements_before(program, write.node, DEPTH)
        .is_some_and(|earlier| earlier.into_iter().any(|code| runs(program, code, read.node, DEPTH, &mut seen)))
}

/// What `setup` runs before `node`. `None` unless it alone runs `node`.
fn statements_before<'p>(program: &'p Program, node: Node<'p>, depth: u32) -> Option<Vec<Node<'p>>> {
    let function = node.enclosing_function()?;
    let blocks = node.ancestors().take_while(|outer| *outer != function).filter(|outer| outer.kind() == BLOCK_EXPR);
    let mut earlier: Vec<Node<'p>> = blocks.flat_map(Node::statements).collect();
    earlier.retain(|statement| statement.span().end <= node.span().start);
    let user = match function.kind() {
        FN => Some(references(program.owner(node))).filter(|all| all.len() == 1)?[0],
        _ => function,
    };
    if user.passed_to().is_none_or(|(call, _)| call.foreign_name() != "setup") {
        earlier.extend(statements_before(program, called(user)?.node, depth.checked_sub(1)?)?);
    }
    Some(earlier)
}

/// Whether running `code` surely runs `target`.
fn runs<'p>(
    program: &'p Program,
    code: Node<'p>,
    target: Node<'p>,
    depth: u32,
    seen: &mut FxHashSet<Node<'p>>,
) -> bool {
    let function = Some(code).filter(|code| code.kind() == FN).or(code.enclosing_function());
    let mut calls =
        code.calls().filter(|call| call.node.enclosing_function() == function && is_unconditional(call.node));
    calls.any(|call| {
        let callee = function_named(program, call.callee).filter(|it| depth > 0 && !it.node().has(ASYNC_KW));
        let body = callee.and_then(|it| it.body()).filter(|body| seen.insert(*body));
        call.node == target || body.is_some_and(|body| runs(program, body, target, depth - 1, seen))
    })
}

/// Whether no test stands before it in its function.
fn is_unconditional(node: Node<'_>) -> bool {
    let is_branch = |outer: Node<'_>| match outer.kind() {
        IF_EXPR | WHILE_EXPR | FOR_EXPR => outer.expression().is_some_and(|head| !head.contains(node)),
        kind => kind == MATCH_ARM,
    };
    let is_probe = |function: Node<'_>| function.calls().any(|call| call.foreign_name() == "try_state");
    !node.ancestors().take_while(|outer| !outer.is_function_like()).any(is_branch)
        && !node.enclosing_function().is_some_and(is_probe)
}
