//! Where a key's constant goes: a place that can name its type, and that all its users can reach.

use super::rewrite::{Outcome, Rewrite, obstacle};
use crate::fixing::{FixBuilder, layout, setting};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Def, Item, ItemKind, Node, TargetKind, Ty, Visibility, is_item};

/// What a key's declaration must name, and who must reach it.
#[derive(Clone, Copy)]
pub(super) struct Need<'a, 'p> {
    pub ty: &'a Ty,
    pub uses: &'a [(Node<'p>, Item<'p>)],
    /// The module to try first.
    pub beside: Option<Item<'p>>,
}

#[derive(Clone, Copy)]
pub(super) struct Home<'p> {
    /// A module, or the one function that uses the key.
    pub place: Item<'p>,
    pub visibility: &'static str,
    /// For a constant that some builds do not use.
    pub attribute: &'static str,
}

fn outward(item: Item<'_>) -> impl Iterator<Item = Item<'_>> {
    std::iter::once(item).chain(item.ancestors())
}

pub(super) fn crate_of(item: Item<'_>) -> Option<usize> {
    item.krate().map(|krate| krate.index)
}

/// Whether some build has `place` but not `item`.
pub(super) fn is_optional_in(place: Item<'_>, item: Item<'_>) -> bool {
    let is_conditional = |step: Item<'_>| step.declaration().unwrap_or(step).is_conditional();
    let mut apart = outward(item).take_while(|step| !outward(place).any(|shared| shared == *step));
    item.is_test() && !place.is_test() || apart.any(is_conditional)
}

/// Whether a `#[cfg]` on a statement or expression around `node` leaves it out of some builds of its function.
pub(super) fn is_under_cfg(node: Node<'_>) -> bool {
    node.ancestors().take_while(|outer| !is_item(outer.kind())).any(Node::is_conditional)
}

/// Whether an item of `place` with this visibility may have `ty` in its interface.
pub(super) fn is_as_visible(ty: &Ty, visibility: Visibility, place: Item<'_>) -> bool {
    let program = place.program();
    let reach = match visibility {
        Visibility::Within(module) => Some(program.item(module)),
        Visibility::Public => outward(place).last().filter(|_| place.crates().all(|it| it.kind != TargetKind::Library)),
    };
    let mut items = ty.defs().into_iter().filter_map(|def| program.item_of(&def));
    items.all(|item| item.visibility() == Visibility::Public || reach.is_some_and(|reach| item.is_visible_from(reach)))
}

impl<'a, 'p> Need<'a, 'p> {
    pub fn of(ty: &'a Ty, uses: &'a [(Node<'p>, Item<'p>)]) -> Need<'a, 'p> {
        Need { ty, uses, beside: None }
    }
}

impl<'p, F> Rewrite<'_, 'p, F> {
    pub(super) fn can_spell(&self, ty: &Ty, place: Item<'p>) -> bool {
        let mut items = ty.defs().into_iter().filter_map(|def| self.program.item_of(&def)).filter(|it| it.is_own());
        FixBuilder::new(self.program).spell_static(ty, place).is_ok() && !items.any(|item| is_optional_in(place, item))
    }

    /// Beside the store if it can be, so that the keys are found together; or else around the users, or by the type.
    pub(super) fn home_of(&self, need: Need<'_, 'p>) -> Outcome<Home<'p>> {
        let mut users: Vec<Item<'p>> = need.uses.iter().map(|(_, user)| *user).collect();
        users.dedup();
        let holds_all = |outer: &Item<'p>| users.iter().all(|user| outward(*user).any(|step| step == *outer));
        let common = outward(users[0].module()).filter(|it| it.kind() == ItemKind::Module).find(holds_all);
        let function = outward(users[0]).filter(|it| it.kind() == ItemKind::Function).find(holds_all);
        let own_types =
            need.ty.defs().into_iter().filter_map(|def| self.program.item_of(&def)).filter(|it| it.is_own());
        let of_types: Vec<Item<'p>> = own_types.map(Item::module).collect();
        let store = self.map.declarations[0].item.module();
        let stays_near = users.iter().all(|user| crate_of(*user) != crate_of(store) || is_optional_in(store, *user))
            || common.is_some_and(|common| of_types.contains(&common) && users.iter().all(|it| it.module() == common));
        let only_for_function = function.filter(|function| is_optional_in(function.module(), *function));
        let places = [only_for_function, need.beside, common.filter(|_| stays_near), Some(store), common, function];
        let others = of_types.into_iter().chain(users.iter().map(|user| user.module()));
        let others = others.chain(users.iter().filter_map(|user| outward(*user).last()));
        // A library holds a key of its users only if they have no crate in common, and it is not published.
        let is_of_user = |place: &Item<'p>| users.iter().any(|user| crate_of(*user) == crate_of(*place));
        let (near, far): (Vec<_>, Vec<_>) = places.into_iter().flatten().chain(others).partition(is_of_user);
        let places = near.into_iter().chain(far.into_iter().filter(|it| it.package().is_some_and(|it| !it.publish)));
        let reason = || format!("no place that all its uses can reach can name `{}`", need.ty);
        let mut homes = places.filter_map(|place| self.home_at(place, need, &users));
        homes.next().ok_or_else(|| obstacle(need.uses[0].0.span(), reason()))
    }

    fn home_at(&self, place: Item<'p>, need: Need<'_, 'p>, users: &[Item<'p>]) -> Option<Home<'p>> {
        let is_inside = |user: &Item<'p>| outward(*user).any(|step| step == place);
        let (visibility, reach) = match () {
            () if users.iter().all(is_inside) => ("", Visibility::Within(place.module().id())),
            () if users.iter().all(|user| crate_of(*user) == crate_of(place)) => {
                ("pub(crate) ", Visibility::Within(outward(place).last()?.id()))
            }
            () => ("pub ", Visibility::Public),
        };
        let reaches = |user: &Item<'p>| {
            place.kind() != ItemKind::Module
                || user.module() == place
                || self.fix.module_path(place, *user).is_some() && !is_optional_in(*user, place)
        };
        let is_optional = |&(node, user): &(Node<'p>, Item<'p>)| is_optional_in(place, user) || is_under_cfg(node);
        let attribute = match () {
            () if visibility == "pub " || !need.uses.iter().all(is_optional) => "",
            () => "#[allow(dead_code)]\n",
        };
        // What only some builds use may come from a dependency that only those builds have.
        let is_missing = |def: &Def| {
            let is_imported = place.children_named(def.name()).any(|import| !setting::is_conditional(import));
            !def.is_own() && def.origin() != "std" && !is_imported
        };
        let may_be_missing = need.uses.iter().all(is_optional) && need.ty.defs().iter().any(is_missing);
        (!may_be_missing
            && users.iter().all(reaches)
            && self.can_spell(need.ty, place)
            && is_as_visible(need.ty, reach, place))
        .then_some(Home { place, visibility, attribute })
    }
}

