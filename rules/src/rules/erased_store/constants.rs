//! Finds the one type of each key, and makes each use of the key name a constant of that type.

use super::draft::{Code, code};
use super::homes::{Home, is_as_visible};
use super::leftovers::{is_constant, mentions};
use super::rewrite::{Outcome, Rewrite, obstacle};
use crate::fixing::{FixBuilder, layout, names};
use crate::stores::maps::access::{Access, Action};
use crate::stores::maps::keys::key_core;
use crate::stores::model::Key;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::hash_map::Entry;
use unerase_analysis::{Item, Node, Span, Ty, comments};

pub(super) struct Constant<'a, 'p> {
    pub key: &'a Key,
    pub ty: Ty,
    /// Each expression that gives the key, with the item that it is in.
    pub uses: Vec<(Node<'p>, Item<'p>)>,
    /// The instances of the store in which the key has this type.
    instances: u64,
}

impl<'a, 'p> Rewrite<'a, 'p> {
    pub(super) fn constants(&mut self) -> Outcome {
        let constants = self.typed_keys()?;
        if constants.is_empty() {
            return Err(obstacle(self.map.declarations[0].span, "no key of the map is known"));
        }
        let (mut names, mut homes): (FxHashSet<String>, Vec<(Home<'p>, String)>) = Default::default();
        for constant in &constants {
            if self.retype_in_place(constant)? {
                continue;
            }
            let home = self.home_of(constant)?;
            let position = homes.iter().position(|(known, _)| known.place == home.place).unwrap_or_else(|| {
                homes.push((home, self.heading(constant.key)));
                homes.len() - 1
            });
            let name = self.declare(constant, home, &mut names, &mut homes[position].1)?;
            let mut spelled: FxHashMap<Item<'p>, String> = FxHashMap::default();
            for &(node, user) in &constant.uses {
                if let Entry::Vacant(free) = spelled.entry(user) {
                    free.insert(home.refer(&mut self.fix, &name, user)?);
                }
                self.draft.replace(node.span(), spelled[&user].as_str());
            }
        }
        for (home, text) in homes {
            home.insert(&mut self.fix, &text);
            self.declared += &text;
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
        let mut by_key: FxHashMap<&Key, Vec<Constant<'a, 'p>>> = FxHashMap::default();
        for (key, access, instances) in accesses {
            let (known, span) = (by_key.entry(key).or_default(), access.key.span());
            let fits = |constant: &Constant<'a, 'p>| match access.ty() {
                Some(ty) => {
                    !ty.is_unknown()
                        && !ty.likely_differs_from(&constant.ty)
                        && (!ty.is_fully_known() || *ty == constant.ty)
                }
                None => true,
            };
            let meets = |constant: &Constant<'a, 'p>| constant.instances & instances != 0;
            if let Some(other) = known.iter().find(|constant| meets(constant) && !fits(constant)) {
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
                known.push(Constant { key, ty, uses: Vec::new(), instances });
            }
            let position = nearest.unwrap_or(known.len() - 1);
            known[position].instances |= instances;
            known[position].uses.push((access.key, self.program.owner(access.key)));
        }
        let mut constants: Vec<Constant<'a, 'p>> = by_key.into_values().flatten().collect();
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

    /// The program's own constant that a use of the key names.
    fn named_by(&self, key: Node<'p>) -> Option<Item<'p>> {
        self.program.item_of(key_core(key).def()?).filter(|item| is_constant(*item) && item.is_own())
    }

    /// Turns `const PORT: &str = "port"` into the typed key, if it has no other use.
    fn retype_in_place(&mut self, constant: &Constant<'a, 'p>) -> Outcome<bool> {
        let Some(item) = constant.uses.iter().find_map(|(node, _)| self.named_by(*node)) else { return Ok(false) };
        let name_of = |node: Node<'p>| Some(key_core(node).name_node()?.span());
        let as_key: FxHashSet<Span> = constant.uses.iter().filter_map(|(node, _)| name_of(*node)).collect();
        let others = || constant.uses.iter().filter(|(node, _)| self.named_by(*node) != Some(item));
        let can_change = item.ty().is_text()
            && !item.belongs_to_trait()
            && !item.is_conditional()
            && (!item.is_exported() || self.map.flow.exported.is_some())
            && mentions(item).iter().all(|mention| as_key.contains(mention))
            && self.can_spell(&constant.ty, item)
            && is_as_visible(&constant.ty, item.visibility(), item)
            && others().all(|(_, user)| name_of_constant(&mut FixBuilder::new(self.program), item, *user).is_ok());
        let parts = item.body().and_then(|body| body.written_type().zip(body.expression()));
        let Some((written, value)) = parts.filter(|_| can_change) else { return Ok(false) };
        let (key, ty) = (self.module.key(&mut self.fix, item)?, self.fix.spell_static(&constant.ty, item)?);
        self.draft.replace(written.span(), format!("{key}<{ty}>"));
        self.draft.replace(value.span(), code![key, "::new(", value, ")"]);
        self.declared += &format!(" {ty} ");
        for &(node, user) in &constant.uses {
            let is_named = self.named_by(node) == Some(item);
            let name: Code =
                if is_named { key_core(node).into() } else { name_of_constant(&mut self.fix, item, user)?.into() };
            self.draft.replace(node.span(), name);
        }
        Ok(true)
    }

    /// Adds the constant to `text`, unless an earlier rewrite left the same one. Returns its name.
    fn declare(
        &mut self,
        constant: &Constant<'a, 'p>,
        home: Home<'p>,
        taken: &mut FxHashSet<String>,
        text: &mut String,
    ) -> Outcome<String> {
        let spelling = match constant.key {
            Key::Variant(variant) => variant.name().to_owned(),
            key => key.to_string(),
        };
        let (key, ty) = (self.module.key(&mut self.fix, home.place)?, self.fix.spell_static(&constant.ty, home.place)?);
        let rest = format!(": {key}<{ty}> = {key}::new({spelling:?});");
        let words = names::snake_case(&spelling).to_uppercase();
        let wanted = if words.starts_with(char::is_alphabetic) { words } else { format!("KEY_{words}") };
        let wanted = wanted.trim_end_matches('_');
        let places = || constant.uses.iter().map(|(_, user)| *user).chain([home.place]);
        let is_same = |twin: &Item<'p>| {
            twin.text().ends_with(&rest) && places().all(|user| twin.is_visible_from(user) && !twin.is_conditional())
        };
        if home.place.child(wanted).filter(is_same).is_some() && taken.insert(wanted.to_owned()) {
            return Ok(wanted.to_owned());
        }
        let is_taken = |name: &str| taken.contains(name) || places().any(|place| place.sees_name(name));
        let name = if is_taken(wanted) { names::fresh(&format!("{wanted}_KEY"), is_taken) } else { wanted.to_owned() };
        taken.insert(name.clone());
        let notes = self.comments_of(constant.key);
        let documentation = if home.visibility == "pub " && !notes.contains("///") {
            format!("/// The key `{}`.\n", spelling.escape_debug())
        } else {
            String::new()
        };
        *text += &format!("{notes}{documentation}{}{}const {name}{rest}\n", home.attribute, home.visibility);
        Ok(name)
    }

    fn variant(&self, key: &Key) -> Option<Item<'p>> {
        if let Key::Variant(variant) = key { self.program.item_of(variant) } else { None }
    }

    /// The comments above the enum of a key. They go above its constants, since the enum goes.
    fn heading(&mut self, key: &Key) -> String {
        let Some(keys) = self.variant(key).and_then(Item::parent) else { return String::new() };
        let is_first = !self.retired.contains(&keys);
        self.retired.push(keys);
        let start = layout::above_comments(self.program, keys.span());
        let text = comment_lines(keys, start.until(keys.node().name_node().unwrap_or(keys.node()).span()));
        if is_first { text.replace("///", "//") } else { String::new() }
    }

    /// The comments above and behind a variant.
    fn comments_of(&self, key: &Key) -> String {
        let Some(variant) = self.variant(key) else { return String::new() };
        let lines = layout::above_comments(self.program, variant.span())
            .to(layout::next_line_start(self.program, variant.span()));
        let has_own_lines = variant.node().parent().is_some_and(|list| list.span().contains(lines));
        if has_own_lines { comment_lines(variant, lines) } else { String::new() }
    }
}

fn name_of_constant<'p>(fix: &mut FixBuilder<'p>, constant: Item<'p>, user: Item<'p>) -> Outcome<String> {
    let owner = constant.container().map(Item::ty).filter(|owner| owner.arguments().is_empty());
    Ok(match owner.and_then(Ty::def).filter(|_| constant.is_visible_from(user)) {
        Some(owner) => format!("{}::{}", fix.name(owner, user)?, constant.name()),
        None => fix.name(&constant.def(), user)?,
    })
}

fn comment_lines(item: Item<'_>, span: Span) -> String {
    let text = item.node().file_text();
    comments(text, span.range()).into_iter().map(|comment| format!("{}\n", text[comment].trim_end())).collect()
}
