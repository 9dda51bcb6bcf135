//! Where a closure could not do the work of a name, which is `Copy` and of one type.

use super::callers::{Callers, Name, Site};
use crate::Blocked;
use crate::patterns::wording::location;
use crate::stores::dispatch::Dispatch;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Node, Ty};

/// Fails where a name is computed, or a closure would have to outlive the call or be of a new type at each level of a recursion.
pub(super) fn ensure_borrowable<'p>(dispatch: &Dispatch<'p>, callers: &Callers<'p>) -> Result<(), Blocked> {
    if let Some(site) = callers.sites.iter().find(|site| site.name == Name::Computed) {
        return Err(format!("the name at {} is computed", location(site.caller.program(), site.argument.span())).into());
    }
    let is_recursive = |site: &Site<'p>| {
        site.caller == dispatch.function || matches!(site.name, Name::Forwarded(from) if from <= site.callee)
    };
    if callers.sites.iter().any(is_recursive) {
        return Err(format!("`{}` calls itself", dispatch.function.name()).into());
    }
    let forwardings = callers.sites.iter().filter(|site| matches!(site.name, Name::Forwarded(_)));
    let uses = forwardings.map(|site| (site.caller, site.call.node)).chain([(dispatch.function, dispatch.ladder.node)]);
    for (function, node) in uses {
        let result = function.node().return_type().map_or(Ty::unit(), |written| function.lower(written));
        let may_hold_closure = result.any(&mut |part| {
            matches!(part, Ty::Opaque(_) | Ty::Function(_)) || part.dyn_trait().is_some() && !part.is_dyn_any()
        });
        let escapes = |closure: Node<'p>| {
            let runs_here =
                closure.passed_to().map_or(closure.parent().is_some_and(|it| it.kind() == LET_STMT), |(call, _)| {
                    call.receiver().is_some() && call.is_from("std") && !call.name().starts_with("spawn")
                });
            may_hold_closure
                || !runs_here
                || closure.kind() != CLOSURE_EXPR
                || closure.has(MOVE_KW) && is_in_loop(closure)
        };
        if node.ancestors().filter(|outer| outer.is_function_like() && outer.kind() != FN).any(escapes) {
            return Err(format!("`{}` uses the name in a closure that may outlive the call", function.name()).into());
        }
    }
    Ok(())
}

pub(super) fn is_in_loop(node: Node<'_>) -> bool {
    node.ancestors().any(|outer| matches!(outer.kind(), LOOP_EXPR | WHILE_EXPR | FOR_EXPR | CLOSURE_EXPR))
}
