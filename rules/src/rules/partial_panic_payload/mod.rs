mod fix;

use crate::context::Context;
use crate::patterns::callable::call_by;
use crate::patterns::downcast::{self, Downcast, Form};
use crate::patterns::upstream::upstream;
use crate::{Finding, Level, Rule};
use unerase_analysis::SyntaxKind::*;
use unerase_analysis::{Item, Node, Program, Ty};

pub(crate) static RULE: Rule = Rule {
    name: "partial-panic-payload",
    level: Level::Warning,
    summary: "a panic payload that is tried as only one of `&str` and `String`",
    explanation: "\
`panic!(\"text\")` and `Option::unwrap` carry a `&str`; a formatted panic, `expect` and `Result::unwrap` carry a `String`. \
Code that tries one of them loses the message of every other panic.

The payload is followed from `catch_unwind`, `JoinHandle::join`, a panic hook, tokio's `into_panic`, crossbeam's \
`scope` and the panic handlers of rayon and tower-http, and into the \
functions, fields and variants that it is passed to. A downcast to a type of the program's own is not reported.",
    fix: "Tries both and gives a `&str`, where the code after it works with that. It is unsafe, because more payloads match.",
    bad: r#"
pub fn message(job: fn()) -> Option<String> {
    let payload = std::panic::catch_unwind(job).err()?;
    payload.downcast_ref::<&str>().map(|text| text.to_string())
}"#,
    good: r#"
pub fn message(job: fn()) -> Option<String> {
    let payload = std::panic::catch_unwind(job).err()?;
    let literal = payload.downcast_ref::<&str>().map(|text| text.to_string());
    literal.or_else(|| payload.downcast_ref::<String>().cloned())
}"#,
    example_dependencies: &[],
    clippy: &[],
    check,
};

/// How many calls a payload is followed through.
const DEPTH: u32 = 3;

fn check(cx: &Context<'_>) -> Vec<Finding> {
    let program = cx.program;
    cx.each_body(cx.outside_tests(cx.mentioning(downcast::WORDS)), |_, body| {
        let tries = Downcast::all_in(body).filter(|downcast| downcast.form != Form::Test && downcast.target.is_text());
        tries
            .filter(move |downcast| {
                is_payload(program, downcast.operand, DEPTH)
                    && !tries_the_other(program, body, *downcast, DEPTH)
                    && !callers_try_the_other(program, *downcast)
            })
            .map(move |downcast| {
                let (tried, missed) = if downcast.target.is_std("String") {
                    ("String", "a plain `panic!(\"text\")`")
                } else {
                    ("&str", "a formatted panic")
                };
                Finding::new(&RULE, downcast.span(), format!("the panic payload is tried only as `{tried}`"))
                    .label(format!("misses the message of {missed}"))
                    .help("try both `&str` and `String`")
                    .supersedes([downcast.span()])
                    .fix(fix::try_both(program, downcast))
            })
    })
}

fn is_payload<'p>(program: &'p Program, value: Node<'p>, depth: u32) -> bool {
    let is_given_payload = |node: Node<'p>| {
        let Some((function, position)) =
            node.local().and_then(|local| local.parameter()).filter(|(function, _)| function.kind() == FN && depth > 0)
        else {
            return false;
        };
        program.owner(function).references().into_iter().any(|callee| {
            let call = callee.call().or_else(|| callee.parent()?.call());
            // Named as a function, as in `result.map_err(describe)`, it is given what the receiver holds.
            let given = call.and_then(|call| call.inputs().nth(position)).or_else(|| callee.passed_to()?.0.receiver());
            given.is_some_and(|given| is_payload(program, given, depth - 1))
        })
    };
    makes_payload(program, value, depth) || upstream(value).last().is_some_and(is_given_payload)
}

/// Leaves the function's callers aside: what one of them gives says nothing of another's result.
fn makes_payload<'p>(program: &'p Program, value: Node<'p>, depth: u32) -> bool {
    let gives_payload = |node: Node<'p>| {
        node.call().is_some_and(|call| match (call.name(), call.def()) {
            (_, Some(def)) if def.is_own() => {
                depth > 0
                    && program.item_of(def).and_then(Item::body).is_some_and(|body| {
                        body.returned_values().into_iter().any(|result| makes_payload(program, result, depth - 1))
                    })
            }
            ("payload", def) => def.is_some_and(|def| def.is_std("PanicHookInfo::payload")),
            ("scope", def) => def.is_some_and(|def| def.origin() == "crossbeam"),
            ("join", _) => call.arguments().next().is_none(),
            (name, _) => matches!(name, "catch_unwind" | "into_panic" | "try_into_panic"),
        })
    };
    let is_kept_payload =
        |node: Node<'p>| depth > 0 && stored_in(program, node).into_iter().any(|it| is_payload(program, it, depth - 1));
    upstream(value).any(|node| {
        gives_payload(node) || is_handlers_parameter(program, node) || is_thread_result(node) || is_kept_payload(node)
    })
}

