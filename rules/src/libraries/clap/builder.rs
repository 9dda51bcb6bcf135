//! What clap's builder methods do. Derive attributes call the same methods.

use super::commands::{CommandId, PARSING_METHODS};
use super::definition::{Action, Arg, Builder, Constraint, Group, Part, std_type};
use super::flow::{Flow, Frame, named};
use super::usage;
use super::value::{Gap, Id, Value, Values, merged};
use std::sync::Arc;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Constant, Literal, Name, Node, Span, Ty};

pub(super) const REDEFINING_METHODS: [&str; 5] =
    ["mut_arg", "mut_args", "mut_group", "mut_subcommand", "mut_subcommands"];

/// The methods that take one id, or `Resettable::Reset`.
const RESETTABLE: [&str; 5] = ["arg", "conflicts_with", "overrides_with", "required_unless_present", "requires"];

/// A call of a builder method, or an entry of a derive attribute.
pub(super) struct Setting<'a> {
    pub name: &'a str,
    pub arguments: Vec<Node<'a>>,
    pub span: Span,
    pub frame: Frame,
    /// Whether a `cfg_attr` may leave it out.
    pub is_optional: bool,
}

/// Whether a method of `Command` may change its name, its ids, their types or its subcommands.
pub(super) fn reshapes(method: &str) -> bool {
    matches!(method, "name" | "arg" | "args" | "group" | "groups" | "subcommand" | "subcommands" | "defer")
        || matches!(method, "allow_external_subcommands" | "external_subcommand_value_parser")
        || REDEFINING_METHODS.contains(&method)
}

/// Whether it is a method of clap's `Command`, or `Command::new`.
pub(super) fn is_of_command(call: Call<'_>) -> bool {
    call.def().is_some_and(|def| def.origin() == "clap" && def.owner() == "Command")
}

/// What is left of `value` without the method calls at its end that pass `test`.
pub(super) fn chain_start<'a>(value: Node<'a>, test: impl Fn(Call<'a>) -> bool) -> Node<'a> {
    let inner = |node: &Node<'a>| Some(node.call().filter(|call| test(*call))?.receiver()?.peeled());
    std::iter::successors(Some(value.peeled()), inner).last().unwrap_or(value)
}

pub(super) fn action<'a>(variant: &str) -> Value<'a> {
    Value::Action(match variant {
        "Set" | "Append" => Action::Store,
        "SetTrue" | "SetFalse" => Action::Flag,
        "Count" => Action::Count,
        _ => Action::Other,
    })
}

/// `Arg::new`, `ArgGroup::new` or `Command::new`, for each name that it may be given.
pub(super) fn construct<'a>(ty: &str, names: &[Value<'a>], span: Span) -> Values<'a> {
    let one = |name: &Value<'a>| match ty {
        "Arg" => Value::Arg(Arg { end: Some((span, span)), ..Arg::new(name.id(span), span) }.into()),
        "ArgGroup" => Value::Group(Group::new(name.id(span)).into()),
        _ => Value::Command(Builder::new(name.id(span).ok(), span)),
    };
    names.iter().map(one).collect()
}

