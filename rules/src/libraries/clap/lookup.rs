//! A place that asks a command for an id, and what it will find.

use super::commands::{Command, CommandId, Commands, Entry};
use super::value::{Gap, Id};
use crate::patterns::fate::Fate;
use crate::stores::model::{Key, Read};
use unerase_analysis::{Call, Item, Program, Span, Ty};

#[derive(Clone)]
pub(super) struct Lookup<'p> {
    pub kind: Kind<'p>,
    /// It asks for one of these ids, of one of these commands. It is wrong only if every choice is.
    pub ids: Vec<Id>,
    pub commands: Vec<CommandId>,
    /// Why it may ask another command.
    pub doubt: Option<Gap>,
    /// The function that a table or a trait object calls with the matches.
    pub handler: Option<Item<'p>>,
    /// Whether it is in a helper, behind a test that cannot be followed.
    pub is_guarded: bool,
    pub ty: Option<Ty>,
    pub span: Span,
    pub when_missing: Fate<'p>,
    pub when_mistyped: Fate<'p>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind<'p> {
    /// A method of `ArgMatches`.
    Read(Call<'p>),
    /// A macro that calls the named method.
    Forwarded(&'p str),
    /// A field that derived code fills.
    Field,
    /// An id in `conflicts_with` or the like.
    Reference,
    /// An id in `default_value_if` or the like.
    Condition,
    /// A member of a group.
    Member,
    /// The id given to `mut_arg` or `mut_group`.
    Redefinition,
    /// The name of a subcommand.
    Subcommand(SubcommandUse),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum SubcommandUse {
    /// In a pattern.
    Matched,
    /// In `subcommand_matches`.
    Asked,
    /// In `mut_subcommand`.
    Redefined,
}

/// Of the outcomes for several commands, the first in this order counts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Outcome {
    Found,
    Mistyped,
    /// Not among the ids that are seen.
    Unsure,
    Missing,
}

/// How much an unknown id resembles one that a command has.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Likeness {
    None,
    Typo,
    /// It differs only in case or in `-` for `_`, or is the argument's flag.
    OtherName,
}

impl<'p> Lookup<'p> {
    pub fn new(kind: Kind<'p>, id: Id, commands: Vec<CommandId>) -> Lookup<'p> {
        let (span, fate) = (id.span, Fate::Passed);
        Lookup {
            kind,
            ids: vec![id],
            commands,
            doubt: None,
            handler: None,
            is_guarded: false,
            ty: None,
            span,
            when_missing: fate,
            when_mistyped: fate,
        }
    }

    /// This as a read of `id` that gets no finding.
    pub fn quiet_read(&self, program: &'p Program, id: &Id) -> Read<'p> {
        Read {
            key: Key::Text(id.text.to_string()),
            key_span: id.span,
            ty: self.ty.clone(),
            span: self.span,
            item: program.item_at(self.span),
            when_missing: Fate::Expected,
            when_mistyped: Fate::Expected,
            consequences: None,
            unchecked_at: Vec::new(),
            remedy: None,
        }
    }

    /// The method of `ArgMatches` that it calls, if any.
    pub fn method(&self) -> &'p str {
        match self.kind {
            Kind::Read(call) => call.name(),
            Kind::Forwarded(method) => method,
            _ => "",
        }
    }

    pub fn is_of_subcommand(&self) -> bool {
        matches!(self.kind, Kind::Subcommand(_))
    }

    /// Where the method is named. For a helper, that is the same for each of its calls.
    pub fn read(&self) -> Option<Span> {
        if let Kind::Read(call) = self.kind { Some(call.name_span()) } else { None }
    }

    /// Whether it gives an error where the others panic.
    pub fn is_tentative(&self) -> bool {
        self.method().starts_with("try_")
    }

    /// Whether its type is declared in a file that is missing.
    pub fn has_unseen_type(&self) -> bool {
        self.ty.as_ref().and_then(Ty::def).is_some_and(|def| def.origin().is_empty())
    }

    /// Whether its matches are followed to no command at all.
    pub fn is_lost(&self) -> bool {
        self.commands.is_empty()
    }

    pub fn likeness(&self, commands: &Commands, command: CommandId, id: &str) -> Likeness {
        let command = &commands[command];
        if self.is_of_subcommand() {
            let names = command.subcommands.iter().filter_map(|subcommand| commands[*subcommand].name.as_ref());
            return names.map(|name| likeness(&name.text, id)).max().unwrap_or(Likeness::None);
        }
        let by_id = command.entries.iter().map(|entry| likeness(&entry.id.text, id));
        by_id.chain(command.labelled(id).map(|_| Likeness::OtherName)).max().unwrap_or(Likeness::None)
    }

    /// For a field, an earlier one of another type that gives the same command the same id.
    pub fn rival<'c>(&self, command: &'c Command, id: &str) -> Option<&'c Entry> {
        let field = |entry: &'c Entry| entry.arg.as_ref()?.field.as_ref().filter(|field| !field.is_conditional);
        let entries = command.entries_of(id).filter(|entry| self.kind == Kind::Field && field(entry).is_some());
        let own = entries.clone().position(|entry| field(entry).is_some_and(|field| field.span == self.span))?;
        entries.take(own).find(|entry| self.ty.as_ref().is_some_and(|ty| entry.ty.differs_from(ty)))
    }

    pub fn outcome(&self, commands: &Commands, command: CommandId, id: &str) -> Outcome {
        let command = &commands[command];
        if self.is_of_subcommand() {
            let mut names = command.subcommands.iter().filter_map(|subcommand| commands[*subcommand].name.as_ref());
            let is_open = command.subcommands.iter().any(|subcommand| commands[*subcommand].is_external);
            return match command.subcommand_gap {
                _ if names.any(|name| name.text == id) => Outcome::Found,
                None if id != "help" && !id.is_empty() && !is_open => Outcome::Missing,
                _ => Outcome::Unsure,
            };
        }
        let mut entries = command.entries_of(id).filter(|entry| self.kind != Kind::Member || entry.arg.is_some());
        if entries.clone().next().is_some() {
            // An unseen name may be an alias of what a parser gives, but is seldom one of `String`.
            let differs =
                |entry: &Entry, ty| entry.ty.likely_differs_from(ty) && (entry.ty.is_text() || !self.has_unseen_type());
            let fits = self.ty.as_ref().is_none_or(|ty| entries.any(|entry| !differs(entry, ty)));
            return if fits && self.rival(command, id).is_none() { Outcome::Found } else { Outcome::Mistyped };
        }
        // clap adds two arguments itself, and always accepts the empty id of external subcommands.
        let may_exist = command.is_external || command.gap.is_some() || matches!(id, "" | "help" | "version");
        if may_exist && !command.has(id) { Outcome::Unsure } else { Outcome::Missing }
    }
}

fn likeness(left: &str, right: &str) -> Likeness {
    let plain = |id: &str| id.to_lowercase().replace('_', "-");
    let letters = |id: &str| id.replace(|letter: char| letter.is_ascii_digit(), "");
    let is_slip = || left.len().min(right.len()) >= 3 && letters(left) != letters(right);
    match left.len().abs_diff(right.len()) {
        0 if left.len() > 1 && plain(left) == plain(right) => Likeness::OtherName,
        0 | 1 if strsim::osa_distance(left, right) == 1 && is_slip() => Likeness::Typo,
        _ => Likeness::None,
    }
}
