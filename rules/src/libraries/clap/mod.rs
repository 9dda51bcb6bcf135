//! clap 4 as a source of stores: each command is one, its arguments are the writes, and its ids are the keys.
//!
//! `flow` works out what an expression may be, with `builder`, `usage`, `parsers` and `derive` saying what clap's own
//! API does. `commands` lays the results out as trees, `reads` and `references` find what asks for an id, `verdict`
//! judges each of those, and `placing` puts it in the store of its command.

mod builder;
mod commands;
mod companions;
mod conditions;
mod definition;
mod derive;
mod flow;
mod forwarding;
mod lookup;
mod owners;
mod parsers;
mod placing;
mod reads;
mod references;
mod remedies;
mod retyping;
mod usage;
mod value;
mod verdict;
mod wording;

use crate::context::Context;
use crate::stores::model::Store;
use flow::Flow;
use unerase_analysis::{Item, Package, Program};

pub(crate) fn stores<'p>(cx: &Context<'p>) -> Vec<Store<'p>> {
    if !cx.program.uses_library("clap") {
        return Vec::new();
    }
    let derived = derive::Attributes::new(cx);
    let mut flow = Flow::new(cx.program, &derived);
    commands::find_parsed(cx, &mut flow);
    let mut lookups = reads::find(cx, &mut flow);
    commands::find_others(cx, &mut flow);
    lookups.extend(references::find(&flow.commands));
    placing::stores(cx.program, &flow.commands, lookups)
}

/// The items that hold one of `words`, in packages that may use clap 4. Older versions have other ids and types.
fn mentioning<'p, W: AsRef<str>>(cx: &Context<'p>, words: impl IntoIterator<Item = W>) -> Vec<Item<'p>> {
    let mut items = cx.mentioning(words);
    items.retain(|item| item.package().is_none_or(|package| may_use_clap_4(cx.program, package)));
    items
}

fn may_use_clap_4(program: &Program, package: &Package) -> bool {
    let is_clap = |name: &str| matches!(name, "clap" | "clap_builder");
    let is_old = |version: &str| {
        let major = version.split(|letter: char| !letter.is_ascii_digit()).find(|digits| !digits.is_empty());
        matches!(major, Some("0" | "1" | "2" | "3"))
    };
    let uses_old = |package: &Package| {
        let mut versions = package.dependencies.iter().filter(|dependency| is_clap(&dependency.package)).peekable();
        versions.peek().is_some().then(|| versions.any(|dependency| dependency.version.as_deref().is_some_and(is_old)))
    };
    // Without clap among its own dependencies, a package has it from another one's re-export.
    let inherits_old = || program.packages().iter().any(|other| uses_old(other) == Some(true));
    !is_clap(&package.name) && !uses_old(package).unwrap_or_else(inherits_old)
}
