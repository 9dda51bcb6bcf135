//! The program's finished commands, as trees in which each command knows every id that it has.

use super::definition::{Arg, Builder, Part};
use super::flow::{Flow, Frame};
use super::value::{Cause, Gap, Id, Value, merged};
use crate::context::Context;
use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Reverse;
use std::sync::Arc;
use unerase_analysis::{ItemKind, Name, Program, Span, Ty};

#[rustfmt::skip]
pub(super) const PARSING_METHODS: [&str; 6] = [
    "get_matches", "get_matches_from", "get_matches_mut", "try_get_matches", "try_get_matches_from",
    "try_get_matches_from_mut",
];

/// Subcommands past this many in one tree are not looked at. Only a builder that doubles at each step has so many.
const MOST_SUBCOMMANDS: usize = 20_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct CommandId(pub usize);

pub(super) struct Command {
    pub name: Option<Id>,
    pub origin: Span,
    pub parent: Option<CommandId>,
    /// It stands for every subcommand that is not declared.
    pub is_external: bool,
    /// Its own, without its subcommands.
    pub parts: Vec<Part>,
    /// Its arguments and groups, and the globals that it inherits.
    pub entries: Vec<Entry>,
    positions: FxHashMap<Name, Vec<usize>>,
    /// Why it may have other ids.
    pub gap: Option<Gap>,
    pub subcommands: Vec<CommandId>,
    pub subcommand_gap: Option<Gap>,
}

#[derive(Clone)]
pub(super) struct Entry {
    pub id: Id,
    pub ty: Ty,
    /// What shows the type.
    pub span: Span,
    /// A group has none.
    pub arg: Option<Arc<Arg>>,
    pub is_inherited: bool,
}

/// A builder with its steps laid out, so that equal commands from different calls are seen to be equal.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Outline {
    name: Option<Id>,
    origin: Span,
    is_external: bool,
    parts: Vec<Part>,
    subcommands: Vec<Outline>,
}

#[derive(Default)]
pub(super) struct Commands {
    all: Vec<Command>,
    by_builder: FxHashMap<Builder, CommandId>,
    by_outline: FxHashMap<Outline, CommandId>,
    sources: FxHashSet<Span>,
}

impl Command {
    pub fn entries_of(&self, id: &str) -> impl Iterator<Item = &Entry> + Clone {
        self.positions.get(id).into_iter().flatten().map(|position| &self.entries[*position])
    }

    pub fn has(&self, id: &str) -> bool {
        self.positions.contains_key(id)
    }

    /// The one argument whose flag or value has this name, which is not its id.
    pub fn labelled(&self, name: &str) -> Option<&Entry> {
        let flag = name.trim_start_matches('-');
        let is_labelled = |arg: &Arc<Arg>| arg.labels.iter().any(|label| label == flag);
        let mut all = self.entries.iter().filter(|entry| entry.arg.as_ref().is_some_and(is_labelled));
        all.next().filter(|first| !self.has(name) && all.all(|other| other.id.text == first.id.text))
    }

    fn add(&mut self, entry: Entry) {
        self.positions.entry(entry.id.text.clone()).or_default().push(self.entries.len());
        self.entries.push(entry);
    }

    fn add_group(&mut self, program: &Program, id: &Result<Id, Gap>) {
        match id {
            Ok(id) if self.has(&id.text) => {}
            Ok(id) => {
                let ty = program.library_item("clap", "Id").map(|item| item.ty().clone()).unwrap_or_default();
                self.add(Entry { id: id.clone(), ty, span: id.span, arg: None, is_inherited: false });
            }
            Err(gap) => gap.widen(&mut self.gap),
        }
    }
}

impl std::ops::Index<CommandId> for Commands {
    type Output = Command;

    fn index(&self, id: CommandId) -> &Command {
        &self.all[id.0]
    }
}

impl Commands {
    pub fn ids(&self) -> impl Iterator<Item = CommandId> + use<> {
        (0..self.all.len()).map(CommandId)
    }

