//! The reports, other than SARIF.

use crate::harness::*;
use cargo_metadata::Message;
use cargo_metadata::diagnostic::{Applicability, DiagnosticLevel};
use serde_json::{Value, json};
use std::collections::BTreeSet;
use std::process::Stdio;

/// A key with the markup of every format, and characters that a terminal would act on.
const HOSTILE_KEY: &str = "<a>&]]>%0A::x,[b](c){0}\u{1b}[31m\u{7}\u{9b}\u{202e}\n::error::y";

/// One `unknown-key` whose message and source line hold [`HOSTILE_KEY`].
pub fn hostile(path: &str) -> Project {
    let source = format!(
        "pub fn read() -> u64 {{\n    let value = serde_json::json!({{\"a\": 1}});\n    value[\"{HOSTILE_KEY}\"].as_u64().unwrap()\n}}\n"
    );
    Project::new([("Cargo.toml", manifest("app") + "[dependencies]\nserde_json = \"1\"\n"), (path, source)])
}

pub const HOSTILE_PATH: &str = if cfg!(windows) { "src/a b,&%é#.rs" } else { "src/a b,&%é#:<\"\u{1b}\n.rs" };

/// The fingerprints of a format before and after the checkout moves, lines are inserted and code is reformatted.
pub fn assert_stable_fingerprints(format: &str, fingerprints: fn(&Value) -> Vec<Value>) {
    let twice = WARNING.replace("    Some(", "    let number = value.downcast_ref::<u32>().unwrap();\n    Some(");
    let twice = twice
        .replace("value: &dyn std::any::Any", "value: &dyn std::any::Any, other: &dyn std::any::Any")
        .replacen("unwrap();\n", "unwrap();\n    let value = other;\n", 1);
    let of = |source: &str| fingerprints(&library(source).run(&format!("lint --format {format}")).json());
    let before = of(&twice);
    assert!(before.len() == 2 && before[0] != before[1], "{before:?}");
    assert_eq!(of(&format!("// A header.\n\n{}", twice.replace(".unwrap()", "\n        .unwrap()"))), before);
}

#[test]
fn human_output_shows_both_places_and_what_to_do() {
    let ran = library(ERROR).run("lint").prints("error[downcast-mismatch]: ").prints(" --> src/lib.rs:3:");
    let ran = ran.prints("2 |     let width: Box<dyn std::any::Any> = Box::new(1_u32);").prints("^^^").prints("---");
    ran.prints("= help: ").prints("fix: ").prints("Checked 1 file: 1 error.");
}

#[test]
fn human_output_shows_a_write_in_another_file() {
    let project = package(&STORE);
    project.replace("src/write.rs", "80_u16", "80_u32");
    project.run("lint --only key-type-mismatch").prints("--> src/read.rs:4:").prints("::: src/write.rs:5:");
}

#[test]
fn short_output_is_a_line_for_each_finding() {
    let ran = library(&[ERROR, WARNING].concat()).run("lint --format short").tells("1 error, 1 warning");
    let lines: Vec<&str> = ran.stdout.lines().collect();
    assert_eq!(lines.len(), 2);
    assert!(lines[0].starts_with("src/lib.rs:3:") && lines[0].contains(": error[downcast-mismatch]: "), "{lines:?}");
}

#[test]
fn json_positions_count_characters_and_its_edits_make_the_fix() {
    let source = WARNING.replace("    let number", "\t/* 🦀é */ let number");
    let report = library(&source).report("").json();
    assert_eq!(report["version"], 1);
    assert_eq!(report["summary"], json!({"files": 1, "errors": 0, "warnings": 1, "hints": 0}));
    let fix = &report["findings"][0]["fixes"][0];
    assert_eq!(fix["safety"], "unsafe");
    let mut line: Vec<char> = source.lines().nth(1).unwrap().chars().collect();
    for edit in list(&fix["edits"]).iter().rev() {
        assert_eq!((&edit["path"], &edit["start"]["line"]), (&json!("src/lib.rs"), &json!(2)));
        let index = |end: &str| edit[end]["column"].as_u64().unwrap() as usize - 1;
        line.splice(index("start")..index("end"), text(&edit["text"]).chars());
    }
    assert_eq!(String::from_iter(line), "\t/* 🦀é */ let number = value.downcast_ref::<u32>()?;");
}

#[test]
fn cargo_metadata_parses_the_cargo_format() {
    let source = [WARNING, ERROR].concat();
    let ran = library(&source).run_in("src", "lint --format cargo").exits(1);
    let messages: Vec<Message> = Message::parse_stream(ran.stdout.as_bytes()).map(Result::unwrap).collect();
    let [Message::CompilerMessage(warning), Message::CompilerMessage(error), Message::BuildFinished(end)] =
        &messages[..]
    else {
        panic!("{messages:#?}");
    };
    assert!(!end.success && warning.target.is_lib());
    assert_eq!((error.message.level, error.message.spans.len()), (DiagnosticLevel::Error, 2));
    assert_eq!(warning.message.code.as_ref().unwrap().code, "unerase::unchecked-downcast");
    assert!(warning.message.rendered.as_ref().unwrap().starts_with("warning[unchecked-downcast]"));
    let mut fixed = source.clone();
    let fix = warning.message.children.iter().find(|child| !child.spans.is_empty()).unwrap();
    for span in fix.spans.iter().rev() {
        assert_eq!(
            (&*span.file_name, &span.suggestion_applicability),
            ("src/lib.rs", &Some(Applicability::MaybeIncorrect))
        );
        fixed.replace_range(
            span.byte_start as usize..span.byte_end as usize,
            span.suggested_replacement.as_ref().unwrap(),
        );
    }
    assert_eq!(fixed, [WARNING_FIXED, ERROR].concat());
}

