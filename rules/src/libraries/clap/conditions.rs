//! Whether code runs for every caller or element, or may be kept from some by a test.

use super::reads::is_read;
use rustc_hash::FxHashMap;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, ItemKind, Node, Program, is_pattern};

/// How far a condition is followed through locals.
const LOCALS: u32 = 4;
/// How far a condition is followed into the project's functions.
const HELPERS: u32 = 1;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Reach {
    /// Nothing but the command line decides.
    Always,
    /// The tests on the way cannot be followed, but do not seem to tell callers apart.
    Likely,
    /// A test may keep it from some callers or elements.
    Selective,
}

/// For each function, closure or loop, where its exits end, and what each leaves of the reach of later code.
#[derive(Default)]
pub(super) struct Exits<'a>(FxHashMap<Scope<'a>, Vec<(u32, Reach)>>);

/// A function, closure or loop, and the test in it that does not count.
type Scope<'a> = (Node<'a>, Option<Node<'a>>);

impl<'a> Exits<'a> {
    /// Which runs of `scope` reach `node`.
    pub fn reach(&mut self, program: &Program, node: Node<'a>, scope: Node<'a>) -> Reach {
        self.reach_past(program, node, scope, None)
    }

    /// Whether a read is made of whichever subcommand the user chose, among those that a pattern lets through.
    pub fn reads_each_choice(&mut self, program: &Program, read: Call<'a>) -> bool {
        let Some((receiver, function)) = read.receiver().zip(read.node.enclosing_function()) else { return false };
        let source = receiver.origin().without_borrows();
        let source = source.local().map_or(source, |local| local.declaration);
        let is_binder = |node: &Node<'_>| matches!(node.kind(), MATCH_EXPR | LET_EXPR | LET_STMT);
        let choice = std::iter::once(source).chain(source.ancestors()).find(is_binder).filter(|binder| {
            (*binder == source || is_pattern(source.kind()))
                && !binder.arms().any(|arm| arm.guard().is_some())
                && binder
                    .expression()
                    .is_some_and(|value| value.calls().any(|call| call.is("clap", "ArgMatches::subcommand")))
        });
        choice.is_some() && self.reach_past(program, read.node, function, choice) < Reach::Selective
    }

    /// The tests that lead to `passed`, and its own, do not count.
    fn reach_past(&mut self, program: &Program, node: Node<'a>, scope: Node<'a>, passed: Option<Node<'a>>) -> Reach {
        let exits = self.0.entry((scope, passed)).or_insert_with(|| {
            let after = |node: Node<'_>| match node.kind() {
                TRY_EXPR => node
                    .expression()
                    .filter(|value| value.ty().is_std("Option"))
                    .map(|value| of_test(program, value, true)),
                RETURN_EXPR | CONTINUE_EXPR | BREAK_EXPR | MACRO_EXPR | CALL_EXPR if node.diverges() => {
                    Some(under_guards(program, node, scope, passed, true))
                }
                _ => None,
            };
            let all = scope.descendants().filter_map(|node| Some((node.span().end, after(node)?)));
            let mut worst = Reach::Always;
            all.filter(|(_, reach)| *reach > worst && std::mem::replace(&mut worst, *reach) < *reach).collect()
        });
        let earlier = exits.iter().filter(|(end, _)| *end <= node.span().start).map(|(_, reach)| *reach);
        earlier.fold(under_guards(program, node, scope, passed, false), Reach::max)
    }
}

/// The reach of `node`, or if it is an exit, of the code after it.
fn under_guards(program: &Program, node: Node<'_>, scope: Node<'_>, passed: Option<Node<'_>>, is_exit: bool) -> Reach {
    let of_outer = |outer: Node<'_>| {
        let condition = match outer.kind() {
            IF_EXPR | WHILE_EXPR | MATCH_EXPR | LET_STMT => outer.expression(),
            FOR_EXPR => outer.expression().filter(|list| !is_fixed(program, *list)),
            BIN_EXPR if matches!(outer.operator(), Some(AMP2 | PIPE2)) => outer.expression(),
            CLOSURE_EXPR => match outer.passed_to().and_then(|(call, _)| call.receiver()) {
                Some(receiver) => Some(receiver).filter(|list| !is_fixed(program, *list)),
                None => return if is_exit { Reach::Always } else { Reach::Selective },
            },
            _ => None,
        };
        let tests = outer.arms().filter_map(Node::guard).chain(condition).filter(|test| !test.contains(node));
        // One command may require an argument, and so never get to what stands in for it in another.
        let of_one =
            |test| match of_test(program, test, is_exit) {
                Reach::Always
                    if involves(test, LOCALS, &asks_presence) && is_fallback(node, outer, test) != is_exit =>
                {
                    if is_exit { Reach::Likely } else { Reach::Selective }
                }
                reach => reach,
            };
        tests.map(of_one).max().unwrap_or(Reach::Always)
    };
    let is_passed = |outer: &Node<'_>| passed.is_some_and(|passed| outer.contains(passed));
    node.ancestors()
        .take_while(|outer| *outer != scope && !is_passed(outer))
        .map(of_outer)
        .max()
        .unwrap_or(Reach::Always)
}

