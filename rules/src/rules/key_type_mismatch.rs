use crate::context::Context;
use crate::{Finding, Level, Rule};

pub(crate) static RULE: Rule = Rule {
    name: "key-type-mismatch",
    level: Level::Error,
    summary: "",
    explanation: "",
    fix: "",
    bad: "",
    good: "",
    example_dependencies: &[],
    clippy: &[],
    check,
};

fn check(cx: &Context<'_>) -> Vec<Finding> {
    cx.pairing().findings_of(&RULE)
}
