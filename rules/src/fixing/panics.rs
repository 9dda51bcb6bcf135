//! Hands a failure on, wherever the code that panics on it stands.

use super::early_return::Unwrap;
use super::moving::orphans;
use super::propagation::Carrier;
use super::{FixBuilder, setting};
use crate::Blocked;
use crate::patterns::fate::{is_unwrap, panics};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Node, Span, Ty};

const OWN_CODE: &str = "the panic has code of its own";

impl<'p> FixBuilder<'p> {
    /// `panic` is where [`Fate`](crate::patterns::fate::Fate) says that it panics. Gives the fix's title.
    pub fn fail_without_panic(&mut self, panic: Node<'p>, message: &str) -> Result<&'static str, Blocked> {
        setting::ensure_plain_code(panic)?;
        if let Ok(unwrap) = Unwrap::of(panic) {
            return match self.flatten_map(unwrap) {
                Some(()) => Ok("Give `None` on failure"),
                None => self.return_early(unwrap, message),
            };
        }
        let dropped = match panic.call().filter(|call| panic.kind() == METHOD_CALL_EXPR && is_unwrap(*call)) {
            Some(call) => {
                let own =
                    call.argument(0).map(|it| it.expression().filter(|_| it.kind() == CLOSURE_EXPR).unwrap_or(it));
                let message =
                    own.and_then(only_panic).and_then(fixed_message).map_or(format!("{message:?}"), str::to_owned);
                let receiver = call.receiver().filter(|_| own.is_some_and(has_no_effect)).ok_or(OWN_CODE)?;
                let carrier =
                    if receiver.ty().is_std("Option") { Carrier::Option } else { Carrier::Result(&Ty::Unknown) };
                if carrier != Carrier::Option && !receiver.ty().is_std("Result") {
                    return Err("the type of the unwrapped value is not known".into());
                }
                let (suffix, ending) =
                    (receiver.span().after().to(panic.span()), self.propagation(panic, carrier, &message)?);
                self.replace(suffix, ending);
                suffix
            }
            None => self.return_in_branch(panic, message)?,
        };
        orphans::remove(self, vec![dropped], &[])?;
        Ok("Return the failure")
    }

    /// `option.map(|value| find(value).unwrap())`, as the result, becomes `option.and_then(|value| find(value))`.
    fn flatten_map(&mut self, unwrap: Unwrap<'p>) -> Option<()> {
        let is_copy = |outer: &Node<'_>| outer.operator() == Some(STAR) && outer.kind() == PREFIX_EXPR;
        let copy = unwrap.node.parent().filter(is_copy).filter(|_| matches!(unwrap.node.ty(), Ty::Ref(..)));
        let whole = copy.unwrap_or(unwrap.node);
        let closure = whole.parent().filter(|it| it.kind() == CLOSURE_EXPR && !it.has(RET_TYPE))?;
        let (map, _) = closure.passed_to().filter(|(call, _)| call.is_std("Option::map"))?;
        let function = map.node.enclosing_function().filter(|it| it.returned_values().contains(&map.node))?;
        let is_exact = function.return_type()?.ty().argument(0).same_as(whole.ty());
        let name = map.node.name_node().filter(|_| is_exact && unwrap.receiver.ty().is_std("Option"))?;
        self.replace(name.span(), "and_then");
        self.remove(whole.span().until(unwrap.node.span()));
        self.replace(unwrap.suffix(), if copy.is_some() { ".copied()" } else { "" });
        Some(())
    }

    /// Puts a `return` in place of the `panic!` of a `let else`, `if let` or `match`, and gives what it replaced.
    fn return_in_branch(&mut self, holder: Node<'p>, message: &str) -> Result<Span, Blocked> {
        let branches = holder.arms().filter_map(Node::expression).chain(holder.expressions().skip(2));
        let mut branches = branches.chain(holder.child(LET_ELSE).and_then(Node::expression)).filter(|it| panics(*it));
        let branch = branches.next().filter(|_| branches.next().is_none());
        let panic = branch.and_then(only_panic).filter(|panic| has_no_effect(*panic)).ok_or(OWN_CODE)?;
        let failure = self.failure_at(holder, &fixed_message(panic).map_or(format!("{message:?}"), str::to_owned))?;
        let is_result = holder.enclosing_function().and_then(Node::expression).and_then(Node::tail) == Some(holder)
            && panic.parent().is_some_and(|parent| parent.kind() != EXPR_STMT);
        self.replace(panic.span(), if is_result { failure } else { format!("return {failure}") });
        Ok(panic.span())
    }
}

/// The `panic!` that is all of a branch.
fn only_panic(branch: Node<'_>) -> Option<Node<'_>> {
    let mut steps = branch.statements().filter_map(Node::expression).chain(branch.tail());
    let only = if branch.kind() == BLOCK_EXPR { steps.next().filter(|_| steps.next().is_none())? } else { branch };
    Some(only).filter(|only| only.kind() == MACRO_EXPR && panics(*only))
}

/// The literal of a `panic!` that formats nothing.
fn fixed_message(panic: Node<'_>) -> Option<&str> {
    panic.arguments().next().filter(|it| it.kind() == LITERAL && !it.text().contains(['{', '}'])).map(Node::text)
}

/// Whether it does no more than put a message together.
fn has_no_effect(message: Node<'_>) -> bool {
    message.descendants().all(|node| match node.kind() {
        MACRO_EXPR => panics(node) || node.is_std_macro(&["format"]),
        CALL_EXPR | METHOD_CALL_EXPR => {
            node.call().is_some_and(|call| call.is_from("std") && !call.may_change_receiver())
        }
        _ => !node.is_assignment(),
    })
}