/// An exit that depends on what some function gives is most often for a failure, which any caller may meet.
fn of_test(program: &Program, test: Node<'_>, is_exit: bool) -> Reach {
    let probes = |node: Node<'_>| node.call().is_some_and(|call| is_probe(program, call, HELPERS));
    let is_callers_choice = |node: Node<'_>| {
        let is_open = node.local().is_some_and(|local| local.value().is_none());
        node.kind() == PATH_EXPR && is_open && !node.ty().without_refs().is("clap", "ArgMatches")
    };
    let does_work = |node: Node<'_>| node.call().is_some_and(|call| !call.is_from("std") && !is_read(call.name()));
    if is_neutral(test, LOCALS) {
        Reach::Always
    } else if involves(test, LOCALS, &probes)
        || involves(test, LOCALS, &is_callers_choice) && !(is_exit && involves(test, LOCALS, &does_work))
    {
        Reach::Selective
    } else {
        Reach::Likely
    }
}

/// Whether a call asks which command the matches are of, or which ids they have.
fn is_probe(program: &Program, call: Call<'_>, depth: u32) -> bool {
    let name = call.name();
    match call.def().filter(|def| def.is_own()).and_then(|def| program.item_of(def)) {
        Some(helper) => {
            let body = helper.body().filter(|_| depth > 0);
            body.into_iter().flat_map(Node::calls).any(|inner| is_probe(program, inner, depth - 1))
        }
        None => name.starts_with("try_") && is_read(name) || name.contains("subcommand") || name == "ids",
    }
}

fn involves(node: Node<'_>, depth: u32, test: &dyn Fn(Node<'_>) -> bool) -> bool {
    node.descendants().any(|part| {
        let value = part.local().filter(|_| depth > 0 && part.kind() == PATH_EXPR).and_then(|local| local.value());
        test(part) || value.is_some_and(|value| involves(value, depth - 1, test))
    })
}

fn asks_presence(node: Node<'_>) -> bool {
    node.call().map(Call::name).is_some_and(|name| is_read(name) && !matches!(name, "get_flag" | "get_count"))
}

/// Whether `node` is in the part of `outer` that runs when `test` finds no value.
fn is_fallback(node: Node<'_>, outer: Node<'_>, test: Node<'_>) -> bool {
    let is_negation = |part: Node<'_>| part.operator() == Some(BANG) || part.name() == "is_none";
    let is_second = match outer.kind() {
        IF_EXPR => !outer.expressions().nth(1).is_some_and(|first| first.contains(node)),
        MATCH_EXPR => {
            let pattern = outer.arms().find(|arm| arm.contains(node)).and_then(Node::pattern);
            pattern.is_none_or(|pattern| pattern.kind() != TUPLE_STRUCT_PAT)
        }
        CLOSURE_EXPR => outer.passed_to().is_some_and(|(call, _)| call.name().ends_with("_else")),
        LET_STMT => true,
        _ => outer.operator() == Some(PIPE2),
    };
    is_second != test.descendants().any(is_negation)
}

/// Whether a condition depends on nothing but reads that panic for a wrong id.
fn is_neutral(node: Node<'_>, depth: u32) -> bool {
    match node.call() {
        Some(call) if is_read(call.name()) => !call.name().starts_with("try_"),
        Some(call) if call.def().is_none_or(|def| def.origin() != "std") => false,
        _ if matches!(node.kind(), PATH_EXPR | IDENT) => match node.local() {
            Some(local) => depth > 0 && local.value().is_some_and(|value| is_neutral(value, depth - 1)),
            None => node.def().is_some_and(|def| !def.is_own() || node.ty().is_text()),
        },
        _ => node.children().all(|child| is_neutral(child, depth)),
    }
}

/// Whether an expression is surely all that it may be: an id or a list of ids, with no choice or filter.
pub(super) fn is_fixed(program: &Program, node: Node<'_>) -> bool {
    let node = node.origin().without_borrows();
    match node.kind() {
        LITERAL => true,
        ARRAY_EXPR | TUPLE_EXPR => true,
        MACRO_EXPR => node.is_std_macro(&["vec", "concat"]),
        PATH_EXPR => match node.local() {
            Some(local) if local.value().is_some() => local.value().is_some_and(|value| is_fixed(program, value)),
            Some(local) => local.parameter().is_some_and(|(owner, _)| owner.kind() == FN) && local.ty().is_text(),
            None => node.def().and_then(|def| program.item_of(def)).is_some_and(|item| {
                matches!(item.kind(), ItemKind::Const | ItemKind::Static) && !item.is_conditional()
            }),
        },
        METHOD_CALL_EXPR => {
            matches!(node.name(), "iter" | "into_iter" | "copied" | "cloned" | "into" | "to_vec" | "enumerate")
                && node.expression().is_some_and(|receiver| is_fixed(program, receiver))
        }
        _ => false,
    }
}

/// The loop or closure in which `key` is each element of a fixed list in turn.
pub(super) fn loop_over_fixed_list<'a>(program: &Program, key: Node<'a>) -> Option<Node<'a>> {
    let declaration = key.without_borrows().local()?.declaration;
    let binder =
        declaration.ancestors().find(|outer| !matches!(outer.kind(), REF_PAT | TUPLE_PAT | PARAM | PARAM_LIST))?;
    let list = match binder.kind() {
        FOR_EXPR => binder.expression()?,
        CLOSURE_EXPR => binder.passed_to()?.0.receiver()?,
        _ => return None,
    };
    is_fixed(program, list).then_some(binder)
}
