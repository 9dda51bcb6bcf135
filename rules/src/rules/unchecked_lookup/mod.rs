mod candidates;
mod guards;
mod insertions;
mod rows;
mod values;

use crate::context::Context;
use crate::{Finding, Level, Rule};

pub(crate) static RULE: Rule = Rule {
    name: "unchecked-lookup",
    level: Level::Warning,
    summary: "a string-keyed read of a JSON, TOML or YAML value, or of a database row, that panics on a miss",
    explanation: "\
The shape of parsed data is decided by whoever sent it. A missing key or a value of another kind makes \
`reply[\"owner\"].as_str().unwrap()` panic, and `row.get(\"name\")` of sqlx or postgres panics on a renamed column, a \
`NULL` or another SQL type.

It stays silent after a test such as `is_string()` or `contains_key(..)`, on a key that the function has just inserted, \
and on a `json!` value whose shape is in sight. A test must settle the accessor: `is_i64()` lets a negative number \
through to `as_u64()`.",
    fix: "\
Turns the chain into `get(..)` and `and_then(..)` calls, or `get` into `try_get`, and returns the failure with `?`. It \
is unsafe, because a panic becomes an early return.",
    bad: r#"
pub fn stars(reply: &serde_json::Value) -> Option<u64> {
    Some(reply["repo"]["stars"].as_u64().unwrap() + 1)
}"#,
    good: r#"
pub fn stars(reply: &serde_json::Value) -> Option<u64> {
    Some(reply.get("repo")?.get("stars")?.as_u64()? + 1)
}"#,
    example_dependencies: &[r#"serde_json = "1""#],
    clippy: &["unwrap_used", "expect_used"],
    check,
};

fn check(cx: &Context<'_>) -> Vec<Finding> {
    values::check(cx).into_iter().chain(rows::check(cx)).collect()
}
