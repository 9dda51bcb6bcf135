//! The rewrite for a store whose values all have one type: a plain map of that type.

use super::draft::{Code, code};
use super::flavour::Flavour;
use super::homes::is_as_visible;
use super::reads::{Held, copies_pointer, held_in_result};
use super::rewrite::{Outcome, Rewrite, obstacle, without_leftovers};
use super::sight::ensure_all_in_sight;
use crate::Fix;
use crate::patterns::formatting::is_formatted;
use crate::stores::maps::ErasedMap;
use crate::stores::maps::access::{Access, Action};
use crate::stores::maps::graph::Vertex;
use crate::stores::maps::operations::listed_entries;
use crate::stores::maps::shape::bare_map;
use crate::stores::maps::slot::{Slot, puts_back};
use crate::stores::maps::typed::is_typed_use;
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Item, ItemId, Node, Program, Ty};

/// Methods that do nothing with a value.
const OF_KEYS: [&str; 9] =
    ["contains_key", "keys", "into_keys", "len", "is_empty", "clear", "reserve", "capacity", "shrink_to_fit"];

type Plain<'a, 'p> = Rewrite<'a, 'p, Form<'a, 'p>>;

struct Form<'a, 'p> {
    ty: &'a Ty,
    /// An `Rc` or `Arc` stays around each value.
    is_shared: bool,
    stored_parameters: Vec<Node<'p>>,
}

pub(super) fn rewrite<'p>(program: &'p Program, map: &ErasedMap<'p>) -> Option<Fix> {
    let writes = map.accesses.made().filter(|access| matches!(access.action, Action::Write(_)));
    let ty = writes.filter_map(Access::ty).next().filter(|ty| ty.is_fully_known() && !ty.is_generic())?;
    let agrees = |access: &Access<'p>| {
        let is_returned = matches!(access.action, Action::Lookup(_));
        access.ty().is_none_or(|own| own == ty) && !is_returned && !is_typed_use(program, access.key)
    };
    let flavour = Flavour::of(map.declarations[0].map, false).ok().filter(|_| map.accesses.made().all(agrees))?;
    ensure_all_in_sight(program, map).ok().filter(|()| !is_printed(map) || is_debug(program, ty))?;
    let attempt = |pinned: &_| {
        let form = Form { ty, is_shared: flavour.is_shared(), stored_parameters: Vec::new() };
        let mut rewrite = Rewrite::new(program, map, pinned, form);
        rewrite.holders()?;
        rewrite.operations()?;
        map.accesses.slots.iter().try_for_each(|(site, slot)| rewrite.lookup(*site, slot))?;
        rewrite.wrappers()?;
        Ok(rewrite)
    };
    without_leftovers(attempt).and_then(|it| it.finish(format!("Make it a plain map of `{ty}`"))).ok()
}

/// `dyn Any` has `Debug`, whatever its value.
fn is_printed(map: &ErasedMap<'_>) -> bool {
    map.flow.graph.vertices.iter().any(|vertex| match *vertex {
        Vertex::Item(field) => field.ancestors().take(2).any(|owner| owner.derives("Debug")),
        Vertex::Value(node) => {
            node.kind() == LITERAL
                || is_formatted(node)
                || node.passed_to().is_some_and(|(call, at)| at > 0 && call.is_from("std"))
        }
        Vertex::Local(local) => local.uses().any(|used| used.kind() == LITERAL),
        Vertex::Elsewhere => false,
    })
}

fn is_debug(program: &Program, ty: &Ty) -> bool {
    let is_debug = |block: Item<'_>| block.signature().implemented.as_ref().is_some_and(|it| it.def.is_std("Debug"));
    !ty.any(&mut |part| match part {
        Ty::Named(def, _) if def.is_own() => {
            !program.item_of(def).is_some_and(|item| item.derives("Debug") || item.impls().any(is_debug))
        }
        Ty::Named(def, _) => def.origin() != "std",
        Ty::Dyn(_) | Ty::Opaque(_) | Ty::Function(_) => true,
        _ => false,
    })
}

impl<'a, 'p> Plain<'a, 'p> {
    fn spelled(&mut self, place: Item<'p>) -> Outcome<String> {
        let is_interface = place.body().is_none()
            || place.node().kind() != FN
            || bare_map(self.program, place.ty()).is_some()
            || place
                .signature()
                .parameters
                .iter()
                .any(|ty| ty.is_generic() || crate::stores::maps::values::mentions_any(ty))
            || place.ty().is_generic()
            || crate::stores::maps::values::mentions_any(place.ty());
        if !self.can_spell(self.form.ty, place)
            || is_interface && !is_as_visible(self.form.ty, place.visibility(), place)
        {
            return Err(obstacle(place.span(), format!("`{}` cannot be named here", self.form.ty)));
        }
        Ok(self.fix.spell_static(self.form.ty, place)?)
    }

