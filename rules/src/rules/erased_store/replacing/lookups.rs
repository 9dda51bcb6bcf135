//! Each lookup becomes the method of the typed map that its users need.

use super::Replacing;
use crate::rules::erased_store::draft::{Code, code};
use crate::rules::erased_store::reads::{Held, copies_pointer, held_in_result};
use crate::rules::erased_store::rewrite::{Outcome, obstacle};
use crate::stores::maps::slot::Slot;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Node, Ty};

impl<'p> Replacing<'_, 'p> {
    pub(super) fn lookups(&mut self) -> Outcome {
        for (site, slot) in &self.map.accesses.slots {
            let held = self.lookup(*site, slot)?;
            let lacks_bounds = |target: &Ty| {
                target.any(&mut |part| {
                    let bounds = self.program.owner(*site).bounds_of(part);
                    matches!(part, Ty::Parameter(_)) && bounds.iter().all(|bound| bound.def.name() != "Sync")
                })
            };
            let needs_bounds = held == Held::Shared && self.form.map.flavour.is_sync;
            if let Some(downcast) = slot.downcasts.iter().find(|it| needs_bounds && lacks_bounds(it.target)) {
                return Err(obstacle(downcast.span(), "the downcast has no typed form"));
            }
            self.retype_slot(slot, held)?;
            slot.assigned.iter().try_for_each(|value| self.store(*value))?;
        }
        Ok(())
    }

    /// Makes `site` the lookup that its users need, and returns how it gives the value.
    fn lookup(&mut self, site: Node<'p>, slot: &Slot<'p>) -> Outcome<Held> {
        let is_shared = self.form.map.flavour.is_shared();
        let returned = slot.is_returned.then(|| held_in_result(self.program.owner(site))).transpose()?;
        let needs_pointer = is_shared && copies_pointer(slot);
        let callee = site.call().and_then(|call| self.program.item_of(call.def()?)).filter(|callee| callee.is_own());
        let held = match (callee, site.operands(), site.name_node().filter(|_| site.kind() != INDEX_EXPR)) {
            (Some(wrapper), ..) => held_in_result(wrapper)?,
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
}
