//! Columns that are read by name from a row of sqlx or postgres.

use super::RULE;
use crate::context::Context;
use crate::fixing::FixBuilder;
use crate::fixing::early_return::Unwrap;
use crate::fixing::propagation::Carrier;
use crate::patterns::fate::Fate;
use crate::{Blocked, Finding, Fix, Safety};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Call, Item, Node, Program, Ty};

pub(super) fn check(cx: &Context<'_>) -> Vec<Finding> {
    let program = cx.program;
    let Some(library) = ["sqlx", "postgres"].into_iter().find(|name| program.uses_library(name)) else {
        return Vec::new();
    };
    cx.each_body(cx.outside_tests(cx.mentioning(["get", "try_get"])), |_, body| {
        body.calls().filter(|call| reads_column(program, *call)).filter_map(move |call| {
            let panic =
                if call.name() == "get" { call.node } else { Fate::of(program, call.node).unchecked_panic()? };
            let name = program
                .constant_text(call.argument(0)?)
                .map_or("a column".to_owned(), |name| format!("column `{name}`"));
            let finding =
                Finding::new(&RULE, call.name_span().to(call.node.span()), format!("unchecked lookup of {name}"))
                    .label("panics if it is missing, is `NULL` or has another SQL type")
                    .help("use `try_get` and handle the error");
            Some(finding.fix(fix(program, call.def().map_or(library, |def| def.origin()), call, panic, &name)))
        })
    })
}

fn reads_column(program: &Program, call: Call<'_>) -> bool {
    let is_of_row = || match call.def() {
        Some(def) => matches!(def.origin(), "sqlx" | "postgres") && def.owner() == "Row",
        None => is_shaped_like_a_row(program, call),
    };
    matches!(call.name(), "get" | "try_get")
        && call.argument(0).is_some_and(|column| column.ty().is_text())
        && is_of_row()
}

/// For a receiver of unknown type: sqlx has `get::<T, _>`, postgres has `get::<_, T>`, and both give a plain `T`.
fn is_shaped_like_a_row(program: &Program, call: Call<'_>) -> bool {
    let [first, second] = call.callee.generic_arguments().collect::<Vec<_>>()[..] else { return false };
    let is_column = |written: Node<'_>| written.kind() == INFER_TYPE || written.ty().is_text();
    let orders = [("sqlx", first, second), ("postgres", second, first)];
    let mut fitting =
        orders.into_iter().filter(|(library, _, column)| program.uses_library(library) && is_column(*column));
    fitting.any(|(_, value, _)| call.name() == "try_get" || !is_used_as_wrapped(program, call.node, value.ty()))
        && !program.may_have_named(call)
}

/// Whether the code treats `value` as a `Result`, an `Option` or a future, which a plain `ty` is not.
fn is_used_as_wrapped(program: &Program, value: Node<'_>, ty: &Ty) -> bool {
    let may_be_option = ty.is_std("Option") || ty.is_unknown();
    let is_wrapper = |name: &str| matches!(name, "Ok" | "Err") || !may_be_option && matches!(name, "Some" | "None");
    let unwraps = |used: Node<'_>| {
        let Some(user) = used.wrapped().parent() else { return false };
        match used.chained_call().map(Call::name) {
            Some("ok" | "map_err" | "is_ok" | "is_err") => true,
            Some(name) => {
                let opens = [
                    "unwrap",
                    "expect",
                    "map",
                    "and_then",
                    "ok_or",
                    "or",
                    "context",
                    "with_context",
                    "is_some",
                    "is_none",
                ];
                !may_be_option
                    && opens
                        .iter()
                        .any(|it| name.strip_prefix(it).is_some_and(|rest| rest.is_empty() || rest.starts_with('_')))
            }
            None => {
                let mut patterns = user.arms().chain([user]).filter_map(Node::pattern);
                user.kind() == AWAIT_EXPR
                    || user.kind() == TRY_EXPR && !(may_be_option && program.owner(used).ty().is_std("Option"))
                    || patterns.any(|pattern| is_wrapper(pattern.name()))
            }
        }
    };
    let function = value.enclosing_function().filter(|function| function.kind() == FN);
    let is_returned = function.is_some_and(|function| function.returned_values().contains(&value));
    let local = value.parent().filter(|parent| parent.kind() == LET_STMT).and_then(Node::pattern).and_then(Node::local);
    is_returned && program.owner(value).ty().differs_from(ty)
        || local.iter().flat_map(|local| local.uses()).chain([value]).any(unwraps)
}

fn fix<'p>(program: &'p Program, library: &str, call: Call<'p>, panic: Node<'p>, name: &str) -> Result<Fix, Blocked> {
    let mut fix = FixBuilder::new(program);
    let error = program.library_item(library, "Error").map_or(&Ty::Unknown, Item::ty);
    let ending = fix.propagation(panic, Carrier::Result(error), &format!("{:?}", format!("cannot read {name}")))?;
    if panic == call.node {
        fix.replace(call.callee.name_node().ok_or("the call is incomplete")?.span(), "try_get");
        fix.insert_after(call.node.span(), ending);
    } else {
        let unwrap = Unwrap::of(panic)
            .ok()
            .filter(|unwrap| unwrap.receiver == call.node)
            .ok_or("the panic has code of its own")?;
        fix.replace(unwrap.suffix(), ending);
    }
    fix.finish("Use `try_get` and return the error", Safety::Unsafe)
}
