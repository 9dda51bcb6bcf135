//! The `json` format.

use super::{Diagnostic, Problem, Report, Summary};
use crate::terminal;
use serde::Serialize;

#[derive(Serialize)]
struct Document<'a> {
    version: u32,
    findings: &'a [Diagnostic],
    problems: &'a [Problem],
    summary: &'a Summary,
}

pub fn render(report: &Report) -> String {
    json_line(&Document {
        version: 1,
        findings: &report.diagnostics,
        problems: &report.problems,
        summary: &report.summary,
    })
}

/// JSON on one line. JSON allows some characters that a terminal acts on, so those are escaped too.
pub fn json_line(value: &impl Serialize) -> String {
    let json = serde_json::to_string(value).expect("every map of a report has string keys");
    let mut line = String::with_capacity(json.len() + 1);
    let mut copied = 0;
    for (at, active) in json.char_indices().filter(|(_, character)| terminal::is_active(*character)) {
        line += &json[copied..at];
        line += &format!("\\u{:04x}", u32::from(active));
        copied = at + active.len_utf8();
    }
    line + &json[copied..] + "\n"
}
