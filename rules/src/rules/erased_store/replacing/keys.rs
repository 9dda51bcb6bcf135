//! Finds the one type of each key, and makes each use of the key name a constant of that type.

use super::Replacing;
use crate::rules::erased_store::constants::Constant;
use crate::rules::erased_store::rewrite::{Outcome, obstacle};
use crate::stores::maps::access::{Access, Action};
use crate::stores::model::Key;
use rustc_hash::{FxHashMap, FxHashSet};
use unerase_analysis::Ty;

impl<'a, 'p> Replacing<'a, 'p> {
    pub(super) fn keys(&mut self) -> Outcome {
        let constants = self.typed_keys()?;
        if constants.is_empty() {
            return Err(obstacle(self.map.declarations[0].span, "no key of the map is known"));
        }
        for constant in &constants {
            for ((node, _), name) in constant.uses.iter().zip(self.constant(constant, self.form.module)?) {
                self.draft.replace(node.span(), name);
            }
        }
        Ok(())
    }

    /// In the order of their first uses.
    fn typed_keys(&self) -> Outcome<Vec<Constant<'a, 'p>>> {
        let settled = self.map.accesses.settled.iter().zip(&self.map.instances);
        let mut accesses: Vec<(&'a Key, &'a Access<'p>, u64)> =
            settled.map(|((key, it), set)| (key, it, *set)).collect();
        // The accesses that know their type come first, and the others join them.
        accesses.sort_by_key(|(_, access, _)| {
            (
                !access.ty().is_some_and(Ty::is_fully_known),
                !matches!(access.action, Action::Write(_)),
                access.key.span(),
            )
        });
        // Each constant has the instances of the store in which the key has its type.
        let mut by_key: FxHashMap<&Key, Vec<(Constant<'a, 'p>, u64)>> = FxHashMap::default();
        for (key, access, instances) in accesses {
            let (known, span) = (by_key.entry(key).or_default(), access.key.span());
            let fits = |(constant, _): &(Constant<'a, 'p>, u64)| match access.ty() {
                Some(ty) => {
                    !ty.is_unknown()
                        && !ty.likely_differs_from(&constant.ty)
                        && (!ty.is_fully_known() || *ty == constant.ty)
                }
                None => true,
            };
            let meets = |(_, set): &(Constant<'a, 'p>, u64)| set & instances != 0;
            if let Some((other, _)) = known.iter().find(|constant| meets(constant) && !fits(constant)) {
                return Err(match access.ty().filter(|ty| ty.is_fully_known()) {
                    Some(ty) => obstacle(span, format!("`{key}` is both `{}` and `{ty}`", other.ty)),
                    None => obstacle(span, format!("the type of `{key}` is not known")),
                });
            }
            let nearest = known.iter().position(meets).or_else(|| known.iter().position(fits));
            if nearest.is_none() {
                // A key that is only ever asked for has no value.
                let ty = access.ty().cloned().unwrap_or_else(Ty::unit);
                if !ty.is_fully_known() {
                    return Err(obstacle(span, format!("the type of `{key}` is not known")));
                }
                known.push((Constant { key, ty, uses: Vec::new(), is_static: false, follows_name: false }, instances));
            }
            let position = nearest.unwrap_or(known.len() - 1);
            known[position].1 |= instances;
            known[position].0.uses.push((access.key, self.program.owner(access.key)));
        }
        let mut constants: Vec<Constant<'a, 'p>> =
            by_key.into_values().flatten().map(|(constant, _)| constant).collect();
        for constant in &mut constants {
            constant.uses.sort_by_key(|(node, _)| node.span());
            constant.uses.dedup();
        }
        constants.sort_by_key(|constant| constant.uses[0].0.span());
        let mut seen = FxHashSet::default();
        match constants.iter().flat_map(|constant| &constant.uses).find(|(node, _)| !seen.insert(*node)) {
            Some((node, _)) => Err(obstacle(node.span(), "the key has another type in each map that comes here")),
            None => Ok(constants),
        }
    }
}
