use crate::context::Context;
use crate::fixing::FixBuilder;
use crate::fixing::early_return::Unwrap;
use crate::libraries::{anyhow, arrow};
use crate::patterns::contents::erasures;
use crate::patterns::downcast::{self, Downcast, Form};
use crate::patterns::fate::Fate;
use crate::patterns::type_test::{Subject, TypeTest};
use crate::patterns::upstream::upstream;
use crate::{Blocked, Finding, Fix, Level, Rule, Safety};
use unerase_analysis::{Item, Node, Program, Ty};

pub(crate) static RULE: Rule = Rule {
    name: "unchecked-downcast",
    level: Level::Warning,
    summary: "a downcast whose failure panics, with no test of the type before it",
    explanation: "\
Nothing ties the type in a downcast to the type of the value, so a change on the other side still compiles, and this \
line panics at run time.

It stays silent where the downcast cannot fail: after `is::<T>()` or a `TypeId` test, under an Arrow `DataType` arm, on \
a value whose erasure is in sight, on a map keyed by `TypeId`, and behind a typed handle such as `Key<T>`.",
    fix: "\
Returns the failure to the caller: with `?`, `ok_or(..)?` or `map(..)` where the function returns an `Option` or a \
`Result`, and with `let else` where it returns nothing. It is unsafe, because a panic becomes an early return.",
    bad: r#"
use std::any::Any;

pub fn doubled(value: &dyn Any) -> Option<u32> {
    let number = value.downcast_ref::<u32>().unwrap();
    Some(number * 2)
}"#,
    good: r#"
use std::any::Any;

pub fn doubled(value: &dyn Any) -> Option<u32> {
    let number = value.downcast_ref::<u32>()?;
    Some(number * 2)
}"#,
    example_dependencies: &[],
    clippy: &["unwrap_used", "expect_used"],
    check,
};

fn check(cx: &Context<'_>) -> Vec<Finding> {
    cx.each_body(cx.outside_tests(cx.mentioning(downcast::WORDS)), |item, body| {
        Downcast::all_in(body).filter(|downcast| downcast.form != Form::Test).filter_map(move |downcast| {
            let panic = Fate::of(cx.program, downcast.node()).unchecked_panic()?;
            (!cannot_fail(cx, item, downcast)).then(|| finding(cx.program, downcast, panic))
        })
    })
}

fn cannot_fail<'p>(cx: &Context<'p>, item: Item<'p>, downcast: Downcast<'p>) -> bool {
    let vouches = |test: &TypeTest<'p>| match test.subject {
        Subject::Value(..) => test.is_about(downcast.operand) && !test.ty.differs_from(downcast.target),
        Subject::Type(ref other) => [other, &test.ty].into_iter().any(|ty| ty.same_as(downcast.target)),
        Subject::Stored => test.ty.same_as(downcast.target),
    };
    let holds_target = || {
        erasures(cx.program, downcast.operand).is_some_and(|all| {
            all.iter().all(|erasure| {
                !erasure.ty.differs_from(downcast.target)
                    && (erasure.ty.same_as(downcast.target) || !erasure.ty.is_generic() && !erasure.ty.is_unknown())
            })
        })
    };
    cx.pairing().proves(downcast.span())
        || TypeTest::around(cx.program, downcast.node()).iter().any(vouches)
        || is_keyed_by_type(downcast)
        || has_typed_handle(item, downcast.target)
        || holds_target()
        || arrow::vouches_for(cx, downcast)
        || anyhow::vouches_for(cx, downcast)
}

/// Whether the value was looked up by a `TypeId`, which is what makes a type map sound.
fn is_keyed_by_type(downcast: Downcast<'_>) -> bool {
    let holds_type_id = |node: Node<'_>| node.ty().any(&mut |part| part.is_std("TypeId"));
    let is_by_type = |node: Node<'_>| node.arguments().chain(node.expressions().skip(1)).any(holds_type_id);
    upstream(downcast.operand).any(is_by_type)
}

/// Whether a parameter such as `Key<T>` or `&Handle<T>` stands witness for the generic type that is read.
fn has_typed_handle(function: Item<'_>, target: &Ty) -> bool {
    let is_handle = |ty: &Ty| {
        ty.def().is_some_and(|def| def.is_own())
            && ty.arguments().iter().any(|argument| argument.is_generic() && target.any(&mut |part| part == argument))
    };
    function.signature().parameters.iter().any(|parameter| is_handle(parameter.without_refs()))
}

fn finding<'p>(program: &'p Program, downcast: Downcast<'p>, panic: Node<'p>) -> Finding {
    let wanted =
        if downcast.target.is_unknown() { "the expected type".to_owned() } else { format!("`{}`", downcast.target) };
    Finding::new(&RULE, downcast.span(), format!("downcast to {wanted} panics on any other type"))
        .label("nothing here has tested the type")
        .help("return the failure, or take the value with its own type")
        .fix(fix(
            program,
            panic,
            &format!("expected {}", if downcast.target.is_fully_known() { &wanted } else { "another type" }),
        ))
}

fn fix<'p>(program: &'p Program, panic: Node<'p>, message: &str) -> Result<Fix, Blocked> {
    let mut fix = FixBuilder::new(program);
    let title = fix.return_early(Unwrap::of(panic)?, message)?;
    fix.finish(title, Safety::Unsafe)
}
