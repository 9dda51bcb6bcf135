//! A dispatch as a store: its arms are the keys, and each call with a constant name is a read.

mod find;
mod names;
mod selection;

pub(crate) use find::{Dispatch, as_parameter, compared, dispatches, generic_source, same_text};
pub(crate) use selection::Selected;

use crate::context::Context;
use crate::fixing::FixBuilder;
use crate::fixing::moving::inputs::is_formatted;
use crate::patterns::callable::call_by;
use crate::patterns::downcast::{Downcast, Form};
use crate::patterns::fate::{self, Fate};
use crate::patterns::ladder::{Rung, final_value};
use crate::patterns::round_trip::{self, Erasure, Recovery, is_erased, success_type, success_value};
use crate::stores::model::{Key, Read, Remedy, Store, Write};
use crate::{Blocked, Safety};
use rustc_hash::FxHashSet;
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Item, Node, Program, Span, Ty};

pub(crate) fn stores<'p>(cx: &Context<'p>) -> Vec<Store<'p>> {
    dispatches(cx).iter().filter(|dispatch| !dispatch.is_lenient).filter_map(store).collect()
}

/// The calls that are known to be of `function`. There may be others.
fn calls_of(function: Item<'_>) -> Vec<Call<'_>> {
    function.references().into_iter().filter_map(call_by).collect()
}

fn store<'p>(dispatch: &Dispatch<'p>) -> Option<Store<'p>> {
    let (function, ladder, (_, position)) = (dispatch.function, &dispatch.ladder, dispatch.name?);
    let mut store = Store::new(format!("`{}`", function.def().path()), ladder.head());
    let tested_elsewhere = dispatch.other_uses_of_name().into_iter().find(|used| decides(*used));
    let is_sole_path = tested_elsewhere.is_none() && !ladder.is_conditional() && !ladder.is_irregular;
    store.keys_are_declared_once = is_sole_path;
    let fails = |last: Node<'_>| {
        let def = last.def().or_else(|| last.call()?.def());
        def.is_some_and(|def| def.is_std("Option::None") || def.is_std("Result::Err"))
    };
    let reports_failure = ladder.otherwise.map(final_value).is_some_and(fails)
        && ladder.ended_function().is_some_and(|it| it.kind() == FN);
    let returns_failure = ladder.otherwise.is_some_and(|it| it.diverges() && fails(final_value(it)));
    if !is_sole_path {
        store.mark_incomplete(tested_elsewhere.map_or(ladder.head(), Node::span), "some names may take another path");
    } else if !dispatch.panics() && !reports_failure && !returns_failure {
        store.mark_incomplete(ladder.otherwise.map_or(ladder.head(), Node::span), "other names are accepted");
    }
    let mut seen = FxHashSet::default();
    for rung in &ladder.rungs {
        let (ty, span) = arm_type(dispatch, rung).unwrap_or((Ty::Unknown, rung.body.span()));
        for key in rung.keys.iter().filter(|key| seen.insert(*key)) {
            let is_key = |node: &Node<'_>| function.program().constant_text(*node).as_ref() == Some(key);
            let key_span = rung.test.descendants().find(is_key).unwrap_or(rung.test).span();
            store.writes.push(Write { key: Key::Text(key.clone()), key_span, ty: ty.clone(), span, item: function });
        }
    }
    let entry =
        Entry { function, position, result: Outcome::Erased, value: dispatch.value.map(|(_, at)| at), fate: None };
    collect_reads(dispatch, &entry, &mut vec![function], &mut store.reads);
    Some(store)
}

/// Whether this use of a name may steer the code, as a message or a copy that is kept does not.
fn decides(used: Node<'_>) -> bool {
    let heads = |outer: Node<'_>| {
        matches!(outer.kind(), IF_EXPR | MATCH_EXPR | WHILE_EXPR | TRY_EXPR | LET_STMT)
            && outer.expression().is_some_and(|head| head.contains(used))
            || outer.kind() == MATCH_GUARD
    };
    let is_asked = used.passed_to().is_some_and(|(call, _)| *call.node.ty() == Ty::BOOL);
    !is_formatted(used) && (is_asked || used.ancestors().any(heads))
}

/// The type that an arm erases, or that it takes its erased value to have.
fn arm_type<'p>(dispatch: &Dispatch<'p>, rung: &Rung<'p, String>) -> Option<(Ty, Span)> {
    if let Some((value, _)) = dispatch.value {
        let mut uses = value.uses().filter(|used| rung.body.contains(*used));
        let downcast = Recovery::of(uses.next()?).filter(|_| uses.next().is_none())?.downcast;
        let is_alone = value.uses().all(|used| dispatch.ladder.span.contains(used.span()));
        return is_alone.then(|| (downcast.target.clone(), downcast.span()));
    }
    let returns_early = rung.body.descendants_of(RETURN_EXPR).any(|exit| !exit.contains(final_value(rung.body)));
    let erasure = arm_erasure(rung.body).filter(|_| !returns_early && result_path(dispatch).is_some())?;
    Some((erasure.ty.clone(), erasure.kept.span()))
}

