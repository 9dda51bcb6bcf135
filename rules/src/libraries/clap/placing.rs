//! Makes a store of each command, with its lookups as the reads.

use super::commands::{CommandId, Commands, Entry};
use super::lookup::{Kind, Lookup, Outcome};
use super::owners::Owners;
use super::remedies::{self, Usage};
use super::unread;
use super::value::Id;
use super::verdict::{self, Placed};
use super::wording::{self, Remark};
use crate::context::Context;
use crate::patterns::fate::Fate;
use crate::stores::model::{Key, Read, Store, Write};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use unerase_analysis::{Program, Span, Ty};

/// The keys of one store.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Keys {
    Ids,
    /// What a group can list. It gets a store only to show that a group lists another.
    Arguments,
    Subcommands,
}

struct Placer<'c, 'p> {
    program: &'p Program,
    commands: &'c Commands,
    owners: Owners<'c, 'p>,
}

pub(super) fn stores<'p>(cx: &Context<'p>, commands: &Commands, lookups: Vec<Lookup<'p>>) -> Vec<Store<'p>> {
    let program = cx.program;
    let placer = Placer { program, commands, owners: Owners::new(program, commands) };
    let unread = unread::stores(cx, &placer.owners, &lookups);
    let placed = verdict::place(commands, &placer.owners, lookups);
    let usage = Usage::new(commands, &placed);
    let mut by_store: BTreeMap<(CommandId, Keys), Vec<Placed<'p>>> =
        commands.ids().map(|command| ((command, Keys::Ids), Vec::new())).collect();
    for one in placed {
        let keys = match one.lookup.kind {
            Kind::Subcommand(_) => Keys::Subcommands,
            Kind::Member if one.outcome == Outcome::Missing && commands[one.command].has(&one.id.text) => {
                Keys::Arguments
            }
            _ => Keys::Ids,
        };
        by_store.entry((one.command, keys)).or_default().push(one);
    }
    let stores = by_store.into_iter().map(|((command, keys), placed)| placer.store(command, keys, &placed, &usage));
    stores.filter(|store| !store.writes.is_empty() || !store.reads.is_empty()).chain(unread).collect()
}

impl<'p> Placer<'_, 'p> {
    fn store(&self, id: CommandId, keys: Keys, placed: &[Placed<'p>], usage: &Usage) -> Store<'p> {
        let (command, title) = (&self.commands[id], self.commands.title(id));
        let write = |id: &Id, ty: Ty, span: Span| Write {
            key: Key::Text(id.text.to_string()),
            key_span: id.span,
            ty,
            span,
            item: self.program.item_at(command.origin),
        };
        let of_entry = |entry: &Entry| write(&entry.id, entry.ty.clone(), entry.span);
        let subcommands = command.subcommands.iter().filter_map(|subcommand| self.commands[*subcommand].name.as_ref());
        let (name, writes) = match keys {
            Keys::Ids => (title, command.entries.iter().map(of_entry).collect()),
            Keys::Arguments => {
                let arguments = command.entries.iter().filter(|entry| entry.arg.is_some());
                (format!("the arguments of {title}"), arguments.map(of_entry).collect())
            }
            Keys::Subcommands => (
                format!("the subcommands of {title}"),
                subcommands.map(|name| write(name, Ty::Unknown, name.span)).collect(),
            ),
        };
        let has_only_keys = keys == Keys::Subcommands;
        let mut store =
            Store { writes, keys_are_declared_once: true, has_only_keys, ..Store::new(name, command.origin) };
        let gap = if keys == Keys::Subcommands { command.subcommand_gap } else { command.gap };
        if let Some(gap) = gap.filter(|_| keys != Keys::Arguments) {
            store.mark_incomplete(gap.span, gap.reason());
        }
        let mut remarks: FxHashMap<(Span, Span), Remark> = FxHashMap::default();
        for one in placed {
            let is_reported = one.is_reported;
            if is_reported {
                let remark = Remark::new(self.program, self.commands, one, self.owners.of(&one.id.text));
                remarks.insert((one.lookup.span, one.id.span), remark);
            }
            if let Some(rival) = one.lookup.rival(command, &one.id.text) {
                let others = command.entries_of(&one.id.text).filter(|entry| entry.span != rival.span);
                store.out_of_reach.extend(others.map(|entry| (one.lookup.span, entry.span)));
            }
            store.reads.push(Read {
                when_missing: if is_reported { one.lookup.when_missing } else { Fate::Expected },
                when_mistyped: if is_reported { one.lookup.when_mistyped } else { Fate::Expected },
                consequences: is_reported.then(|| wording::consequences(self.commands, one)),
                remedy: is_reported.then(|| remedies::of(self.program, self.commands, one, usage)).flatten(),
                ..one.lookup.quiet_read(self.program, &one.id)
            });
        }
        store.screens_unknown_keys = true;
        store.review = Some(Box::new(move |read, finding| match remarks.get(&(read.span, read.key_span)) {
            Some(remark) => remark.amend(finding),
            None => finding,
        }));
        store
    }
}
