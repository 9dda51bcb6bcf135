//! Makes a store of each command, and puts each lookup in the stores that decide whether it is right.

use super::commands::{CommandId, Commands, Entry};
use super::lookup::{Kind, Lookup, Outcome, is_very_similar};
use super::remedies::{self, Usage};
use super::value::{Cause, Gap, Id};
use super::wording::{self, Remark};
use crate::patterns::fate::Fate;
use crate::stores::model::{Key, Read, Store, Write};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;
use unerase_analysis::{Crate, Item, Name, Program, Span, Ty};

/// The keys of one store.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Keys {
    Ids,
    /// What a group can list. It gets a store only to show that a group lists another.
    Arguments,
    Subcommands,
}

/// One lookup, as a read of one store.
pub(super) struct Placed<'p> {
    pub lookup: Lookup<'p>,
    pub command: CommandId,
    pub id: Id,
    pub outcome: Outcome,
    /// Why what is wrong with it is not proven.
    pub doubt: Option<Gap>,
    /// The subcommand that it really reads, whose value is copied from `command`.
    pub through: Option<CommandId>,
}

struct Placer<'c, 'p> {
    program: &'p Program,
    commands: &'c Commands,
    /// The commands that have each id.
    owners: FxHashMap<Name, Vec<CommandId>>,
    roots: Vec<CommandId>,
    /// The roots of the trees in which the project's own code adds something unseen.
    unclear: FxHashSet<CommandId>,
}

pub(super) fn stores<'p>(program: &'p Program, commands: &Commands, lookups: Vec<Lookup<'p>>) -> Vec<Store<'p>> {
    let placer = Placer::new(program, commands);
    let placed: Vec<Placed<'p>> = lookups.into_iter().flat_map(|lookup| placer.place(lookup)).collect();
    let usage = Usage::new(commands, &placed);
    let mut by_store: BTreeMap<(CommandId, Keys), Vec<Placed<'p>>> =
        commands.ids().map(|command| ((command, Keys::Ids), Vec::new())).collect();
    for one in placed {
        let keys = match one.lookup.kind {
            Kind::Subcommand => Keys::Subcommands,
            Kind::Member if one.outcome == Outcome::Missing && commands[one.command].has(&one.id.text) => {
                Keys::Arguments
            }
            _ => Keys::Ids,
        };
        by_store.entry((one.command, keys)).or_default().push(one);
    }
    let stores = by_store.into_iter().map(|((command, keys), placed)| placer.store(command, keys, &placed, &usage));
    stores.filter(|store| !store.writes.is_empty() || !store.reads.is_empty()).collect()
}

impl<'c, 'p> Placer<'c, 'p> {
    fn new(program: &'p Program, commands: &'c Commands) -> Placer<'c, 'p> {
        let (mut owners, mut unclear) = (FxHashMap::<Name, Vec<CommandId>>::default(), FxHashSet::default());
        for id in commands.ids() {
            let command = &commands[id];
            command.entries.iter().for_each(|entry| owners.entry(entry.id.text.clone()).or_default().push(id));
            if command.gap.iter().chain(&command.subcommand_gap).any(|gap| gap.cause == Cause::Computed) {
                unclear.insert(commands.root(id));
            }
        }
        let roots = commands.ids().filter(|id| commands[*id].parent.is_none()).collect();
        Placer { program, commands, owners, roots, unclear }
    }

