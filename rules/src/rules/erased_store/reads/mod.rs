//! Lookups give typed values now, so the adapters and downcasts behind them go.

mod branches;
mod downcasts;
mod unboxing;
mod values;

use super::rewrite::{Outcome, Rewrite, obstacle};
use crate::patterns::downcast::Form;
use crate::stores::maps::slot::Slot;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Item, Node, Ty, is_type};
pub(super) use values::Held;
use values::Value;

/// The one place in a written type that names `dyn Any`, or an owning pointer to it.
pub(super) fn erased_part<'p>(owner: Item<'p>, written: Node<'p>) -> Option<Node<'p>> {
    let is_erased = |ty: &Ty| ty.boxed().unwrap_or(ty).is_dyn_any();
    let parts: Vec<_> = written.descendants().filter(|it| is_type(it.kind()) && is_erased(&owner.lower(*it))).collect();
    parts.first().copied().filter(|first| parts.iter().all(|part| first.contains(*part)))
}

/// How a function gives out the erased value that it looked up, once that is typed.
pub(super) fn held_in_result(function: Item<'_>) -> Outcome<Held> {
    let part = function.node().return_type().and_then(|result| erased_part(function, result));
    let part = part.ok_or_else(|| obstacle(function.span(), "the erased type is not written out"))?;
    Ok(match part.parent().filter(|parent| parent.kind() == REF_TYPE) {
        Some(reference) if reference.has(MUT_KW) => Held::Mut,
        Some(_) => Held::Ref,
        None if function.lower(part).is_std("Box") => Held::Owned,
        None => Held::Shared,
    })
}

/// Whether the code copies the `Rc` or `Arc` that it looked up.
pub(super) fn copies_pointer(slot: &Slot<'_>) -> bool {
    let copies = |adapter: &Node<'_>| {
        adapter.call().is_some_and(|call| {
            let function = call.argument(0).filter(|_| call.name() == "map");
            function.map_or(call.name(), Node::name).starts_with("clone")
        })
    };
    slot.adapters.iter().any(copies) || slot.downcasts.iter().any(|downcast| downcast.form == Form::Owned)
}

fn is_wrapped(ty: &Ty) -> bool {
    ty.without_refs().is_std("Option") || ty.without_refs().is_std("Result")
}

/// What an adapter is applied to.
fn operand(adapter: Node<'_>) -> Node<'_> {
    adapter.call().map_or(adapter.expression(), |call| call.inputs().next()).unwrap_or(adapter).peeled()
}

impl<'p, F> Rewrite<'_, 'p, F> {
    /// Removes the adapters and downcasts behind a lookup, which gives a typed value now.
    pub(super) fn retype_slot(&mut self, slot: &Slot<'p>, held: Held) -> Outcome {
        if let Some(lost) = slot.lost {
            return Err(obstacle(lost.span(), "a value is used in its erased form"));
        }
        let value = |node: Node<'p>| {
            let inner = |node: &Node<'p>| {
                Some(operand(*node)).filter(|it| slot.adapters.contains(node) && !is_wrapped(it.ty()))
            };
            let node = std::iter::successors(Some(node.peeled()), inner).last().unwrap_or(node);
            Value { node, held: if node.kind() == INDEX_EXPR && held == Held::Ref { Held::Place } else { held } }
        };
        slot.annotated.iter().for_each(|holder| self.draft.remove_annotation(*holder));
        for &adapter in &slot.adapters {
            self.adapter(adapter, value(adapter), slot)?;
        }
        for downcast in &slot.downcasts {
            if !downcast.is_of_any() {
                return Err(obstacle(downcast.span(), "the downcast has no typed form"));
            }
            self.downcast(*downcast, value(downcast.operand))?;
        }
        Ok(())
    }

    /// Removes a step that only looked through the pointer or copied it.
    fn adapter(&mut self, adapter: Node<'p>, value: Value<'p>, slot: &Slot<'p>) -> Outcome {
        let refusal = || obstacle(adapter.span(), "a value is used in its erased form");
        if is_wrapped(operand(adapter).ty()) {
            let call = adapter.call().filter(|call| call.node == call.callee).ok_or_else(refusal)?;
            return match (call.name(), value.held) {
                ("as_deref", Held::Ref) | ("as_deref_mut", Held::Mut) | ("map", Held::Ref | Held::Mut) => Ok(()),
                ("cloned" | "map", Held::Shared) => Ok(()),
                _ => Err(refusal()),
            }
            .map(|()| self.draft.remove_call(call));
        }
        let outer = adapter.passed_to().map(|(call, _)| call.node).or(adapter.wrapped().parent());
        let is_inner = |outer: Node<'p>| {
            slot.adapters.contains(&outer) || slot.downcasts.iter().any(|downcast| downcast.node() == outer)
        };
        match outer {
            Some(outer) if is_inner(outer) => Ok(()),
            Some(outer) if outer.is_assignment() => (operand(adapter) == value.node).then_some(()).ok_or_else(refusal),
            _ => self.put(adapter, value, value.held.as_it_is().ok_or_else(refusal)?),
        }
    }
}
