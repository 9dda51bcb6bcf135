//! Exit statuses, the flags that choose findings, and the small subcommands.

use crate::harness::*;

fn one_of_each() -> Project {
    package(&[
        ("src/lib.rs", "pub mod e;\npub mod h;\npub mod w;\n"),
        ("src/e.rs", ERROR),
        ("src/h.rs", HINT),
        ("src/w.rs", WARNING),
    ])
}

#[test]
fn only_errors_fail_the_run_unless_warnings_are_denied() {
    library("pub fn sound() {}\n").run("lint -D warnings").exits(0).prints("Checked 1 file: no findings.");
    library(ERROR).run("lint").exits(1).prints("1 error");
    library(WARNING).run("lint").exits(0).prints("1 warning");
    library(WARNING).run("lint -D warnings").exits(1);
    library(HINT).run("lint --hints -D warnings").exits(0);
}

#[test]
fn a_wrong_argument_is_named_and_gives_status_2() {
    let project = package(&[("src/lib.rs", ERROR), ("notes.txt", "")]);
    for (arguments, message) in [
        ("lint missing", "missing: cannot read it"),
        ("lint notes.txt", "notes.txt: not a folder"),
        ("lint --fromat json", "--format"),
        ("lint --format yaml", "possible values"),
        ("lint --only lossy-casts", "did you mean `lossy-cast`?"),
        ("lint -D warning", "did you mean `warnings`?"),
        ("lint -p ap", "did you mean `app`?"),
        ("lint --unsafe-fixes", "--fix"),
        ("lint --verify", "--fix"),
        ("lint --diff --format json", "--output"),
        ("lint -", "--stdin-filename"),
        ("lint --output src/lib.rs", "would overwrite"),
        ("lint --write-baseline Cargo.toml", "would overwrite"),
        ("explain downcast-mismach", "did you mean `downcast-mismatch`?"),
    ] {
        assert_eq!(project.run(arguments).exits(2).tells(message).stdout, "");
    }
    assert_eq!(project.read("src/lib.rs"), ERROR);
}

#[test]
fn hints_are_counted_but_listed_only_on_request_or_in_json() {
    let project = library(HINT);
    assert!(!project.run("lint").prints("1 hint (`--hints` lists hints)").stdout.contains("hint["));
    project.run("lint --hints").prints("hint[unchecked-conversion]");
    project.run("lint --only unchecked-conversion").prints("hint[unchecked-conversion]");
    project.assert_finds("", &["src/lib.rs:2 unchecked-conversion"]);
}

#[test]
fn only_keeps_the_named_rules() {
    let project = one_of_each();
    let kept = ["src/h.rs:2 unchecked-conversion", "src/w.rs:2 unchecked-downcast"];
    assert_eq!(project.report("--only unchecked-downcast,unchecked-conversion").exits(0).findings(), kept);
}

#[test]
fn the_last_level_flag_wins() {
    let project = one_of_each();
    let counts = |flags| {
        let summary = &project.report(flags).json()["summary"];
        ["errors", "warnings", "hints"].map(|level| summary[level].as_u64().unwrap())
    };
    assert_eq!(counts(""), [1, 1, 1]);
    assert_eq!(counts("-W downcast-mismatch -D unchecked-conversion,unchecked-downcast"), [2, 1, 0]);
    assert_eq!(counts("-D unchecked-downcast -A unchecked-downcast"), [1, 0, 1]);
    assert_eq!(counts("-A unchecked-downcast -D unchecked-downcast"), [2, 0, 1]);
    assert_eq!(counts("-A warnings"), [1, 0, 1]);
}

#[test]
fn test_code_has_warnings_only_with_the_flag() {
    let project = package(&[("src/lib.rs", ""), ("tests/e.rs", ERROR), ("tests/w.rs", WARNING)]);
    project.assert_finds("", &["tests/e.rs:3 downcast-mismatch"]);
    let with_flag = "--tests -A erased-signature";
    project.assert_finds(with_flag, &["tests/e.rs:3 downcast-mismatch", "tests/w.rs:2 unchecked-downcast"]);
}

#[test]
fn the_report_is_the_same_on_any_number_of_threads_and_when_exhaustive() {
    let project = one_of_each();
    for name in ["c", "a", "b"] {
        project.write(&format!("{name}/Cargo.toml"), &manifest(name));
        project.write(&format!("{name}/src/lib.rs"), &[ERROR, WARNING].concat());
    }
    let on =
        |threads, flags| run(project.command(&format!("lint --format json {flags}")).env("RAYON_NUM_THREADS", threads));
    let first = on("1", "");
    assert!(first.findings().is_sorted() && first.findings().len() == 9, "{:?}", first.findings());
    assert_eq!(on("8", "").stdout, first.stdout);
    assert_eq!(on("2", "--exhaustive").stdout, first.stdout);
}

#[test]
fn a_syntax_error_is_a_problem_that_keeps_the_rest_of_the_file_and_the_status() {
    let project = library(&format!("{WARNING}\nfn broken() {{ let = ; }}\n"));
    let report = project.report("").exits(0);
    assert_eq!(report.findings(), ["src/lib.rs:2 unchecked-downcast"]);
    assert_eq!(report.problems(), ["src/lib.rs"]);
    project.run("lint").exits(0).tells("warning: src/lib.rs: ").tells("(line 6)");
}

#[test]
fn standard_input_stands_in_for_a_file_of_the_project() {
    let project = package(&[
        ("src/lib.rs", "mod alias;\nmod user;\n"),
        ("src/alias.rs", "pub type Wide = u64;\n"),
        ("src/user.rs", ""),
    ]);
    let unsaved = ERROR.replace("::<u64>", "::<crate::alias::Wide>");
    let lint =
        |path| project.run_with_input(&format!("lint --format json --stdin-filename {path}"), unsaved.as_bytes());
    assert_eq!(lint("src/user.rs").exits(1).findings(), ["src/user.rs:3 downcast-mismatch"]);
    let new = project.run_with_input("lint --format json --stdin-filename new/file.rs -", ERROR.as_bytes());
    assert_eq!(new.findings(), ["new/file.rs:3 downcast-mismatch"]);
}

#[test]
fn every_listed_rule_is_explained() {
    let project = library("");
    let table = project.run("rules").exits(0).prints("downcast-mismatch").stdout;
    let rules = project.run("rules --format json").json();
    assert_eq!(table.lines().count(), list(&rules["rules"]).len());
    for rule in list(&rules["rules"]) {
        let name = text(&rule["name"]);
        project.run(&format!("explain {name}")).exits(0).prints(&format!("# {name}\n")).prints("```rust");
    }
}

#[test]
fn completions_know_the_flags_and_the_rules() {
    let project = library("");
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        project.run(&format!("completions {shell}")).exits(0).prints("changed-since");
    }
    project.run("completions bash").prints("downcast-mismatch");
}

#[test]
fn cargo_finds_the_subcommand() {
    let project = library(ERROR);
    let binaries = std::path::Path::new(env!("CARGO_BIN_EXE_cargo-unerase")).parent().unwrap();
    // Cargo looks in its own `bin` first unless that is on the PATH, so an installed copy would win.
    let mut cargo = command(env!("CARGO"), project.root());
    cargo.env("PATH", binaries).env("CARGO_HOME", project.root().join(".cargo-home"));
    run(cargo.args(["unerase", "lint"])).exits(1).prints("error[downcast-mismatch]");
}
