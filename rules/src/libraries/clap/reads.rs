//! The reads of `ArgMatches`. One in a helper is a read for each of the helper's calls.

use super::commands::CommandId;
use super::conditions::{Exits, Reach, loop_over_fixed_list};
use super::flow::{Flow, Frame};
use super::forwarding::Forwarding;
use super::lookup::{Kind, Lookup, SubcommandUse};
use super::parsers::or_unseen;
use super::value::{Gap, Id, Value};
use crate::context::Context;
use crate::patterns::fate::{self, Fate};
use rustc_hash::{FxHashMap, FxHashSet};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Item, ItemKind, Node, Primitive, Program, Span, Ty};

/// Each has a `try_` form too. The first six name a type.
#[rustfmt::skip]
const READS: [&str; 15] = [
    "get_one", "get_many", "get_occurrences", "remove_one", "remove_many", "remove_occurrences", "get_flag", "get_count",
    "get_raw", "get_raw_occurrences", "contains_id", "clear_id", "value_source", "index_of", "indices_of",
];
pub(super) const SUBCOMMAND_READS: [&str; 4] =
    ["subcommand", "subcommand_matches", "subcommand_name", "remove_subcommand"];

/// How many helpers deep, and for how many chains of calls, a read is judged call by call.
const HELPER_DEPTH: usize = 4;
const MOST_ROUTES: usize = 4096;

pub(super) fn is_read(method: &str) -> bool {
    READS.contains(&method.trim_start_matches("try_"))
}

/// One chain of calls that leads to a read.
#[derive(Clone)]
struct Route<'a> {
    frame: Frame,
    /// The outermost first.
    calls: Vec<Call<'a>>,
    /// Whether a test on the way cannot be followed.
    is_guarded: bool,
}

struct Finder<'f, 'a> {
    flow: &'f mut Flow<'a>,
    exits: Exits<'a>,
}

pub(super) fn find<'a, 'p: 'a>(cx: &Context<'p>, flow: &mut Flow<'a>) -> Vec<Lookup<'p>> {
    let tentative = READS.map(|name| format!("try_{name}"));
    let words = READS.into_iter().chain(SUBCOMMAND_READS).chain(tentative.iter().map(String::as_str));
    let items = super::mentioning(cx, words);
    let macros = items.iter().filter(|item| item.kind() == ItemKind::MacroRules);
    let macros: Vec<Forwarding<'p>> = macros.filter_map(|item| Forwarding::of(*item)).collect();
    let calls = cx.each_body(items, |_, body| {
        body.calls().filter(|call| is_read(call.name()) || SUBCOMMAND_READS.contains(&call.name())).filter(may_be_claps)
    });
    let (mut finder, mut lookups) = (Finder { flow, exits: Exits::default() }, Vec::new());
    for call in calls {
        let found =
            if is_read(call.name()) { finder.read(cx.program, call) } else { finder.subcommand(cx.program, call) };
        lookups.extend(found.unwrap_or_default());
    }
    for forwarding in &macros {
        let calls = forwarding.definition.references().into_iter().filter(|used| used.kind() == MACRO_EXPR);
        lookups.extend(calls.filter_map(|call| finder.forwarded(cx.program, forwarding, call)));
    }
    excuse_probed(cx.program, &mut lookups);
    lookups
}

/// Tracing a receiver is costly, so one that cannot be matches is not traced. Arrow's schemas have an `index_of` too.
fn may_be_claps(call: &Call<'_>) -> bool {
    let may_hold_matches = |ty: &Ty| ty.is_unknown() || ty.def().is_some_and(|def| def.name() == "ArgMatches");
    match call.def() {
        Some(def) => def.origin() == "clap" && def.owner() == "ArgMatches",
        None if matches!(call.name(), "index_of" | "indices_of") => false,
        None => call.receiver().is_some_and(|receiver| receiver.ty().any(&mut { may_hold_matches })),
    }
}

