//! Decides which command each lookup is judged against, whether it is reported, and whether that is proven.

use super::commands::{CommandId, Commands, Entry};
use super::lookup::{Kind, Likeness, Lookup, Outcome};
use super::owners::Owners;
use super::value::{Cause, Gap, Id};
use crate::Related;
use crate::patterns::fate::Fate;
use rustc_hash::{FxHashMap, FxHashSet};
use unerase_analysis::{Name, Span};

/// One lookup, as a read of one store.
pub(super) struct Placed<'p> {
    pub lookup: Lookup<'p>,
    pub command: CommandId,
    pub id: Id,
    pub outcome: Outcome,
    pub is_reported: bool,
    /// Why what is wrong with it is not proven.
    pub doubt: Option<Related>,
    /// The command that it really reads, whose value is copied from `command`.
    pub through: Option<CommandId>,
}

struct Judge<'c, 'p> {
    commands: &'c Commands,
    owners: &'c Owners<'c, 'p>,
}

pub(super) fn place<'p>(commands: &Commands, owners: &Owners<'_, 'p>, lookups: Vec<Lookup<'p>>) -> Vec<Placed<'p>> {
    let judge = Judge { commands, owners };
    let mut placed: Vec<Placed<'p>> = lookups.iter().flat_map(|lookup| judge.place(lookup)).collect();
    let clashing: FxHashSet<_> = placed.iter().filter_map(|one| Some((one.through?, one.id.text.clone()))).collect();
    let from_below: Vec<_> = placed.iter().filter_map(|one| judge.clash_below(one, &clashing)).collect();
    placed.extend(from_below);
    let found = || placed.iter().filter(|one| one.outcome == Outcome::Found).map(|one| &one.lookup);
    let sound_reads: FxHashSet<Span> = found().filter_map(Lookup::read).collect();
    let mut mistyped: FxHashMap<Span, FxHashSet<Span>> = FxHashMap::default();
    for one in placed.iter().filter(|one| one.outcome == Outcome::Mistyped) {
        one.lookup.read().map(|read| mistyped.entry(read).or_default().insert(one.lookup.span));
    }
    let fitting_files: FxHashSet<_> =
        found().filter(|lookup| lookup.is_lost()).map(|lookup| lookup.span.file).collect();
    for one in &mut placed {
        // A helper that writes a type which suits none of its callers is itself at fault.
        if let Kind::Read(call) = one.lookup.kind
            && !call.type_argument(0).is_generic()
            && !sound_reads.contains(&call.name_span())
            && mistyped.get(&call.name_span()).is_some_and(|calls| calls.len() > 1)
        {
            one.lookup.span = call.name_span();
        }
        if let Some(span) = one.lookup.read().filter(|read| one.lookup.is_guarded && sound_reads.contains(read)) {
            one.doubt.get_or_insert_with(|| Related { span, message: "a test may keep some callers from this".into() });
        }
        // Matches that are not followed may be of a command that is not seen, unless the reads beside this one fit.
        let is_unfounded = one.lookup.is_lost() && !fitting_files.contains(&one.lookup.span.file);
        if is_unfounded && one.outcome == Outcome::Missing {
            one.is_reported &= one.lookup.likeness(commands, one.command, &one.id.text) > Likeness::None;
        }
    }
    placed
}

