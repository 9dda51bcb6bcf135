//! Columns that are read by name from a row of sqlx or postgres.

use super::RULE;
use crate::context::Context;
use crate::fixing::FixBuilder;
use crate::fixing::early_return::Unwrap;
use crate::fixing::propagation::Carrier;
use crate::patterns::fate::Fate;
use crate::{Blocked, Finding, Fix, Safety};
use unerase_analysis::{Call, Item, Node, Program, Ty};

pub(super) fn check(cx: &Context<'_>) -> Vec<Finding> {
    let program = cx.program;
    let Some(library) = ["sqlx", "postgres"].into_iter().find(|name| program.uses_library(name)) else {
        return Vec::new();
    };
    cx.each_body(cx.outside_tests(cx.mentioning(["get", "try_get"])), |_, body| {
        body.calls().filter(|call| reads_column(*call)).filter_map(move |call| {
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

fn reads_column(call: Call<'_>) -> bool {
    // On a value of unknown type, two type arguments are what tell a row from a map.
    let is_of_row = call.def().map_or_else(
        || call.callee.generic_arguments().count() == 2,
        |def| matches!(def.origin(), "sqlx" | "postgres") && def.owner() == "Row",
    );
    matches!(call.name(), "get" | "try_get")
        && is_of_row
        && call.argument(0).is_some_and(|column| column.ty().is_text())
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
