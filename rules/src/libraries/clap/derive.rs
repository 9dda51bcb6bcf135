//! The commands that `#[derive(Parser)]`, `Args` and `Subcommand` build.

use super::builder::Setting;
use super::commands::name_span;
use super::companions;
use super::definition::{Action, Arg, Builder, Field, Group, Part};
use super::flow::{Flow, Frame};
use super::parsers::or_unseen;
use super::value::{Gap, Id, Value, Values};
use crate::context::Context;
use rustc_hash::FxHashMap;
use std::sync::Arc;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Arguments, Call, Item, ItemId, ItemKind, Name, Node, Program, Span, Ty, tokens};

const DERIVES: [&str; 3] = ["Parser", "Args", "Subcommand"];

/// The attributes that the derive handles itself. Any other is a call of the method of that name.
#[rustfmt::skip]
const DIRECTIVES: [&str; 16] = [
    "action", "default_value_os_t", "default_value_t", "default_values_os_t", "default_values_t", "external_subcommand",
    "flatten", "from_global", "id", "name", "rename_all", "rename_all_env", "skip", "value_enum", "value_parser",
    "verbatim_doc_comment",
];

/// The inferred attributes of every type that derives one of clap's traits, and of its variants and fields.
pub(super) struct Attributes {
    types: Vec<ItemId>,
    lists: FxHashMap<ItemId, Vec<List>>,
}

struct List {
    arguments: Arguments,
    is_group: bool,
    /// Whether it stands under another `cfg_attr` than the derive.
    is_optional: bool,
}

impl Attributes {
    pub fn new(cx: &Context<'_>) -> Attributes {
        let mut types = super::mentioning(cx, DERIVES);
        types.retain(|item| is_derived(*item));
        let members = types.iter().flat_map(|item| item.descendants()).collect();
        let lists = cx.each_item(members, |item| {
            let attributes = item
                .node()
                .attributes()
                .filter(|meta| matches!(meta.path, "arg" | "clap" | "command" | "group" | "structopt"));
            let lists = attributes.filter_map(|meta| {
                let is_optional = meta.condition.is_some_and(|condition| !is_derived_under(item, condition));
                Some(List { arguments: item.infer_arguments(meta.list?), is_group: meta.path == "group", is_optional })
            });
            [(item.id(), lists.collect())]
        });
        Attributes { types: types.into_iter().map(Item::id).collect(), lists: lists.into_iter().collect() }
    }

    pub fn types<'a>(&'a self, program: &'a Program) -> impl Iterator<Item = Item<'a>> {
        self.types.iter().map(|id| program.item(*id))
    }

