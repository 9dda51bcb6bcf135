use crate::context::Context;
use crate::fixing::{FixBuilder, retype};
use crate::libraries::{anyhow, arrow};
use crate::patterns::contents::{Erasure, erasures};
use crate::patterns::downcast::{self, Downcast, Form};
use crate::patterns::fate::{self, Fate};
use crate::patterns::type_test::{Subject, TypeTest};
use crate::patterns::upstream::upstream;
use crate::patterns::wording::contrast;
use crate::{Blocked, Finding, Fix, Level, Rule, Safety};
use unerase_analysis::{Call, Guard, Item, ItemKind, Node, Program, SyntaxKind, Ty};

pub(crate) static RULE: Rule = Rule {
    name: "downcast-mismatch",
    level: Level::Error,
    summary: "a downcast to another type than the value has, or than its guard tested",
    explanation: "\
A downcast finds only the exact type that was erased: a `&str` is no `String`, and a bare `3` is an `i32`. This rule \
reports a downcast when the place that erased the value is in sight and shows another type, or when a test of another \
type has just passed. For Arrow that test is the `data_type()` arm; for anyhow and eyre it is what the error was made from.

The value is followed through variables, results of functions, `Option`s, lists and `as_any()`. Two calls of the \
project's own method give one value only if its body, in every impl, just reads. The rule stays silent \
where the code expects the failure, as with `is_none()` or `#[should_panic]`, or also tries the right type. A test that only asserts types, with `as_any().downcast_ref::<T>().unwrap()` or an Arrow cast, fails on its first \
run if one is wrong, so it is checked only with `--tests`.",
    fix: "\
Changes the downcast, the guard or the stored value so that they agree, where the code around them still compiles. It \
is unsafe, because the downcast begins to succeed.",
    bad: r#"
use std::any::Any;

pub fn greet() {
    let name: Box<dyn Any> = Box::new("north");
    println!("{}", name.downcast_ref::<String>().unwrap());
}"#,
    good: r#"
use std::any::Any;

pub fn greet() {
    let name: Box<dyn Any> = Box::new("north");
    println!("{}", name.downcast_ref::<&str>().unwrap());
}"#,
    example_dependencies: &[],
    clippy: &[],
    check,
};

fn check(cx: &Context<'_>) -> Vec<Finding> {
    let program = cx.program;
    let mut items = cx.mentioning(downcast::WORDS.into_iter().chain(["is"]));
    items.retain(|item| cx.reports_warnings_in(*item) || !only_asserts_types(*item));
    let mut findings = cx.each_body(items, |_, body| {
        Downcast::all_in(body).filter(|downcast| is_exact(downcast.call)).filter_map(move |downcast| {
            let mismatch = against_guard(program, downcast).or_else(|| against_contents(program, downcast))?;
            mismatch.is_a_mistake(program, body).map(|fate| mismatch.finding.label(fate.consequence()))
        })
    });
    findings.extend(arrow::mismatches(cx));
    findings.extend(anyhow::mismatches(cx));
    findings
}

/// Whether a test's every downcast is like `value.as_any().downcast_ref::<T>().unwrap()`, or has one of the program's
/// methods for `as_any`. A wrong one fails on the test's first run, and such tests are much of the code that downcasts.
fn only_asserts_types(test: Item<'_>) -> bool {
    let words = test.words();
    let may_erase = |method: &str| {
        let is_method = |item: &Item<'_>| item.kind() == ItemKind::Function && item.name() == method;
        method == "as_any"
            || test.program().mentioning([method]).iter().any(|it| is_method(it) && !it.has_foreign_name())
    };
    let is_asserted = |at: usize| {
        let after =
            words[at..].windows(3).position(|end| end == [">", "(", ")"]).map_or(&[][..], |end| &words[at + end + 3..]);
        matches!(words[..at], [.., ".", method, "(", ")", "."] if may_erase(method))
            && after.starts_with(&[".", "unwrap", "(", ")"])
    };
    let is_downcast = |at: &usize| downcast::WORDS.contains(&words[*at]) || words[*at..].starts_with(&["is", ":", ":"]);
    (0..words.len()).filter(is_downcast).all(is_asserted)
}

