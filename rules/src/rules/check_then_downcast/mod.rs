//! A test of a value's type, and then a downcast that asks the same question and is unwrapped.

mod adapters;
mod binding;
mod borrows;
mod boxes;
mod check;
mod guards;

use crate::context::Context;
use crate::fixing::setting;
use crate::patterns::downcast;
use crate::{Blocked, Finding, Fix, Level, Rule};
use check::{Check, Condition};
use unerase_analysis::Program;

pub(crate) static RULE: Rule = Rule {
    name: "check-then-downcast",
    level: Level::Hint,
    summary: "a test such as `is::<T>()`, followed by an unwrapped downcast to the same type",
    explanation: "\
The test and the downcast ask the same question, and only the reader knows that they agree. If one is edited and the
other is not, the code still compiles, and the `unwrap` panics. A downcast that is matched asks once, and cannot panic.

The test may be `is::<T>()`, a comparison of `type_id()` with `TypeId::of::<T>()`, or `downcast_ref::<T>().is_some()`.
An assertion, a test inside a helper function, and a test that no downcast follows are not reported.",
    fix: "\
| Before | After |
|---|---|
| `if value.is::<T>() { .. }`, or `while` | `if let Some(name) = value.downcast_ref::<T>() { .. }` |
| `if !value.is::<T>() { return; }` | `let Some(name) = value.downcast_ref::<T>() else { return; };` |
| `match value { v if v.is::<T>() => .., _ => .. }` | a chain of `if let` |
| `value.is::<T>() && ..` | `value.downcast_ref::<T>().is_some_and(\\|name\\| ..)` |
| `value.is::<T>().then(\\|\\| ..)` | `value.downcast_ref::<T>().map(\\|name\\| ..)` |
| `filter(\\|value\\| value.is::<T>())`, then `map` | `filter_map(\\|value\\| value.downcast_ref::<T>())` |

The fix is safe, unless the downcast is not one of `std`'s, or a box that is now consumed would be dropped earlier. There
is no fix where the longer borrow might not compile.",
    bad: "\
use std::any::Any;

pub fn describe(value: &dyn Any) -> String {
    if value.is::<u32>() {
        value.downcast_ref::<u32>().unwrap().to_string()
    } else {
        String::new()
    }
}",
    good: "\
use std::any::Any;

pub fn describe(value: &dyn Any) -> String {
    if let Some(number) = value.downcast_ref::<u32>() {
        number.to_string()
    } else {
        String::new()
    }
}",
    example_dependencies: &[],
    clippy: &[],
    check,
};

fn check<'p>(cx: &Context<'p>) -> Vec<Finding> {
    let items = cx.also_mentioning(cx.mentioning(downcast::WORDS), ["is", "type_id", "is_some", "is_none"]);
    let items = cx.also_mentioning(items, ["unwrap", "expect", "unwrap_or_else"]);
    cx.each_body(cx.outside_tests(items), |item, body| {
        let checks = Check::all_in(item, body);
        let conditions = checks.chunk_by(|a, b| Condition::of(a).whole == Condition::of(b).whole);
        let fix = |check: &Check<'p>, together| match guards::match_of(check.test) {
            Some(ladder) => guards::rewrite(cx.program, ladder, &checks),
            None => rewrite(cx.program, check, together),
        };
        let findings =
            conditions.flat_map(|together| together.iter().map(move |check| finding(check, fix(check, together))));
        findings.collect::<Vec<Finding>>()
    })
}

fn finding(check: &Check<'_>, fix: Result<Fix, Blocked>) -> Finding {
    let first = check.reads[0].downcast;
    // Whichever fix drops the last use of a variable must remove it.
    let shares_variable =
        check.compared_variables().filter_map(|used| used.local()).any(|local| local.uses().len() > 1);
    Finding::new(&RULE, check.span, format!("the value is tested for `{}`, and then downcast to it", first.target))
        .label("tested here")
        .related(first.span(), "tested again and unwrapped here")
        .help("downcast once, and match on the result")
        .fix(fix.map(|fix| Fix { goes_alone: shares_variable, ..fix }))
}

/// `together` are the checks in the same chain of `&&` or `||` as `check`.
fn rewrite<'p>(program: &'p Program, check: &Check<'p>, together: &[Check<'p>]) -> Result<Fix, Blocked> {
    for node in check.reads.iter().map(|read| read.whole).chain([check.test]) {
        setting::ensure_plain_code(node)?;
    }
    let condition = Condition::of(check);
    if check.reads.iter().all(|read| condition.whole.contains(read.whole)) {
        return adapters::within_condition(program, check, &condition);
    }
    match condition.whole.wrapped().parent().and_then(adapters::Filter::of) {
        Some(filter) if condition.terms.len() == 1 && !condition.is_negated => filter.rewrite(program, check),
        _ if condition.whole.chained_call().is_some() => adapters::then(program, check, &condition),
        _ => adapters::optional(program, check, &condition)
            .map_or_else(|| binding::rewrite(program, together, &condition), Ok),
    }
}
