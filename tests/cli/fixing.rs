//! `--fix`, `--diff` and `--verify`.

use crate::harness::*;
use std::fs;

/// `unused-allow`, whose fix is safe.
const SAFE: &str = "pub fn length(items: &[u8]) -> usize {\n    items.len() // unerase: allow(lossy-cast) short\n}\n";

#[test]
fn an_unsafe_fix_needs_its_flag_and_the_report_lists_what_remains() {
    let project = library(WARNING);
    project.run("lint --fix").exits(0).prints("`--fix --unsafe-fixes` can fix 1.");
    assert_eq!(project.read("src/lib.rs"), WARNING);
    let report = project.report("--fix --unsafe-fixes -D warnings").exits(0);
    assert_eq!((report.findings(), &report.json()["summary"]["fixed"]), (vec![], &1.into()));
    assert_eq!(project.read("src/lib.rs"), WARNING_FIXED);
}

#[test]
fn a_safe_fix_needs_only_fix() {
    let project = library(SAFE);
    project.run("lint").prints("`--fix` can fix 1.");
    project.run("lint --fix").prints("Applied 1 fix to 1 file.").prints("no findings");
}

#[test]
fn a_hint_is_fixed_only_when_it_is_listed() {
    let project = package(&[("src/lib.rs", WARNING), ("unerase.toml", "rules.unchecked-downcast = \"hint\"\n")]);
    project.run("lint --fix --unsafe-fixes");
    assert_eq!(project.read("src/lib.rs"), WARNING);
    project.run("lint --fix --unsafe-fixes --hints");
    assert_eq!(project.read("src/lib.rs"), WARNING_FIXED);
}

#[test]
fn nested_fixes_are_all_made_in_one_run() {
    let project = library(
        "use std::any::Any;\n\npub fn inner(value: &dyn Any) -> Option<u32> {\n    \
         let number = value.downcast_ref::<Box<dyn Any>>().unwrap().downcast_ref::<u32>().unwrap();\n    Some(*number)\n}\n",
    );
    project.run("lint --fix --unsafe-fixes").prints("Applied 2 fixes to 1 file.");
    let fixed = project.sources();
    assert!(!fixed["src/lib.rs"].contains("unwrap"));
    assert!(!project.run("lint --fix --unsafe-fixes").stdout.contains("Applied"));
    assert_eq!(project.sources(), fixed);
}

#[test]
fn only_the_named_files_are_fixed() {
    let project = package(&[("src/lib.rs", WARNING), ("src/other.rs", WARNING)]);
    project.run("lint --fix --unsafe-fixes src/other.rs");
    assert_eq!([project.read("src/lib.rs"), project.read("src/other.rs")], [WARNING, WARNING_FIXED]);
}

#[test]
fn a_file_that_does_not_parse_is_left_alone_and_the_others_are_fixed() {
    let broken = format!("{WARNING}fn broken( {{}}\n");
    let project = package(&[("src/lib.rs", WARNING), ("src/broken.rs", &broken)]);
    project.run("lint --fix --unsafe-fixes").exits(0).tells("src/broken.rs:2: did not apply");
    assert_eq!([project.read("src/lib.rs"), project.read("src/broken.rs")], [WARNING_FIXED, &broken]);
}

#[track_caller]
fn assert_patch_is_the_fix(files: &[(&str, &str)], flags: &str) {
    let (patched, fixed) = (package(files), package(files));
    let before = patched.sources();
    let patch = patched.run(&format!("lint --diff {flags}")).exits(0).tells("Would apply").stdout;
    assert_eq!(patched.sources(), before);
    let elsewhere = Project::new([("patch", patch)]);
    let mut git = command("git", patched.root());
    run(git.args(["-c", "core.autocrlf=false", "apply"]).arg(elsewhere.root().join("patch"))).exits(0);
    fixed.run(&format!("lint --fix {flags}"));
    assert_eq!(patched.sources(), fixed.sources());
}

#[test]
fn the_diff_writes_nothing_and_git_applies_it() {
    let windows = format!("\u{feff}{}", WARNING.trim_end().replace('\n', "\r\n"));
    assert_patch_is_the_fix(&[("src/lib.rs", WARNING), ("src/é b.rs", &windows)], "--unsafe-fixes");
}

#[test]
fn the_diff_and_the_json_report_hold_a_new_file() {
    assert_patch_is_the_fix(&STORE, "--unsafe-fixes --only erased-store");
    let report = package(&STORE).report("--only erased-store").json();
    assert!(list(&report["findings"][0]["fixes"][0]["edits"]).iter().any(|edit| edit["new_file"] == true));
}

