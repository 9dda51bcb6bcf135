//! A value that was erased on its way into the store stays as it is.

use super::draft::{Code, code};
use super::rewrite::{Outcome, Rewrite, obstacle};
use crate::fixing::precedence::{self, Precedence};
use crate::stores::maps::stored::{boxing, boxing_macro};
use crate::stores::maps::values::holds_erased;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Item, Node, Ty};

impl<'p, F> Rewrite<'_, 'p, F> {
    /// Turns an expression that gives an erased pointer into the value, or into a typed pointer if `keeps_pointer`.
    /// Returns the uses of erased parameters that it came upon, which only a new signature can type.
    pub(super) fn unerase_value(&mut self, pointer: Node<'p>, keeps_pointer: bool) -> Outcome<Vec<Node<'p>>> {
        let mut parameters = Vec::new();
        for value in pointer.branch_values().into_iter().filter(|value| !value.diverges()) {
            parameters.extend(self.unerase_branch(value, keeps_pointer)?);
        }
        Ok(parameters)
    }

    /// For a call of a function that only boxes its one argument, that function and the argument.
    fn boxing_helper(&self, node: Node<'p>) -> Option<(Item<'p>, Node<'p>)> {
        let call = node.call().filter(|call| call.inputs().count() == 1)?;
        let helper = self.program.item_of(call.def()?).filter(|it| it.is_own() && it.container().is_none())?;
        let (_, boxed) = boxing(helper.body()?.expression()?.peeled())?;
        boxed.local()?.parameter().and(Some((helper, call.argument(0)?)))
    }

    fn unerase_branch(&mut self, node: Node<'p>, keeps_pointer: bool) -> Outcome<Vec<Node<'p>>> {
        let is_erased = |ty: &Ty| holds_erased(self.program, ty) || ty.is_unknown();
        let is_typed = node.ty().boxed().is_some_and(|value| !is_erased(value) && !matches!(value, Ty::Dyn(_)));
        let refusal = || obstacle(node.span(), "a value is erased before it is stored");
        if let Some((call, value)) = boxing(node) {
            // `Box::<u8>::new(1)` gives the value its type.
            if call.callee.descendants_of(GENERIC_ARG_LIST).next().is_some() && !keeps_pointer {
                self.draft.replace_expression(node, code!["*", node], Precedence::Prefix);
            } else if !keeps_pointer {
                self.draft.replace_expression(node, value, precedence::of(value));
            }
        } else if let Some(value) = boxing_macro(self.program, node).filter(|_| !keeps_pointer) {
            self.draft.replace_expression(node, value, precedence::of(value));
        } else if let Some((helper, value)) = self.boxing_helper(node).filter(|_| !keeps_pointer) {
            self.draft.replace_expression(node, value, precedence::of(value));
            self.retired.push(helper);
        } else if let Some(inner) = node.expression().filter(|_| node.kind() == CAST_EXPR) {
            let inner = inner.peeled();
            self.draft.replace_expression(node, inner, Precedence::Prefix);
            return self.unerase_value(inner, keeps_pointer);
        } else if is_typed {
            if !keeps_pointer {
                self.draft.replace_expression(node, code!["*", Code::operand(node)], Precedence::Prefix);
            }
        } else {
            let local = node.local().filter(|local| holds_erased(self.program, local.ty())).ok_or_else(refusal)?;
            return match local.statement().zip(local.value()) {
                None if local.parameter().is_some() => Ok(vec![node]),
                Some((statement, value)) if local.uses().len() == 1 => {
                    self.draft.remove_annotation(statement);
                    self.unerase_value(value, keeps_pointer)
                }
                _ => Err(refusal()),
            };
        }
        Ok(Vec::new())
    }
}