/// Whether the call asks a trait object of `std` for its one concrete type.
fn is_exact(call: Call<'_>) -> bool {
    let subject = call.self_type();
    call.is_from("std") && matches!(if call.name() == "downcast" { subject.argument(0) } else { subject }, Ty::Dyn(_))
}

struct Mismatch<'p> {
    downcast: Downcast<'p>,
    /// The types that the value can have.
    actual: Vec<Ty>,
    /// Asking is no mistake here, and only a panic is.
    may_be_asked: bool,
    finding: Finding,
}

impl<'p> Mismatch<'p> {
    fn is_a_mistake(&self, program: &'p Program, body: Node<'p>) -> Option<Fate<'p>> {
        let (downcast, fate) = (self.downcast, Fate::of(program, self.downcast.node()));
        let fate = if downcast.form == Form::Test && fate != Fate::Expected {
            fate::of_condition(downcast.node())
        } else {
            fate
        };
        let is_of_same_value = |other: &Downcast<'p>| {
            let is_leftover = || upstream(other.operand).any(|source| source == downcast.node());
            program.place(other.operand) == program.place(downcast.operand) || is_leftover()
        };
        let is_right = |other: &Downcast<'p>| self.actual.iter().any(|ty| !ty.differs_from(other.target));
        let mut right_tries = Downcast::all_in(body).filter(is_right).filter(is_of_same_value);
        let is_mistake = match fate {
            Fate::Expected => false,
            Fate::Panics(_) => {
                !is_behind_own_test(program, downcast)
                    && !fate::is_caught(downcast.node())
                    && !right_tries.any(|right| is_fallback_for(program, downcast, right))
            }
            // A ladder of tries may have the right type on any rung.
            Fate::Passed | Fate::Handled => {
                let is_rung = |right: Downcast<'p>| {
                    right.span() > downcast.span() || Fate::of(program, right.node()).unchecked_panic().is_none()
                };
                !self.may_be_asked && !right_tries.any(is_rung)
            }
        };
        is_mistake.then_some(fate)
    }
}

/// Whether `downcast` runs only where `first` has failed.
fn is_fallback_for<'p>(program: &'p Program, downcast: Downcast<'p>, first: Downcast<'p>) -> bool {
    let is_on_first = |guard: &Guard<'p>| guard.at.contains(first.node());
    let has_failed = program.guards(downcast.node()).iter().any(is_on_first)
        && !TypeTest::around(program, downcast.node()).iter().any(|test| is_on_first(&test.guard));
    let mut closures = downcast.node().ancestors().filter_map(Node::passed_to);
    has_failed
        || closures.any(|(call, position)| {
            position == 1
                && call.foreign_name().ends_with("or_else")
                && call.receiver().is_some_and(|tried| tried.origin().contains(first.node()))
        })
}

/// Whether a test for the same type comes first, so that the downcast is never reached.
fn is_behind_own_test<'p>(program: &'p Program, downcast: Downcast<'p>) -> bool {
    TypeTest::around(program, downcast.node())
        .iter()
        .any(|test| test.ty.same_as(downcast.target) && test.is_about(downcast.operand))
}

fn against_guard<'p>(program: &'p Program, downcast: Downcast<'p>) -> Option<Mismatch<'p>> {
    let (test, asked) = TypeTest::around(program, downcast.node()).into_iter().find_map(|test| match test.subject {
        Subject::Value(tested, asked)
            if is_exact(asked)
                && test.ty.differs_from(downcast.target)
                && test.guard.is_surely_about(tested, downcast.operand) =>
        {
            Some((test, asked))
        }
        _ => None,
    })?;
    if may_be_replaced_since(program, test.guard.at, downcast) {
        return None;
    }
    let (tested, wanted) = contrast(&test.ty, downcast.target);
    let finding = Finding::new(
        &RULE,
        downcast.span(),
        format!("the value was tested to be `{tested}` but is downcast to `{wanted}`"),
    )
    .related(test.guard.at.span(), format!("tested to be `{tested}` here"))
    .help("test for the type that is read, or read the type that was tested");
    let fix = retype::downcast_to(program, downcast, &test.ty)
        .or_else(|blocked| retest(program, asked, test.guard.at, downcast).ok_or(blocked));
    Some(Mismatch { downcast, actual: vec![test.ty], may_be_asked: false, finding: finding.fix(fix) })
}

