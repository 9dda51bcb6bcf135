//! SARIF, checked against the schema of the standard.

use crate::formats::{HOSTILE_PATH, assert_stable_fingerprints, hostile};
use crate::harness::*;
use serde_json::{Value, json};
use std::sync::LazyLock;

static SCHEMA: LazyLock<Value> = LazyLock::new(|| {
    let manifest = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cli/sarif-schema/Cargo.toml");
    let metadata =
        cargo_metadata::MetadataCommand::new().manifest_path(manifest).other_options(["--locked".into()]).exec();
    let package = metadata.unwrap().packages.into_iter().find(|package| *package.name == "serde-sarif").unwrap();
    serde_json::from_slice(&std::fs::read(package.manifest_path.with_file_name("src/schema.json")).unwrap()).unwrap()
});

pub fn validate(schema: &Value, document: &Value) -> Result<(), String> {
    let (mut compiler, mut schemas) = (boon::Compiler::new(), boon::Schemas::new());
    compiler.enable_format_assertions();
    compiler.add_resource("urn:test:schema", schema.clone()).unwrap();
    let index = compiler.compile("urn:test:schema", &mut schemas).unwrap();
    schemas.validate(document, index).map_err(|error| format!("{error:#}"))
}

/// The one run of a valid log.
#[track_caller]
fn valid_run(project: &Project) -> Value {
    let mut log = project.run("lint --hints --format sarif").json();
    assert_eq!(validate(&SCHEMA, &log), Ok(()));
    log["runs"][0].take()
}

#[test]
fn a_run_without_findings_or_files_is_valid() {
    for project in [library(""), Project::new([("notes.txt", "")])] {
        assert_eq!(valid_run(&project)["results"], json!([]));
    }
}

#[test]
fn the_validator_rejects_a_misplaced_fix() {
    let mut log = library(WARNING).run("lint --format sarif").json();
    log["runs"][0]["fixes"] = log["runs"][0]["results"][0]["fixes"].clone();
    assert!(validate(&SCHEMA, &log).is_err());
}

#[test]
fn results_have_their_rule_related_places_and_fixes() {
    let run = valid_run(&package(&[
        ("src/lib.rs", &[ERROR, WARNING, HINT, "mod broken;"].concat()),
        ("src/broken.rs", "fn ("),
    ]));
    let results = list(&run["results"]);
    assert_eq!(results.iter().map(|result| text(&result["level"])).collect::<Vec<_>>(), ["error", "warning", "note"]);
    for result in results {
        assert_eq!(
            run["tool"]["driver"]["rules"][result["ruleIndex"].as_u64().unwrap() as usize]["id"],
            result["ruleId"]
        );
    }
    assert_eq!(results[0]["relatedLocations"][0]["physicalLocation"]["region"]["startLine"], 2);
    let change = &results[1]["fixes"][0]["artifactChanges"][0];
    assert_eq!(change["artifactLocation"]["uri"], "src/lib.rs");
    assert!(text(&change["replacements"][0]["insertedContent"]["text"]).ends_with('?'));
    let notification = &run["invocations"][0]["toolExecutionNotifications"][0];
    assert_eq!(notification["locations"][0]["physicalLocation"]["artifactLocation"]["uri"], "src/broken.rs");
}

#[test]
fn a_suppressed_finding_is_left_out() {
    let source = WARNING.replace("unwrap();", "unwrap(); // unerase: allow(unchecked-downcast) callers check");
    assert_eq!(valid_run(&library(&source))["results"], json!([]));
}

#[test]
fn paths_are_uris_and_a_key_is_neither_link_nor_placeholder() {
    let result = &valid_run(&hostile(HOSTILE_PATH))["results"][0];
    let uri = text(&result["locations"][0]["physicalLocation"]["artifactLocation"]["uri"]);
    assert!(uri.starts_with("src/a%20b%2C%26%25%C3%A9%23"), "{uri}");
    assert!(text(&result["message"]["text"]).contains("\\[b\\](c){{0}}"), "{result}");
}

#[test]
fn fingerprints_are_stable() {
    assert_stable_fingerprints("sarif", |log| {
        list(&log["runs"][0]["results"])
            .iter()
            .map(|result| result["partialFingerprints"]["unerase/v1"].clone())
            .collect()
    });
}

#[test]
fn a_result_has_the_released_fingerprint_and_githubs_hash_of_its_line() {
    for line_end in ["\n", "\r\n"] {
        let run = valid_run(&library(&format!("{ERROR}// é🦀\n").replace('\n', line_end)));
        let expected =
            json!({"unerase/v1": "4dfeda915079f1b5c81c565a46c656ba", "primaryLocationLineHash": "5f7e669864ac1cf0:1"});
        assert_eq!(run["results"][0]["partialFingerprints"], expected);
    }
}