#[test]
fn a_package_id_is_the_one_that_cargo_gives() {
    let root = "[workspace]\nmembers = ['all/*']\n[workspace.package]\nversion = '1.2.3-rc.1+build'";
    let project = Project::new([("Cargo.toml", root)]);
    for (folder, name, version) in [
        ("same", "same", "version = '0.1.0'"),
        ("inherited", "other", "version.workspace = true"),
        ("missing", "missing", ""),
        ("a b+c@d,(e)[f]{g}#%^&'=;`~", "odd", "version = '2.0.0'"),
        ("é", "é", "version = '3.0.0'"),
    ] {
        project.write(&format!("all/{folder}/Cargo.toml"), &format!("[package]\nname = '{name}'\n{version}"));
        project.write(&format!("all/{folder}/src/lib.rs"), ERROR);
    }
    let metadata = cargo_metadata::MetadataCommand::new().current_dir(project.root()).no_deps().exec().unwrap();
    let of_cargo: BTreeSet<_> = metadata.packages.into_iter().map(|package| package.id).collect();
    let lines = project.run("lint --format cargo").stdout;
    let id = |line| if let Ok(Message::CompilerMessage(message)) = line { Some(message.package_id) } else { None };
    assert_eq!(BTreeSet::from_iter(Message::parse_stream(lines.as_bytes()).filter_map(id)), of_cargo);
}

#[test]
fn github_annotations_are_one_escaped_line_each() {
    library(ERROR)
        .run("lint --format github")
        .prints("::error file=src/lib.rs,line=3,endLine=3,col=")
        .prints("(downcast-mismatch)::src/lib.rs:3:22: ")
        .prints("%0Asrc/lib.rs:2:");
    let ran = hostile(HOSTILE_PATH).run("lint --format github").prints("file=src/a b%2C&%25é#").prints("%250A");
    assert_eq!(ran.stdout.lines().count(), 1);
}

#[test]
fn ci_services_get_paths_from_the_root_of_the_checkout() {
    let project = library(ERROR);
    for (format, variable) in
        [("github", "GITHUB_WORKSPACE"), ("sarif", "GITHUB_WORKSPACE"), ("gitlab", "CI_PROJECT_DIR")]
    {
        let mut command = project.command(&format!("lint --format {format}"));
        run(command.current_dir(project.root().join("src")).env(variable, project.root())).prints("src/lib.rs");
    }
}

#[test]
fn gitlab_issues_have_the_required_fields_and_stable_fingerprints() {
    let issue = &library(ERROR).run("lint --format gitlab").json()[0];
    assert_eq!((text(&issue["check_name"]), text(&issue["severity"])), ("downcast-mismatch", "critical"));
    assert_eq!(issue["location"], json!({"path": "src/lib.rs", "lines": {"begin": 3, "end": 3}}));
    assert!(text(&issue["description"]).contains("u64"));
    assert_eq!(library("").run("lint --format gitlab").json(), json!([]));
    assert_stable_fingerprints("gitlab", |issues| {
        list(issues).iter().map(|issue| issue["fingerprint"].clone()).collect()
    });
}

#[test]
fn junit_is_well_formed_whatever_the_text() {
    let xml = hostile(HOSTILE_PATH).run("lint --format junit").stdout;
    let document = roxmltree::Document::parse(&xml).unwrap();
    assert_eq!(document.root_element().attribute("failures"), Some("1"));
    let failure = document.descendants().find(|node| node.has_tag_name("failure")).unwrap();
    assert!(failure.attribute("message").unwrap().contains("<a>&]]>"));

    let xml = library("").run("lint --format junit").exits(0).stdout;
    let totals = roxmltree::Document::parse(&xml).unwrap();
    assert_eq!(["tests", "failures"].map(|name| totals.root_element().attribute(name)), [Some("1"), Some("0")]);
}

#[test]
fn no_format_lets_a_control_character_through() {
    let project = hostile(HOSTILE_PATH);
    project.write(&HOSTILE_PATH.replace(".rs", "2.rs"), "fn broken(");
    for format in FORMATS {
        let Ran { stdout, stderr, .. } = project.run(&format!("lint --format {format}")).exits(1).prints("unknown-key");
        let is_active = |character: &char| (character.is_control() && *character != '\n') || *character == '\u{202e}';
        assert_eq!(stdout.chars().chain(stderr.chars()).find(is_active), None, "{format}:\n{stdout}{stderr}");
        assert!(!stdout.contains("\n::error::y"), "{format}:\n{stdout}");
    }
    assert_eq!(project.report("").json()["findings"][0]["path"], HOSTILE_PATH);
}

#[test]
fn output_goes_to_a_file_without_colour() {
    let project = library(ERROR);
    for format in FORMATS {
        let expected = project.run(&format!("lint --format {format}")).stdout;
        let ran = project.run(&format!("lint --format {format} --color always --output reports/out")).exits(1);
        assert_eq!((ran.tells("1 error").stdout, project.read("reports/out")), (String::new(), expected));
    }
    project.run("lint --output -").prints("error[downcast-mismatch]");
    project.run("lint --output src").exits(2).tells("src: cannot write it");
}

#[test]
fn a_closed_pipe_is_no_error() {
    let project = library(WARNING);
    let formats = FORMATS.map(|format| format!("lint --format {format}"));
    let others = ["lint --diff --unsafe-fixes", "rules", "explain lossy-cast", "completions bash", "stores", "--help"];
    for arguments in formats.iter().map(String::as_str).chain(others) {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let ran = run(project.command(arguments).stdout(writer.try_clone().unwrap())).exits(0);
        assert!(!ran.stderr.contains("error"), "{arguments}: {}", ran.stderr);
        run(project.command(arguments).stdout(Stdio::null()).stderr(writer)).exits(0);
    }
}