impl<'a> Finder<'_, 'a> {
    fn read<'p: 'a>(&mut self, program: &'p Program, call: Call<'p>) -> Option<Vec<Lookup<'p>>> {
        let key = call.argument(0).filter(|_| call.arguments().count() == 1)?;
        let ty = or_unseen(call.type_argument(0), call.callee.generic_arguments().next(), program.owner(call.node));
        let ty = type_read_by(call.name(), &ty);
        let repeated = loop_over_fixed_list(program, key);
        let asks_for_each =
            repeated.is_some_and(|repeated| self.exits.reach(program, call.node, repeated) == Reach::Always);
        let (when_missing, when_mistyped) = fates(program, call);
        let mut lookups = Vec::new();
        for Route { frame, calls, is_guarded } in self.routes(call.node, HELPER_DEPTH) {
            let Some((commands, doubt)) = self.commands(call.receiver(), call.def().is_some(), frame) else { continue };
            let outermost = program.owner(calls.first().map_or(call.node, |first| first.node));
            let is_open = doubt.is_some() || commands.len() > 1;
            let handler =
                is_open.then(|| self.handler(outermost, HELPER_DEPTH)).flatten().map(|item| program.item(item.id()));
            let keys: Vec<_> = self.flow.values(key, frame).iter().map(|value| value.id(key.span())).collect();
            let ids: Vec<Id> = keys.iter().flatten().cloned().collect();
            let is_expected =
                !asks_for_each && ids.len() < keys.len() || calls.iter().any(|call| expects_panic(program, call.node));
            let is_generic = ty.as_ref().is_some_and(Ty::is_generic);
            let lookup = |ids: &[Id]| Lookup {
                kind: Kind::Read(call),
                ids: ids.to_vec(),
                commands: commands.clone(),
                doubt,
                handler,
                is_guarded,
                ty: ty.as_ref().map(|ty| self.flow.substituted(ty, frame)),
                span: place(call, &calls, &ids[0], is_generic),
                when_missing: if is_expected { Fate::Expected } else { when_missing },
                when_mistyped: if is_expected { Fate::Expected } else { when_mistyped },
            };
            let found: Vec<Lookup<'p>> =
                ids.chunks(if asks_for_each { 1 } else { ids.len().max(1) }).map(lookup).collect();
            let one_by_one = self.choices(call, &commands).filter(|_| doubt.is_none());
            match one_by_one {
                Some(choices) => {
                    let each = found.iter().flat_map(|lookup| choices.iter().map(move |command| (lookup, *command)));
                    lookups.extend(each.map(|(lookup, command)| Lookup {
                        commands: vec![command],
                        is_guarded: true,
                        ..lookup.clone()
                    }));
                }
                None => lookups.extend(found),
            }
        }
        Some(lookups)
    }

    /// The commands that must each suit a read, because the command line alone chooses among them.
    fn choices(&mut self, read: Call<'a>, commands: &[CommandId]) -> Option<Vec<CommandId>> {
        let all = &self.flow.commands;
        let declared: Vec<CommandId> = commands.iter().copied().filter(|command| !all[*command].is_external).collect();
        let top = declared.iter().filter_map(|command| all[*command].parent).max()?;
        let are_siblings = declared.iter().all(|command| *command == top || all[*command].parent == Some(top));
        let is_for_external =
            read.argument(0).and_then(|id| self.flow.program.constant_text(id)).is_none_or(|id| id.is_empty());
        let is_each = declared.len() > 1
            && are_siblings
            && !is_for_external
            && self.exits.reads_each_choice(self.flow.program, read);
        is_each.then_some(declared)
    }

    fn forwarded<'p: 'a>(
        &mut self,
        program: &'p Program,
        forwarding: &Forwarding<'p>,
        call: Node<'p>,
    ) -> Option<Lookup<'p>> {
        let (frame, key) = (Frame::of(program.owner(call)), call.arguments().nth(forwarding.id)?);
        let [Value::Text(id)] = &self.flow.values(key, frame)[..] else { return None };
        let (commands, doubt) = match forwarding.matches.and_then(|position| call.arguments().nth(position)) {
            Some(matches) => {
                self.commands(Some(matches), matches.ty().without_refs().is("clap", "ArgMatches"), frame)?
            }
            None => (Vec::new(), Some(Gap::shared(call.span()))),
        };
        let ty = type_read_by(forwarding.method, &forwarding.written_type(call));
        let lookup = Lookup { doubt, ty, ..Lookup::new(Kind::Forwarded(forwarding.method), id.clone(), commands) };
        (!lookup.is_tentative() && !expects_panic(program, call)).then_some(lookup)
    }

    /// The name given to `subcommand_matches`, or those that the result of the other methods is matched against.
    fn subcommand<'p: 'a>(&mut self, program: &'p Program, call: Call<'p>) -> Option<Vec<Lookup<'p>>> {
        let (choices, when_missing, how) = match (call.name(), call.argument(0)) {
            ("subcommand_matches", Some(name)) => (vec![vec![name]], fates(program, call).0, SubcommandUse::Asked),
            (_, None) => (matched_names(call.node), Fate::Handled, SubcommandUse::Matched),
            _ => return None,
        };
        let (commands, doubt) =
            self.commands(call.receiver(), call.def().is_some(), Frame::of(program.owner(call.node)))?;
        let id = |name: &Node<'_>| Some(Id { text: program.constant_text(*name)?.into(), span: name.span() });
        // An arm may list an alias beside the name, which does no harm.
        let lookup = |names: &Vec<Node<'_>>| {
            let ids: Vec<Id> = names.iter().map(id).collect::<Option<_>>()?;
            let first = Lookup::new(Kind::Subcommand(how), ids.first()?.clone(), commands.clone());
            Some(Lookup { ids, doubt, when_missing, ..first })
        };
        Some(choices.iter().filter_map(lookup).collect())
    }

    /// The commands whose matches `receiver` is, and why there may be others. `None` if it is surely something else.
    fn commands(
        &mut self,
        receiver: Option<Node<'a>>,
        is_matches: bool,
        frame: Frame,
    ) -> Option<(Vec<CommandId>, Option<Gap>)> {
        let (receiver, mut commands, mut doubt) = (receiver?, Vec::new(), None);
        for value in self.flow.dereferenced(receiver, frame) {
            match value {
                Value::Matches(command) => commands.push(command),
                Value::Command(builder) => commands.push(self.flow.commands.finish(self.flow.program, &builder)),
                other => other.gap(receiver.span()).widen(&mut doubt),
            }
        }
        if is_matches || !commands.is_empty() {
            return Some((commands, doubt));
        }
        let ty = receiver.ty().without_refs();
        let may_be_matches = ty.is_unknown() || ty.def().is_some_and(|def| def.name() == "ArgMatches");
        may_be_matches.then(|| (commands, doubt.map(|_| Gap::dependency(receiver.span()))))
    }

    /// The one function, called through a table or a trait, from which every call leads to `function`.
    fn handler(&mut self, function: Item<'a>, depth: usize) -> Option<Item<'a>> {
        let callers = self.flow.callers(function.body().filter(|body| body.kind() == FN)?, Frame::of(function));
        if !callers.are_all_direct() {
            return callers.direct.is_empty().then_some(function);
        }
        let outer = function.program().owner(callers.direct.first().filter(|_| depth > 0)?.node);
        let is_only = callers.direct.iter().all(|call| function.program().owner(call.node) == outer);
        self.handler(Some(outer).filter(|_| is_only)?, depth - 1)
    }

    /// The ways to `node` that can be judged one by one: those on which no test can tell one caller from another.
    fn routes(&mut self, node: Node<'a>, depth: usize) -> Vec<Route<'a>> {
        let program = self.flow.program;
        let any = Route { frame: Frame::of(program.owner(node)), calls: Vec::new(), is_guarded: false };
        let is_named = |outer: &Node<'_>| {
            outer.kind() == FN
                || outer.kind() == CLOSURE_EXPR && outer.parent().is_some_and(|parent| parent.kind() == LET_STMT)
        };
        let Some(function) = node.ancestors().find(is_named) else { return vec![any] };
        let is_local = function.parameters().next().is_none() && function.kind() == FN;
        let reach = if depth == 0 || is_local { Reach::Selective } else { self.exits.reach(program, node, function) };
        if reach == Reach::Selective {
            return vec![any];
        }
        let (callers, mut routes) = (self.flow.callers(function, any.frame), Vec::new());
        for call in &callers.direct {
            for Route { frame, mut calls, is_guarded } in self.routes(call.node, depth - 1) {
                calls.push(*call);
                let is_guarded = is_guarded || reach == Reach::Likely;
                routes.extend(self.flow.enter(*call, function, frame, frame).map(|frame| Route {
                    frame,
                    calls,
                    is_guarded,
                }));
            }
            if routes.len() > MOST_ROUTES {
                return vec![any];
            }
        }
        routes.extend((routes.is_empty() || !callers.are_all_direct()).then_some(any));
        routes
    }
}

