//! The stores of commands that a syntax error or a missing file hides altogether, so that a report can name them.

use super::lookup::Lookup;
use super::owners::Owners;
use crate::context::Context;
use crate::stores::model::Store;
use std::collections::BTreeMap;
use unerase_analysis::Span;

/// They hold the reads that no command in sight could serve.
pub(super) fn stores<'p>(cx: &Context<'p>, owners: &Owners<'_, 'p>, lookups: &[Lookup<'p>]) -> Vec<Store<'p>> {
    let program = cx.program;
    let damaged = super::mentioning(cx, super::WORDS).into_iter().filter(|item| program.is_damaged(*item));
    let broken = damaged.filter_map(|item| Some(program.problem_of(item.id().file)?.span));
    let causes: Vec<Span> = broken.chain(program.missing_modules().iter().map(|problem| problem.span)).collect();
    let mut stores = BTreeMap::new();
    for lookup in lookups.iter().filter(|lookup| lookup.is_lost()) {
        let reader = program.module(lookup.span.file);
        let is_linked = |cause: &&Span| {
            program.module(cause.file).crates().any(|unread| reader.crates().any(|own| owners.are_linked(own, unread)))
        };
        let Some(&cause) = causes.iter().find(is_linked).filter(|_| owners.candidates(lookup).0.is_empty()) else {
            continue;
        };
        let has_only_keys = lookup.is_of_subcommand();
        let name = if has_only_keys { "clap subcommands" } else { "clap arguments" };
        let store =
            stores.entry((cause, name)).or_insert_with(|| Store { has_only_keys, ..Store::new(name, lookup.span) });
        store.mark_incomplete(cause, "the command may be in this code, which could not be read");
        store.reads.extend(lookup.ids.iter().map(|id| lookup.quiet_read(program, id)));
    }
    stores.into_values().collect()
}