impl<'p> Judge<'_, 'p> {
    fn place(&self, lookup: &Lookup<'p>) -> Vec<Placed<'p>> {
        let (commands, is_exhaustive) = self.owners.candidates(lookup);
        let placed = self.among(lookup, &commands, is_exhaustive);
        let family = self.owners.family(lookup).filter(|_| placed.iter().all(|one| !one.is_reported));
        let Some((origin, family)) = family else { return placed };
        let mut placed = self.among(lookup, &family, false);
        for one in &mut placed {
            one.doubt = Some(Related { span: origin, message: "the matches are taken to be this command's".into() });
        }
        placed
    }

    /// `is_exhaustive` says that no other command is read as this id's.
    fn among(&self, lookup: &Lookup<'p>, commands: &[CommandId], is_exhaustive: bool) -> Vec<Placed<'p>> {
        let choices = self.choices(lookup, commands);
        let Some(best) = choices.iter().map(|(outcome, ..)| *outcome).min() else { return Vec::new() };
        let unsure = choices.iter().filter(|(outcome, ..)| *outcome == Outcome::Unsure);
        let gap = unsure.filter_map(|(_, command, _)| self.gap(*command, lookup)).max_by_key(|gap| gap.cause);
        let placed = |&(outcome, command, id): &(Outcome, CommandId, &Id), is_reported, doubt: Option<Related>| {
            let first = Vec::from_iter(lookup.commands.first().copied());
            let lookup = Lookup { ids: Vec::new(), commands: first, ty: lookup.ty.clone(), ..*lookup };
            Placed { lookup, command, id: id.clone(), outcome, is_reported, doubt, through: None }
        };
        let lost = lookup.doubt.map(|gap| match gap.cause {
            Cause::Computed => Related { span: gap.span, message: "the matches cannot be followed past this".into() },
            _ => gap.related(),
        });
        let mut best_choices = choices.iter().filter(|(outcome, ..)| *outcome == best);
        match best {
            Outcome::Found => {
                let mut found: Vec<Placed<'p>> = best_choices.map(|choice| placed(choice, false, None)).collect();
                let only = found.first().filter(|_| choices.len() == 1 && is_exhaustive);
                found.extend(only.and_then(|only| self.clash(only)));
                found
            }
            Outcome::Mistyped => {
                let doubt = gap.map(Gap::related).or(lost.filter(|_| !is_exhaustive));
                Vec::from_iter(best_choices.next().map(|choice| placed(choice, true, doubt)))
            }
            Outcome::Unsure | Outcome::Missing => {
                let likeness = |choice: &(_, CommandId, &Id)| lookup.likeness(self.commands, choice.1, &choice.2.text);
                let nearest = choices.iter().rev().max_by_key(|choice| likeness(choice)).unwrap_or(&choices[0]);
                let is_reported = self.is_surely_unknown(lookup, best, likeness(nearest), gap);
                let doubt = gap.map(Gap::related).or(lost).or_else(|| self.external_among(commands));
                vec![placed(&(best, nearest.1, nearest.2), is_reported, doubt)]
            }
        }
    }

    /// A test of the name that is not understood may leave only an external subcommand, which accepts more ids.
    fn external_among(&self, commands: &[CommandId]) -> Option<Related> {
        let external = commands.iter().map(|command| &self.commands[*command]).find(|command| command.is_external)?;
        Some(Related { span: external.origin, message: "the read may be meant for an external subcommand".into() })
    }

    fn choices<'l>(&self, lookup: &'l Lookup<'p>, commands: &[CommandId]) -> Vec<(Outcome, CommandId, &'l Id)> {
        // The empty id is for an external subcommand, and any other for one that is declared.
        let is_meant = |command: &CommandId, id: &Id| self.commands[*command].is_external == id.text.is_empty();
        let mut choices = Vec::new();
        for id in &lookup.ids {
            let has_meant = commands.iter().any(|command| is_meant(command, id));
            let meant = commands.iter().filter(|command| !has_meant || is_meant(command, id));
            choices.extend(meant.map(|command| (lookup.outcome(self.commands, *command, &id.text), *command, id)));
        }
        choices
    }

    /// Whether an id that no command is seen to have is worth a finding.
    fn is_surely_unknown(&self, lookup: &Lookup<'p>, outcome: Outcome, likeness: Likeness, gap: Option<Gap>) -> bool {
        let exists_elsewhere = lookup.ids.iter().any(|id| !self.owners.of(&id.text).is_empty());
        // Ids that the project computes are likely to resemble those that it writes out.
        let is_computed = gap.is_some_and(|gap| gap.cause == Cause::Computed);
        let is_slip = !exists_elsewhere && likeness >= if is_computed { Likeness::OtherName } else { Likeness::Typo };
        let in_same_tree = |owner: &CommandId| {
            lookup.commands.iter().any(|command| self.commands.root(*command) == self.commands.root(*owner))
        };
        // A project keeps constants for its own ids, and seldom for those of a dependency.
        let is_own = |id: &Id| self.owners.is_own_constant(id) || self.owners.of(&id.text).iter().any(in_same_tree);
        let is_misplaced = gap.is_some_and(|gap| gap.cause == Cause::Remote)
            && !lookup.is_of_subcommand()
            && lookup.ids.iter().any(is_own);
        let is_probe = lookup.is_tentative() && !matches!(lookup.when_missing, Fate::Panics(_));
        let asks_presence = lookup.method() == "try_contains_id";
        match lookup.doubt.map(|doubt| doubt.cause) {
            Some(Cause::Remote | Cause::Dependency) => false,
            Some(_) if lookup.is_of_subcommand() => false,
            _ if outcome == Outcome::Unsure => is_slip || is_misplaced && !is_probe,
            Some(_) if is_probe => is_slip,
            _ => !(is_probe && (exists_elsewhere || asks_presence && !is_slip)),
        }
    }

    fn gap(&self, command: CommandId, lookup: &Lookup<'p>) -> Option<Gap> {
        let command = &self.commands[command];
        if lookup.is_of_subcommand() { command.subcommand_gap } else { command.gap }
    }

    /// clap copies a global's value to each level, so a subcommand that reuses the id also reads what is stored above.
    fn clash(&self, found: &Placed<'p>) -> Option<Placed<'p>> {
        self.commands.ancestors(found.command).find_map(|above| self.copied_from(above, found))
    }

    /// The reverse, for the subcommands whose own reads are not `reported`.
    fn clash_below(&self, found: &Placed<'p>, reported: &FxHashSet<(CommandId, Name)>) -> Option<Placed<'p>> {
        let is_plain = found.outcome == Outcome::Found && found.lookup.doubt.is_none() && found.lookup.ty.is_some();
        let is_inherited = || self.commands[found.command].entries_of(&found.id.text).all(|entry| entry.is_inherited);
        if !is_plain || self.commands[found.command].subcommands.is_empty() || is_inherited() {
            return None;
        }
        let is_below = |other: &&CommandId| self.commands.ancestors(**other).any(|above| above == found.command);
        let mut below = self.owners.of(&found.id.text).iter().filter(is_below);
        let clash = below.find_map(|other| {
            self.copied_from(*other, found).filter(|_| !reported.contains(&(*other, found.id.text.clone())))
        })?;
        let span = self.commands[clash.command].origin;
        Some(Placed { doubt: Some(Related { span, message: "if the read runs for this subcommand".into() }), ..clash })
    }

    /// The read of a value of another type, which `command` stores under the same id at another level.
    fn copied_from(&self, command: CommandId, found: &Placed<'p>) -> Option<Placed<'p>> {
        let is_global = |entry: &Entry| entry.arg.as_ref().is_some_and(|arg| arg.global == Some(true));
        let entries = |command: CommandId| {
            self.commands[command].entries_of(&found.id.text).filter(|entry| !entry.is_inherited && entry.arg.is_some())
        };
        let own = entries(found.command).next()?;
        let is_shared = entries(command).any(|entry| is_global(entry) || is_global(own));
        if !is_shared || found.lookup.outcome(self.commands, command, &found.id.text) != Outcome::Mistyped {
            return None;
        }
        let (lookup, id, through) = (found.lookup.clone(), found.id.clone(), Some(found.command));
        Some(Placed { lookup, command, id, outcome: Outcome::Mistyped, is_reported: true, doubt: None, through })
    }
}