fn type_read_by(method: &str, argument: &Ty) -> Option<Ty> {
    match method.trim_start_matches("try_") {
        "get_flag" => Some(Ty::BOOL),
        "get_count" => Some(Primitive::U8.into()),
        name => READS[..6].contains(&name).then(|| argument.clone()),
    }
}

/// A wrong type is reported at the call that chose the id or the type.
fn place(read: Call<'_>, calls: &[Call<'_>], id: &Id, is_generic: bool) -> Span {
    let names_id = |call: &&Call<'_>| call.node.span().contains(id.span);
    let fixes_type = |call: &&Call<'_>| is_generic && call.substitution().iter().all(|(_, ty)| !ty.is_generic());
    calls.iter().find(names_id).or(calls.iter().rfind(fixes_type)).unwrap_or(&read).name_span()
}

/// For an unknown id, then for a wrong type. Only the `try_` methods let the code decide: the others panic.
fn fates<'p>(program: &'p Program, call: Call<'p>) -> (Fate<'p>, Fate<'p>) {
    let fate = Fate::of(program, call.node);
    if expects_panic(program, call.node) {
        (Fate::Expected, Fate::Expected)
    } else if call.name().starts_with("try_") {
        (if fate == Fate::Passed { Fate::Handled } else { fate }, fate)
    } else if fate == Fate::Expected && program.owner(call.node).is_test() {
        (Fate::Passed, Fate::Expected)
    } else {
        (Fate::Passed, Fate::Passed)
    }
}