impl<'a> Flow<'a> {
    pub(super) fn clap_macro(&mut self, node: Node<'a>, frame: Frame) -> Values<'a> {
        match node.def().map_or("", |def| def.name()) {
            "arg" => vec![Value::Arg(usage::arg(node).into())],
            "command" => match node.arguments().next() {
                Some(name) => construct("Command", &self.values(name, frame), node.span()),
                None => vec![Value::Command(Builder::new(None, node.span()))],
            },
            "value_parser" => vec![Value::Parser(self.default_parser(node.ty().argument(0), node, frame))],
            _ => Value::unknown(node),
        }
    }

    /// The result of a call, if it is one of clap's. A dependency's helper may have hidden the receiver's type.
    pub(super) fn clap_call(&mut self, call: Call<'a>, frame: Frame) -> Option<Values<'a>> {
        let is_unresolved = call.def().is_none() && call.receiver().is_some();
        let owner = call.def().filter(|def| def.origin() == "clap").map(|def| def.owner());
        let is_known = |owner| self.is_method_of(owner, call.name());
        if owner.is_none() && !(is_unresolved && ["Command", "Arg", "ArgMatches"].into_iter().any(is_known)) {
            return None;
        }
        let setting = Setting {
            name: call.name(),
            arguments: call.arguments().collect(),
            span: call.node.span(),
            frame,
            is_optional: false,
        };
        Some(match (owner.unwrap_or_default(), call.name()) {
            (ty @ ("Arg" | "ArgGroup" | "Command"), "new") => {
                construct(ty, &self.values(call.argument(0)?, frame), setting.span)
            }
            ("ValueParser", name) => vec![Value::Parser(self.plain_parser(name, call.argument(0), frame))],
            ("CommandFactory" | "Args" | "Subcommand", _) => self.derived_call(call, frame),
            ("" | "Arg" | "ArgGroup" | "Command" | "ArgMatches", _) => {
                let receivers = self.values(call.receiver()?, frame);
                merged(receivers.into_iter().flat_map(|receiver| self.method(receiver, call, &setting)).collect())
            }
            _ => Value::unknown(call.node),
        })
    }

    /// Whether clap itself has the method, and not an extension trait.
    pub(super) fn is_method_of(&self, owner: &str, name: &str) -> bool {
        let owner = self.program.library_item("clap", owner);
        owner.is_some_and(|item| item.impls().any(|block| !block.is_own() && block.child(name).is_some()))
    }

    fn method(&mut self, receiver: Value<'a>, call: Call<'a>, setting: &Setting<'a>) -> Values<'a> {
        let name = setting.name;
        let reads_subcommand = matches!(name, "remove_subcommand" | "subcommand_matches" | "subcommand_name")
            || name == "subcommand" && setting.arguments.is_empty();
        let is_getter = name.starts_with("get_") || name.starts_with("find_") || name.starts_with("render_");
        let gives_command = call.node.ty().is("clap", "Command")
            || call.def().is_none() && setting.arguments.iter().any(|argument| holds_clap_type(argument.ty()));
        match receiver {
            Value::Command(builder) if PARSING_METHODS.contains(&name) => {
                vec![Value::Matches(self.commands.finish(self.program, &builder))]
            }
            Value::Command(builder) if reads_subcommand => {
                let command = self.commands.finish(self.program, &builder);
                self.subcommands(command, setting)
            }
            Value::Matches(command) if reads_subcommand => self.subcommands(command, setting),
            Value::Command(builder) if !is_getter => vec![Value::Command(self.set_on_command(builder, setting))],
            Value::Arg(arg) if !is_getter => {
                let end = Some((call.node.span(), call.name_span()));
                let args = self.set_on_arg(Arc::unwrap_or_clone(arg), setting);
                args.into_iter().map(|arg| Value::Arg(Arg { end, ..arg }.into())).collect()
            }
            Value::Group(group) if !is_getter => {
                vec![Value::Group(self.set_on_group(Arc::unwrap_or_clone(group), setting).into())]
            }
            Value::Unknown(gap) if gives_command => {
                let unseen = Builder::new(None, call.name_span()).with_gap(gap);
                vec![Value::Command(self.set_on_command(unseen, setting))]
            }
            other => vec![Value::Unknown(other.gap(setting.span))],
        }
    }

    /// Pairs of a name and its matches, or the side of them that is asked for. An unseen one has no name.
    fn subcommands(&mut self, command: CommandId, setting: &Setting<'a>) -> Values<'a> {
        let pair =
            |name: Option<Id>, matches| Value::Tuple([Vec::from_iter(name.map(Value::Text)), vec![matches]].into());
        let command = &self.commands[command];
        let declared = command.subcommands.iter().map(|id| (self.commands[*id].name.clone(), Value::Matches(*id)));
        let unseen = command.subcommand_gap.map(|gap| (None, Value::Unknown(gap)));
        let mut pairs: Values<'a> = declared.chain(unseen).map(|(name, matches)| pair(name, matches)).collect();
        let side = |pairs: Values<'a>, side: usize| -> Values<'a> {
            let part = |pair| match pair {
                Value::Tuple(parts) if !parts[side].is_empty() => parts[side].clone(),
                _ => vec![Value::Unknown(Gap::computed(setting.span))],
            };
            pairs.into_iter().flat_map(part).collect()
        };
        let Some(name) = setting.arguments.first() else {
            return if setting.name == "subcommand_name" { side(pairs, 0) } else { pairs };
        };
        let names = self.values(*name, setting.frame).into_iter().map(|name| Some(name.id(setting.span).ok()?.text));
        if let Some(names) = names.collect::<Option<Vec<_>>>() {
            pairs = named(pairs, &names);
        }
        side(pairs, 1)
    }

    /// The ids in one argument of a setting. In a list of tuples, they stand at `position`.
    fn ids(&mut self, setting: &Setting<'a>, argument: usize, position: usize) -> Vec<Result<Id, Gap>> {
        let values = setting.arguments.get(argument).map(|node| self.values(*node, setting.frame)).unwrap_or_default();
        let part = |value| match value {
            Value::Tuple(parts) => parts.get(position).cloned().unwrap_or_default(),
            value => vec![value],
        };
        values.into_iter().flat_map(part).map(|value| value.id(setting.span)).collect()
    }

    /// The name that a setting gives, if it is always the same.
    fn only_id(&mut self, setting: &Setting<'a>) -> Result<Id, Gap> {
        match <[_; 1]>::try_from(self.ids(setting, 0, 0)) {
            Ok([id]) if !setting.is_optional => id,
            _ => Err(Gap::computed(setting.span)),
        }
    }

    /// The ids that a setting names. Those that come from a list which code computes or filters may not be there.
    fn references(&mut self, setting: &Setting<'a>, argument: usize, position: usize) -> Vec<Id> {
        if !setting.arguments.get(argument).is_some_and(|node| super::conditions::is_fixed(self.program, *node)) {
            return Vec::new();
        }
        self.ids(setting, argument, position).into_iter().flatten().collect()
    }

    /// Whether a setting may be given `Resettable::Reset`, which takes back the ids that were given before.
    fn may_reset(&mut self, setting: &Setting<'a>) -> bool {
        let (true, &[value]) = (RESETTABLE.contains(&setting.name), &setting.arguments[..]) else { return false };
        let ty = self.substituted(value.ty(), setting.frame);
        let may_be_resettable =
            matches!(ty, Ty::Unknown | Ty::Opaque(_) | Ty::Parameter(_)) || ty.is("clap", "Resettable");
        may_be_resettable && self.ids(setting, 0, 0).iter().any(Result::is_err)
    }

    /// `conflicts_with` and the like, each of which adds to one list or resets it.
    fn constrain(&mut self, references: &mut Vec<(Constraint, Id)>, setting: &Setting<'a>) {
        let Some(list) = Constraint::of(setting.name) else { return };
        if self.may_reset(setting) {
            return references.retain(|(other, _)| *other != list);
        }
        let (argument, position) = match setting.name {
            "requires_if" => (1, 0),
            "requires_ifs" => (0, 1),
            _ => (0, 0),
        };
        references.extend(self.references(setting, argument, position).into_iter().map(|id| (list, id)));
    }

    pub(super) fn set_on_arg(&mut self, mut arg: Arg, setting: &Setting<'a>) -> Vec<Arg> {
        let (&Setting { name, frame, .. }, Some(&value)) = (setting, setting.arguments.first()) else {
            arg.has_flag |= matches!(setting.name, "long" | "short");
            return vec![arg];
        };
        match name {
            _ if Constraint::of(name).is_some() => self.constrain(&mut arg.references, setting),
            "id" => {
                let kept = setting.is_optional.then(|| arg.id.clone());
                return self.ids(setting, 0, 0).into_iter().chain(kept).map(|id| Arg { id, ..arg.clone() }).collect();
            }
            "short" => arg.has_flag = true,
            "long" | "value_name" => {
                *(if name == "long" { &mut arg.has_flag } else { &mut arg.expects_value }) = true;
                arg.labels.extend(value.literal().and_then(Literal::into_string).map(Name::from));
            }
            "default_value_if" | "default_value_ifs" | "default_values_if" | "default_values_ifs" => {
                arg.conditions.extend(self.references(setting, 0, 0));
                arg.expects_value = true;
            }
            "action" => {
                let action =
                    if let [Value::Action(action)] = self.values(value, frame)[..] { action } else { Action::Other };
                arg.action = Some((action, value.span()));
            }
            "value_parser" => arg.parser = Some((self.stored_by(value, frame), value.span())),
            "num_args" | "number_of_values" => {
                arg.implied = Some((self.implied_by_count(value), value.span()));
                arg.expects_value = true;
            }
            "global" => arg.global = self.truth(value, frame).filter(|_| !setting.is_optional),
            "group" | "groups" => arg.groups.extend(self.ids(setting, 0, 0)),
            _ => arg.expects_value |= name.starts_with("value_") || name.starts_with("default_"),
        }
        vec![arg]
    }

    /// An argument that takes no values is a flag.
    fn implied_by_count(&self, count: Node<'a>) -> Action {
        let count = count.origin();
        let is_range = count.kind() == RANGE_EXPR;
        let limit = if is_range {
            count.expressions().last().filter(|end| end.span().end == count.span().end)
        } else {
            Some(count)
        };
        let excess = i128::from(count.operator() == Some(DOT2));
        match limit.map(|limit| self.program.constant(limit)) {
            None => Action::Store,
            Some(Some(Constant::Integer(limit))) if limit > excess => Action::Store,
            Some(Some(Constant::Integer(_))) => Action::Flag,
            Some(_) => Action::Other,
        }
    }

    pub(super) fn set_on_group(&mut self, mut group: Group, setting: &Setting<'a>) -> Group {
        match setting.name {
            "arg" if self.may_reset(setting) => group.members.clear(),
            "id" | "name" => group.id = self.only_id(setting),
            "arg" | "args" => group.members.extend(self.references(setting, 0, 0)),
            _ => self.constrain(&mut group.references, setting),
        }
        group
    }

    pub(super) fn set_on_command(&mut self, mut builder: Builder, setting: &Setting<'a>) -> Builder {
        let (&Setting { name, frame, span, .. }, Some(&value)) = (setting, setting.arguments.last()) else {
            return builder;
        };
        let parts = match name {
            _ if !reshapes(name) => Vec::new(),
            "name" => {
                builder.name = self.only_id(setting).ok();
                Vec::new()
            }
            "arg" | "args" | "group" | "groups" | "subcommand" | "subcommands" => {
                self.values(value, frame).into_iter().map(|added| part(added, name, value.span())).collect()
            }
            "allow_external_subcommands" if self.truth(value, frame) != Some(false) => {
                vec![Part::External(std_type(self.program, "OsString"), span)]
            }
            "external_subcommand_value_parser" => vec![Part::External(self.stored_by(value, frame), value.span())],
            // In a derive, `defer = true` only puts off the building of the subcommands.
            "defer" if value.literal().is_some() => Vec::new(),
            "defer" => match &self.apply(value, vec![vec![Value::Command(builder.clone())]], frame)[..] {
                [Value::Command(built)] => return built.clone(),
                _ => return builder.with_only(Vec::new()).with_gap(Gap::computed(value.span())),
            },
            _ if REDEFINING_METHODS.contains(&name) => return self.redefine(builder, setting, value),
            _ => Vec::new(),
        };
        builder.with(parts)
    }

    /// `mut_arg` and its kin.
    fn redefine(&mut self, builder: Builder, setting: &Setting<'a>, change: Node<'a>) -> Builder {
        let names_one = setting.arguments.len() == 2;
        let targets = if names_one { self.ids(setting, 0, 0) } else { Vec::new() };
        let is_sure = !names_one || matches!(targets[..], [Ok(_)]);
        let is_target = |id: Option<&Id>| {
            !is_sure || targets.iter().flatten().all(|target| id.is_none_or(|id| id.text == target.text))
        };
        let kind = setting.name.trim_start_matches("mut_").trim_end_matches('s');
        let (mut parts, mut is_renamed) = (Vec::new(), false);
        for old in builder.parts() {
            let value = match (&old, kind) {
                (Part::Arg(arg), "arg") if is_target(arg.id.as_ref().ok()) => Value::Arg(arg.clone()),
                (Part::Group(group), "group") if is_target(group.id.as_ref().ok()) => Value::Group(group.clone()),
                (Part::Subcommand(sub), "subcommand") if is_target(sub.name.as_ref()) => Value::Command(sub.clone()),
                _ => {
                    parts.push(old);
                    continue;
                }
            };
            let mut new = self.apply(change, vec![vec![value.clone()]], setting.frame);
            new.extend((!is_sure).then_some(value));
            let new: Vec<Part> = merged(new).into_iter().map(|new| part(new, kind, change.span())).collect();
            is_renamed |= new.iter().any(|new| new.name() != old.name());
            parts.extend(new);
        }
        // The id is checked against the finished command, which lacks one that was changed here.
        if names_one && !is_renamed {
            let named = if kind == "subcommand" { Part::RedefinedSubcommand } else { Part::Redefined };
            parts.extend(self.references(setting, 0, 0).into_iter().map(named));
        }
        builder.with_only(parts)
    }
}

/// What a value given to `method` adds to a command.
fn part(value: Value<'_>, method: &str, span: Span) -> Part {
    match value {
        Value::Arg(arg) => Part::Arg(arg),
        Value::Group(group) => Part::Group(group),
        Value::Command(builder) if method.starts_with("subcommand") => Part::Subcommand(builder),
        other if method.starts_with("subcommand") => Part::UnseenSubcommands(Gap { span, ..other.gap(span) }),
        other => Part::UnseenArgs(Gap { span, ..other.gap(span) }, method.starts_with("arg")),
    }
}

fn holds_clap_type(ty: &Ty) -> bool {
    ty.defs().iter().any(|def| def.is("clap", "Arg") || def.is("clap", "Command"))
}
