//! Lookups give typed values now, so the adapters and downcasts behind them go.

mod branches;
mod downcasts;
mod unboxing;
mod values;

use super::draft::{Code, code};
use super::rewrite::{Outcome, Rewrite, obstacle};
use crate::patterns::downcast::Form;
use crate::stores::maps::slot::Slot;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Item, Node, Ty, is_type};
use values::{Held, Value};

/// The one place in a written type that names `dyn Any`, or an owning pointer to it.
pub(super) fn erased_part<'p>(owner: Item<'p>, written: Node<'p>) -> Option<Node<'p>> {
    let is_erased = |ty: &Ty| ty.boxed().unwrap_or(ty).is_dyn_any();
    let parts: Vec<_> = written.descendants().filter(|it| is_type(it.kind()) && is_erased(&owner.lower(*it))).collect();
    parts.first().copied().filter(|first| parts.iter().all(|part| first.contains(*part)))
}

fn is_wrapped(ty: &Ty) -> bool {
    ty.without_refs().is_std("Option") || ty.without_refs().is_std("Result")
}

/// What an adapter is applied to.
fn operand(adapter: Node<'_>) -> Node<'_> {
    adapter.call().map_or(adapter.expression(), |call| call.inputs().next()).unwrap_or(adapter).peeled()
}

impl<'p> Rewrite<'_, 'p> {
    pub(super) fn reads(&mut self) -> Outcome {
        for (site, slot) in &self.map.accesses.slots {
            if let Some(lost) = slot.lost {
                return Err(obstacle(lost.span(), "a value is used in its erased form"));
            }
            let held = self.lookup(*site, slot)?;
            let value = |node: Node<'p>| {
                let inner = |node: &Node<'p>| {
                    Some(operand(*node)).filter(|it| slot.adapters.contains(node) && !is_wrapped(it.ty()))
                };
                let node = std::iter::successors(Some(node.peeled()), inner).last().unwrap_or(node);
                Value { node, held: if node.kind() == INDEX_EXPR && held == Held::Ref { Held::Place } else { held } }
            };
            for &adapter in &slot.adapters {
                self.adapter(adapter, value(adapter), slot)?;
            }
            for downcast in &slot.downcasts {
                let lacks_bounds = downcast.target.any(&mut |part| {
                    let bounds = self.program.owner(*site).bounds_of(part);
                    matches!(part, Ty::Parameter(_)) && bounds.iter().all(|bound| bound.def.name() != "Sync")
                });
                if !downcast.is_of_any() || held == Held::Shared && self.module.flavour.is_sync && lacks_bounds {
                    return Err(obstacle(downcast.span(), "the downcast has no typed form"));
                }
                self.downcast(*downcast, value(downcast.operand))?;
            }
            slot.assigned.iter().try_for_each(|value| self.store(*value))?;
        }
        Ok(())
    }

    /// How a function of the program gives out the value that it looked up.
    fn result_of(&self, function: Item<'p>) -> Outcome<Held> {
        let part = function.node().return_type().and_then(|result| erased_part(function, result));
        let part = part.ok_or_else(|| obstacle(function.span(), "the erased type is not written out"))?;
        Ok(match part.parent().filter(|parent| parent.kind() == REF_TYPE) {
            Some(reference) if reference.has(MUT_KW) => Held::Mut,
            Some(_) => Held::Ref,
            None if self.module.flavour.is_shared() => Held::Shared,
            None => Held::Owned,
        })
    }

    /// Makes `site` the lookup that its users need, and returns how it gives the value.
    fn lookup(&mut self, site: Node<'p>, slot: &Slot<'p>) -> Outcome<Held> {
        let is_shared = self.module.flavour.is_shared();
        let returned = slot.is_returned.then(|| self.result_of(self.program.owner(site))).transpose()?;
        let copies = |adapter: &Node<'p>| {
            adapter.call().is_some_and(|call| {
                let function = call.argument(0).filter(|_| call.name() == "map");
                function.map_or(call.name(), Node::name).starts_with("clone")
            })
        };
        let needs_pointer =
            is_shared && (slot.adapters.iter().any(copies) || slot.downcasts.iter().any(|it| it.form == Form::Owned));
        let callee = site.call().and_then(|call| self.program.item_of(call.def()?)).filter(|callee| callee.is_own());
        let held = match (callee, site.operands(), site.name_node().filter(|_| site.kind() != INDEX_EXPR)) {
            (Some(wrapper), ..) => self.result_of(wrapper)?,
            (None, Some((map, key)), None) if needs_pointer => {
                self.draft.replace(site.span(), code![map, ".get_shared(", key, ").unwrap()"]);
                Held::Shared
            }
            (None, _, None) => Held::Ref,
            (None, _, Some(name)) => match name.text() {
                "get" if needs_pointer => {
                    self.draft.replace(name.span(), "get_shared");
                    Held::Shared
                }
                "get" => Held::Ref,
                "get_mut" | "or_insert" | "or_insert_with" | "and_modify" => Held::Mut,
                _ if is_shared => Held::Shared,
                _ => Held::Owned,
            },
        };
        if returned.is_some_and(|returned| returned != held) || needs_pointer && held != Held::Shared {
            return Err(obstacle(site.span(), "the value is passed on in another form than a typed map gives"));
        }
        Ok(held)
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
