mod fix;
mod hazard;

use crate::context::Context;
use crate::{Finding, Level, Rule};
use hazard::{Hazard, Transmute};
use unerase_analysis::Program;

pub(crate) static RULE: Rule = Rule {
    name: "unchecked-transmute",
    level: Level::Warning,
    summary: "a `transmute` that can make an invalid value, or that changes an untested type",
    explanation: "
`transmute` checks only that two types have one size. The rule reports three kinds, each of which can be undefined
behaviour:

- An integer becomes an enum, a `bool` or a `char`, and may have a value that the type does not.
- A collection becomes one of other elements. The layout of a `Vec` or a map may differ for each element type, even
  for a `#[repr(transparent)]` one.
- A value becomes a type parameter, or the reverse, and no `TypeId` test says that the two are one type.

It stays silent where a test or a mask keeps the integer in range, where only lifetimes change, on slices and arrays
whose elements have one layout, and in an `unsafe fn`, unless that transmutes a collection. A `debug_assert!` is no
test of a public function's parameter.",
    fix: "
An integer becomes an enum by a `match`, a `bool` by `!= 0`, and a `char` by `char::from_u32`. A collection is converted
with `into_iter().map(..).collect()`. That is safe when each element is only wrapped, unwrapped or reinterpreted; the
other fixes add a check that can fail, and are unsafe. A type parameter gets no fix.",
    bad: "
#[repr(u8)]
pub enum Mode {
    Off,
    Fast,
}

pub fn mode(byte: u8) -> Option<Mode> {
    Some(unsafe { std::mem::transmute::<u8, Mode>(byte) })
}",
    good: "
#[repr(u8)]
pub enum Mode {
    Off,
    Fast,
}

pub fn mode(byte: u8) -> Option<Mode> {
    match byte {
        0 => Some(Mode::Off),
        1 => Some(Mode::Fast),
        _ => None,
    }
}",
    example_dependencies: &[],
    clippy: &[
        "transmute_int_to_bool",
        "transmute_int_to_char",
        "unsound_collection_transmute",
        "transmute_undefined_repr",
    ],
    check,
};

fn check(cx: &Context<'_>) -> Vec<Finding> {
    cx.each_body(cx.outside_tests(cx.mentioning(["transmute", "transmute_copy"])), |_, body| {
        body.calls().filter_map(Transmute::of).filter_map(|transmute| finding(cx.program, transmute))
    })
}

fn finding<'p>(program: &'p Program, transmute: Transmute<'p>) -> Option<Finding> {
    let Transmute { source, target, call, .. } = transmute;
    let hazard = transmute.hazard(program).filter(|hazard| !transmute.is_promised(*hazard))?;
    let (problem, label, help) = match hazard {
        Hazard::Invalid(example) => (
            "with no test of its value".to_owned(),
            match example {
                Some(example) => format!("undefined behaviour if it is {example}, for one"),
                None => "undefined behaviour if no variant has that value".to_owned(),
            },
            "convert it with a `match`, or test its range first",
        ),
        Hazard::Elements => (
            "although their elements differ".to_owned(),
            "nothing says that the two have one layout".to_owned(),
            "convert each element, with `into_iter().map(..).collect()`",
        ),
        Hazard::Parameter(parameter) => (
            format!("with no test of `{parameter}`"),
            "undefined behaviour if the caller chooses another type".to_owned(),
            "compare the `TypeId`s first, or downcast through `dyn Any`",
        ),
    };
    let source = if source.is_unknown() { "an integer".to_owned() } else { format!("`{source}`") };
    let finding = Finding::new(&RULE, call.node.span(), format!("{source} is transmuted to `{target}` {problem}"));
    let finding = finding.label(label).help(help);
    Some(match hazard {
        Hazard::Invalid(_) => finding.fix(fix::checked_value(program, transmute)),
        Hazard::Elements => finding.fix(fix::each_element(program, transmute)),
        Hazard::Parameter(_) => finding,
    })
}
