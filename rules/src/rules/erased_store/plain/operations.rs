//! The constructors and methods of the map take and give plain values.

use super::Plain;
use crate::rules::erased_store::draft::{Code, code};
use crate::rules::erased_store::reads::{Held, copies_pointer, held_in_result};
use crate::rules::erased_store::rewrite::{Outcome, obstacle};
use crate::stores::maps::operations::listed_entries;
use crate::stores::maps::slot::{Slot, puts_back};
use rustc_hash::FxHashSet;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Node};

/// Methods that do nothing with a value.
const OF_KEYS: [&str; 9] =
    ["contains_key", "keys", "into_keys", "len", "is_empty", "clear", "reserve", "capacity", "shrink_to_fit"];

impl<'p> Plain<'_, 'p> {
    pub(super) fn operations(&mut self) -> Outcome {
        let flow = &self.map.flow;
        let mut seen = FxHashSet::default();
        for &node in flow.constructors.iter().chain(&flow.operations).filter(|node| seen.insert(**node)) {
            let refusal = || obstacle(node.span(), "the operation has no plain form");
            match node.call() {
                Some(call)
                    if call
                        .callee
                        .descendants_of(GENERIC_ARG_LIST)
                        .any(|it| it.parent() == Some(call.callee) || call.node != call.callee) =>
                {
                    return Err(refusal());
                }
                Some(call) => self.operation(call).ok_or_else(refusal)?,
                None if matches!(node.kind(), INDEX_EXPR | PATH_EXPR) => {}
                None => return Err(refusal()),
            }
        }
        Ok(())
    }

    fn operation(&mut self, call: Call<'p>) -> Option<()> {
        let values: Vec<Node<'p>> = match call.name() {
            _ if puts_back(call) => Vec::new(),
            "insert" => vec![call.argument(1)?],
            "entry" => match call.node.chained_call().and_then(|next| Some((next.name(), next.argument(0)?)))? {
                ("or_insert", value) => vec![value],
                ("or_insert_with", make) if make.kind() == CLOSURE_EXPR && make.return_type().is_none() => {
                    make.returned_values()
                }
                _ => return None,
            },
            "from" | "from_iter" | "into" | "collect" | "extend" => {
                let entries = call.inputs().last()?;
                let list = listed_entries(entries).filter(|list| entries.contains(*list))?;
                list.expressions().filter_map(|pair| Some(pair.operands()?.1)).collect()
            }
            "new" | "default" | "with_capacity" | "get" | "get_mut" | "remove" | "shift_remove" | "swap_remove" => {
                Vec::new()
            }
            name => OF_KEYS.contains(&name).then(Vec::new)?,
        };
        values.into_iter().try_for_each(|value| self.store(value)).ok()
    }

    pub(super) fn store(&mut self, pointer: Node<'p>) -> Outcome {
        let parameters = self.unerase_value(pointer, self.form.is_shared)?;
        self.form.stored_parameters.extend(parameters);
        Ok(())
    }

    pub(super) fn lookup(&mut self, site: Node<'p>, slot: &Slot<'p>) -> Outcome {
        let wrapper = site.call().and_then(|call| self.program.item_of(call.def()?)).filter(|callee| callee.is_own());
        let held = match (wrapper, site.call().map_or("index", Call::name), self.form.is_shared) {
            (Some(wrapper), ..) => held_in_result(wrapper)?,
            (None, "get" | "index", false) => Held::Ref,
            (None, "get_mut" | "or_insert" | "or_insert_with", false) => Held::Mut,
            (None, _, false) => Held::Owned,
            (None, "get", true) => {
                let (adapter, held) = if copies_pointer(slot) {
                    (".cloned()", Held::Shared)
                } else {
                    (".map(|value| &**value)", Held::Ref)
                };
                self.draft.replace(
                    site.span(),
                    code![
                        site,
                        if slot.downcasts.is_empty() && !slot.is_returned && held == Held::Ref { "" } else { adapter }
                    ],
                );
                held
            }
            (None, "insert" | "remove" | "shift_remove" | "swap_remove", true) => Held::Shared,
            _ => return Err(obstacle(site.span(), "the lookup has no plain form")),
        };
        if slot.is_returned && held_in_result(self.program.owner(site))? != held {
            return Err(obstacle(site.span(), "the value is passed on in another form than the map gives"));
        }
        self.retype_slot(slot, held)?;
        slot.assigned.iter().try_for_each(|value| self.store(*value))
    }
}
