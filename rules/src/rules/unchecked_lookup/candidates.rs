//! The few bodies in which a lookup in a JSON, TOML or YAML value can panic.

use crate::context::Context;
use crate::patterns::lookup::{ACCESSORS, LIBRARIES};
use crate::patterns::skimming::may_spell;
use unerase_analysis::{Bound, Def, Item, ItemKind, Program, Ty};

pub(super) fn candidates<'p>(cx: &Context<'p>) -> Vec<Item<'p>> {
    let unwraps = ["unwrap", "expect", "unwrap_or_else"];
    let mut items = cx.also_mentioning(cx.mentioning(ACCESSORS), unwraps.into_iter().chain(["panic", "unreachable"]));
    items.extend(cx.also_mentioning(cx.mentioning(["get", "get_mut", "pointer"]), unwraps));
    let mut items = cx.outside_tests(items);
    if let Some(words) = (!items.is_empty()).then(|| words_for_values(cx.program)).flatten() {
        let holders = cx.mentioning(words);
        let holds = |item: Item<'_>| holders.binary_search_by_key(&item.id(), |holder| holder.id()).is_ok();
        // A value of an unknown type counts too, where it is indexed and then given an accessor.
        items.retain(|item| {
            holds(*item) || item.container().is_some_and(holds) || may_spell(item.text(), &["]", ".", "as_"])
        });
    }
    let functions =
        cx.program.items().filter(|item| item.kind() == ItemKind::Function && cx.reports_warnings_in(*item));
    items.extend(functions.filter(|item| may_spell(item.text(), &["[", "\""])));
    items.sort_by_key(|item| item.id());
    items.dedup();
    items
}

/// The names through which a value can come into a body. `None` if a trait can bring one in under no name.
fn words_for_values(program: &Program) -> Option<Vec<&str>> {
    let dependencies = program.packages().iter().flat_map(|package| &package.dependencies);
    let renamed = dependencies.filter(|it| LIBRARIES.iter().any(|name| it.package.starts_with(name)));
    let mut words = [&LIBRARIES[..], &["Value", "Map", "Mapping", "Table", "json"]].concat();
    words.extend(renamed.map(|dependency| dependency.name.as_str()));
    // Whatever a `use` brings in from the libraries. The library's name belongs to the item around the `use`.
    let scopes = program.mentioning(&words).into_iter().flat_map(|scope| scope.children().chain([scope]));
    let is_library = |name: &str| words.contains(&name);
    let imports = scopes.filter(|item| item.kind() == ItemKind::Import);
    let imported: Vec<&str> = imports
        .filter(|it| it.import_path().iter().any(|segment| is_library(segment.name())))
        .map(Item::name)
        .collect();
    if imported.contains(&"*") {
        return None;
    }
    words.extend(imported);
    let mut searched = 0;
    let mut holders = Vec::new();
    while searched < words.len() {
        let found = program.mentioning(&words[std::mem::replace(&mut searched, words.len())..]);
        for item in found.into_iter().filter(|item| declares_value(*item)) {
            match item.kind() {
                ItemKind::Alias if item.container().is_some() => return None,
                ItemKind::Alias if !words.contains(&item.name()) => words.push(item.name()),
                ItemKind::Impl => holders.extend(item.children().map(Item::name)),
                ItemKind::Field if item.name().is_empty() => return None,
                _ => holders.push(item.name()),
            }
        }
    }
    words.append(&mut holders);
    words.sort_unstable();
    words.dedup();
    Some(words)
}

fn declares_value(item: Item<'_>) -> bool {
    let is_of_library = |def: &Def| LIBRARIES.contains(&def.origin()) && def.name() != "Error";
    let holds = |ty: &Ty| ty.any(&mut |part| part.def().is_some_and(is_of_library));
    let in_bound = |bound: &Bound| bound.arguments.iter().chain(bound.associated.iter().map(|(_, ty)| ty)).any(holds);
    let signature = item.signature();
    !matches!(item.kind(), ItemKind::Module | ItemKind::Import | ItemKind::MacroCall | ItemKind::MacroRules)
        && (holds(item.ty())
            || signature.parameters.iter().any(holds)
            || signature.bounds.iter().map(|(_, bound)| bound).chain(&signature.implemented).any(in_bound))
}
