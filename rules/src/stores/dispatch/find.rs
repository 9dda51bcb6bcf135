//! Finds the ladders in which a name selects a member of something.

use super::names::{Names, PANICS};
use super::selection::{self, Selected};
use crate::context::Context;
use crate::patterns::carrier::words_for_any;
use crate::patterns::fate::panics;
use crate::patterns::ladder::{Ladder, Rung, disjuncts, final_value};
use crate::patterns::round_trip::{Erasure, is_erased, success_type};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Item, ItemKind, Local, Node, Place, Program, Ty};

pub(crate) struct Dispatch<'p> {
    pub function: Item<'p>,
    pub ladder: Ladder<'p, String>,
    /// The parameter that is compared, as it was passed, and its position.
    pub name: Option<(Local<'p>, usize)>,
    /// The erased value that the arms use, and the position of its parameter. It may be a generic one, erased here.
    pub value: Option<(Local<'p>, usize)>,
    /// The name is trimmed, or its case is ignored, so more names match than the arms spell.
    pub is_lenient: bool,
    /// `None` for a factory: its arms give `dyn Any`, but select nothing.
    pub selected: Option<Selected>,
}

pub(crate) fn dispatches<'p>(cx: &Context<'p>) -> Vec<Dispatch<'p>> {
    let words = words_for_any(cx.program);
    let (mut items, erasing) = (cx.mentioning(words.iter().chain(&PANICS)), cx.mentioning(&words));
    items.retain(|item| item.kind() == ItemKind::Function);
    let names = Names::of(cx.program);
    cx.each_item(items, |function| {
        let has_any = || erasing.binary_search_by_key(&function.id(), |item| item.id()).is_ok();
        let is_candidate = cx.options.exhaustive
            || names.may_be_compared_in(function) && (has_any() || names.may_guard_a_panic_in(function));
        if is_candidate { Dispatch::all_in(function) } else { Vec::new() }
    })
}

/// What a condition or an arm compares, and with which names.
fn read<'p>(program: &'p Program, test: Node<'p>) -> Option<(Place<'p>, Vec<String>)> {
    let of_arm = |subject: Node<'p>, arm: Node<'p>| {
        let keys = arm.pattern()?.alternatives().into_iter().map(|pattern| program.constant_text(pattern));
        Some((subject, keys.collect::<Option<Vec<String>>>().filter(|_| arm.guard().is_none())?))
    };
    let of_comparison = |test: Node<'p>| {
        if test.is_std_macro(&["matches"]) {
            return of_arm(test.arguments().next()?, test.arms().next()?);
        }
        let by_method = || {
            test.call()
                .filter(|call| matches!(call.name(), "eq" | "eq_ignore_ascii_case") && !program.may_have_named(*call))
                .and_then(|it| it.receiver().zip(it.argument(0)))
        };
        let (left, right) = test.operands().filter(|_| test.operator() == Some(EQ2)).or_else(by_method)?;
        let with_key = |(subject, key)| Some((subject, vec![program.constant_text(key)?]));
        [(left, right), (right, left)].into_iter().find_map(with_key)
    };
    let parts: Vec<(Node<'p>, Vec<String>)> = match test.kind() {
        MATCH_ARM => vec![of_arm(test.ancestors().nth(1)?.expression()?, test)?],
        _ => disjuncts(test).into_iter().map(of_comparison).collect::<Option<_>>()?,
    };
    let place = |subject: Node<'p>| program.place(same_text(subject));
    let subject = place(parts.first()?.0)?;
    let is_one = parts.iter().skip(1).all(|(other, _)| place(*other).as_ref() == Some(&subject));
    is_one.then(|| (subject, parts.into_iter().flat_map(|(_, keys)| keys).collect()))
}

