//! The demo project, which the README's first command lints: its bugs are real, and each is reported.

mod support;

use support::{Outcome, Project};

#[test]
fn its_errors_happen_when_it_runs() -> Outcome {
    let build = Project::demo().build()?;

    let limited = build.run(&["src", "--max-files", "2"])?.remove(0);
    assert!(limited.stderr.contains("Mismatch between definition and access of `max-files`"), "{limited:?}");

    let summary = build.run(&["src", "--summary"])?.remove(0);
    let summary: serde_json::Value = serde_json::from_str(&summary.stdout).map_err(|_| format!("{summary:?}"))?;
    assert_eq!(summary, serde_json::json!({ "files": 5, "bytes": 0 }));
    Ok(())
}

#[test]
fn each_bug_is_reported() -> Outcome {
    let report = Project::demo().lint(&[])?;
    let shown = report.findings.iter().filter(|finding| finding.level != "hint");
    let found: Vec<_> = shown.map(|it| (it.path.as_str(), it.level.as_str(), it.rule.as_str())).collect();
    let expected = [
        ("src/archive.rs", "warning", "unchecked-downcast"),
        ("src/archive.rs", "warning", "lossy-cast"),
        ("src/context.rs", "warning", "erased-store"),
        ("src/main.rs", "error", "key-type-mismatch"),
        ("src/steps.rs", "error", "unknown-key"),
    ];
    assert_eq!(found, expected, "{}", report.listing());
    assert!(report.of_rule("key-type-mismatch").flat_map(|it| &it.related).any(|it| it.path == "src/cli.rs"));
    Ok(())
}