    /// From the parent upward.
    pub fn ancestors(&self, id: CommandId) -> impl Iterator<Item = CommandId> {
        std::iter::successors(self[id].parent, |id| self[*id].parent)
    }

    pub fn root(&self, id: CommandId) -> CommandId {
        self.ancestors(id).last().unwrap_or(id)
    }

    /// Such as `clap command "git remote add"`.
    pub fn title(&self, id: CommandId) -> String {
        let path = [id].into_iter().chain(self.ancestors(id));
        let mut names: Vec<&str> = path.filter_map(|id| Some(&*self[id].name.as_ref()?.text)).collect();
        names.retain(|name| !name.is_empty());
        names.reverse();
        if let Some(parent) = self[id].parent.filter(|_| self[id].is_external) {
            return format!("an external subcommand of {}", self.title(parent));
        }
        if names.is_empty() { "the clap command".into() } else { format!("clap command \"{}\"", names.join(" ")) }
    }

    /// The command that `builder` is when it parses a command line.
    pub fn finish(&mut self, program: &Program, builder: &Builder) -> CommandId {
        if let Some(known) = self.by_builder.get(builder) {
            return *known;
        }
        let outline = Outline::new(builder, &mut { MOST_SUBCOMMANDS });
        let id = self.by_outline.get(&outline).copied().unwrap_or_else(|| self.add(program, &outline, None, None));
        self.by_outline.insert(outline, id);
        self.by_builder.insert(builder.clone(), id);
        id
    }

    fn add(&mut self, program: &Program, outline: &Outline, parent: Option<CommandId>, gap: Option<Gap>) -> CommandId {
        let (name, parts, &Outline { origin, is_external, .. }) =
            (outline.name.clone(), outline.parts.clone(), outline);
        let (entries, positions, subcommands) = Default::default();
        let mut command = Command {
            name,
            origin,
            parent,
            is_external,
            parts,
            entries,
            positions,
            gap,
            subcommands,
            subcommand_gap: gap,
        };
        let mut gap_below = gap;
        for part in &outline.parts {
            match part {
                Part::Arg(arg) => match &arg.id {
                    Ok(id) => {
                        let (ty, span) = arg.stored(program);
                        command.add(Entry { id: id.clone(), ty, span, arg: Some(arg.clone()), is_inherited: false });
                    }
                    Err(gap) => {
                        gap.widen(&mut command.gap);
                        (arg.global != Some(false)).then(|| gap.widen(&mut gap_below));
                    }
                },
                Part::Group(group) => command.add_group(program, &group.id),
                Part::UnseenArgs(gap, may_be_global) => {
                    // A subcommand is not handed to a dependency to be parsed, so it is to be added to.
                    let is_extended = parent.is_some() && gap.cause == Cause::Remote;
                    let gap = if is_extended { Gap::dependency(gap.span) } else { *gap };
                    gap.widen(&mut command.gap);
                    may_be_global.then(|| gap.widen(&mut gap_below));
                }
                Part::UnseenSubcommands(gap) => gap.widen(&mut command.subcommand_gap),
                Part::Source(span) => _ = self.sources.insert(*span),
                _ => {}
            }
        }
        let is_global = |entry: &&Entry| entry.arg.as_ref().is_some_and(|arg| arg.global != Some(false));
        let globals = parent.into_iter().flat_map(|parent| &self[parent].entries).filter(is_global);
        let inherited: Vec<&Entry> = globals.filter(|entry| !command.has(&entry.id.text)).collect();
        inherited.into_iter().for_each(|entry| command.add(Entry { is_inherited: true, ..entry.clone() }));
        let args: Vec<Arc<Arg>> = command.entries.iter().filter_map(|entry| entry.arg.clone()).collect();
        args.iter().flat_map(|arg| &arg.groups).for_each(|group| command.add_group(program, group));
        let id = CommandId(self.all.len());
        self.all.push(command);
        for subcommand in &outline.subcommands {
            let added = self.add(program, subcommand, Some(id), gap_below.map(Gap::remote));
            self.all[id.0].subcommands.push(added);
            if subcommand.name.is_none() && !subcommand.is_external {
                Gap::computed(subcommand.origin).widen(&mut self.all[id.0].subcommand_gap);
            }
        }
        id
    }
}

