//! What a finding says in clap's own terms.

use super::commands::{CommandId, Commands, Entry};
use super::definition::Action;
use super::lookup::{Kind, Outcome, SubcommandUse};
use super::remedies;
use super::verdict::Placed;
use crate::patterns::fate::Fate;
use crate::{Blocked, Finding, Fix, Level, Related};
use unerase_analysis::{Primitive, Program, Ty};

/// What is added to, or replaces, the words of the pairing.
#[derive(Default)]
pub(super) struct Remark {
    message: Option<String>,
    /// It replaces the advice that is given where no id is similar.
    help: Option<String>,
    related: Vec<Related>,
    note: Option<&'static str>,
    /// The id of the argument whose flag was written, and the fix that uses it.
    meant: Option<(String, Result<Fix, Blocked>)>,
    is_unproven: bool,
}

impl Remark {
    /// `owners` are the commands that do have the id.
    pub fn new(program: &Program, commands: &Commands, placed: &Placed<'_>, owners: &[CommandId]) -> Remark {
        let mut remark = match placed.outcome {
            Outcome::Mistyped => Remark::of_type(commands, placed),
            _ => Remark::of_id(commands, placed, owners),
        };
        let labelled = commands[placed.command].labelled(&placed.id.text);
        if let Some(entry) = labelled.filter(|_| !placed.lookup.is_of_subcommand()) {
            remark.note = Some("an argument goes by its id, not by the name of its flag or value");
            remark.related = vec![Related { span: entry.id.span, message: "the argument's id is given here".into() }];
            remark.meant = Some((entry.id.text.to_string(), remedies::use_id(program, placed.id.span, &entry.id.text)));
        }
        let helper = placed.lookup.read().filter(|read| *read != placed.lookup.span && placed.doubt.is_none());
        remark.related.extend(helper.map(|span| Related { span, message: "read here".into() }));
        remark.related.extend(placed.doubt.clone());
        Remark { is_unproven: placed.doubt.is_some() || placed.lookup.has_unseen_type(), ..remark }
    }

    fn of_type(commands: &Commands, placed: &Placed<'_>) -> Remark {
        let mut remark = Remark::default();
        let entry = |command: CommandId| commands[command].entries_of(&placed.id.text).next();
        if let Some(own) = placed.through.and_then(entry) {
            remark.help = Some("give one of the two arguments another id, or give both one type".into());
            remark.note = Some("a global's value is copied to every level that has its id");
            let is_elsewhere = placed.lookup.kind != Kind::Field;
            remark.related.extend(
                is_elsewhere.then(|| Related { span: own.id.span, message: "this argument has the same id".into() }),
            );
            return remark;
        }
        if placed.lookup.rival(&commands[placed.command], &placed.id.text).is_some() {
            remark.help = Some("give one of the two arguments another id".into());
            remark.note = Some("two fields of one command have this id");
            return remark;
        }
        let Some(entry) = entry(placed.command) else { return remark };
        if let Some(wanted) = placed.lookup.ty.as_ref().filter(|_| commands[placed.command].is_external) {
            remark.message = Some(format!(
                "the words of an external subcommand are stored as `{}` but read as `{wanted}`",
                entry.ty
            ));
        }
        remark.help = advice_to_read(placed.lookup.method(), placed.lookup.ty.as_ref(), entry);
        remark.note = match &entry.arg {
            None => Some("the values of a group are the ids of its members"),
            Some(arg) if arg.parser.is_none() && entry.ty.is_text() => {
                Some("an argument with no `value_parser` and no flag action stores `String`")
            }
            Some(arg) if arg.parser.is_none() && matches!(arg.action, Some((Action::Count, _))) => {
                Some("`ArgAction::Count` stores `u8`")
            }
            Some(_)
                if placed.lookup.ty.as_ref().is_some_and(|ty| ty == entry.ty.argument(0)) && entry.ty.is_std("Vec") =>
            {
                Some("a parser makes one element of a list, not the whole list")
            }
            Some(_) => None,
        };
        remark
    }

    fn of_id(commands: &Commands, placed: &Placed<'_>, owners: &[CommandId]) -> Remark {
        let (id, title) = (&placed.id.text, commands.title(placed.command));
        let lists_group = placed.lookup.kind == Kind::Member && commands[placed.command].has(id);
        let (message, help) = match placed.lookup.kind {
            Kind::Subcommand(_) => (format!("{title} has no subcommand `{id}`"), "add the subcommand, or remove this"),
            _ if lists_group => (format!("a group cannot list the group `{id}`"), "list that group's arguments"),
            _ => (format!("{title} has no argument or group `{id}`"), "add the argument, or remove this use of its id"),
        };
        let mut remark = Remark { message: Some(message), help: Some(help.into()), ..Remark::default() };
        let is_later = |other: &CommandId| commands[*other].origin == commands[placed.command].origin;
        if placed.lookup.kind == Kind::Redefinition && owners.iter().any(is_later) {
            remark.message = Some(format!("{title} has no argument or group `{id}` at this point"));
            remark.help = Some("add it before this call".into());
        }
        let is_related = |other: &&CommandId| commands.root(**other) == commands.root(placed.command);
        let owner = owners.iter().filter(is_related).min_by_key(|owner| **owner != placed.command);
        let Some(&owner) = owner.filter(|_| !placed.lookup.is_of_subcommand()) else { return remark };
        let message =
            if lists_group { "this is a group".into() } else { format!("it belongs to {}", commands.title(owner)) };
        remark
            .related
            .extend(commands[owner].entries_of(id).next().map(|entry| Related { span: entry.id.span, message }));
        // A global reaches a subcommand only after `mut_arg` has run.
        if commands.ancestors(placed.command).any(|above| above == owner) && placed.lookup.kind != Kind::Redefinition {
            remark.help = Some("make the argument `global`, or use it at its own level".into());
        } else if !lists_group && !placed.lookup.method().is_empty() {
            remark.help = Some("read it from the matches of that command".into());
        }
        remark
    }

