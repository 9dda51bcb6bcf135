//! Declares the constant of a key, or gives a type to the one that the program has for its name.

use super::draft::{Code, code};
use super::homes::{Home, Need, crate_of, is_as_visible, is_optional_in, is_under_cfg};
use super::keys_module::KeysModule;
use super::leftovers::{is_constant, mentions};
use super::rewrite::{Outcome, Rewrite};
use crate::fixing::{FixBuilder, layout, names};
use crate::stores::maps::keys::name_core;
use crate::stores::model::Key;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::hash_map::Entry;
use unerase_analysis::SyntaxKind::GENERIC_PARAM_LIST;
use unerase_analysis::{Item, ItemKind, Node, Span, Ty, comments};

pub(super) struct Constant<'a, 'p> {
    pub key: &'a Key,
    pub ty: Ty,
    /// Each expression that gives the key, with the item that it is in.
    pub uses: Vec<(Node<'p>, Item<'p>)>,
    /// Some use borrows it for longer than a temporary lives.
    pub is_static: bool,
    /// The map is still reached by strings, so that a constant for the name stays the one place that spells it.
    pub follows_name: bool,
}

/// The new constants and functions.
#[derive(Default)]
pub(super) struct Declarations<'p> {
    /// All of them, and the types that old constants are given.
    pub text: String,
    /// Each new name, with each crate that has or imports it.
    names: FxHashSet<(String, Option<usize>)>,
    /// The constants of each home, and its functions.
    by_home: Vec<(Home<'p>, String, String)>,
}

impl<'p> Declarations<'p> {
    fn add_constant(&mut self, home: Home<'p>, text: &str) {
        self.text += text;
        self.at(home).1 += text;
    }

    pub fn add_function(&mut self, home: Home<'p>, text: &str) {
        self.text += text;
        self.at(home).2 += &format!("\n{text}");
    }

    fn at(&mut self, home: Home<'p>) -> &mut (Home<'p>, String, String) {
        let known = self.by_home.iter().position(|(known, ..)| known.place == home.place);
        let position = known.unwrap_or(self.by_home.len());
        self.by_home.extend(known.is_none().then(|| (home, String::new(), String::new())));
        &mut self.by_home[position]
    }

    pub fn write(&self, fix: &mut FixBuilder<'p>) {
        for (home, constants, functions) in &self.by_home {
            home.insert(fix, format!("{constants}{functions}").trim_start());
        }
    }
}

impl<'a, 'p, F> Rewrite<'a, 'p, F> {
    /// Returns the name of the constant as each use can write it.
    pub(super) fn constant(&mut self, constant: &Constant<'a, 'p>, module: &KeysModule<'p>) -> Outcome<Vec<Code>> {
        if let Some(names) = self.retype_in_place(constant, module)? {
            return Ok(names);
        }
        let beside = self.old_constant(constant).map(Item::module);
        let home = self.home_of(Need { ty: &constant.ty, uses: &constant.uses, beside })?;
        let name = self.declare(constant, home, module)?;
        self.refer_all(home, &name, &constant.uses)
    }