    fn holders(&mut self) -> Outcome {
        let places = self.places()?;
        if let Some(alias) = places.aliased.keys().next() {
            return Err(obstacle(self.program.item(*alias).span(), "other maps share the alias"));
        }
        for (owner, written) in places.direct {
            let value = written.generic_arguments().nth(1);
            let value = value.ok_or_else(|| obstacle(written.span(), "the type of the values is not written out"))?;
            let ty = self.spelled(owner)?;
            self.unerase_type(owner, value, &ty)?;
        }
        Ok(())
    }

    fn operations(&mut self) -> Outcome {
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

    fn store(&mut self, pointer: Node<'p>) -> Outcome {
        let parameters = self.unerase_value(pointer, self.form.is_shared)?;
        self.form.stored_parameters.extend(parameters);
        Ok(())
    }

    fn lookup(&mut self, site: Node<'p>, slot: &Slot<'p>) -> Outcome {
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

    /// `fn get<T: Any>(&self, name: &str) -> Option<&T>` loses its `T`, and an erased wrapper its `dyn Any`.
    fn wrappers(&mut self) -> Outcome {
        let mut wrappers: BTreeMap<ItemId, Vec<&'a Access<'p>>> = BTreeMap::new();
        for access in &self.map.accesses.forwarded {
            wrappers.entry(self.program.owner(access.site).id()).or_default().push(access);
        }
        let mut typed = Vec::new();
        for (id, accesses) in wrappers {
            typed.extend(self.wrapper(self.program.item(id), &accesses)?);
        }
        let is_left = |node: &&Node<'p>| {
            let local = node.local();
            !local.is_some_and(|it| {
                typed.contains(&it.declaration) && it.uses().all(|used| self.form.stored_parameters.contains(&used))
            })
        };
        match self.form.stored_parameters.iter().find(is_left) {
            Some(node) => Err(obstacle(node.span(), "a value is used in its erased form")),
            None => Ok(()),
        }
    }

    /// Returns the parameters that were erased.
    fn wrapper(&mut self, function: Item<'p>, accesses: &[&'a Access<'p>]) -> Outcome<Vec<Node<'p>>> {
        let refusal = || obstacle(function.span(), format!("`{}` has no plain form", function.name()));
        let (signature, node) = (function.signature(), function.body().ok_or_else(refusal)?);
        let (mut generics, mut values, mut returns): (Vec<&str>, Vec<usize>, bool) = Default::default();
        for access in accesses {
            match (&access.action, access.ty()) {
                (Action::Write(stored), _) if stored.parameter.is_some() => {
                    values.extend(stored.parameter.map(|it| it.0))
                }
                (Action::Lookup(_), _) => returns = true,
                (_, Some(Ty::Parameter(name))) if signature.generics.contains(name) => generics.push(name),
                (_, ty) => ty.is_none_or(|ty| ty == self.form.ty).then_some(()).ok_or_else(refusal)?,
            }
        }
        generics.dedup();
        values.dedup();
        if generics.is_empty() && values.is_empty() && !returns {
            return Ok(Vec::new());
        }
        let calls = function.all_calls().ok().filter(|calls| !calls.is_empty() && !function.belongs_to_trait());
        let (calls, ty) = (calls.ok_or_else(refusal)?, self.spelled(function)?);
        let parameters: Vec<Node<'p>> = values.iter().filter_map(|at| node.parameters().nth(*at)).collect();
        for written in
            parameters.iter().filter_map(|it| it.written_type()).chain(node.return_type().filter(|_| returns))
        {
            self.unerase_type(function, written, &ty)?;
        }
        for used in if generics.is_empty() { Vec::new() } else { self.generics(function, Vec::new(), &generics) } {
            // `T::default()` would need `<Vec<u8>>::default()`.
            let is_qualifier = used.later_siblings().next().is_some();
            self.draft.replace(used.span(), if is_qualifier { format!("<{ty}>") } else { ty.clone() });
        }
        for call in calls {
            if let Some(list) = call.callee.last_segment().unwrap_or(call.callee).child(GENERIC_ARG_LIST) {
                let kept = signature
                    .generics
                    .iter()
                    .zip(list.children())
                    .filter(|(name, _)| !generics.contains(&name.as_str()));
                let kept = kept.map(|(_, argument)| Code::from(argument)).reduce(|all, next| code![all, ", ", next]);
                self.draft.replace(list.span(), kept.map(|all| code!["::<", all, ">"]).unwrap_or_default());
            }
            let erased = values.iter().filter(|at| signature.parameters[**at].boxed().is_some());
            erased.filter_map(|at| call.inputs().nth(*at)).try_for_each(|value| self.store(value))?;
        }
        Ok(parameters.into_iter().filter_map(Node::pattern).collect())
    }
}
