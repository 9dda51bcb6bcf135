//! The functions that pass values to or from the map name their one type.

use super::Plain;
use crate::rules::erased_store::draft::{Code, code};
use crate::rules::erased_store::rewrite::{Outcome, obstacle};
use crate::stores::maps::access::{Access, Action};
use std::collections::BTreeMap;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Item, ItemId, Node, Ty};

impl<'a, 'p> Plain<'a, 'p> {
    /// `fn get<T: Any>(&self, name: &str) -> Option<&T>` loses its `T`, and an erased wrapper its `dyn Any`.
    pub(super) fn wrappers(&mut self) -> Outcome {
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
        let (calls, ty) = (calls.ok_or_else(refusal)?, self.spelled(function, true)?);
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