/// Whether the value is in a `RefCell` or a `static mut`, and other code runs after the test.
fn may_be_replaced_since<'p>(program: &'p Program, test: Node<'p>, downcast: Downcast<'p>) -> bool {
    let is_shared = |node: Node<'p>| {
        let item = node.def().and_then(|def| program.item_of(def));
        node.call().is_some_and(|call| call.self_type().is_std("RefCell"))
            || item.is_some_and(|item| item.kind() == ItemKind::Static && item.node().has(SyntaxKind::MUT_KW))
    };
    let is_between = |call: Call<'p>| {
        test.span().end <= call.node.span().start && call.node.span().end <= downcast.operand.span().start
    };
    let around = || downcast.node().ancestors().find(|outer| outer.contains(test));
    downcast.operand.descendants().any(is_shared) && around().is_some_and(|outer| outer.calls().any(is_between))
}

/// Changes an `is::<T>()` that guards nothing but this downcast.
fn retest<'p>(program: &'p Program, asked: Call<'p>, guard: Node<'p>, downcast: Downcast<'p>) -> Option<Fix> {
    let written = Downcast::of(asked.node)
        .filter(|test| test.form == Form::Test && guard.contains(asked.node))?
        .written_target()?;
    let guarded = guard.ancestors().find(|outer| outer.contains(downcast.node()))?;
    Downcast::all_in(guarded)
        .all(|other| other.form == Form::Test || !other.target.same_as(written.ty()))
        .then_some(())?;
    let mut fix = FixBuilder::new(program);
    let text = fix.spell(downcast.target, program.owner(written)).ok()?;
    fix.replace(written.span(), text);
    fix.finish(format!("Test for `{}`", downcast.target), Safety::Unsafe).ok()
}

fn against_contents<'p>(program: &'p Program, downcast: Downcast<'p>) -> Option<Mismatch<'p>> {
    // A container that hides the contents is the mistake of `container-as-any`.
    let is_wrong = |erasure: &Erasure<'p>| {
        erasure.ty.differs_from(downcast.target) && !matches!(erasure.ty.pointee(), Some(Ty::Dyn(_)))
    };
    let all = erasures(program, downcast.operand).filter(|all| all.iter().all(is_wrong))?;
    let (held, wanted) = contrast(&all[0].ty, downcast.target);
    let mut finding =
        Finding::new(&RULE, downcast.span(), format!("the value is `{held}` but is downcast to `{wanted}`"))
            .help(format!("downcast to `{held}`, or store a `{wanted}`"));
    for erasure in &all {
        finding = finding.related(erasure.node.span(), format!("erased as `{}` here", erasure.ty));
    }
    if let [only] = &all[..] {
        finding = finding.fix(
            retype::downcast_to(program, downcast, &only.ty)
                .or_else(|blocked| restore(program, only, downcast).map_err(|_| blocked)),
        );
    }
    let may_be_asked = all.iter().any(|erasure| erasure.is_one_of_many);
    Some(Mismatch { downcast, actual: all.into_iter().map(|erasure| erasure.ty).collect(), may_be_asked, finding })
}

/// Changes the value in `Box::new(value)`, if this body alone reads it, and only as the one type.
fn restore<'p>(program: &'p Program, erasure: &Erasure<'p>, downcast: Downcast<'p>) -> Result<Fix, Blocked> {
    let body = program.owner(downcast.node()).body().filter(|body| body.contains(erasure.node) && downcast.is_of_any());
    body.filter(|body| Downcast::all_in(*body).all(|other| !other.target.same_as(&erasure.ty)))
        .ok_or("other code may read the value")?;
    let boxing = erasure.node.call().filter(|call| {
        call.is_from("std")
            && call.name() == "new"
            && call.callee.segments().all(|segment| segment.generic_arguments().next().is_none())
    });
    retype::value_to(
        program,
        boxing.and_then(|call| call.argument(0)).ok_or("the value is not made here")?,
        downcast.target,
    )
}
