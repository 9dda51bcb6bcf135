use crate::context::Context;
use crate::{Finding, Level, Rule};

pub(crate) static RULE: Rule = Rule {
    name: "forgeable-type-check",
    level: Level::Warning,
    summary: "",
    explanation: "",
    fix: "",
    bad: "",
    good: "",
    example_dependencies: &[],
    clippy: &[],
    check,
};

fn check(_: &Context<'_>) -> Vec<Finding> {
    Vec::new()
}