#[test]
fn a_rewrite_that_needs_an_excluded_file_is_not_offered() {
    let project = package(&STORE);
    project.write("unerase.toml", "exclude = [\"write.rs\"]\n");
    let before = project.sources();
    project.run("lint --fix --unsafe-fixes --only erased-store").prints("no automatic fix: src/write.rs is excluded");
    assert_eq!(project.sources(), before);
}

#[test]
fn a_rewrite_never_replaces_a_file_that_it_has_not_read() {
    let project = package(&STORE);
    project.write(".ignore", "typed_keys.rs\n");
    project.write("src/typed_keys.rs", "// mine\n");
    let before = project.sources();
    project.run("lint --fix --unsafe-fixes").prints("no automatic fix: src/typed_keys.rs already exists");
    assert_eq!(project.sources(), before);
}

#[test]
fn fixing_standard_input_prints_the_text_and_writes_nothing() {
    let project = library("");
    let fix =
        |text: &str| project.run_with_input("lint --fix --unsafe-fixes --stdin-filename src/lib.rs", text.as_bytes());
    assert_eq!(fix(WARNING).exits(0).stdout, WARNING_FIXED);
    assert_eq!(fix(HINT).exits(0).stdout, HINT);
    assert_eq!(project.read("src/lib.rs"), "");
}

#[test]
fn a_read_only_file_stops_the_whole_rewrite() {
    let project = package(&[("src/a.rs", WARNING), ("src/lib.rs", WARNING), ("src/z.rs", WARNING)]);
    let path = project.root().join("src/z.rs");
    let mut permissions = fs::metadata(&path).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(&path, permissions).unwrap();
    let before = project.sources();
    let report = project.report("--fix --unsafe-fixes").exits(2).tells("src/z.rs: cannot write it: it is read-only");
    assert_eq!((report.findings().len(), project.sources()), (3, before));
}

#[test]
fn verify_takes_back_only_the_fix_that_adds_an_error() {
    let pinned = format!("const _: () = assert!(include_str!(\"b.rs\").len() == {}, \"pinned\");\n", WARNING.len());
    let root = format!("pub mod a;\npub mod b;\npub mod c;\n{pinned}const _: () = assert!(false, \"there before\");\n");
    let project =
        package(&[("src/lib.rs", &root), ("src/a.rs", WARNING), ("src/b.rs", WARNING), ("src/c.rs", WARNING)]);
    let ran = project.run("lint --fix --unsafe-fixes --verify").exits(0).prints("Applied 2 fixes to 2 files.");
    let ran = ran.tells("warning: Cargo.toml: the code did not compile before the fixes").tells("there before");
    assert!(!ran.stderr.contains("verified the fixes"));
    ran.tells("src/b.rs:2: did not apply the unchecked-downcast fix").tells("pinned").prints("--> src/b.rs:2:");
    assert_eq!(
        ["src/a.rs", "src/b.rs", "src/c.rs"].map(|path| project.read(path)),
        [WARNING_FIXED, WARNING, WARNING_FIXED]
    );
}

#[test]
fn verify_says_what_it_does_and_what_it_verified() {
    let project = package(&[("src/lib.rs", WARNING), ("src/unused.rs", WARNING)]);
    let ran = project.report("--fix --unsafe-fixes --verify").exits(0).tells("running `cargo check` before the fixes");
    let ran = ran.tells("running `cargo check` with fixes in 2 files").tells("verified the fixes in 1 file");
    assert_eq!(ran.prints("its fixes are not verified").problems(), ["src/unused.rs"]);
    project.run("lint --fix --verify").exits(0).tells("verified nothing");
}

#[test]
fn verify_writes_nothing_where_cargo_cannot_check() {
    let project = library(WARNING);
    project.write("Cargo.toml", &(manifest("app") + "[dependencies]\ngone = { path = \"gone\" }\n"));
    project.run("lint --fix --unsafe-fixes --verify").exits(2).tells("`cargo check` failed");
    fs::remove_file(project.root().join("Cargo.toml")).unwrap();
    project.run("lint --fix --unsafe-fixes --verify").exits(2).tells("without a Cargo.toml");
    assert_eq!(project.read("src/lib.rs"), WARNING);
}

#[test]
fn without_verify_nothing_is_built_and_no_tool_is_needed() {
    let project = library(WARNING);
    run(project.command("lint --fix --unsafe-fixes").env_clear()).exits(0).prints("Applied 1 fix");
    assert_eq!(Vec::from_iter(project.sources().into_keys()), ["Cargo.toml", "src/lib.rs"]);
}