/// What an arm ends by erasing, with the `Some` or `Ok` around it as its `node`.
pub(crate) fn arm_erasure(body: Node<'_>) -> Option<Erasure<'_>> {
    let node = final_value(body);
    Erasure::of(success_value(node).unwrap_or(node)).map(|erasure| Erasure { node, ..erasure })
}

/// If the ladder's value is the function's erased result: the `let`, and the `Some(..)` or `Ok(..)`, that it goes by.
pub(crate) fn result_path<'p>(dispatch: &Dispatch<'p>) -> Option<Vec<Node<'p>>> {
    let ladder = &dispatch.ladder;
    let function =
        ladder.node.enclosing_function().filter(|it| it.kind() == FN && is_erased(success_type(&dispatch.result())))?;
    if ladder.ended_function().is_some() {
        return Some(Vec::new());
    }
    let last = final_value(function.expression()?);
    let value = success_value(last).map_or(last, Node::peeled);
    let local = value.local().filter(|local| local.uses().len() == 1);
    let path = local.and_then(|local| local.statement()).into_iter().chain((value != last).then_some(last));
    (value.origin() == ladder.node && (value == ladder.node || local.is_some())).then(|| path.collect())
}

/// A function whose calls reach the dispatch with the name that they give.
struct Entry<'p> {
    function: Item<'p>,
    position: usize,
    /// The position of the erased value, if it is passed on as well.
    value: Option<usize>,
    result: Outcome<'p>,
    /// What a function on the way does about a missing name, if it does not leave that to its caller.
    fate: Option<Fate<'p>>,
}

#[derive(Clone)]
enum Outcome<'p> {
    /// The caller gets the erased result.
    Erased,
    /// A function on the way downcasts it, to a type that may be its caller's choice.
    Read(Ty, Fate<'p>),
    Lost,
}

/// Wrappers are followed this deep.
const DEPTH: usize = 8;

fn collect_reads<'p>(dispatch: &Dispatch<'p>, entry: &Entry<'p>, path: &mut Vec<Item<'p>>, reads: &mut Vec<Read<'p>>) {
    let program = dispatch.function.program();
    for call in calls_of(entry.function).into_iter().filter(|call| call.node.enclosing_unknown_macro().is_none()) {
        let Some(argument) = call.inputs().nth(entry.position) else { continue };
        let caller = program.owner(call.node);
        if let Some(key) = program.constant_text(argument) {
            reads.extend(reads_at(dispatch, entry, call, key));
        } else if let Some((name, position)) = as_parameter(argument)
            && !path.contains(&caller)
            && path.len() < DEPTH
            && !name.uses().any(|used| !argument.contains(used) && decides(used))
            && !call.node.ancestors().any(|outer| matches!(outer.kind(), IF_EXPR | MATCH_ARM))
        {
            let value = entry.value.and_then(|at| call.inputs().nth(at)?.local()?.parameter()).map(|(_, at)| at);
            let passed = |fate: &Fate<'p>| *fate == Fate::Passed;
            let fate = entry.fate.or(Some(Fate::of(program, call.node)).filter(|fate| !passed(fate)));
            path.push(caller);
            collect_reads(
                dispatch,
                &Entry { function: caller, position, value, result: outcome(entry, call), fate },
                path,
                reads,
            );
        }
    }
}

/// What the callers of the function that makes `call` get.
fn outcome<'p>(entry: &Entry<'p>, call: Call<'p>) -> Outcome<'p> {
    let program = entry.function.program();
    let is_returned = || {
        let function = call.node.enclosing_function().filter(|function| function.kind() == FN);
        function.is_some_and(|function| function.returned_values() == [round_trip::opened(call.node)])
    };
    match (&entry.result, &downcasts_of(call.node)[..]) {
        (Outcome::Erased, [downcast]) => Outcome::Read(downcast.target.clone(), fate_of(program, *downcast)),
        (Outcome::Erased, []) if is_returned() => Outcome::Erased,
        (Outcome::Read(ty, fate), _) => Outcome::Read(ty.substitute(call.substitution()), *fate),
        _ => Outcome::Lost,
    }
}

