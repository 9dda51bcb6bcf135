//! The `sarif` format: SARIF 2.1.0.

use super::diagnostic::Suggestion;
use super::{Diagnostic, Note, Problem, Report, json_line, line_hash, uri};
use crate::place::Place;
use serde_json::{Value, json};
use unerase_rules::{Level, RULES, Rule, Safety};

const SCHEMA: &str = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";

pub fn render(report: &Report) -> String {
    let driver = json!({
        "name": "Unerase",
        "version": env!("CARGO_PKG_VERSION"),
        "semanticVersion": env!("CARGO_PKG_VERSION"),
        "rules": Value::from_iter(RULES.iter().copied().map(rule)),
    });
    let invocation = json!({
        "executionSuccessful": !report.is_incomplete(),
        "toolExecutionNotifications": Value::from_iter(report.problems.iter().map(notification)),
    });
    let mut run = json!({"tool": {"driver": driver}, "invocations": [invocation], "columnKind": "unicodeCodePoints"});
    run["results"] = report.diagnostics.chunk_by(|a, b| a.place.path() == b.place.path()).flat_map(results).collect();
    let mut log = json!({"$schema": SCHEMA, "version": "2.1.0"});
    log["runs"] = vec![run].into();
    json_line(&log)
}

fn level(level: Level) -> &'static str {
    if level == Level::Hint { "note" } else { level.name() }
}

fn rule(rule: &Rule) -> Value {
    let page = rule.documentation();
    json!({
        "id": rule.name,
        "shortDescription": {"text": format!("Finds {}", rule.summary)},
        "fullDescription": {"text": rule.explanation.trim().split("\n\n").next()},
        "help": {"text": page, "markdown": page},
        "defaultConfiguration": {"level": level(rule.level)},
    })
}

fn results(of_one_file: &[Diagnostic]) -> impl Iterator<Item = Value> {
    let hashes = line_hash::of_lines(&of_one_file[0].place.document.text);
    of_one_file.iter().map(move |diagnostic| result(diagnostic, &hashes[diagnostic.place.start.line as usize - 1]))
}

fn result(diagnostic: &Diagnostic, line_hash: &str) -> Value {
    let related = |(index, note): (usize, &Note)| json!({"id": index + 1, "physicalLocation": location(&note.place), "message": message(&note.message)});
    let mut result = json!({
        "ruleId": diagnostic.rule,
        "ruleIndex": RULES.iter().position(|rule| rule.name == diagnostic.rule),
        "level": level(diagnostic.level),
        "message": message(&diagnostic.full_text().join("\n")),
        "locations": [{"physicalLocation": location(&diagnostic.place)}],
        "partialFingerprints": {"unerase/v1": diagnostic.fingerprint, "primaryLocationLineHash": line_hash},
    });
    let related: Vec<Value> = diagnostic.related.iter().enumerate().map(related).collect();
    for (key, values) in [("relatedLocations", related), ("fixes", diagnostic.fixes.iter().filter_map(fix).collect())] {
        if !values.is_empty() {
            result[key] = values.into();
        }
    }
    result
}

fn fix(suggestion: &Suggestion) -> Option<Value> {
    let edits = suggestion.edits_in_place().filter(|edits| !edits.is_empty())?;
    let replacement =
        |(place, text): &(&Place, &str)| json!({"deletedRegion": region(place), "insertedContent": {"text": text}});
    let change = |edits: &[(&Place, &str)]| json!({"artifactLocation": artifact(edits[0].0.path()), "replacements": Value::from_iter(edits.iter().map(replacement))});
    Some(json!({
        "description": message(&suggestion.title),
        "artifactChanges": Value::from_iter(edits.chunk_by(|a, b| a.0.path() == b.0.path()).map(change)),
        "properties": {"safe": suggestion.safety == Safety::Safe},
    }))
}

fn notification(problem: &Problem) -> Value {
    json!({
        "level": problem.level(),
        "message": message(&problem.message),
        "locations": [{"physicalLocation": {"artifactLocation": artifact(&problem.path)}}],
    })
}

fn location(place: &Place) -> Value {
    json!({"artifactLocation": artifact(place.path()), "region": region(place)})
}

fn artifact(path: &str) -> Value {
    json!({"uri": uri(path)})
}

fn region(Place { start, end, .. }: &Place) -> Value {
    json!({"startLine": start.line, "startColumn": start.column, "endLine": end.line, "endColumn": end.column})
}

/// In a message `[text](target)` is a link and `{0}` a placeholder. Text that has neither is left as it is,
/// because many viewers show the escapes.
fn message(text: &str) -> Value {
    let mut text = text.to_string();
    if text.contains("](") {
        text = text.replace('\\', "\\\\").replace('[', "\\[").replace(']', "\\]");
    }
    if text.split('{').skip(1).any(|after| after.starts_with(|character: char| character.is_ascii_digit())) {
        text = text.replace('{', "{{").replace('}', "}}");
    }
    json!({"text": text})
}
