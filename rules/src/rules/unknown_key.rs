use crate::context::Context;
use crate::{Finding, Level, Rule};

pub(crate) static RULE: Rule = Rule {
    name: "unknown-key",
    level: Level::Error,
    summary: "a read of a key, id or state type that nothing writes",
    explanation: "\
The compiler does not check a key, so a misspelt or renamed one shows only at run time.

The rule needs to see every write. It stays silent on a store with a computed key, one that a macro may fill, and one \
that other crates can reach; `unerase stores` gives the reason. A write in a test, or in another binary, does not count \
for a read outside it. It is a warning if the read has a fallback and no key is similar.",
    fix: "\
Puts the nearest written key in place of a misspelt one. It is unsafe, because a read that failed now succeeds.",
    bad: r#"
use std::any::Any;
use std::collections::HashMap;

pub fn port() -> Option<String> {
    let mut settings: HashMap<&str, Box<dyn Any>> = HashMap::new();
    settings.insert("port", Box::new(8080_u16));
    let port = settings.get("prot")?.downcast_ref::<u16>()?;
    Some(port.to_string())
}"#,
    good: r#"
use std::any::Any;
use std::collections::HashMap;

pub fn port() -> Option<String> {
    let mut settings: HashMap<&str, Box<dyn Any>> = HashMap::new();
    settings.insert("port", Box::new(8080_u16));
    let port = settings.get("port")?.downcast_ref::<u16>()?;
    Some(port.to_string())
}"#,
    example_dependencies: &[],
    clippy: &[],
    check,
};

fn check(cx: &Context<'_>) -> Vec<Finding> {
    cx.pairing().findings_of(&RULE)
}
