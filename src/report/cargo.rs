//! The `cargo` format: the lines of `cargo check --message-format json`.

use super::diagnostic::Suggestion;
use super::{Diagnostic, Report, human, json_line, uri_without};
use crate::place::Place;
use percent_encoding::{AsciiSet, CONTROLS};
use serde_json::{Value, json};
use std::path::Path;
use unerase_analysis::{Edition, Package, Target, TargetKind};
use unerase_project::paths;
use unerase_rules::{Level, Safety};

/// A span's `text` is left out when it would repeat this much for each finding.
const MOST_QUOTED_BYTES: usize = 8_000;

pub fn render(report: &Report) -> String {
    let finished = json!({"reason": "build-finished", "success": !report.fails && !report.is_incomplete()});
    let messages = report.diagnostics.iter().map(|diagnostic| compiler_message(diagnostic, &report.base));
    messages.chain([finished]).map(|line| json_line(&line)).collect()
}

fn compiler_message(diagnostic: &Diagnostic, here: &Path) -> Value {
    let (file, owner) = (&diagnostic.place.document.path, &diagnostic.owner);
    let name = file.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    let loose = Package { name, root: owner.workspace_root.clone(), ..Package::default() };
    let package = owner.package.as_ref().unwrap_or(&loose);
    // Cargo gives paths from the root of the workspace, wherever in it it is run.
    let base = if here.starts_with(&owner.workspace_root) { &owner.workspace_root } else { here };
    json!({
        "reason": "compiler-message",
        "package_id": package_id(package, owner.version.as_deref().unwrap_or("0.0.0")),
        "manifest_path": package.root.join("Cargo.toml").to_string_lossy(),
        "target": target(package, file),
        "message": message(diagnostic, base),
    })
}

/// As Cargo spells it: with only what a URL's path forbids escaped, and without a name that the folder has too.
fn package_id(package: &Package, version: &str) -> String {
    const IN_ANY_URL: &AsciiSet = &CONTROLS.add(b' ').add(b'"').add(b'<').add(b'>').add(b'`').add(b'%');
    const RESERVED: &AsciiSet = &IN_ANY_URL.add(b'#').add(b'?').add(b'{').add(b'}').add(b'\\');
    let url = uri_without(RESERVED, &paths::relative(Path::new(""), &package.root));
    match url.rsplit('/').next() {
        Some(folder) if folder == package.name => format!("path+{url}#{version}"),
        _ => format!("path+{url}#{}@{version}", package.name),
    }
}

/// The target whose root is the file, or else is nearest above it.
fn target(package: &Package, file: &Path) -> Value {
    let holders = package.targets.iter().filter(|target| file.starts_with(paths::folder(&target.root)));
    let nearness =
        |target: &&Target| (target.root == file, target.root.components().count(), target.kind == TargetKind::Library);
    let own = Target { name: package.name.clone(), kind: TargetKind::Binary, root: file.to_path_buf() };
    let target = holders.max_by_key(nearness).unwrap_or(&own);
    let kind = match target.kind {
        TargetKind::Library => "lib",
        TargetKind::Binary => "bin",
        TargetKind::Example => "example",
        TargetKind::BuildScript => "custom-build",
        TargetKind::Test => "test",
        TargetKind::Bench => "bench",
    };
    let edition = match package.edition {
        Edition::E2015 => "2015",
        Edition::E2018 => "2018",
        Edition::E2021 => "2021",
        Edition::E2024 => "2024",
    };
    json!({
        "kind": [kind],
        "crate_types": [if kind == "lib" { "lib" } else { "bin" }],
        "name": target.name,
        "src_path": target.root.to_string_lossy(),
        "edition": edition,
        "doc": matches!(kind, "lib" | "bin"),
        "doctest": kind == "lib",
        "test": matches!(kind, "lib" | "bin" | "test"),
    })
}

fn message(diagnostic: &Diagnostic, base: &Path) -> Value {
    let primary = span(&diagnostic.place, true, diagnostic.label.as_deref(), base);
    let related = diagnostic.related.iter().map(|note| span(&note.place, false, Some(&note.message), base));
    let notes = diagnostic.notes.iter().map(|note| child("note", note, Vec::new()));
    let help = diagnostic.help.iter().map(|help| child("help", help, Vec::new()));
    let fixes = diagnostic.fixes.iter().enumerate().filter_map(|(index, fix)| suggestion(fix, index == 0, base));
    json!({
        "$message_type": "diagnostic",
        "message": diagnostic.message,
        "code": {"code": format!("unerase::{}", diagnostic.rule), "explanation": null},
        "level": if diagnostic.level == Level::Hint { "help" } else { diagnostic.level.name() },
        "spans": Value::from_iter([primary].into_iter().chain(related)),
        "children": Value::from_iter(notes.chain(help).chain(fixes)),
        "rendered": human::render_one(diagnostic, false) + "\n\n",
    })
}

fn child(level: &str, message: &str, spans: Vec<Value>) -> Value {
    json!({"message": message, "code": null, "level": level, "spans": spans, "children": [], "rendered": null})
}

fn suggestion(fix: &Suggestion, preferred: bool, base: &Path) -> Option<Value> {
    let applicability = if preferred && fix.safety == Safety::Safe { "MachineApplicable" } else { "MaybeIncorrect" };
    let replacement = |(place, text): (&Place, &str)| {
        let mut span = span(place, true, None, base);
        span["suggested_replacement"] = text.into();
        span["suggestion_applicability"] = applicability.into();
        span
    };
    Some(child("help", &fix.title, fix.edits_in_place()?.into_iter().map(replacement).collect()))
}

fn span(place: &Place, is_primary: bool, label: Option<&str>, base: &Path) -> Value {
    let Place { document, bytes, start, end } = place;
    let line = |number: u32| {
        let text = &document.text[document.line(number)];
        json!({
            "text": text,
            "highlight_start": if number == start.line { start.column } else { 1 },
            "highlight_end": if number == end.line { end.column as usize } else { text.chars().count() + 1 },
        })
    };
    let quoted = (start.line..=end.line).filter(|_| place.lines().len() <= MOST_QUOTED_BYTES);
    json!({
        "file_name": paths::relative(base, &document.path),
        "byte_start": bytes.start,
        "byte_end": bytes.end,
        "line_start": start.line,
        "line_end": end.line,
        "column_start": start.column,
        "column_end": end.column,
        "is_primary": is_primary,
        "text": Value::from_iter(quoted.map(line)),
        "label": label,
        "suggested_replacement": null,
        "suggestion_applicability": null,
        "expansion": null,
    })
}
