mod candidates;
mod fix;
mod misuse;

use crate::context::Context;
use crate::patterns::downcast::{self, Downcast};
use crate::{Finding, Level, Rule};
use candidates::candidates;
use misuse::{Kind, Misuse};
use unerase_analysis::{Node, Ty};

pub(crate) static RULE: Rule = Rule {
    name: "container-as-any",
    level: Level::Error,
    summary: "a `Box`, `Rc` or `Arc` that is itself used as the `Any`, in place of what it holds",
    explanation: "\
A `Box<dyn Any>` is `Any` too. So `&boxed` coerces to `&dyn Any`, `boxed.type_id()` and a blanket `as_any()` compile, \
and `Box::new(boxed)` is accepted; but each describes the box, and every downcast to the type inside fails.

It stays silent if the program anywhere asks for the container's own type, as a registry of `Arc<dyn Service>` does.",
    fix: "Dereferences the container, or drops the second box. It is unsafe, because downcasts begin to succeed.",
    bad: r#"
use std::any::Any;

fn is_number(value: &dyn Any) -> bool {
    value.is::<u32>()
}

pub fn holds_number(boxed: Box<dyn Any>) -> bool {
    is_number(&boxed)
}"#,
    good: r#"
use std::any::Any;

fn is_number(value: &dyn Any) -> bool {
    value.is::<u32>()
}

pub fn holds_number(boxed: Box<dyn Any>) -> bool {
    is_number(&*boxed)
}"#,
    example_dependencies: &[],
    clippy: &["type_id_on_box", "coerce_container_to_any"],
    check,
};

fn check(cx: &Context<'_>) -> Vec<Finding> {
    let misuses =
        cx.each_body(candidates(cx), |item, body| body.descendants().filter_map(move |node| Misuse::of(item, node)));
    if misuses.is_empty() {
        return Vec::new();
    }
    let wanted = containers_asked_for(cx, &misuses);
    let is_unwanted = |misuse: &&Misuse<'_>| wanted.iter().all(|ty| ty.differs_from(misuse.container));
    misuses
        .iter()
        .filter(is_unwanted)
        .filter(|misuse| !misuse.is_expected(cx.program))
        .map(|misuse| finding(cx, misuse))
        .collect()
}

/// The containers of trait objects that some code downcasts to, or names in a turbofish.
fn containers_asked_for<'p>(cx: &Context<'p>, misuses: &[Misuse<'p>]) -> Vec<Ty> {
    let traits = misuses.iter().filter_map(|misuse| Some(misuse.object().dyn_trait()?.def.name()));
    let mut traits: Vec<&str> = traits.chain(downcast::WORDS).chain(["is"]).collect();
    traits.sort_unstable();
    traits.dedup();
    let mut found = cx.each_body(cx.mentioning(traits), |_, body| {
        let asks = |node: &Node<'p>| {
            node.call().is_some_and(|call| {
                Downcast::of(*node).is_some()
                    || call.is_std("TypeId::of")
                    || call.def().is_some_and(|def| def.is_own()) && call.callee.generic_arguments().next().is_some()
            })
        };
        let asked = body.descendants().filter(asks).filter_map(Node::call).map(|call| call.type_argument(0));
        asked.filter(|ty| matches!(ty.pointee(), Some(Ty::Dyn(_)))).cloned().collect::<Vec<Ty>>()
    });
    found.dedup();
    found
}

fn finding<'p>(cx: &Context<'p>, misuse: &Misuse<'p>) -> Finding {
    let container = misuse.container;
    let (message, help) = match misuse.kind {
        Kind::Coerced => {
            (format!("the `{container}` itself becomes the `dyn Any`, not its contents"), "dereference it first")
        }
        Kind::Asked(call) => (
            format!("`{}` is called on the `{container}` itself, not on its contents", call.name()),
            "dereference it first",
        ),
        Kind::BoxedTwice | Kind::Generic => {
            (format!("a `{container}` is erased a second time"), "pass on the container that is there")
        }
    };
    let mut finding =
        Finding::new(&RULE, misuse.node.span(), message).label("never matches the type inside").help(help);
    if let Some(local) = misuse.value().without_borrows().local() {
        finding = finding.related(local.declaration.span(), format!("this is a `{}`", local.ty()));
    }
    let downcasts = misuse.node.chained_call().and_then(|call| Downcast::of(call.node)).map(Downcast::span);
    finding.supersedes(downcasts).fix(fix::reach_contents(cx.program, misuse))
}
