//! Which files are linted, and what their manifests tell the analysis.

use crate::harness::*;

/// An error only if `PATH` is known to be another type than `u32`.
fn reads_as(path: &str) -> String {
    ERROR.replace("::<u64>", &format!("::<{path}>"))
}

const WIDE: &str = "pub type Wide = u64;\n";

fn workspace() -> Project {
    let root = "[workspace]\nmembers = [\"crates/*\"]\n[workspace.package]\nedition = \"2021\"\n\
                [workspace.dependencies]\nrenamed = { package = \"base-types\", path = \"base\" }\n";
    let app = "[package]\nname = \"app\"\nedition.workspace = true\n\
               [target.'cfg(unix)'.dependencies]\nrenamed.workspace = true\n";
    Project::new([
        ("Cargo.toml", root),
        ("base/Cargo.toml", &manifest("base-types")),
        ("base/src/lib.rs", &[WARNING, WIDE].concat()),
        ("crates/app/Cargo.toml", app),
        ("crates/app/src/lib.rs", &reads_as("renamed::Wide")),
    ])
}

#[test]
fn names_resolve_through_inherited_renamed_and_target_specific_dependencies() {
    workspace()
        .assert_finds("", &["base/src/lib.rs:2 unchecked-downcast", "crates/app/src/lib.rs:3 downcast-mismatch"]);
}

#[test]
fn a_part_of_a_workspace_is_linted_with_the_rest_as_context() {
    let project = workspace();
    for part in ["crates", "crates/app/src/lib.rs", "crates/app/Cargo.toml", "-p app", "crates ./base/../crates/app"] {
        project.assert_finds(part, &["crates/app/src/lib.rs:3 downcast-mismatch"]);
    }
    assert_eq!(
        project.run_in("base", "lint --format json -p app").findings(),
        ["../crates/app/src/lib.rs:3 downcast-mismatch"]
    );
    assert_eq!(project.run_in("crates/app/src", "lint --format json").findings(), ["lib.rs:3 downcast-mismatch"]);
    assert_eq!(
        project.run_in("crates", "lint --format json ../base").findings(),
        ["../base/src/lib.rs:2 unchecked-downcast"]
    );
}

#[test]
fn a_path_dependency_is_context_and_is_reported_once_in_a_folder_of_projects() {
    let project = Project::new([
        ("app/Cargo.toml", manifest("app") + "[dependencies]\nbase = { path = \"../base\" }\n"),
        ("app/src/lib.rs", reads_as("types::Wide")),
        ("base/Cargo.toml", manifest("base") + "[lib]\nname = \"types\"\npath = \"code/root.rs\"\n"),
        ("base/code/root.rs", [WARNING, WIDE].concat()),
    ]);
    project.assert_finds("app", &["app/src/lib.rs:3 downcast-mismatch"]);
    project.assert_finds("", &["app/src/lib.rs:3 downcast-mismatch", "base/code/root.rs:2 unchecked-downcast"]);
}

#[test]
fn every_kind_of_target_is_linted_and_only_tests_and_benches_are_test_code() {
    let paths = ["benches/b.rs", "build.rs", "checks/c.rs", "src/bin/tool/main.rs", "src/main.rs", "tests/t/main.rs"];
    let project = Project::new(paths.map(|path| (path, WARNING)));
    project.write("Cargo.toml", &(manifest("app") + "[[test]]\nname = \"c\"\npath = \"checks/c.rs\"\n"));
    let warnings = |paths: &[&str]| paths.iter().map(|path| format!("{path}:2 unchecked-downcast")).collect::<Vec<_>>();
    let found = |flags| project.report(&format!("--only unchecked-downcast {flags}")).findings();
    assert_eq!(found(""), warnings(&["build.rs", "src/bin/tool/main.rs", "src/main.rs"]));
    assert_eq!(found("--tests"), warnings(&paths));
}

#[test]
fn the_edition_decides_what_is_a_keyword() {
    let project = library("pub fn old() { let async = 1; let try = async; }\n");
    assert_eq!(project.report("").problems(), ["src/lib.rs"]);
    project.replace("Cargo.toml", "edition = \"2021\"\n", "");
    assert_eq!(project.report("").problems(), [""; 0]);
}

#[test]
fn loose_files_need_no_manifest_and_see_their_modules() {
    let project = Project::new([
        ("main.rs", "mod types;\nmod user;\nfn main() {}\n"),
        ("types/mod.rs", WIDE),
        ("user.rs", &reads_as("crate::types::Wide")),
        ("other/script.rs", WARNING),
    ]);
    project.assert_finds("user.rs", &["user.rs:3 downcast-mismatch"]);
    project.assert_finds("", &["other/script.rs:2 unchecked-downcast", "user.rs:3 downcast-mismatch"]);
}

#[test]
fn a_folder_without_rust_is_no_failure() {
    Project::new([("notes.txt", "")]).run("lint").exits(0).prints("Checked 0 files");
}

#[test]
fn ignored_files_and_build_output_are_skipped_unless_named() {
    let skipped = ["target/debug/out.rs", "generated/a.rs", "scratch.rs", ".hidden/a.rs", "cache/a.rs"];
    let project =
        package(&[("src/lib.rs", "pub mod target;\n"), ("src/target/mod.rs", WARNING), ("cache/CACHEDIR.TAG", "")]);
    skipped.iter().for_each(|path| project.write(path, ERROR));
    project.write(".gitignore", "generated/\n");
    project.write(".ignore", "scratch.rs\n");
    project.assert_finds("", &["src/target/mod.rs:2 unchecked-downcast"]);
    project.commit();
    project.assert_finds("", &["src/target/mod.rs:2 unchecked-downcast"]);
    project.assert_finds(
        "generated scratch.rs",
        &["generated/a.rs:3 downcast-mismatch", "scratch.rs:3 downcast-mismatch"],
    );
}