    fn place(&self, mut lookup: Lookup<'p>) -> Vec<Placed<'p>> {
        let doubt = self.widen(&mut lookup);
        let (commands, ids) = (std::mem::take(&mut lookup.commands), std::mem::take(&mut lookup.ids));
        let choices = commands.iter().flat_map(|command| ids.iter().map(move |id| (*command, id)));
        let mut choices: Vec<_> =
            choices.map(|(command, id)| (lookup.outcome(self.commands, command, &id.text), command, id)).collect();
        if choices.iter().any(|(outcome, _, id)| id.text.is_empty() && *outcome != Outcome::Unsure) {
            choices.retain(|(outcome, ..)| *outcome != Outcome::Unsure);
        }
        let Some(best) = choices.iter().map(|(outcome, ..)| *outcome).min() else { return Vec::new() };
        let placed = |&(outcome, command, id): &(Outcome, CommandId, &Id)| Placed {
            lookup: lookup.clone(),
            command,
            id: id.clone(),
            outcome,
            doubt,
            through: None,
        };
        match best {
            Outcome::Found => {
                let mut found: Vec<Placed<'p>> = choices.iter().filter(|choice| choice.0 == best).map(placed).collect();
                found.extend(found.first().filter(|_| choices.len() == 1).and_then(|only| self.clash(only)));
                found
            }
            Outcome::Mistyped => choices.iter().find(|choice| choice.0 == best).map(placed).into_iter().collect(),
            Outcome::Unsure | Outcome::Missing => {
                let gaps = commands.iter().filter_map(|command| self.gap(*command, lookup.kind == Kind::Subcommand));
                let doubt = gaps.filter(|_| best == Outcome::Unsure).chain(lookup.doubt).max_by_key(|gap| gap.cause);
                let near = choices.iter().find(|(_, command, id)| self.has_very_similar(*command, &lookup, &id.text));
                let mut one = Placed { doubt, ..placed(near.unwrap_or(&choices[0])) };
                let is_probe = lookup.is_tentative() && !matches!(lookup.when_missing, Fate::Panics(_));
                let exists_elsewhere = ids.iter().any(|id| self.owners.contains_key(&id.text));
                let asks_presence = matches!(lookup.kind, Kind::Read(call) if call.name() == "try_contains_id");
                let is_typo = near.is_some() && !exists_elsewhere;
                let is_reported = match doubt {
                    Some(_) => is_typo && commands.iter().all(|command| !self.hides_own_ids(*command, &lookup)),
                    None => best == Outcome::Missing && !(is_probe && (exists_elsewhere || asks_presence && !is_typo)),
                };
                if !is_reported {
                    (one.lookup.when_missing, one.lookup.when_mistyped) = (Fate::Expected, Fate::Expected);
                }
                vec![one]
            }
        }
    }

    /// Where the matches cannot be followed, adds every command that they may belong to. Gives the reason why a wrong
    /// type is then not proven.
    fn widen(&self, lookup: &mut Lookup<'p>) -> Option<Gap> {
        let doubt = lookup.doubt.filter(|doubt| doubt.cause != Cause::Shared || lookup.commands.is_empty())?;
        let reader = self.program.item_at(lookup.span);
        let roots: Vec<CommandId> =
            self.roots.iter().copied().filter(|root| self.may_feed(*root, reader, doubt)).collect();
        let is_blind = doubt.cause == Cause::Dependency
            || lookup.kind == Kind::Subcommand
            || roots.iter().any(|root| self.unclear.contains(root));
        if is_blind {
            (lookup.when_missing, lookup.when_mistyped) = (Fate::Expected, Fate::Expected);
        }
        if doubt.cause != Cause::Dependency && lookup.kind != Kind::Subcommand {
            let is_below = |command: &CommandId| roots.contains(&self.commands.root(*command));
            let owners = lookup.ids.iter().filter_map(|id| self.owners.get(&id.text)).flatten().copied();
            let mut others: Vec<CommandId> = owners.filter(is_below).collect();
            if others.is_empty() {
                others = self.commands.ids().filter(is_below).collect();
            }
            lookup.commands.extend(others);
        }
        (doubt.cause == Cause::Shared || roots.len() != 1).then_some(doubt)
    }

    /// Whether matches of this command could reach `reader`.
    fn may_feed(&self, root: CommandId, reader: Item<'p>, doubt: Gap) -> bool {
        let owner = self.program.item_at(self.commands[root].origin);
        let is_near = |a: &Crate, b: &Crate| match doubt.cause {
            Cause::Shared => a.index == b.index,
            _ => self.program.links_to(a, b) || self.program.links_to(b, a),
        };
        (reader.is_test() || !owner.is_test()) && owner.crates().any(|a| reader.crates().any(|b| is_near(a, b)))
    }

    fn gap(&self, command: CommandId, of_subcommands: bool) -> Option<Gap> {
        if of_subcommands { self.commands[command].subcommand_gap } else { self.commands[command].gap }
    }

    /// Ids that the project computes are likely to resemble those that it writes out.
    fn hides_own_ids(&self, command: CommandId, lookup: &Lookup<'p>) -> bool {
        self.gap(command, lookup.kind == Kind::Subcommand).is_some_and(|gap| gap.cause == Cause::Computed)
    }

    fn has_very_similar(&self, command: CommandId, lookup: &Lookup<'p>, id: &str) -> bool {
        let command = &self.commands[command];
        if lookup.kind == Kind::Subcommand {
            let mut names =
                command.subcommands.iter().filter_map(|subcommand| self.commands[*subcommand].name.as_ref());
            return names.any(|name| is_very_similar(&name.text, id));
        }
        command.entries.iter().any(|entry| is_very_similar(&entry.id.text, id))
    }

    /// clap copies a global's value to each level, so a subcommand that reuses the id also reads what is stored above.
    fn clash(&self, found: &Placed<'p>) -> Option<Placed<'p>> {
        let is_global = |entry: &Entry| entry.arg.as_ref().is_some_and(|arg| arg.global == Some(true));
        let entries = |command: CommandId| {
            self.commands[command].entries_of(&found.id.text).filter(|entry| !entry.is_inherited && entry.arg.is_some())
        };
        let own = entries(found.command).next().filter(|_| found.doubt.is_none())?;
        let command = self.commands.ancestors(found.command).find(|above| {
            entries(*above).any(|entry| is_global(entry) || is_global(own))
                && found.lookup.outcome(self.commands, *above, &found.id.text) == Outcome::Mistyped
        })?;
        let (lookup, id) = (found.lookup.clone(), found.id.clone());
        Some(Placed { lookup, command, id, outcome: Outcome::Mistyped, doubt: None, through: Some(found.command) })
    }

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
        let mut store = Store { writes, keys_are_declared_once: true, ..Store::new(name, command.origin) };
        if let Some(gap) = self.gap(id, keys == Keys::Subcommands).filter(|_| keys != Keys::Arguments) {
            store.mark_incomplete(gap.span, gap.reason());
        }
        let mut remarks: FxHashMap<(Span, Span), Remark> = FxHashMap::default();
        for one in placed {
            let is_excused = one.lookup.when_missing == Fate::Expected && one.lookup.when_mistyped == Fate::Expected;
            let is_reported = one.outcome != Outcome::Found && !is_excused;
            if is_reported {
                let owners = self.owners.get(&one.id.text).map_or(&[][..], Vec::as_slice);
                remarks.insert((one.lookup.span, one.id.span), Remark::new(self.commands, one, owners));
            }
            store.reads.push(Read {
                key: Key::Text(one.id.text.to_string()),
                key_span: one.id.span,
                ty: one.lookup.ty.clone(),
                span: one.lookup.span,
                item: self.program.item_at(one.lookup.span),
                when_missing: if is_reported { one.lookup.when_missing } else { Fate::Expected },
                when_mistyped: one.lookup.when_mistyped,
                consequences: is_reported.then(|| wording::consequences(self.commands, one)),
                unchecked_at: Vec::new(),
                remedy: is_reported.then(|| remedies::of(self.program, self.commands, one, usage)).flatten(),
            });
        }
        store.suspects_typos = true;
        store.review = Some(Box::new(move |read, finding| match remarks.get(&(read.span, read.key_span)) {
            Some(remark) => remark.amend(finding),
            None => finding,
        }));
        store
    }
}
