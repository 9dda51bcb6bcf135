use crate::context::Context;
use crate::{Finding, Level, Rule};

pub(crate) static RULE: Rule = Rule {
    name: "key-type-mismatch",
    level: Level::Error,
    summary: "a read whose type matches no write of its key",
    explanation: "\
A store that erases its values gives one back only as the exact type that was put in. A `u16` is no `u32`, a `&str` is \
no `String`, and an `Arc<User>` is no `User`. The read compiles, and then panics or finds nothing.

The rule pairs each read with the writes of its key, in hand-written maps, clap commands, the state of web frameworks \
and the stores that your settings declare. It is a warning where unseen code could also write the key. It stays silent \
where the code expects the failure, or goes on to try the right type.",
    fix: "\
Changes the type of the read, if the code after it accepts the stored type. Or else it changes the written value, if \
that loses nothing and every read wants the new type. Both are unsafe, because a read that failed now succeeds.",
    bad: r#"
use std::any::Any;
use std::collections::HashMap;

pub fn port() -> Option<String> {
    let mut settings: HashMap<&str, Box<dyn Any>> = HashMap::new();
    settings.insert("port", Box::new(8080_u16));
    let port = settings.get("port")?.downcast_ref::<u32>()?;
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