/// A string without the borrows and conversions that keep its letters.
pub(crate) fn same_text(node: Node<'_>) -> Node<'_> {
    let node = node.without_borrows();
    let keeps =
        |name| matches!(name, "as_str" | "as_ref" | "deref" | "borrow" | "clone" | "to_owned" | "to_string" | "into");
    let conversion = node.call().filter(|call| keeps(call.name()) && call.def().is_none_or(|def| !def.is_own()));
    let whole_slice = || node.operands().filter(|(_, range)| node.kind() == INDEX_EXPR && range.text() == "..");
    let inner = conversion.and_then(|call| call.receiver()).or_else(|| Some(whole_slice()?.0));
    inner.map_or(node, same_text)
}

/// A string before it is trimmed or put in lower case.
fn unnormalized(node: Node<'_>) -> Node<'_> {
    let node = same_text(node);
    let step = node
        .call()
        .filter(|call| call.is_from("std") && matches!(call.name(), "trim" | "to_lowercase" | "to_ascii_lowercase"));
    step.and_then(|call| call.receiver()).map_or(node, unnormalized)
}

/// The parameter of the enclosing function that `node` is, unchanged, and its position.
pub(crate) fn as_parameter(node: Node<'_>) -> Option<(Local<'_>, usize)> {
    let aliases = std::iter::successors(same_text(node).local(), |local| same_text(local.value()?).local());
    let local = aliases.take(8).last().filter(|local| local.changes().next().is_none())?;
    let (_, position) = local.parameter().filter(|(function, _)| function.kind() == FN)?;
    (local.declaration.kind() == IDENT_PAT).then_some((local, position))
}

/// The `value: T` or `value: &T` that has no use but to be erased into `erased`.
pub(crate) fn generic_source(erased: Local<'_>) -> Option<Local<'_>> {
    let erasure =
        Erasure::of(erased.value()?).filter(|erasure| matches!(erasure.ty, Ty::Parameter(_) | Ty::Opaque(_)))?;
    erasure.kept.without_borrows().local().filter(|source| source.uses().len() == 1 && source.parameter().is_some())
}

impl<'p> Dispatch<'p> {
    /// What a call of the function erases with this argument for the value.
    pub fn erasure_of(&self, argument: Node<'p>) -> Option<Erasure<'p>> {
        let source = self.value.and_then(|(value, _)| generic_source(value));
        if source.is_some_and(|source| !matches!(source.ty(), Ty::Ref(..))) {
            return Some(Erasure { node: argument, kept: argument, is_boxed: true, ty: argument.ty() });
        }
        Erasure::of(argument)
    }

    pub fn all_in(function: Item<'p>) -> Vec<Dispatch<'p>> {
        let ladders =
            function.body().into_iter().flat_map(|body| Ladder::all_in(body, |test| read(function.program(), test)));
        ladders.filter_map(|(_, ladder)| Dispatch::new(function, ladder)).collect()
    }

    fn new(function: Item<'p>, ladder: Ladder<'p, String>) -> Option<Dispatch<'p>> {
        let tested = compared(function.program(), &ladder)?;
        let ignores_case =
            |rung: &Rung<'p, String>| rung.test.calls().any(|call| call.name() == "eq_ignore_ascii_case");
        let is_lenient = unnormalized(tested) != same_text(tested) || ladder.rungs.iter().any(ignores_case);
        let is_normal = |key: &String| *key == key.trim().to_lowercase();
        let name = as_parameter(unnormalized(tested))
            .filter(|_| !is_lenient || ladder.rungs.iter().flat_map(|rung| &rung.keys).all(is_normal));
        let erased = ladder.node.body_locals().filter(|local| is_erased(local.ty()));
        let value = erased.filter(|local| local.uses().any(|used| ladder.is_in_rung(used))).find_map(|local| {
            let parameter = generic_source(local).unwrap_or(local).parameter();
            parameter.filter(|(owner, _)| owner.kind() == FN).map(|(_, position)| (local, position))
        });
        let mut dispatch = Dispatch { function, ladder, name, value, is_lenient, selected: None };
        if !dispatch.panics() && !dispatch.gives_any() && value.is_none() {
            return None;
        }
        dispatch.selected = selection::of(&dispatch);
        (dispatch.selected.is_some() || dispatch.gives_any()).then_some(dispatch)
    }

    /// Whether a name with no arm panics.
    pub fn panics(&self) -> bool {
        let of_callee = |node: Node<'p>| {
            let callee = self.function.program().item_of(node.call()?.def()?).filter(|_| node.diverges())?;
            callee.body()?.expression()
        };
        self.ladder.otherwise.map(final_value).is_some_and(|last| panics(last) || of_callee(last).is_some_and(panics))
    }

    pub fn gives_any(&self) -> bool {
        let is_coerced = |value: Node<'_>| value.coerced_to().is_some_and(is_erased);
        is_erased(success_type(&self.ladder.ty())) || is_coerced(final_value(self.ladder.rungs[0].body))
    }

    /// The uses of the name that are neither a test of the ladder nor in what happens to other names.
    pub fn other_uses_of_name(&self) -> Vec<Node<'p>> {
        let is_other = |used: &Node<'p>| !self.ladder.span.contains(used.span()) || self.ladder.is_in_rung(*used);
        self.name.into_iter().flat_map(|(name, _)| uses_through_aliases(name)).filter(is_other).collect()
    }

    /// The type that the function gives, after any `await`.
    pub fn result(&self) -> Ty {
        self.function.node().return_type().map_or(Ty::unit(), |written| self.function.lower(written))
    }
}

/// The uses of a name, with those of a variable that only repeats it in place of that variable's `let`.
fn uses_through_aliases(name: Local<'_>) -> Vec<Node<'_>> {
    let alias = |used: Node<'_>| {
        name.declaration.body_locals().find(|local| local.value().map(same_text).is_some_and(|it| it == used))
    };
    name.uses().flat_map(|used| alias(used).map_or(vec![used], uses_through_aliases)).collect()
}

/// The expression that the first rung tests.
pub(crate) fn compared<'p>(program: &Program, ladder: &Ladder<'p, String>) -> Option<Node<'p>> {
    if ladder.node.kind() == MATCH_EXPR {
        return ladder.node.expression();
    }
    let test = *disjuncts(ladder.rungs[0].test).first()?;
    test.expressions().chain(test.arguments()).find(|side| program.constant_text(*side).is_none())
}
