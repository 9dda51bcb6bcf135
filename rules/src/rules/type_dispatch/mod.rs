mod bounds;
mod declaration;
mod rewrite;
mod round_trips;

use crate::context::Context;
use crate::patterns::fate::panics;
use crate::patterns::ladder::{Ladder, disjuncts};
use crate::patterns::skimming;
use crate::patterns::type_test::type_of_id;
use crate::{Finding, Level, Rule};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Item, Name, Node, Place, Program, Ty};

pub(crate) static RULE: Rule = Rule {
    name: "type-dispatch",
    level: Level::Hint,
    summary: "a ladder of `TypeId::of::<T>()` tests that picks code by type",
    explanation: "\
A function that compares `TypeId`s accepts every type, and finds out at run time whether it has a branch for it. A trait \
with one impl a branch makes the same choice while compiling, and rejects a type that has none.

The rule reads `else if` chains, runs of `if`s that each return, and a `match` with guards. It is silent on a single \
test, and on a map that is keyed by `TypeId`.",
    fix: "\
Each branch becomes an impl of a new trait, which becomes a bound of the type parameter, in generic callers too. Boxes \
and downcasts that only carried a value between the parameter and its branch's type go. If a call uses a type that has \
no branch, and the last branch does not panic, that branch becomes the method's default.

The fix is unsafe, because the function accepts fewer types. There is none for a `dyn Any` value, or for a public \
function of a library that no binary of its package calls.",
    bad: r#"
use std::any::TypeId;

fn column_type<T: 'static>() -> &'static str {
    if TypeId::of::<T>() == TypeId::of::<i64>() {
        "INTEGER"
    } else if TypeId::of::<T>() == TypeId::of::<String>() {
        "TEXT"
    } else {
        panic!("unsupported type")
    }
}
"#,
    good: r#"
trait ColumnType {
    fn column_type() -> &'static str;
}

impl ColumnType for i64 {
    fn column_type() -> &'static str {
        "INTEGER"
    }
}

impl ColumnType for String {
    fn column_type() -> &'static str {
        "TEXT"
    }
}
"#,
    example_dependencies: &[],
    clippy: &[],
    check,
};

/// Whose type a rung tests.
#[derive(PartialEq)]
enum Subject<'p> {
    Parameter(Name),
    /// A value whose type is known only at run time, or a `TypeId` that was kept.
    Value(Place<'p>),
}

fn check(cx: &Context<'_>) -> Vec<Finding> {
    let mut items = cx.outside_tests(cx.also_mentioning(cx.mentioning(["TypeId"]), ["of"]));
    items.retain(|item| cx.options.exhaustive || skimming::after_each(item.text(), &["of", "::"]).nth(1).is_some());
    cx.each_body(items, |function, body| {
        let ladders = Ladder::all_in(body, |test| read(cx.program, test));
        // A trait's method that is handed a `TypeId` has no type to implement a trait for.
        let is_imposed =
            move |subject: &Subject<'_>| function.belongs_to_trait() && matches!(subject, Subject::Value(_));
        ladders
            .into_iter()
            .filter(move |(subject, _)| !is_imposed(subject))
            .map(move |(subject, ladder)| finding(function, &subject, &ladder))
    })
}

fn finding<'p>(function: Item<'p>, subject: &Subject<'p>, ladder: &Ladder<'p, Ty>) -> Finding {
    let (message, fix) = match subject {
        Subject::Parameter(name) => {
            (format!("the code for `{name}` is picked by comparing `TypeId`s"), rewrite::fix(function, name, ladder))
        }
        Subject::Value(_) => (
            "the code for a value is picked by comparing `TypeId`s".to_owned(),
            Err("the type is known only at run time".into()),
        ),
    };
    let mut finding = Finding::new(&RULE, ladder.head(), message).label("a type with no branch compiles too");
    if let Some(otherwise) = ladder.otherwise.filter(|otherwise| panics(*otherwise)) {
        finding = finding.related(otherwise.span(), "any other type panics here");
    }
    finding.help("declare a trait, with one impl for each branch").fix(fix)
}

/// Whose type a condition or an arm tests, and for which types.
fn read<'p>(program: &'p Program, test: Node<'p>) -> Option<(Subject<'p>, Vec<Ty>)> {
    let condition = if test.kind() == MATCH_ARM { test.guard()? } else { test };
    let of_comparison = |comparison: Node<'p>| {
        let (left, right) = comparison.operands().filter(|_| comparison.operator() == Some(EQ2))?;
        [(left, right), (right, left)].into_iter().find_map(|(tested, known)| {
            let ty = type_of_id(known).filter(|ty| !matches!(ty, Ty::Parameter(_)))?;
            Some((subject(program, tested)?, ty.clone()))
        })
    };
    let mut parts: Vec<(Subject<'p>, Ty)> =
        disjuncts(condition).into_iter().map(of_comparison).collect::<Option<_>>()?;
    let types = parts.iter().map(|(_, ty)| ty.clone()).collect();
    let (subject, _) = parts.pop()?;
    parts.iter().all(|(other, _)| *other == subject).then_some((subject, types))
}

fn subject<'p>(program: &'p Program, id: Node<'p>) -> Option<Subject<'p>> {
    // In `match id { other if other == .. }`, the binding stands for the scrutinee.
    let id = id.without_borrows().origin();
    let arm = id.local().and_then(|local| local.declaration.parent()).filter(|parent| parent.kind() == MATCH_ARM);
    let id = arm.and_then(|arm| arm.ancestors().nth(1)?.expression()).map_or(id, Node::origin);
    let asked = id.call().filter(|call| call.is_std("Any::type_id")).map(|call| call.self_type());
    match type_of_id(id).or(asked) {
        Some(Ty::Parameter(name)) => Some(Subject::Parameter(name.clone())),
        _ if type_of_id(id).is_some() => None,
        _ => program.place(id).map(Subject::Value),
    }
}
