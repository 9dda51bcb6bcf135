use crate::context::Context;
use crate::fixing::checked_cast;
use crate::patterns::cast::{self, Cast};
use crate::{Finding, Level, Rule};

pub(crate) static RULE: Rule = Rule {
    name: "narrowing-cast",
    level: Level::Hint,
    summary: "an `as` that may lose a value's size or sign",
    explanation: "
The types of this cast allow a value that does not fit, and nothing in the function rules one out. The value may well
be bounded somewhere else, so this is a hint. `lossy-cast` reports the casts whose value has no bound.

`usize` and `isize` are taken to have 32 or 64 bits, so `u64 as usize` gets this hint. The rule stays silent where the
code works on bits: shifts, masks, wrapping arithmetic, a test of the top bit as a sign, and hexadecimal output. Neither
rule reports in a file whose heading says `@generated` or `DO NOT EDIT`.",
    fix: "
Converts with `try_from`, as the fix of `lossy-cast` does, and is unsafe for the same reason. A float has no
`try_from`, and gets no fix. Nor does a cast that may be meant to wrap, such as that of a `u128` which packs fields.",
    bad: "
pub struct Meter {
    pub total: u64,
}

pub fn reading(meter: &Meter) -> Option<u32> {
    Some(meter.total as u32)
}",
    good: "
pub struct Meter {
    pub total: u64,
}

pub fn reading(meter: &Meter) -> Option<u32> {
    u32::try_from(meter.total).ok()
}",
    example_dependencies: &[],
    clippy: cast::CLIPPY,
    check,
};

fn check(cx: &Context<'_>) -> Vec<Finding> {
    Cast::each(cx, |cast| {
        let loss = (!cast.is_assumed).then(|| cast.loss(cx.program))??;
        let help = if cast.from.is_float() {
            "test its range first, or state it with `clamp`".to_owned()
        } else {
            format!("convert it with `{}::try_from`", cast.to.name())
        };
        let message = format!("the cast from {} may change the value", cast.types());
        let finding = Finding::new(&RULE, cast.node.span(), message).label(cast.consequence(loss)).help(help);
        Some(finding.fix(checked_cast::with_try_from(cx.program, cast)))
    })
}
