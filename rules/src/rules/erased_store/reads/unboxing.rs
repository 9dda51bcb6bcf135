//! `downcast` gave a `Box<T>`, and a typed map gives the `T`. Where the code only looks inside, it needs no box.

use super::is_wrapped;
use super::values::{Wanted, dereference, sees_through_pointers};
use crate::fixing::precedence::Precedence;
use crate::rules::erased_store::draft::{Code, Draft};
use crate::rules::erased_store::rewrite::Rewrite;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Node};

impl<'p, F> Rewrite<'_, 'p, F> {
    /// If the users of the box that `node` is or holds can do without it, makes them so, and wants none.
    pub(super) fn unboxed(&mut self, node: Node<'p>, wanted: Wanted) -> Wanted {
        let mut draft = Draft::default();
        if wanted != Wanted::Boxed || !unbox(node, is_wrapped(node.ty()), &mut draft) {
            return wanted;
        }
        self.draft.append(draft);
        Wanted::Plain
    }
}

/// Whether it is `.map(|value| *value)`.
pub(super) fn only_dereferences(call: Call<'_>) -> bool {
    let closure = call.argument(0).filter(|closure| call.name() == "map" && closure.kind() == CLOSURE_EXPR);
    let local = closure.and_then(|closure| closure.parameters().next()?.pattern()?.local());
    let body = closure.and_then(Node::expression).map(Node::peeled);
    body.is_some()
        && local.is_some_and(|local| local.uses().len() == 1 && local.uses().all(|it| dereference(it) == body))
}

fn unbox(node: Node<'_>, is_optional: bool, draft: &mut Draft) -> bool {
    let Some(parent) = node.wrapped().parent() else { return false };
    if let Some(call) = node.chained_call().filter(|call| is_optional && call.def().is_some_and(|def| !def.is_own())) {
        return match call.name() {
            "map" if only_dereferences(call) => {
                let receiver = call.receiver().unwrap_or(node);
                draft.replace(receiver.span().after().to(call.node.span()), "");
                true
            }
            "map" | "map_or" | "map_or_else" | "and_then" | "is_some_and" => {
                let closure = call.arguments().last().and_then(|closure| closure.parameters().next());
                closure.is_some_and(|parameter| unbox_binding(parameter, draft))
            }
            "unwrap" | "expect" => unbox(call.node, false, draft),
            "ok" | "ok_or" | "ok_or_else" | "map_err" | "context" | "with_context" => unbox(call.node, true, draft),
            name => matches!(name, "is_some" | "is_none" | "is_ok"),
        };
    }
    match parent.kind() {
        EXPR_STMT => true,
        TRY_EXPR => unbox(parent, false, draft),
        LET_STMT | LET_EXPR => unbox_binding(parent, draft),
        MATCH_EXPR => is_optional && parent.arms().all(|arm| unbox_binding(arm, draft)),
        _ if dereference(node).is_some() => {
            draft.replace_expression(parent, Code::operand(node), Precedence::Postfix);
            true
        }
        _ => sees_through_pointers(node),
    }
}

/// `holder` is a `let`, an arm or a parameter.
fn unbox_binding(holder: Node<'_>, draft: &mut Draft) -> bool {
    let Some(pattern) = holder.pattern().filter(|_| holder.written_type().is_none()) else { return false };
    let is_failure = pattern.def().is_some_and(|def| def.is_std("Result::Err"));
    let mut locals = pattern.descendants_of(IDENT_PAT).filter_map(Node::local);
    is_failure
        || locals.all(|local| {
            !local.declaration.has(REF_KW)
                && local.uses().all(|used| used.kind() == LITERAL || unbox(used, is_wrapped(local.ty()), draft))
        })
}
