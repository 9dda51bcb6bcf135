//! The `gitlab` format: a Code Quality report.

use super::{Diagnostic, Report, json_line};
use serde_json::{Value, json};
use unerase_rules::Level;

pub fn render(report: &Report) -> String {
    json_line(&report.diagnostics.iter().map(issue).collect::<Vec<_>>())
}

fn issue(diagnostic: &Diagnostic) -> Value {
    let place = &diagnostic.place;
    json!({
        "type": "issue",
        "check_name": diagnostic.rule,
        "description": diagnostic.message,
        "categories": ["Bug Risk"],
        "severity": match diagnostic.level {
            Level::Error => "critical",
            Level::Warning => "minor",
            Level::Hint => "info",
        },
        "fingerprint": diagnostic.fingerprint,
        "location": {"path": place.path(), "lines": {"begin": place.start.line, "end": place.end.line}},
    })
}