/// Whether it is the parameter of a closure or function that rayon or tower-http is given to handle panics.
fn is_handlers_parameter(program: &Program, node: Node<'_>) -> bool {
    let is_handler = |given: Node<'_>| {
        given.passed_to().is_some_and(|(call, _)| {
            let path: Vec<&str> = call.callee.segments().map(Node::name).collect();
            call.is("rayon", "ThreadPoolBuilder::panic_handler") || path.ends_with(&["CatchPanicLayer", "custom"])
        })
    };
    node.local().and_then(|local| local.parameter()).is_some_and(|(function, _)| match function.kind() {
        FN => node.ty().any(&mut Ty::is_dyn_any) && program.owner(function).references().into_iter().any(is_handler),
        _ => is_handler(function),
    })
}

/// Whether it is a parameter or field with the type `std::thread::Result`.
fn is_thread_result(node: Node<'_>) -> bool {
    let is_declared = node.kind() == FIELD_EXPR || node.local().and_then(|local| local.parameter()).is_some();
    let ty = node.ty().without_refs();
    is_declared
        && ty.is_std("Result")
        && ty.argument(1).is_std("Box")
        && ty.argument(1).argument(0).is_dyn_any()
        && !ty.argument(0).any(&mut Ty::is_dyn_any)
}

/// What the program puts into the erased field, or the variant, that `node` reads.
fn stored_in<'p>(program: &'p Program, node: Node<'p>) -> Vec<Node<'p>> {
    let holder = match node.local() {
        Some(local) => local.declaration.parent().filter(|it| matches!(it.kind(), TUPLE_STRUCT_PAT | RECORD_PAT_FIELD)),
        None => Some(node).filter(|_| node.kind() == FIELD_EXPR),
    };
    let holder = holder.filter(|_| node.ty().any(&mut Ty::is_dyn_any)).and_then(Node::def).filter(|def| def.is_own());
    let values = |user: Node<'p>| match user.kind() {
        RECORD_EXPR_FIELD => user.expression(),
        FIELD_EXPR => user.parent().filter(|it| it.operator() == Some(EQ))?.expressions().nth(1),
        // A variant that is named as a function, as in `map_err(Error::Panic)`, is given what the receiver holds.
        PATH_EXPR => call_by(user).and_then(|call| call.argument(0)).or_else(|| user.passed_to()?.0.receiver()),
        _ => None,
    };
    holder.and_then(|def| program.item_of(def)).into_iter().flat_map(Item::references).filter_map(values).collect()
}

/// The `catch_unwind` or `join` in this body that `value` comes from.
fn catcher(value: Node<'_>) -> Option<Node<'_>> {
    upstream(value).find(|node| node.call().is_some_and(|call| matches!(call.name(), "catch_unwind" | "join")))
}

/// Whether this body, or a function that it gives an `Any` to, also tries the other kind of text.
fn tries_the_other<'p>(program: &'p Program, body: Node<'p>, downcast: Downcast<'p>, depth: u32) -> bool {
    let is_other = |other: Downcast<'p>| {
        (other.target.is_text() || other.target.is_generic() || other.target.is_unknown())
            && !other.target.same_as(downcast.target)
            && catcher(other.operand).zip(catcher(downcast.operand)).is_none_or(|(one, another)| one == another)
    };
    let takes_any = |call: &unerase_analysis::Call<'p>| {
        call.inputs().any(|input| input.ty().any(&mut |part| part.is_dyn_any() || part.is_std("PanicHookInfo")))
    };
    let mut callees = body
        .calls()
        .filter(|call| depth > 0 && takes_any(call))
        .filter_map(|call| program.item_of(call.def()?)?.body());
    Downcast::all_in(body).any(is_other) || callees.any(|callee| tries_the_other(program, callee, downcast, depth - 1))
}

fn callers_try_the_other<'p>(program: &'p Program, downcast: Downcast<'p>) -> bool {
    let source = upstream(downcast.operand).last().filter(|source| source.ty().any(&mut Ty::is_dyn_any));
    let parameter = source.and_then(Node::local).and_then(|local| local.parameter());
    if parameter.is_none_or(|(function, _)| function.kind() != FN) {
        return false;
    }
    let references = program.owner(downcast.node()).references();
    let is_other = |other: Downcast<'p>| other.target.is_text() && !other.target.same_as(downcast.target);
    let mut callers = references.iter().filter_map(|callee| program.owner(*callee).body());
    !references.is_empty() && callers.all(|caller| Downcast::all_in(caller).any(is_other))
}
