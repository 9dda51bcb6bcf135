//! `unerase.toml` and Cargo metadata.

use crate::harness::*;
use crate::sarif::validate;
use serde_json::Value;

const SCHEMA_PATH: &str = "project/unerase.schema.json";

fn levels(project: &Project, arguments: &str) -> Vec<String> {
    let level = |finding: &Value| format!("{} {}", text(&finding["path"]), text(&finding["level"]));
    list(&project.report(arguments).json()["findings"]).iter().map(level).collect()
}

fn three_warnings() -> Project {
    package(&[("src/lib.rs", WARNING), ("src/legacy/a.rs", WARNING), ("src/legacy/b.rs", WARNING)])
}

#[test]
fn levels_come_from_a_settings_file_or_either_kind_of_metadata() {
    for (path, text) in [
        ("unerase.toml", "[rules]\n".to_string()),
        ("Cargo.toml", manifest("app") + "[package.metadata.unerase.rules]\n"),
        ("Cargo.toml", manifest("app") + "[workspace]\n[workspace.metadata.unerase.rules]\n"),
    ] {
        let project = library(WARNING);
        project.write(path, &(text + "unchecked-downcast = \"deny\"\n"));
        project.run_in("src", "lint").exits(1).prints("error[unchecked-downcast]");
        project.run("lint -W unchecked-downcast").exits(0).prints("warning[unchecked-downcast]");
    }
}

#[test]
fn a_later_override_and_a_nearer_file_win() {
    let project = three_warnings();
    let by_path =
        |path, level| format!("[[overrides]]\npaths = [\"{path}\"]\nrules.unchecked-downcast = \"{level}\"\n");
    let rules = "[rules]\nunchecked-downcast = \"deny\"\n";
    project.write("unerase.toml", &[rules, &by_path("src/legacy/**", "hint"), &by_path("b.rs", "allow")].concat());
    assert_eq!(levels(&project, ""), ["src/legacy/a.rs hint", "src/lib.rs error"]);
    project.write("src/legacy/unerase.toml", "rules.unchecked-downcast = \"warn\"\n");
    assert_eq!(levels(&project, ""), ["src/legacy/a.rs warning", "src/legacy/b.rs warning", "src/lib.rs error"]);
}

#[test]
fn an_excluded_file_is_neither_reported_nor_fixed_until_its_folder_is_named() {
    for pattern in ["legacy", "src/legacy/", "./src/legacy", "/src/legacy/**"] {
        let project = three_warnings();
        project.write("unerase.toml", &format!("exclude = [\"{pattern}\"]\n"));
        project.assert_finds("", &["src/lib.rs:2 unchecked-downcast"]);
        project.assert_finds("src/legacy/a.rs", &[]);
        project.run("lint --fix --unsafe-fixes").prints("Applied 1 fix to 1 file.");
        project.assert_finds(
            "src/legacy",
            &["src/legacy/a.rs:2 unchecked-downcast", "src/legacy/b.rs:2 unchecked-downcast"],
        );
    }
}

#[test]
fn nothing_inside_an_excluded_folder_can_fail_the_run() {
    let project = package(&[("src/lib.rs", ""), ("unerase.toml", "exclude = [\"fixtures\"]\n")]);
    for path in ["fixtures/Cargo.toml", "fixtures/unerase.toml", "fixtures/src/lib.rs"] {
        project.write(path, "[[ broken");
    }
    assert_eq!(project.report("").exits(0).problems(), [""; 0]);
}

#[test]
fn config_replaces_the_settings_found_upward() {
    let project = package(&[("src/lib.rs", WARNING), ("unerase.toml", "exclude = [\"src\"]\n")]);
    project.write("ci/strict.toml", "rules.unchecked-downcast = \"deny\"\n");
    assert_eq!(levels(&project, "--config ci/strict.toml"), ["src/lib.rs error"]);
    project.run("lint --config gone.toml").exits(2).tells("gone.toml: cannot read it");
}

#[test]
fn a_mistake_gives_its_place_the_nearest_name_and_status_2() {
    for (settings, place, help) in [
        ("\nexlude = []\n", "unerase.toml:2:1: unknown key `exlude`", "did you mean `exclude`?"),
        ("[rules]\n  lossy-cats = \"warn\"\n", "unerase.toml:2:3: unknown rule", "did you mean `lossy-cast`?"),
        ("[rules]\nlossy-cast = \"alow\"\n", "unerase.toml:2:14: unknown value", "did you mean `allow`?"),
        ("[[overrides]]\npath = []\n", "unerase.toml:2:1: unknown key", "did you mean `paths`?"),
        ("[[stores]]\nnmae = \"a\"\n", "unerase.toml:2:1: unknown key", "did you mean `name`?"),
        ("exclude = \"src\"\n", "unerase.toml:1:11: invalid type", "expected a sequence"),
        ("exclude = [\"a[\"]\n", "unerase.toml:1:", "a["),
        ("exclude = [\n\n}", "unerase.toml:3:", ""),
    ] {
        let project = package(&[("src/lib.rs", WARNING), ("unerase.toml", settings)]);
        assert_eq!(project.run("lint").exits(2).tells(place).tells(help).stdout, "");
    }
    let project = library("");
    project.write("Cargo.toml", &(manifest("app") + "[package.metadata.unerase]\nrule = {}\n"));
    project.run("lint").exits(2).tells("Cargo.toml:6:1: unknown key `rule`").tells("did you mean `rules`?");
}

#[test]
fn the_committed_schema_is_current() {
    let generated = unerase_project::settings_schema();
    if std::env::var_os("UPDATE_SCHEMA").is_some() {
        std::fs::write(std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join(SCHEMA_PATH), &generated).unwrap();
    }
    assert!(repository_file(SCHEMA_PATH) == generated, "{SCHEMA_PATH} is out of date: run `cargo xtask docs`");
}

#[test]
fn the_documented_settings_pass_both_the_command_and_the_json_definition() {
    let schema: Value = serde_json::from_str(&unerase_project::settings_schema()).unwrap();
    let page = repository_file("docs/settings.md");
    let example = page.split("```toml\n").nth(1).unwrap().split("```").next().unwrap();
    package(&[("src/lib.rs", ""), ("unerase.toml", example)]).run("lint").exits(0);
    assert_eq!(validate(&schema, &toml::from_str(example).unwrap()), Ok(()));
    assert!(validate(&schema, &toml::from_str("rules.lossy-cats = \"warn\"").unwrap()).is_err());
}