    /// The item `name` of `home`, as each use can write it.
    pub(super) fn refer_all(
        &mut self,
        home: Home<'p>,
        name: &str,
        uses: &[(Node<'p>, Item<'p>)],
    ) -> Outcome<Vec<Code>> {
        let mut spelled: FxHashMap<(Item<'p>, bool), String> = FxHashMap::default();
        let mut refer = |&(node, user): &(Node<'p>, Item<'p>)| {
            let is_optional = is_under_cfg(node);
            Ok(match spelled.entry((user, is_optional)) {
                Entry::Occupied(known) => known.get().as_str().into(),
                Entry::Vacant(free) => free.insert(home.refer(&mut self.fix, name, user, is_optional)?).as_str().into(),
            })
        };
        uses.iter().map(&mut refer).collect()
    }

    /// The program's own constant that a use of the key names.
    fn named_by(&self, key: Node<'p>) -> Option<Item<'p>> {
        self.program.item_of(name_core(self.program, key).def()?).filter(|item| is_constant(*item) && item.is_own())
    }

    /// The constant for the name, from which the key is to be made.
    fn old_constant(&self, constant: &Constant<'a, 'p>) -> Option<Item<'p>> {
        let old = constant.uses.iter().find_map(|(node, _)| self.named_by(*node)).filter(|_| constant.follows_name)?;
        (old.kind() == ItemKind::Const && old.ty().is_text() && !old.is_conditional()).then_some(old)
    }

    /// Turns `const PORT: &str = "port"` into the typed key, if it has no other use.
    fn retype_in_place(&mut self, constant: &Constant<'a, 'p>, module: &KeysModule<'p>) -> Outcome<Option<Vec<Code>>> {
        let program = self.program;
        let Some(item) = constant.uses.iter().find_map(|(node, _)| self.named_by(*node)) else { return Ok(None) };
        let name_of = |node: Node<'p>| Some(name_core(program, node).name_node()?.span());
        let as_key: FxHashSet<Span> = constant.uses.iter().filter_map(|(node, _)| name_of(*node)).collect();
        let others = || constant.uses.iter().filter(|(node, _)| self.named_by(*node) != Some(item));
        let can_change = item.ty().is_text()
            && !item.belongs_to_trait()
            && !item.is_conditional()
            && !item.is_exported()
            && (!constant.is_static || item.kind() == ItemKind::Static)
            && mentions(item).iter().all(|mention| as_key.contains(mention))
            && module.is_reached_from(item)
            && self.can_spell(&constant.ty, item)
            && is_as_visible(&constant.ty, item.visibility(), item)
            && others().all(|(_, user)| name_of_constant(&mut FixBuilder::new(program), item, *user).is_ok());
        let parts = item.body().and_then(|body| body.written_type().zip(body.expression()));
        let Some((written, value)) = parts.filter(|_| can_change) else { return Ok(None) };
        let (key, ty) = (module.key(&mut self.fix, item)?, self.value_type(constant, item)?);
        self.draft.replace(written.span(), format!("{key}<{ty}>"));
        self.draft.replace(value.span(), code![key, "::new(", value, ")"]);
        self.declarations.text += &format!(" {ty} ");
        self.kept.extend([item].into_iter().chain(item.container().and_then(|it| program.item_of(it.ty().def()?))));
        let name = |&(node, user): &(Node<'p>, Item<'p>)| {
            Ok(match self.named_by(node) == Some(item) {
                true => name_core(program, node).text().into(),
                false => name_of_constant(&mut self.fix, item, user)?.into(),
            })
        };
        constant.uses.iter().map(name).collect::<Outcome<_>>().map(Some)
    }

    /// Declares the constant, unless an earlier rewrite left the same one. Returns its name.
    fn declare(&mut self, constant: &Constant<'a, 'p>, home: Home<'p>, module: &KeysModule<'p>) -> Outcome<String> {
        let spelling = match constant.key {
            Key::Variant(variant) => variant.name().to_owned(),
            key => key.to_string(),
        };
        let named = self.old_constant(constant).filter(|old| !is_optional_in(home.place, *old));
        let old = named.and_then(|old| Some((old, name_of_constant(&mut self.fix, old, home.place).ok()?)));
        self.kept.extend(old.as_ref().map(|(old, _)| *old));
        let value = old.as_ref().map_or_else(|| format!("{spelling:?}"), |(_, name)| name.clone());
        let (key, ty) = (module.key(&mut self.fix, home.place)?, self.value_type(constant, home.place)?);
        let (keyword, rest) =
            (if constant.is_static { "static" } else { "const" }, format!(": {key}<{ty}> = {key}::new({value});"));
        let wanted = constant_name(old.as_ref().map_or(&spelling, |(old, _)| old.name().trim_end_matches("_KEY")));
        let places = || constant.uses.iter().map(|(_, user)| *user).chain([home.place]);
        let is_same = |twin: &Item<'p>| {
            twin.text().ends_with(&format!("{keyword} {wanted}{rest}"))
                && places().all(|user| twin.is_visible_from(user) && !twin.is_conditional())
        };
        let is_there = home.place.child(&wanted).filter(is_same).is_some();
        if is_there && self.declarations.names.insert((wanted.clone(), crate_of(home.place))) {
            return Ok(wanted);
        }
        let second = old.map_or_else(|| format!("{wanted}_KEY"), |(old, _)| format!("{}_TYPED", old.name()));
        let name = self.free_name(&wanted, &second, places().collect());
        let (heading, notes) = (self.heading(constant.key), self.comments_of(constant.key));
        let documentation = if home.visibility == "pub " && !notes.contains("///") {
            format!("/// The key `{}`.\n", spelling.escape_debug())
        } else {
            String::new()
        };
        let Home { attribute, visibility, .. } = home;
        let text = format!("{heading}{notes}{documentation}{attribute}{visibility}{keyword} {name}{rest}\n");
        self.declarations.add_constant(home, &text);
        Ok(name)
    }

    /// By the alias that the program asks for it with, as in `get::<UserId>("user")`, so that the key follows that alias.
    fn value_type(&mut self, constant: &Constant<'a, 'p>, place: Item<'p>) -> Outcome<String> {
        let program = self.program;
        let alias = |&(key, user): &(Node<'p>, Item<'p>)| {
            let written = key.passed_to()?.0.callee.generic_arguments().find(|it| it.segments().count() == 1)?;
            let alias = program.item_of(&user.resolve_type_name(written.name())?)?;
            let is_plain = alias.kind() == ItemKind::Alias && alias.is_own() && !alias.node().has(GENERIC_PARAM_LIST);
            (is_plain && *alias.ty() == constant.ty && !is_optional_in(place, alias)).then_some(alias)
        };
        let named =
            constant.uses.iter().find_map(alias).and_then(|it| Some((it, self.fix.name(&it.def(), place).ok()?)));
        self.kept.extend(named.as_ref().map(|(alias, _)| *alias));
        Ok(named.map_or_else(|| self.fix.spell_static(&constant.ty, place), |(_, name)| Ok(name))?)
    }

    /// Takes `wanted` as the name of a new item that all of `places` use, or else `second`, or a numbered one.
    pub(super) fn free_name(&mut self, wanted: &str, second: &str, mut places: Vec<Item<'p>>) -> String {
        places.dedup();
        let is_taken = |name: &str| {
            let is_new = |place: Item<'p>| self.declarations.names.contains(&(name.to_owned(), crate_of(place)));
            places.iter().any(|place| is_new(*place) || names::is_in_use(*place, name))
        };
        // A name of one letter reads as a generic parameter.
        let is_free = wanted.len() > 1 && !unerase_analysis::is_keyword(wanted) && !is_taken(wanted);
        let name = if is_free { wanted.to_owned() } else { names::fresh(second, is_taken) };
        self.declarations.names.extend(places.iter().map(|place| (name.clone(), crate_of(*place))));
        name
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

fn constant_name(key: &str) -> String {
    let words = names::snake_case(key).to_uppercase();
    let name = if words.starts_with(char::is_alphabetic) { words } else { format!("KEY_{words}") };
    name.trim_end_matches('_').to_owned()
}

pub(super) fn name_of_constant<'p>(fix: &mut FixBuilder<'p>, constant: Item<'p>, user: Item<'p>) -> Outcome<String> {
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