impl Outline {
    fn new(builder: &Builder, allowance: &mut usize) -> Outline {
        let (name, origin) = (builder.name.clone(), builder.origin);
        let mut outline = Outline { name, origin, is_external: false, parts: Vec::new(), subcommands: Vec::new() };
        let mut external = None;
        for part in builder.parts() {
            match part {
                Part::Subcommand(_) if *allowance == 0 => {
                    outline.parts.push(Part::UnseenSubcommands(Gap::computed(origin)));
                }
                Part::Subcommand(subcommand) => {
                    *allowance -= 1;
                    outline.subcommands.push(Outline::new(&subcommand, allowance));
                }
                // `allow_external_subcommands` does not undo an earlier choice of parser.
                Part::External(ty, _) if external.is_some() && ty.is_std("OsString") => {}
                Part::External(ty, span) => external = Some((ty, span)),
                part => outline.parts.push(part),
            }
        }
        outline.subcommands.extend(external.map(|(ty, span)| {
            let values = Arg { parser: Some((ty, span)), ..Arg::new(Ok(Id { text: Name::default(), span }), span) };
            Outline {
                name: None,
                origin: span,
                is_external: true,
                parts: vec![Part::Arg(values.into())],
                subcommands: Vec::new(),
            }
        }));
        outline
    }

    fn size(&self) -> usize {
        self.parts.len() + self.subcommands.iter().map(Outline::size).sum::<usize>()
    }
}

/// Finishes each command that is seen to parse a command line.
pub(super) fn find_parsed<'a, 'p: 'a>(cx: &Context<'p>, flow: &mut Flow<'a>) {
    let calls = cx.each_body(super::mentioning(cx, PARSING_METHODS), |_, body| {
        body.calls().filter(|call| PARSING_METHODS.contains(&call.name()))
    });
    for call in calls {
        flow.values(call.node, Frame::of(cx.program.owner(call.node)));
    }
}

/// Finishes the commands that are part of none so far: derived ones, and those that functions give to unseen code.
pub(super) fn find_others<'a, 'p: 'a>(cx: &Context<'p>, flow: &mut Flow<'a>) {
    let mut built: Vec<Builder> = Vec::new();
    for item in flow.derived.types(cx.program) {
        let builder = flow.derived_command(item);
        built.push(if item.derives("Parser") { builder } else { builder.with_gap(Gap::shared(name_span(item))) });
    }
    for function in super::mentioning(cx, ["Command"]) {
        if function.kind() == ItemKind::Function && function.ty().is("clap", "Command") {
            let gap = Gap::shared(name_span(function));
            built.extend(
                flow.result_of(function, Frame::of(function))
                    .into_iter()
                    .filter_map(Value::into_command)
                    .map(|builder| builder.with_gap(gap)),
            );
        }
    }
    built.retain(|builder| !flow.commands.sources.contains(&builder.origin));
    // Several functions may each give one stage of a command, and the largest need not be the last.
    let stages = merged(built.into_iter().map(Value::Command).collect());
    let mut found: Vec<Builder> = stages.into_iter().filter_map(Value::into_command).collect();
    found.sort_by_cached_key(|builder| Reverse(Outline::new(builder, &mut { MOST_SUBCOMMANDS }).size()));
    // A helper that is given the name makes several commands in one place.
    let mut finished_here = FxHashSet::default();
    for builder in found {
        if !flow.commands.sources.contains(&builder.origin) || finished_here.contains(&builder.origin) {
            finished_here.insert(builder.origin);
            flow.commands.finish(cx.program, &builder);
        }
    }
}

pub(super) fn name_span(item: unerase_analysis::Item<'_>) -> Span {
    item.node().name_node().unwrap_or(item.node()).span()
}
