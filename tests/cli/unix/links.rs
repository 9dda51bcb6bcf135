//! Symbolic links, and files that cannot be read.

use crate::harness::*;
use std::fs;

fn link(project: &Project, path: &str, target: &str) {
    std::os::unix::fs::symlink(target, project.root().join(path)).unwrap();
}

#[test]
fn loops_of_folders_are_not_followed() {
    let project = package(&[("src/lib.rs", &format!("{WARNING}mod again;\n")), ("src/mod.rs", "mod again;\n")]);
    link(&project, "src/again", ".");
    link(&project, "src/up", "..");
    assert_eq!(project.report("").exits(0).findings(), ["src/lib.rs:2 unchecked-downcast"]);
}

#[test]
fn what_cannot_be_read_is_named_after_the_rest_is_reported() {
    let project = library(WARNING);
    link(&project, "src/dangling.rs", "gone.rs");
    link(&project, "src/own.rs", "own.rs");
    run(command("mkfifo", project.root()).arg("src/pipe.rs")).exits(0);
    let report = project.report("").exits(2).tells("src/dangling.rs: cannot read it");
    assert_eq!(report.findings(), ["src/lib.rs:2 unchecked-downcast"]);
    assert_eq!(report.problems(), ["src/dangling.rs", "src/own.rs", "src/pipe.rs"]);
}

#[test]
fn a_file_or_folder_without_permission_is_named() {
    let project = package(&[("src/lib.rs", WARNING), ("src/closed/a.rs", ""), ("src/secret.rs", "")]);
    project.set_mode("src/closed", 0o000);
    project.set_mode("src/secret.rs", 0o000);
    let report = project.report("");
    project.set_mode("src/closed", 0o755);
    // Root reads everything.
    let unreadable = if rustix::process::geteuid().is_root() { &[][..] } else { &["src/closed", "src/secret.rs"] };
    assert_eq!(report.problems(), unreadable);
    assert_eq!(report.findings(), ["src/lib.rs:2 unchecked-downcast"]);
}

#[test]
fn two_paths_to_one_file_give_one_finding_and_a_fix_keeps_the_link() {
    let project = package(&[("src/lib.rs", "pub mod alias;\npub mod real;\n"), ("src/real.rs", WARNING)]);
    link(&project, "src/alias.rs", "real.rs");
    project.assert_finds("", &["src/real.rs:2 unchecked-downcast"]);
    for named in ["", "src/alias.rs"] {
        project.write("src/real.rs", WARNING);
        project.run(&format!("lint --fix --unsafe-fixes {named}")).exits(0).prints("Applied 1 fix");
        assert_eq!(project.read("src/real.rs"), WARNING_FIXED);
        assert_eq!(fs::read_link(project.root().join("src/alias.rs")).unwrap().to_str(), Some("real.rs"));
    }
}

#[test]
fn a_link_out_of_the_project_is_linted_but_never_written() {
    let project = Project::new([
        ("app/Cargo.toml", manifest("app").as_str()),
        ("app/src/lib.rs", "pub mod file;\npub mod folder;\n"),
        ("outside/file.rs", WARNING),
        ("outside/mod.rs", WARNING),
    ]);
    link(&project, "app/src/file.rs", "../../outside/file.rs");
    link(&project, "app/src/folder", "../../outside");
    let report = project.report("--fix --unsafe-fixes app").exits(0).prints("src/file.rs is outside the project");
    assert_eq!(
        report.findings(),
        ["app/src/file.rs:2 unchecked-downcast", "app/src/folder/mod.rs:2 unchecked-downcast"]
    );
    assert_eq!([project.read("outside/file.rs"), project.read("outside/mod.rs")], [WARNING; 2]);
}

#[test]
fn a_linked_source_folder_is_linted() {
    let project = package(&[(".code/lib.rs", WARNING)]);
    link(&project, "src", ".code");
    project.assert_finds("", &["src/lib.rs:2 unchecked-downcast"]);
}

#[test]
fn a_project_reached_through_a_link_keeps_that_spelling_and_is_fixed() {
    let project = Project::new([("real/Cargo.toml", manifest("app").as_str()), ("real/src/lib.rs", "")]);
    link(&project, "via", "real");
    project.commit();
    project.write("real/src/lib.rs", WARNING);
    project.assert_finds("via --changed-since HEAD", &["via/src/lib.rs:2 unchecked-downcast"]);
    project.run("lint via --fix --unsafe-fixes");
    assert_eq!(project.read("real/src/lib.rs"), WARNING_FIXED);
}

#[cfg(target_os = "linux")]
#[test]
fn a_name_that_is_not_unicode_is_linted() {
    use std::os::unix::ffi::OsStrExt;
    let project = library("");
    fs::write(project.root().join(std::ffi::OsStr::from_bytes(b"src/caf\xe9.rs")), ERROR).unwrap();
    for format in FORMATS {
        project.run(&format!("lint --format {format}")).exits(1).prints("src/caf");
    }
}
