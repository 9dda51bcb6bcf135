mod precautions;

use crate::context::Context;

use crate::fixing::FixBuilder;
use crate::libraries::{anyhow, arrow};
use crate::patterns::contents::erasures;
use crate::patterns::downcast::{self, Downcast, Form};
use crate::patterns::fate::Fate;
use crate::patterns::type_test::{Subject, TypeTest};
use crate::patterns::upstream::upstream;
use crate::{Blocked, Finding, Fix, Level, Rule, Safety};
use std::cell::LazyCell;
use unerase_analysis::SyntaxKind::CLOSURE_EXPR;
use unerase_analysis::{Def, Item, Local, Node, Program, Ty};

pub(crate) static RULE: Rule = Rule {
    name: "unchecked-downcast",
    level: Level::Warning,
    summary: "a downcast whose failure panics, with no test of the type before it",
    explanation: "\
Nothing ties the type in a downcast to the type of the value, so a change on the other side still compiles, and this \
line panics at run time.

It stays silent where the downcast cannot fail: after `is::<T>()` or a `TypeId` test, under an Arrow `DataType` arm, on \
a value whose erasure is in sight, on a map keyed by `TypeId`, and behind a typed handle such as `Key<T>`. It also stays \
silent where the function has just put a value of the type there or searched for one, and where generic code has \
compared a tag of its type parameter. Documentation changes nothing: where the panic is part of a function's contract, \
say so with `// unerase: allow(unchecked-downcast)`.",
    fix: "\
Returns the failure to the caller: with `?`, `ok_or(..)?`, `map(..)` or `return` where the function returns an `Option` or a \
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
    let erased = LazyCell::new(|| erasures(cx.program, downcast.operand));
    let vouches = |test: &TypeTest<'p>| match test.subject {
        Subject::Value(..) => test.is_about(downcast.operand) && !test.ty.differs_from(downcast.target),
        Subject::Type(ref other) => {
            let is_made_of = |ty: &Ty| downcast.target.any(&mut |part| part.same_as(ty));
            let is_converted =
                erased.as_ref().is_some_and(|all| all.iter().all(|it| it.ty.def() == downcast.target.def()));
            [other, &test.ty].into_iter().any(|ty| ty.same_as(downcast.target) || is_converted && is_made_of(ty))
        }
        Subject::Stored => test.ty.same_as(downcast.target),
    };

    let fits = |ty: &Ty| {
        ty.same_as(downcast.target)
            || !ty.differs_from(downcast.target)
                && !ty.is_generic()
                && !ty.is_unknown()
                && !downcast.target.is_generic()
    };
    let holds_target = || erased.as_ref().is_some_and(|all| all.iter().all(|erasure| fits(&erasure.ty)));
    cx.pairing().proves(downcast.span())
        || TypeTest::around(cx.program, downcast.node()).iter().any(vouches)
        || is_keyed_by_type(downcast)
        || has_typed_handle(item, downcast.target)
        || is_typed_adapter(downcast)
        || holds_target()
        || arrow::vouches_for(cx, downcast)
        || anyhow::vouches_for(cx, downcast)
        || precautions::are_taken(item, downcast)
}

/// Whether the value was looked up by a `TypeId`, or by a key made from the target type: a type map is sound.
fn is_keyed_by_type(downcast: Downcast<'_>) -> bool {
    let is_made_from_target = |key: Node<'_>| {
        key.without_borrows()
            .origin()
            .call()
            .is_some_and(|call| call.inputs().next().is_none() && call.type_argument(0).same_as(downcast.target))
    };
    let is_type_key = |key: Node<'_>| key.ty().any(&mut |part| part.is_std("TypeId")) || is_made_from_target(key);
    let keys = |value| upstream(value).flat_map(|node| node.arguments().chain(node.expressions().skip(1)));
    // The map may hold only a position in a list of the values.
    keys(downcast.operand).any(|key| is_type_key(key) || keys(key).any(is_made_from_target))
}

/// Whether a parameter such as `Key<T>` or `&Handle<T>` stands witness for the generic type that is read.
fn has_typed_handle(function: Item<'_>, target: &Ty) -> bool {
    let target = if target.is_unknown() { &function.normalize(function.ty()) } else { target };
    let is_read = |argument: &Ty| argument.is_generic() && target.any(&mut |part| part == argument);
    let is_handle = |ty: &Ty| ty.def().is_some_and(Def::is_own) && ty.arguments().iter().any(is_read);
    function.signature().parameters.iter().any(|parameter| is_handle(parameter.without_refs()))
}

/// Whether it is a closure that generic code stores beside a `T`, to get that `T` back: the heart of a typed wrapper.
fn is_typed_adapter(downcast: Downcast<'_>) -> bool {
    let closure = downcast.operand.without_borrows().local().and_then(Local::parameter).map(|(function, _)| function);
    let is_stored = |closure: Node<'_>| closure.passed_to().is_none_or(|(call, _)| call.receiver().is_none());
    matches!(downcast.target, Ty::Parameter(_))
        && closure.is_some_and(|closure| closure.kind() == CLOSURE_EXPR && is_stored(closure))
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
    let title = fix.fail_without_panic(panic, message)?;
    fix.finish(title, Safety::Unsafe)
}
