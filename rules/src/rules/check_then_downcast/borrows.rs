//! Whether the downcast can be made at the test, and its result held until the last read.

use super::check::Check;
use crate::Blocked;
use crate::fixing::moving::inputs::is_formatted;
use crate::patterns::carrier::may_borrow;
use crate::patterns::downcast::Form;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Local, Mutability, Node, Program, Ty};

/// `end` is where the new binding is last needed.
pub(super) fn ensure_can_move_up<'p>(program: &'p Program, check: &Check<'p>, end: u32) -> Result<(), Blocked> {
    let downcast = check.leading();
    let is_declared_later = |local: Local<'_>| local.declaration.span().start >= check.test.span().end;
    if !is_plain(downcast.operand) {
        return Err("the value is behind a call or a guard that would have to be kept longer".into());
    }
    if let Some(local) = downcast.operand.descendants().filter_map(Node::local).find(|it| is_declared_later(*it)) {
        return Err(format!("`{}` is declared after the test", local.name()).into());
    }
    let is_captured = |outer: Node<'_>| outer.has(MOVE_KW) || outer.has(ASYNC_KW);
    let mut between =
        check.reads.iter().flat_map(|read| read.whole.ancestors().take_while(|it| !it.contains(check.test)));
    if between.any(is_captured) {
        return Err("the downcast is in a closure or block that may outlive the test".into());
    }
    if downcast.form == Form::Owned {
        let is_single = check.reads.len() == 1 && check.repeats(check.last()).is_none();
        return if is_single { Ok(()) } else { Err("the value is downcast more than once".into()) };
    }
    let Some(root) = root_of(downcast.operand) else { return Ok(()) };
    let Some(local) = root.local() else { return Ok(()) };
    let end = check.repeats(check.last()).map_or(end, |repeated| repeated.span().end.max(end));
    let is_replaced =
        |used: &Node<'_>| check.test.contains(*used) || check.reads.iter().any(|read| read.whole.contains(*used));
    let rivals: Vec<Node<'p>> = local
        .uses()
        .filter(|used| {
            !is_replaced(used) && overlaps(root, *used) && (downcast.form == Form::Mut || may_take(*used, local))
        })
        .collect();
    let start = check.test.span().start;
    let in_loop = check.test.ancestors().any(|outer| matches!(outer.kind(), LOOP_EXPR | WHILE_EXPR | FOR_EXPR));
    let is_contested = rivals.iter().any(|used| in_loop || used.span().start > start);
    let is_held_too_long = rivals.iter().any(|used| (start..end).contains(&used.span().start))
        || (is_contested || in_loop && downcast.form == Form::Mut && !is_declared_in_loop(check, local))
            && check.reads.iter().any(|read| escapes(program, read.whole, 8));
    if is_held_too_long {
        Err(format!("`{}` is used while the downcast would borrow it", local.name()).into())
    } else {
        Ok(())
    }
}

fn is_declared_in_loop(check: &Check<'_>, local: Local<'_>) -> bool {
    let mut between = check.test.ancestors().take_while(|outer| !outer.contains(local.declaration));
    !between.any(|outer| matches!(outer.kind(), LOOP_EXPR | WHILE_EXPR | FOR_EXPR))
}

/// Whether it only reaches into a value: it has no effect, and makes no temporary that borrows.
pub(super) fn is_plain(node: Node<'_>) -> bool {
    let is_view = |node: Node<'_>| {
        let ty = if node.ty().is_std("Option") { node.ty().argument(0) } else { node.ty() };
        let name = node.call().map_or("", |call| call.name());
        matches!(name, "as_any" | "as_any_mut" | "as_ref" | "as_mut")
            || matches!(ty, Ty::Ref(..)) && node.call().is_some_and(|call| call.is_from("std") && name != "next")
            || name == "clone" && ty.boxed().is_some()
    };
    node.descendants().all(|part| match part.kind() {
        CALL_EXPR | METHOD_CALL_EXPR => is_view(part),
        MACRO_EXPR | TRY_EXPR | AWAIT_EXPR | BLOCK_EXPR | CLOSURE_EXPR | RECORD_EXPR => false,
        _ => true,
    })
}

/// The variable that `operand` reaches into.
pub(super) fn root_of(operand: Node<'_>) -> Option<Node<'_>> {
    let inner = |node: &Node<'_>| node.kind() != PATH_EXPR;
    let steps = std::iter::successors(Some(operand), |node| {
        node.call().map_or(node.expression(), |call| call.inputs().next()).filter(|_| inner(node))
    });
    steps.last().filter(|root| root.kind() == PATH_EXPR)
}

/// Two fields of a struct can be borrowed apart.
fn overlaps(root: Node<'_>, other: Node<'_>) -> bool {
    let field = |node: Node<'_>| node.parent().filter(|parent| parent.kind() == FIELD_EXPR)?.def().cloned();
    let is_direct =
        |field: &unerase_analysis::Def| root.ty().without_refs().def().is_some_and(|own| own.name() == field.owner());
    !field(root).zip(field(other)).is_some_and(|(a, b)| a != b && is_direct(&a) && is_direct(&b))
}

/// Whether this use may move the variable, or borrow it mutably.
fn may_take(used: Node<'_>, local: Local<'_>) -> bool {
    if matches!(local.ty(), Ty::Ref(Mutability::Shared, _)) && !local.declaration.has(MUT_KW) || used.kind() == LITERAL
    {
        return false;
    }
    let is_projection = |outer: &Node<'_>| matches!(outer.kind(), FIELD_EXPR | INDEX_EXPR | PAREN_EXPR | PREFIX_EXPR);
    let place = used.ancestors().take_while(is_projection).last().unwrap_or(used);
    let only_reads = match place.chained_call() {
        Some(call) => !call.name().ends_with("_mut") && !call.name().starts_with("into") && call.name() != "downcast",
        None => {
            is_formatted(place)
                || place.parent().is_some_and(|it| it.kind() == REF_EXPR)
                || place.ty().primitive().is_some()
        }
    };
    !only_reads || local.changes().any(|changed| changed.contains(used))
}

/// Whether the borrow in `node` may be kept beyond the code that the test guards. The compiler would then hold it on
/// the path where the test fails too.
fn escapes<'p>(program: &'p Program, node: Node<'p>, depth: u32) -> bool {
    let (Some(parent), Some(depth)) = (node.parent(), depth.checked_sub(1)) else { return true };
    let is_first = parent.expression() == Some(node);
    let through_pattern = || {
        let bound = parent.pattern().into_iter().flat_map(Node::descendants).filter_map(Node::local);
        bound
            .filter(|local| may_borrow(program, local.ty()))
            .flat_map(Local::uses)
            .any(|used| escapes(program, used, depth))
    };
    match parent.kind() {
        PAREN_EXPR | PREFIX_EXPR | FIELD_EXPR | REF_EXPR => escapes(program, parent, depth + 1),
        INDEX_EXPR | METHOD_CALL_EXPR if is_first => {
            (parent.kind() == INDEX_EXPR || may_borrow(program, parent.ty())) && escapes(program, parent, depth + 1)
        }
        _ if !may_borrow(program, node.ty()) || is_formatted(node) => false,
        EXPR_STMT => false,
        BIN_EXPR => parent.operator() == Some(EQ) && !is_first,
        LET_STMT | LET_EXPR | FOR_EXPR => through_pattern(),
        ARG_LIST if parent.expressions().count() == 1 => {
            parent.parent().is_none_or(|call| call.kind() != CALL_EXPR || escapes(program, call, depth))
        }
        _ => true,
    }
}