    pub fn amend(&self, mut finding: Finding) -> Finding {
        let suggests_id = finding.help.as_ref().is_some_and(|help| help.ends_with('?'));
        finding.message = self.message.clone().unwrap_or(finding.message);
        finding.help = self.help.clone().filter(|_| !suggests_id).or(finding.help);
        if let Some((id, fix)) = &self.meant {
            finding.related.clear();
            finding.fixes.clear();
            finding = finding.help(format!("did you mean `{id}`?")).fix(fix.clone());
        }
        finding.related.extend(self.related.iter().cloned());
        finding.notes.splice(0..0, self.note.map(String::from));
        if self.is_unproven { finding.level(Level::Warning) } else { finding }
    }
}

/// The advice where the argument cannot, or should not, store what is `wanted`.
fn advice_to_read(method: &str, wanted: Option<&Ty>, entry: &Entry) -> Option<String> {
    let (wanted, plain) = (wanted?, format!("read it as `{}`", entry.ty));
    let adds = |wrapper| !method.is_empty() && wanted.is_std(wrapper) && !entry.ty.is_std(wrapper);
    if let Some(start) = method.strip_suffix("_one").filter(|_| adds("Vec")) {
        return Some(format!("{plain}, with `{start}_many` for all its values"));
    }
    if adds("Option") {
        return Some(format!("{plain}: `{method}` adds the `Option` itself"));
    }
    // No parser gives a borrowed or unsized value, and a group or a counter has no choice of type.
    let is_unsized = matches!(wanted, Ty::Slice(_) | Ty::Primitive(Primitive::Str));
    let is_borrowed = wanted.any(&mut |part| matches!(part, Ty::Ref(..)));
    let is_fixed = entry.arg.as_ref().is_none_or(|arg| matches!(arg.action, Some((Action::Count, _))));
    (is_unsized || is_borrowed || is_fixed || adds("Vec")).then_some(plain)
}

/// What happens for an unknown id, and for a wrong type.
pub(super) fn consequences(commands: &Commands, placed: &Placed<'_>) -> (String, String) {
    let method = placed.lookup.method();
    let survives = |fate| placed.lookup.is_tentative() && !matches!(fate, Fate::Panics(_));
    let missing = match (placed.lookup.kind, method) {
        (Kind::Subcommand(SubcommandUse::Matched), _) => "never matches",
        (Kind::Subcommand(SubcommandUse::Asked), _) => "panics in a debug build, and never matches in a release build",
        (Kind::Subcommand(SubcommandUse::Redefined) | Kind::Redefinition, _) => "panics whenever it runs",
        (Kind::Condition, _) => "this default never applies",
        (Kind::Reference | Kind::Member, _) => "a debug build panics when the command is built",
        _ if survives(placed.lookup.when_missing) => "never finds a value",
        (_, "get_flag" | "get_count") => "panics whenever it runs",
        _ => "panics in a debug build, and finds nothing in a release build",
    };
    let arg = commands[placed.command].entries_of(&placed.id.text).next().and_then(|entry| entry.arg.as_ref());
    let is_always_set = arg
        .and_then(|arg| arg.action.or(arg.implied))
        .is_some_and(|(action, _)| matches!(action, Action::Flag | Action::Count));
    let verb = if survives(placed.lookup.when_mistyped) { "fails" } else { "panics" };
    let mistyped = match arg.filter(|arg| arg.parser.is_none() && arg.field.is_some() && placed.through.is_none()) {
        Some(_) if placed.lookup.kind == Kind::Field => "a debug build panics when the command is built".into(),
        _ if placed.lookup.rival(&commands[placed.command], &placed.id.text).is_some() => {
            "a debug build panics when the command is built".into()
        }
        _ if placed.through.is_some() => format!("{verb} when the value comes from the other level"),
        _ if is_always_set || matches!(method, "get_flag" | "get_count") => format!("{verb} whenever it runs"),
        _ => format!("{verb} whenever `{}` has a value", placed.id.text),
    };
    (missing.into(), mistyped)
}