    fn settings(&self, item: Item<'_>, of_group: bool) -> Vec<Setting<'_>> {
        let lists = self.lists.get(&item.id()).into_iter().flatten().filter(|list| list.is_group == of_group);
        let entries = lists.flat_map(|list| list.arguments.root().children().map(|entry| (entry, list.is_optional)));
        let setting = |(entry, is_optional)| {
            let (name, arguments) = split(entry);
            Setting { name, arguments, span: entry.span(), frame: Frame::of(item), is_optional }
        };
        entries.filter(|(entry, _)| entry.kind() != COMMA).map(setting).collect()
    }
}

/// Whether the type that is or holds `member` derives clap's trait under this very `cfg_attr` predicate.
fn is_derived_under(member: Item<'_>, condition: &str) -> bool {
    let mut derives = member.ancestors().chain([member]).flat_map(|item| item.node().attributes_named("derive"));
    let words = |text: &str| -> Vec<Name> {
        let all = tokens(text, 0..text.len()).into_iter().filter(|token| token.kind != COMMA);
        all.map(|token| text[token.range()].into()).collect()
    };
    let is_the_same = |other: &str| words(other) == words(condition);
    derives.any(|derive| {
        derive.condition.is_some_and(is_the_same) && DERIVES.iter().any(|name| derive.entry(name).is_some())
    })
}

/// `name`, `name = value` or `name(values)`.
fn split(entry: Node<'_>) -> (&str, Vec<Node<'_>>) {
    match (entry.operands(), entry.call()) {
        (Some((name, value)), _) if entry.is_assignment() => (name.name(), vec![value]),
        (_, Some(call)) => (call.callee.name(), call.arguments().collect()),
        _ => (entry.name(), Vec::new()),
    }
}

fn is_derived(item: Item<'_>) -> bool {
    let is_resolved = |name: &&str| item.signature().bounds.iter().any(|(_, bound)| bound.def.is("clap", name));
    // The derive may come from `#[macro_use]`, a dependency's re-export or a missing file.
    let is_marked =
        |part: Item<'_>| part.node().attributes().any(|meta| matches!(meta.path, "arg" | "clap" | "command"));
    let is_evident = |name: &&str| item.derives(name) && item.descendants().any(is_marked);
    matches!(item.kind(), ItemKind::Struct | ItemKind::Enum)
        && DERIVES.iter().any(|name| is_resolved(name) || is_evident(name))
}

fn has(settings: &[Setting<'_>], name: &str) -> bool {
    settings.iter().any(|setting| setting.name == name && setting.arguments.is_empty())
}

/// What only some configurations skip counts as present.
fn is_skipped(settings: &[Setting<'_>]) -> bool {
    settings.iter().any(|setting| setting.name == "skip" && !setting.is_optional)
}

/// Whether the field is no argument, or another one, in some configuration.
fn varies(field: Item<'_>, settings: &[Setting<'_>]) -> bool {
    let changes = |setting: &Setting<'_>| matches!(setting.name, "skip" | "id" | "name" | "flatten" | "from_global");
    field.is_conditional() || settings.iter().any(|setting| setting.is_optional && changes(setting))
}

impl<'a> Flow<'a> {
    pub(super) fn derived_command(&mut self, item: Item<'a>) -> Builder {
        let name = item.package().map(|package| Id { text: package.name.as_str().into(), span: name_span(item) });
        let empty = self.named(Builder::new(name, name_span(item)), item);
        self.augment(empty, item)
    }

    /// `T::command()`, `T::augment_args(command)` and `T::augment_subcommands(command)`.
    pub(super) fn derived_call(&mut self, call: Call<'a>, frame: Frame) -> Values<'a> {
        let (ty, span) = (self.substituted(call.self_type(), frame), call.node.span());
        let Some(given) = call.argument(0) else {
            let item = ty
                .def()
                .and_then(|def| self.program.item_of(def))
                .filter(|item| is_derived(*item) && item.derives("Parser"));
            return item
                .map_or_else(|| Value::unknown(call.node), |item| vec![Value::Command(self.derived_command(item))]);
        };
        let given = self.values(given, frame);
        let augment = |value| match value {
            Value::Command(builder) => Value::Command(self.augment_with(builder, &ty, span, call.name())),
            other => other,
        };
        given.into_iter().map(augment).collect()
    }

    /// Adds the arguments or subcommands of a type that is named at `span`. `method` is the one that would add them.
    fn augment_with(&mut self, builder: Builder, ty: &Ty, span: Span, method: &str) -> Builder {
        let ty = if ty.is_std("Option") { ty.argument(0) } else { ty };
        let ty = ty.boxed().unwrap_or(ty);
        let item = ty.def().and_then(|def| self.program.item_of(def));
        // An enum derives only subcommands, and a struct only arguments. The other trait may be written by hand.
        let derives_it = |item: &Item<'_>| {
            is_derived(*item) && (item.kind() == ItemKind::Struct) == method.starts_with("augment_args")
        };
        if let Some(item) = item.filter(derives_it) {
            return self.augment(builder, item);
        }
        if let Some(parts) = ty.def().and_then(|def| companions::flattened(def, span)) {
            return builder.with(parts);
        }
        if let Some(function) = item.into_iter().flat_map(Item::impls).find_map(|block| block.child(method))
            && let [Value::Command(built)] =
                &self.result_for(function, vec![vec![Value::Command(builder.clone())]], Frame::of(function))[..]
        {
            return built.clone();
        }
        let gap = if ty.def().is_some() && item.is_none() { Gap::dependency(span) } else { Gap::computed(span) };
        if method.starts_with("augment_args") {
            builder.with_gap(gap)
        } else {
            builder.with(vec![Part::UnseenSubcommands(gap)])
        }
    }

    fn augment(&mut self, builder: Builder, item: Item<'a>) -> Builder {
        let span = name_span(item);
        let own = self.remembered(item.node(), Frame::of(item), |flow| {
            let empty = Builder::new(None, span);
            let members =
                if item.kind() == ItemKind::Enum { flow.variants(empty, item) } else { flow.fields(empty, item) };
            vec![Value::Command(members)]
        });
        let builder = match &own[..] {
            [Value::Command(own)] => builder.with(own.parts()),
            _ => builder.with_gap(Gap::computed(span)),
        };
        self.set_all(builder, item)
    }

    fn set_all(&mut self, builder: Builder, item: Item<'a>) -> Builder {
        let settings = self.derived.settings(item, false);
        settings.iter().fold(builder, |builder, setting| match setting.name {
            name if DIRECTIVES.contains(&name) => builder,
            name if self.is_method_of("Command", name) => self.set_on_command(builder, setting),
            _ => builder.forgotten(Gap::computed(setting.span)),
        })
    }

    /// `name`, or the older `id`, names a command that is made for `item`, and not one that `item` is added to.
    fn named(&mut self, builder: Builder, item: Item<'a>) -> Builder {
        let names =
            self.derived.settings(item, false).into_iter().filter(|setting| matches!(setting.name, "name" | "id"));
        names.fold(builder, |builder, setting| self.set_on_command(builder, &Setting { name: "name", ..setting }))
    }

    fn variants(&mut self, mut builder: Builder, item: Item<'a>) -> Builder {
        let derived = self.derived;
        let is_renamed = |item| derived.settings(item, false).iter().any(|setting| setting.name == "rename_all");
        let keeps_default_case = !is_renamed(item);
        for variant in item.children().filter(|child| child.kind() == ItemKind::Variant) {
            let (settings, span) = (self.derived.settings(variant, false), name_span(variant));
            let payload = variant.fields().next().filter(|field| field.name().is_empty());
            let (ty, ty_span) = payload.map_or((&Ty::Unknown, span), |field| (field.ty(), field.span()));
            if is_skipped(&settings) {
                continue;
            } else if has(&settings, "external_subcommand") {
                builder = builder.with(vec![Part::External(ty.argument(0).clone(), ty_span)]);
                continue;
            } else if has(&settings, "flatten") {
                builder = self.augment_with(builder, ty, ty_span, "augment_subcommands");
                continue;
            }
            let name =
                (keeps_default_case && !is_renamed(variant)).then(|| Id { text: kebab_case(variant.name()), span });
            let empty = self.named(Builder::new(name, span), variant);
            let method = if has(&settings, "subcommand") { "augment_subcommands" } else { "augment_args" };
            let subcommand = if payload.is_some() {
                self.augment_with(empty, ty, ty_span, method)
            } else {
                self.fields(empty, variant)
            };
            builder = builder.with(vec![Part::Subcommand(self.set_all(subcommand, variant))]);
        }
        builder
    }

    fn fields(&mut self, mut builder: Builder, holder: Item<'a>) -> Builder {
        for field in holder.fields() {
            let settings = self.derived.settings(field, false);
            let span = field.node().written_type().unwrap_or(field.node()).span();
            if has(&settings, "flatten") {
                let added = self.augment_with(Builder::new(None, span), field.ty(), span, "augment_args").parts();
                builder = builder.with(if varies(field, &settings) {
                    added.into_iter().map(conditional).collect()
                } else {
                    added
                });
            } else if has(&settings, "subcommand") {
                builder = self.augment_with(builder, field.ty(), span, "augment_subcommands");
            } else if !is_skipped(&settings) {
                builder = builder.with(self.field_parts(field, &settings));
            }
        }
        let settings = self.derived.settings(holder, true);
        let is_unit_variant = holder.kind() == ItemKind::Variant && !holder.node().has(RECORD_FIELD_LIST);
        if is_skipped(&settings) || is_unit_variant {
            return builder;
        }
        let group = Group::new(Ok(Id { text: holder.name().into(), span: name_span(holder) }));
        let group = settings.iter().fold(group, |group, setting| self.set_on_group(group, setting));
        builder.with(vec![Part::Group(group.into())])
    }

    fn field_parts(&mut self, field: Item<'a>, settings: &[Setting<'a>]) -> Vec<Part> {
        let Some(written) = field.node().written_type() else { return Vec::new() };
        let (span, inner) = (written.span(), value_type(written));
        let mut args = vec![Arg::new(Ok(Id { text: field.name().into(), span: name_span(field) }), span)];
        for setting in settings {
            // `name` is the older spelling of `id`.
            let name = if setting.name == "name" { "id" } else { setting.name };
            let setting = Setting { name, arguments: setting.arguments.clone(), ..*setting };
            args = args.into_iter().flat_map(|arg| self.set_on_arg(arg, &setting)).collect();
        }
        // A method of an extension trait may do anything to the argument, and give it another id or a group.
        let is_understood =
            |setting: &&Setting<'_>| DIRECTIVES.contains(&setting.name) || self.is_method_of("Arg", setting.name);
        if let Some(unknown) = settings.iter().find(|setting| !is_understood(setting)) {
            let forgotten = args.into_iter().map(|arg| Part::Arg(arg.forgotten().into()));
            return forgotten.chain([Part::UnseenArgs(Gap::computed(unknown.span), true)]).collect();
        }
        // A list of lists holds single values or lists, depending on a feature of clap. A `()` gets no parser at all.
        let is_unit = inner.kind() == TUPLE_TYPE && inner.children().count() == 0;
        let is_unclear = is_unit || is_spelled(inner, "Vec").is_some();
        let ty = if is_unclear { Ty::Unknown } else { field.lower(inner) };
        let default = self.default_parser(&ty, written, Frame::of(field));
        let is_conditional = varies(field, settings);
        let part = |mut arg: Arg| {
            let read = Field { ty: or_unseen(&ty, Some(inner), field), span, is_conditional };
            if let (Ok(id), true) = (&arg.id, has(settings, "from_global")) {
                return Part::Inherited(id.clone(), read);
            }
            if is_unit || arg.parser.is_none() && arg.action.is_none_or(|(action, _)| action != Action::Count) {
                arg.parser = Some((default.clone(), inner.span()));
            }
            let global = arg.global.filter(|global| !(*global && is_conditional));
            Part::Arg(Arg { field: Some(read), global, ..arg }.into())
        };
        args.into_iter().map(part).collect()
    }
}

fn conditional(mut part: Part) -> Part {
    if let Part::Arg(arg) = &mut part
        && let Some(field) = &mut Arc::make_mut(arg).field
    {
        field.is_conditional = true;
    }
    part
}

/// The type of one value of a field. The derive goes by spelling, so a longer path or an alias hides a list.
fn value_type(written: Node<'_>) -> Node<'_> {
    match is_spelled(written, "Option") {
        Some(inner) => is_spelled(inner, "Option").or(is_spelled(inner, "Vec")).unwrap_or(inner),
        None => is_spelled(written, "Vec").unwrap_or(written),
    }
}

/// The `T` of a type that is written as `name<T>`.
pub(super) fn is_spelled<'t>(written: Node<'t>, name: &str) -> Option<Node<'t>> {
    let is_plain = written.kind() == PATH_TYPE && written.segments().count() == 1 && written.name() == name;
    written.generic_arguments().next().filter(|_| is_plain)
}

/// A word starts at a capital that follows a small letter or digit, or that ends a run of capitals.
fn kebab_case(name: &str) -> Name {
    let letters: Vec<char> = name.trim_matches('_').chars().collect();
    let mut result = String::new();
    for (position, letter) in letters.iter().enumerate() {
        let before = letters[..position].iter().rev().find(|letter| !letter.is_numeric());
        let ends_run = letters.get(position + 1).is_some_and(|next| next.is_lowercase());
        if letter.is_uppercase()
            && before.is_some_and(|before| before.is_lowercase() || before.is_uppercase() && ends_run)
        {
            result.push('-');
        }
        result.extend(if *letter == '_' { '-' } else { *letter }.to_lowercase());
    }
    result.into()
}
