//! clap 4 as a source of stores: each command is one, its arguments are the writes, and its ids are the keys.
//!
//! `flow` works out what an expression may be, with `builder`, `usage`, `parsers` and `derive` saying what clap's own
//! API does. `commands` lays the results out as trees, `reads` and `references` find what asks for an id, `verdict`
//! judges each of those, and `placing` puts it in the store of its command.

mod bounds;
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
mod unread;
mod usage;
mod value;
mod verdict;
pub(crate) mod version;
mod wording;

pub(crate) use bounds::keeps_within;

use crate::context::Context;
use crate::stores::model::Store;
use flow::Flow;
use unerase_analysis::Item;
use version::{Major, Majors};

/// Code that adds to a command, or that decides which command a read is for, holds one of these.
pub(crate) const WORDS: [&str; 8] =
    ["clap", "Command", "Arg", "ArgGroup", "arg", "ArgMatches", "subcommand", "subcommand_matches"];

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
    lookups.extend(references::premature(cx, &mut flow, &lookups));
    let mut stores = placing::stores(cx, &flow.commands, lookups);
    let majors = Majors::new(cx.program);
    stores.iter_mut().for_each(|store| version::keep_what_is_certain(&majors, store));
    stores
}

/// The items that hold one of `words`, in packages that may use clap 4. Older versions have other ids and types.
fn mentioning<'p, W: AsRef<str>>(cx: &Context<'p>, words: impl IntoIterator<Item = W>) -> Vec<Item<'p>> {
    let (mut items, majors) = (cx.mentioning(words), Majors::new(cx.program));
    items.retain(|item| matches!(majors.around(*item), Major::Current | Major::Unknown));
    items
}
