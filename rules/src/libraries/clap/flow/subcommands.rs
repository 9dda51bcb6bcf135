//! What becomes of the `&mut Command`s that `get_subcommands_mut` and `find_subcommand_mut` give.

use crate::libraries::clap::builder::{chain_start, is_of_command, reshapes};
use crate::patterns::fate::is_unwrap;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Local, Node};

/// Whether the subcommands that an expression lends out surely keep their names, ids and types.
pub(super) fn keep_their_shape(lent: Node<'_>) -> bool {
    let Some(next) = lent.chained_call() else {
        let binder = lent.parent().filter(|parent| matches!(parent.kind(), FOR_EXPR | LET_EXPR | LET_STMT));
        return binder.and_then(Node::pattern).is_some_and(binds_harmlessly);
    };
    match next.name() {
        _ if is_unwrap(next) => keep_their_shape(next.node),
        "find_subcommand_mut" | "get_subcommands_mut" => keep_their_shape(next.node),
        "for_each" if next.is_from("std") => {
            let closure = next.argument(0).filter(|visit| visit.kind() == CLOSURE_EXPR);
            closure.and_then(|closure| closure.parameters().next()?.pattern()).is_some_and(binds_harmlessly)
        }
        _ => is_of_command(next) || is_clone(next),
    }
}

fn binds_harmlessly(pattern: Node<'_>) -> bool {
    let is_harmless = |local: Local<'_>| {
        let restylings: Vec<_> = local.uses().filter_map(|used| restyling(used, local)).flatten().collect();
        local.changes().all(|change| change.kind() != MACRO_RULES)
            && local.uses().all(|used| restylings.contains(&used) || keep_their_shape(used))
    };
    pattern.descendants_of(IDENT_PAT).all(|binding| binding.local().is_some_and(is_harmless))
}

/// Both uses of `each` in `*each = each.clone().hide(true)`, given the first.
fn restyling<'a>(used: Node<'a>, local: Local<'a>) -> Option<[Node<'a>; 2]> {
    let place = used.parent().filter(|parent| parent.kind() == PREFIX_EXPR)?;
    let assignment = place.parent().filter(|parent| parent.operator() == Some(EQ))?;
    let (_, value) = assignment.operands().filter(|(left, _)| *left == place)?;
    let start = chain_start(value, |call| is_of_command(call) && !reshapes(call.name())).call()?;
    let old = start.inputs().next().filter(|_| is_clone(start) || start.is_from("std") && start.name() == "take")?;
    let old = old.without_borrows();
    (old.local() == Some(local)).then_some([used, old])
}

fn is_clone(call: Call<'_>) -> bool {
    call.name() == "clone" && call.node.ty().is("clap", "Command") && call.def().is_some_and(|def| !def.is_own())
}
