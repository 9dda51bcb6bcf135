//! A parameter or result that is erased, though its type is always the same or always the caller's choice.

mod factory;
mod parameter;
mod result;

use super::string_dispatch;
use crate::context::Context;
use crate::fixing::unerasing::results::holds_any;
use crate::patterns::carrier::{Carrier, words_for_any};
use crate::patterns::round_trip::success_type;
use crate::stores::dispatch::Dispatch;
use crate::{Finding, Level, Rule};

use unerase_analysis::{Item, ItemKind, Ty};

pub(crate) static RULE: Rule = Rule {
    name: "erased-signature",
    level: Level::Hint,
    summary: "an `Any` parameter or result that is always one type, or always the caller's choice",
    explanation: "\
A signature that says `dyn Any` accepts every type, so the compiler cannot stop the caller that passes a `u8` where the
function unwraps a `usize`. If only one type ever travels through it, the signature can name that type. If the function
only hands back what its caller made, a type parameter says so.

Methods of traits, functions that are used as values, and methods that return `self`, such as `as_any`, are not
reported. Nor is a public function of a library, unless the project calls it.",
    fix: "\
The signature, the downcasts and every caller change together.

| Before | After |
|---|---|
| `fn indent(depth: &dyn Any)` | `fn indent(depth: usize)` |
| `fn load() -> Box<dyn Any>` | `fn load() -> Config` |
| `fn build(make: &dyn Fn() -> Box<dyn Any>) -> Box<dyn Any>` | `fn build<T>(make: impl Fn() -> T) -> T` |
| `fn create(kind: &str) -> Box<dyn Any>`, with constant names | `fn create<T>(make: impl FnOnce() -> T) -> T` |

A caller that holds only an erased value makes the downcast itself. The fix is safe, unless it changes a public
interface or moves a downcast that may fail.",
    bad: "\
use std::any::Any;

fn indent(depth: &dyn Any) -> String {
    \" \".repeat(*depth.downcast_ref::<usize>().unwrap())
}

pub fn heading() -> String {
    indent(&4_usize)
}",
    good: "\
fn indent(depth: usize) -> String {
    \" \".repeat(depth)
}

pub fn heading() -> String {
    indent(4)
}",
    example_dependencies: &[],
    clippy: &[],
    check,
};

fn check(cx: &Context<'_>) -> Vec<Finding> {
    let mut functions = cx.outside_tests(cx.mentioning(words_for_any(cx.program)));
    functions.retain(|item| item.kind() == ItemKind::Function && !item.belongs_to_trait());
    cx.each_item(functions, |function| {
        let parameters = function.signature().parameters.iter().enumerate();
        let erased = parameters.filter(|(_, ty)| Carrier::of(ty).is_some());
        let mut findings: Vec<Finding> =
            erased.filter_map(|(position, _)| parameter::check(function, position)).collect();
        if function.node().return_type().is_some_and(|written| holds_any(&function.lower(written))) {
            findings.extend(result::check(function).or_else(|| factory::check(function)).or_else(|| by_name(function)));
        }
        findings
    })
}

/// A function that builds what a name asks for, where each caller gives a constant and downcasts the result.
fn by_name(function: Item<'_>) -> Option<Finding> {
    let dispatch = Dispatch::all_in(function).into_iter().find(|dispatch| dispatch.selected.is_none())?;
    let fix = string_dispatch::generic_factory(&dispatch).ok()?;
    let message = format!("the result of `{}` is erased, but its type is always the caller's choice", function.name());
    let finding = Finding::new(&RULE, function.node().return_type()?.span(), message)
        .label("hides the type")
        .related(dispatch.ladder.head(), "the caller chooses by name here")
        .help("take a closure that makes the value, and return its type");
    Some(finding.fix(Ok(fix)))
}

/// The erased type that a function gives, perhaps in an `Option` or `Result`.
fn erased_result(function: Item<'_>) -> Option<Ty> {
    let written = function.lower(function.node().return_type()?);
    let ty = success_type(&written);
    ty.pointee().is_some_and(Ty::is_dyn_any).then(|| ty.clone()).filter(|ty| Carrier::of(ty).is_some())
}
