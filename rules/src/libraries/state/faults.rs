//! Declarations that disagree with the project's code.

use super::callee::{is_owner_def, names};
use crate::context::Context;
use crate::stores::declared::{Declaration, ItemPath};
use unerase_analysis::{Item, ItemKind, Problem, Program, Span};

pub(crate) fn problems(cx: &Context<'_>) -> Vec<Problem> {
    let of_store = |declaration: &Declaration| {
        let message = |fault| format!("the store `{}` is declared wrongly in the settings: {fault}", declaration.name);
        let faults = of(cx.program, declaration);
        faults.map(|(span, fault)| Problem { span, message: message(fault), fatal: true }).collect::<Vec<_>>()
    };
    cx.options.stores.iter().flat_map(|store| of_store(&store.0)).collect()
}

pub(super) fn of(program: &Program, declaration: &Declaration) -> impl Iterator<Item = (Span, String)> {
    let writes = declaration.writes.iter().map(|it| (&it.function, it.key.max(it.value), it.type_argument));
    let reads = declaration.reads.iter().map(|it| (&it.function, it.key, it.type_argument));
    writes.chain(reads).filter_map(move |(path, argument, type_argument)| fault(program, path, argument, type_argument))
}

fn fault(
    program: &Program,
    path: &ItemPath,
    argument: Option<usize>,
    type_argument: Option<usize>,
) -> Option<(Span, String)> {
    let name_span = |item: Item<'_>| item.node().name_node().unwrap_or(item.node()).span();
    let is_it = |item: &Item<'_>| item.kind() == ItemKind::Function && names(program, &item.def(), path);
    let mentions = program.mentioning([path.name()]);
    let Some(function) = mentions.iter().copied().find(is_it) else {
        let namesake = mentions.iter().find(|item| item.kind() == ItemKind::Function && item.name() == path.name());
        let is_absent = |owner: &&str| path.modules().next().is_none() && program.mentioning([owner]).is_empty();
        let is_alike = |(owner, it): &(&str, &Item<'_>)| strsim::osa_distance(owner, it.def().owner()) <= 2;
        if let Some((owner, namesake)) = path.owner().filter(is_absent).zip(namesake).filter(is_alike) {
            let message = format!("`{owner}` is nowhere in the project; did you mean `{}`?", namesake.def().path());
            return Some((name_span(*namesake), message));
        }
        // A macro or a trait may give the type a method that is called, and that no impl of it shows.
        let is_owner = |item: &Item<'_>| {
            matches!(item.kind(), ItemKind::Struct | ItemKind::Enum | ItemKind::Trait)
                && is_owner_def(program, &item.def(), path)
        };
        let owner = program.mentioning(path.owner()).into_iter().find(is_owner).filter(|_| mentions.is_empty())?;
        return Some((name_span(owner), format!("`{}` has no function `{}`", owner.name(), path.name())));
    };
    let signature = function.signature();
    let limits = [
        (argument, signature.parameters.len() - usize::from(signature.has_self), "argument"),
        (type_argument, signature.generics.len(), "generic argument"),
    ];
    limits.into_iter().find_map(|(position, count, what)| {
        let position = position.filter(|position| *position >= count)?;
        Some((name_span(function), format!("`{path}` has no {what} {position}: it has {count}, and they count from 0")))
    })
}