impl<'p> Home<'p> {
    /// For naming what is in `module` already.
    pub fn at(module: Item<'p>) -> Home<'p> {
        Home { place: module, visibility: "", attribute: "" }
    }

    /// The item `name` of this home, as it can be written in `user`. An optional use gets no import, which other builds
    /// would leave unused.
    pub fn refer(self, fix: &mut FixBuilder<'p>, name: &str, user: Item<'p>, is_optional: bool) -> Outcome<String> {
        let takes_all = |import: Item<'p>| {
            let source = import.imported().and_then(|def| fix.program.item_of(&def)).and_then(Item::contents);
            source == Some(self.place)
        };
        let may_be_hidden = user.kind() != ItemKind::Module && user.child("*").is_some();
        let is_seen = user.module() == self.place || user.module().children_named("*").any(takes_all);
        if self.place.kind() != ItemKind::Module || is_seen && !may_be_hidden {
            return Ok(name.to_owned());
        }
        let module = fix.module_path(self.place, user);
        let module = module.ok_or_else(|| obstacle(user.span(), format!("`{name}` cannot be named here")))?;
        let path = format!("{module}::{name}");
        Ok(if is_optional || may_be_hidden { path } else { fix.import(&path, user) })
    }

    /// Puts declarations after the imports, or at the start of a function.
    pub fn insert(self, fix: &mut FixBuilder<'p>, text: &str) {
        let (program, node) = (fix.program, self.place.body().unwrap_or(self.place.node()));
        let list = node.child(ITEM_LIST).or(node.child(BLOCK_EXPR)).unwrap_or(node);
        let is_header = |node: &Node<'p>| {
            matches!(node.kind(), USE | EXTERN_CRATE) || node.kind() == MODULE && !node.has(ITEM_LIST)
        };
        let is_content = |node: &Node<'p>| {
            is_item(node.kind()) || !matches!(node.kind(), ATTR | L_CURLY | SHEBANG) && !node.kind().is_punct()
        };
        let Some(first) = list.children().filter(is_content).find(|node| !is_header(node)) else {
            return fix.insert_after(list.children().last().unwrap_or(list).span(), format!("\n\n{}", text.trim_end()));
        };
        let (at, indentation) =
            (layout::above_comments(program, first.span()), layout::indentation(program, first.span()));
        let lines: String =
            text.trim_end().lines().map(|line| format!("{}\n", format!("{indentation}{line}").trim_end())).collect();
        let follows_keys = matches!(first.kind(), CONST | STATIC)
            && text.trim_end().ends_with(';')
            && first.text().contains("Key::new(")
            && at == layout::line_start(program, first.span());
        if !lines.is_empty() {
            fix.replace(at, if follows_keys { lines } else { lines + "\n" });
        }
    }
}
