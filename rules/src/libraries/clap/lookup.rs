//! A place that asks a command for an id, and what it will find.

use super::commands::{CommandId, Commands};
use super::value::{Gap, Id};
use crate::patterns::fate::Fate;
use unerase_analysis::{Call, Span, Ty};

#[derive(Clone)]
pub(super) struct Lookup<'p> {
    pub kind: Kind<'p>,
    /// It asks for one of these ids, of one of these commands. It is wrong only if every choice is.
    pub ids: Vec<Id>,
    pub commands: Vec<CommandId>,
    /// Why it may ask another command.
    pub doubt: Option<Gap>,
    pub ty: Option<Ty>,
    pub span: Span,
    pub when_missing: Fate<'p>,
    pub when_mistyped: Fate<'p>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind<'p> {
    /// A method of `ArgMatches`.
    Read(Call<'p>),
    /// A field that derived code fills.
    Field,
    /// An id in `conflicts_with` or the like.
    Reference,
    /// A member of a group.
    Member,
    /// The name of a subcommand.
    Subcommand,
}

/// Ordered from the best to the worst that can be said.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Outcome {
    Found,
    /// Not among the ids that are seen.
    Unsure,
    Mistyped,
    Missing,
}

impl<'p> Lookup<'p> {
    pub fn new(kind: Kind<'p>, id: Id, commands: Vec<CommandId>) -> Lookup<'p> {
        let (span, fate) = (id.span, Fate::Passed);
        Lookup { kind, ids: vec![id], commands, doubt: None, ty: None, span, when_missing: fate, when_mistyped: fate }
    }

    /// Whether it gives an error where the others panic.
    pub fn is_tentative(&self) -> bool {
        matches!(self.kind, Kind::Read(call) if call.name().starts_with("try_"))
    }

    pub fn outcome(&self, commands: &Commands, command: CommandId, id: &str) -> Outcome {
        let command = &commands[command];
        if self.kind == Kind::Subcommand {
            let mut names = command.subcommands.iter().filter_map(|subcommand| commands[*subcommand].name.as_ref());
            return match command.subcommand_gap {
                _ if names.any(|name| name.text == id) => Outcome::Found,
                None if id != "help" && !id.is_empty() => Outcome::Missing,
                _ => Outcome::Unsure,
            };
        }
        let mut entries = command.entries_of(id).filter(|entry| self.kind != Kind::Member || entry.arg.is_some());
        if entries.clone().next().is_some() {
            let fits = self.ty.as_ref().is_none_or(|ty| entries.any(|entry| !entry.ty.likely_differs_from(ty)));
            return if fits { Outcome::Found } else { Outcome::Mistyped };
        }
        // clap adds two arguments itself, and always accepts the empty id of external subcommands.
        let may_exist = command.gap.is_some() || matches!(id, "" | "help" | "version");
        if may_exist && !command.has(id) { Outcome::Unsure } else { Outcome::Missing }
    }
}

/// Whether two ids differ only in case, in `-` for `_`, or by one slip of the finger.
pub(super) fn is_very_similar(left: &str, right: &str) -> bool {
    let plain = |id: &str| id.to_lowercase().replace('_', "-");
    let letters = |id: &str| id.replace(|letter: char| letter.is_ascii_digit(), "");
    let is_slip = || left.len().min(right.len()) >= 3 && letters(left) != letters(right);
    left.len().abs_diff(right.len()) <= 1
        && (left.len() > 1 && plain(left) == plain(right) || strsim::osa_distance(left, right) == 1 && is_slip())
}