pub(super) fn expects_panic(program: &Program, node: Node<'_>) -> bool {
    program.owner(node).node().attributes_named("should_panic").next().is_some()
        || node.ancestors().filter_map(Node::call).any(|call| call.name() == "catch_unwind")
}

/// A function that tries an id may go on to read it only if it is there, or as another type if the first was wrong.
fn excuse_probed(program: &Program, lookups: &mut [Lookup<'_>]) {
    let key = |id: &Id| (program.item_at(id.span).id(), id.text.clone());
    let (mut probed, mut tried) = (FxHashSet::default(), FxHashMap::<_, FxHashSet<Ty>>::default());
    for lookup in lookups.iter().filter(|lookup| lookup.is_tentative()) {
        probed.extend(lookup.ids.iter().map(key));
        lookup.ids.iter().for_each(|id| tried.entry(key(id)).or_default().extend(lookup.ty.clone()));
    }
    for lookup in lookups.iter() {
        for id in &lookup.ids {
            if let Some(types) = tried.get_mut(&key(id)).filter(|types| !types.is_empty()) {
                types.extend(lookup.ty.clone());
            }
        }
    }
    let listers = program.mentioning(["ids"]);
    let lists_ids = |span: Span| {
        let item = program.item_at(span);
        let is_lister = listers.binary_search_by_key(&item.id(), |lister| lister.id()).is_ok();
        is_lister && item.body().is_some_and(|body| body.calls().any(|call| call.is("clap", "ArgMatches::ids")))
    };
    for lookup in lookups {
        if !lookup.is_tentative() && (lookup.ids.iter().any(|id| probed.contains(&key(id))) || lists_ids(lookup.span)) {
            lookup.when_missing = Fate::Expected;
        }
        let is_one_of_several = lookup.ids.iter().any(|id| tried.get(&key(id)).is_some_and(|types| types.len() > 1));
        if is_one_of_several && !matches!(lookup.when_mistyped, Fate::Panics(_)) {
            lookup.when_mistyped = Fate::Expected;
        }
    }
}

/// For each arm, the patterns that stand for a subcommand's name, where `result` is matched at once.
fn matched_names(result: Node<'_>) -> Vec<Vec<Node<'_>>> {
    if let Some(call) = result.chained_call().filter(|call| fate::is_unwrap(*call)) {
        return matched_names(call.node);
    }
    fn names(pattern: Node<'_>) -> Vec<Node<'_>> {
        let inside = |one: Node<'_>| matches!(one.kind(), TUPLE_STRUCT_PAT | TUPLE_PAT);
        let of_one = |one| if inside(one) { one.pattern().map(names).unwrap_or_default() } else { vec![one] };
        pattern.alternatives().into_iter().flat_map(of_one).collect()
    }
    let test = result.parent().filter(|parent| matches!(parent.kind(), MATCH_EXPR | LET_EXPR | LET_STMT));
    test.into_iter().flat_map(|test| test.arms().chain([test])).filter_map(Node::pattern).map(names).collect()
}
