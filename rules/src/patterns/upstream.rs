//! Where a value comes from, loosely: through receivers, bindings and closure parameters.

use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Local, Node, is_pattern};

/// `node`, then each expression that it is taken from. For `v` in `map.get(k).map(|v| ..)` that is the `get` call and
/// then `map`. It shows kinship, and proves nothing about the value.
pub(crate) fn upstream(node: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    std::iter::successors(Some(node.without_borrows()), |node| step(*node).map(Node::without_borrows)).take(32)
}

fn step(node: Node<'_>) -> Option<Node<'_>> {
    match node.kind() {
        PATH_EXPR => source(node.local()?),
        METHOD_CALL_EXPR | FIELD_EXPR | INDEX_EXPR | TRY_EXPR | AWAIT_EXPR | CAST_EXPR | MATCH_EXPR => {
            node.expression()
        }
        CALL_EXPR => node.call()?.inputs().next(),
        BLOCK_EXPR => node.tail(),
        _ => None,
    }
}

/// The expression that a local's pattern is matched against, or the receiver of the call that its closure is given to.
fn source(local: Local<'_>) -> Option<Node<'_>> {
    let is_in_pattern =
        |node: &Node<'_>| is_pattern(node.kind()) || matches!(node.kind(), RECORD_PAT_FIELD | RECORD_PAT_FIELD_LIST);
    let binder = local.declaration.ancestors().find(|node| !is_in_pattern(node))?;
    match binder.kind() {
        LET_STMT | LET_EXPR | FOR_EXPR => binder.expression(),
        MATCH_ARM => binder.ancestors().nth(1)?.expression(),
        PARAM => binder.ancestors().nth(1)?.passed_to()?.0.receiver(),
        _ => None,
    }
}