/// The downcasts of what `value` gives: at once, or through a variable.
fn downcasts_of(value: Node<'_>) -> Vec<Downcast<'_>> {
    let value = value.parent().filter(|parent| parent.kind() == AWAIT_EXPR).unwrap_or(value);
    let by_pattern = || {
        let holder = value.parent().filter(|parent| matches!(parent.kind(), LET_EXPR | LET_STMT))?;
        holder.pattern().filter(|pattern| pattern.kind() == TUPLE_STRUCT_PAT)?.pattern()?.local()
    };
    let local = by_pattern().or_else(|| round_trip::bound_local(round_trip::opened(value)));
    let sources =
        local.filter(|local| !round_trip::is_reassigned(*local)).map_or(vec![value], |it| it.uses().collect());
    sources.into_iter().filter_map(Recovery::of).map(|recovery| recovery.downcast).collect()
}

fn fate_of<'p>(program: &'p Program, downcast: Downcast<'p>) -> Fate<'p> {
    if downcast.form == Form::Test { fate::of_condition(downcast.node()) } else { Fate::of(program, downcast.node()) }
}

fn reads_at<'p>(dispatch: &Dispatch<'p>, entry: &Entry<'p>, call: Call<'p>, key: String) -> Vec<Read<'p>> {
    let program = dispatch.function.program();
    let item = program.owner(call.node);
    let is_expected = fate::is_caught(call.node) || Fate::should_panic(program, call.node);
    let unless_expected = |fate| if is_expected { Fate::Expected } else { fate };
    let here =
        || if dispatch.panics() { Fate::Panics(call.node) } else { entry.fate.unwrap_or(Fate::of(program, call.node)) };
    let read = |ty: Option<Ty>, span: Span, when_mistyped: Fate<'p>| Read {
        key: Key::Text(key.clone()),
        key_span: call.inputs().nth(entry.position).map_or(call.node, same_text).span(),
        ty,
        span,
        item,
        when_missing: unless_expected(here()),
        when_mistyped: unless_expected(when_mistyped),
        consequences: None,
        unchecked_at: Vec::new(),
        remedy: None,
    };
    let passed_on = |fate| if fate == Fate::Passed { Fate::of(program, call.node) } else { fate };
    let erasure_of = |argument: Node<'p>| match entry.function == dispatch.function {
        true if dispatch.value.is_some_and(|(value, _)| generic_source(value).is_some()) => {
            dispatch.erasure_of(argument)
        }
        _ => Erasure::of(argument.origin())
            .filter(|_| argument.coerced_to().is_some_and(is_erased) || is_erased(argument.ty())),
    };
    if let Some(erasure) = entry.value.and_then(|at| erasure_of(call.inputs().nth(at)?)) {
        let fate =
            dispatch.ladder.rungs.iter().find(|rung| rung.keys.contains(&key)).and_then(|rung| {
                Downcast::all_in(rung.body).next().map(|downcast| passed_on(fate_of(program, downcast)))
            });
        return vec![read(Some(erasure.ty.clone()), erasure.kept.span(), fate.unwrap_or(Fate::Expected))];
    }
    let downcasts = downcasts_of(call.node);
    match &entry.result {
        _ if dispatch.value.is_some() => vec![read(None, call.name_span(), Fate::Passed)],
        Outcome::Read(ty, fate) => {
            vec![read(Some(ty.substitute(call.substitution())), call.name_span(), passed_on(*fate))]
        }
        Outcome::Erased if !downcasts.is_empty() => {
            let tries_others = downcasts.iter().any(|other| !other.target.same_as(downcasts[0].target));
            let typed = |downcast: &Downcast<'p>| {
                let fate = fate_of(program, *downcast);
                let is_one_of_several =
                    tries_others && !matches!(fate, Fate::Panics(_)) || is_probe(call, *downcast, fate);
                Read {
                    unchecked_at: vec![downcast.span()],
                    remedy: Some(retarget(program, *downcast)),
                    ..read(
                        Some(downcast.target.clone()),
                        downcast.span(),
                        if is_one_of_several { Fate::Expected } else { fate },
                    )
                }
            };
            downcasts.iter().map(typed).collect()
        }
        _ => vec![read(None, call.name_span(), Fate::Passed)],
    }
}

/// Whether the same call is made again in the statement, to try another type.
fn is_probe<'p>(call: Call<'p>, downcast: Downcast<'_>, fate: Fate<'_>) -> bool {
    let statement = crate::fixing::moving::statement_of(call.node);
    let is_other_try = |other: Call<'p>| {
        other.def() == call.def()
            && other.node.words() == call.node.words()
            && downcasts_of(other.node).iter().any(|it| !it.target.same_as(downcast.target))
    };
    !matches!(fate, Fate::Panics(_)) && statement.calls().any(is_other_try)
}

fn retarget<'p>(program: &'p Program, downcast: Downcast<'p>) -> Remedy<'p> {
    Box::new(move |read, write| {
        let fix = || {
            let written = downcast.written_target().ok_or(Blocked::from("the type is not written at the downcast"))?;
            let mut fix = FixBuilder::new(program);
            let ty = fix.spell_static(&write.ty, read.item)?;
            fix.replace(written.span(), &ty);
            fix.finish(format!("Read it as `{ty}`"), Safety::Unsafe)
        };
        vec![fix()]
    })
}