#[test]
fn source_in_a_folder_named_target_is_linted_and_cargos_output_is_not() {
    let sources = [
        "crates/target/src/lib.rs",
        "examples/target/main.rs",
        "examples/target/part.rs",
        "target/inner/src/lib.rs",
        "target/listed.rs",
        "target/module.rs",
        "tests/target/loose.rs",
    ];
    let project = Project::new(sources.map(|path| (path, ERROR)));
    let tables =
        "[workspace]\nmembers = ['crates/*', 'target/inner']\n[[example]]\nname = 'a'\npath = 'target/listed.rs'";
    project.write("Cargo.toml", &(manifest("app") + tables));
    project
        .write("src/lib.rs", "#[path = \"../target/module.rs\"] mod a;\n#[path = \"../target/debug/out.rs\"] mod b;");
    project.write("examples/target/main.rs", &format!("{ERROR}mod part;"));
    for (member, name) in [("crates/target", "target"), ("target/inner", "inner")] {
        project.write(&format!("{member}/Cargo.toml"), &manifest(name));
    }
    for output in ["target/debug/out.rs", "target/other/out.rs", "crates/target/target/release/out.rs"] {
        project.write(output, ERROR);
    }
    let expected = sources.map(|path| format!("{path}:3 downcast-mismatch"));
    assert_eq!(project.report("").findings(), expected);
    project.assert_finds("-p inner", &[&expected[3]]);
    project.write(".gitignore", "target\n");
    assert_eq!(project.report("").findings(), expected[..6]);
}

#[test]
fn a_member_may_share_its_folder_with_cargos_output() {
    let project =
        Project::new([("Cargo.toml", "[workspace]\nmembers = ['target']"), ("target/Cargo.toml", &manifest("app"))]);
    for path in
        ["target/src/lib.rs", "target/debug/build/out.rs", "target/own-profile/out.rs", "target/package/a/lib.rs"]
    {
        project.write(path, ERROR);
    }
    project.write("target/own-profile/.fingerprint/a", "");
    project.assert_finds("", &["target/src/lib.rs:3 downcast-mismatch"]);
    project.write("target/CACHEDIR.TAG", "");
    project.assert_finds("", &["target/src/lib.rs:3 downcast-mismatch"]);
}

#[test]
fn a_module_that_is_ignored_or_elsewhere_is_still_context() {
    let root = format!("{}mod generated;\n#[path = \"../../shared.rs\"]\nmod shared;\n", reads_as("generated::Wide"));
    let project = Project::new([
        ("app/Cargo.toml", manifest("app")),
        ("app/.gitignore", "generated.rs\n".into()),
        ("app/src/lib.rs", root),
        ("app/src/generated.rs", format!("pub use crate::shared::Wide;\n{WARNING}")),
        ("shared.rs", [WIDE, WARNING].concat()),
    ]);
    project.assert_finds("app", &["app/src/lib.rs:3 downcast-mismatch"]);
}

#[test]
fn a_broken_manifest_is_named_and_its_files_are_still_linted() {
    let project = workspace();
    project.write("base/Cargo.toml", "[package\nname = ");
    let report = project.report("").prints("line 1");
    assert_eq!(report.problems(), ["base/Cargo.toml"]);
    assert_eq!(report.findings()[0], "base/src/lib.rs:2 unchecked-downcast");
    for odd in ["package = 3\nlib = []\ndependencies = \"x\"\n", "[workspace]\nmembers = [\"[\", \"gone\", 1]\n", ""] {
        project.write("base/Cargo.toml", odd);
        project.assert_finds("base", &["base/src/lib.rs:2 unchecked-downcast"]);
    }
}

#[test]
fn cycles_neither_hang_nor_hide_other_findings() {
    let cycles = "#[path = \"lib.rs\"] mod again;\nmod a;\ntype A = B;\ntype B = A;\nconst X: &str = Y;\nconst Y: &str = X;\n\
                  mod p { pub use super::q::*; pub use super::q::Z; }\nmod q { pub use super::p::*; pub use super::p::Z; }\n\
                  pub fn cyclic(value: A, other: p::Z) -> bool {\n\
                      let boxed: Box<dyn std::any::Any> = Box::new((value, other, X));\n\
                      boxed.downcast_ref::<(B, q::Z, &str)>().is_some()\n}\n";
    let project = Project::new([
        ("Cargo.toml", manifest("app") + "[dependencies]\nother = { path = \"other\" }\napp = { path = \".\" }\n"),
        ("src/lib.rs", [WARNING, cycles].concat()),
        ("src/a.rs", "#[path = \"lib.rs\"] mod root;\n#[path = \"a.rs\"] mod own;\n".into()),
        ("other/Cargo.toml", manifest("other") + "workspace = \".\"\n[dependencies]\napp = { path = \"..\" }\n"),
        ("other/src/lib.rs", "pub use app::*;\n".into()),
    ]);
    assert_eq!(project.report("").exits(0).findings(), ["src/lib.rs:2 unchecked-downcast"]);
}
