//! `--write-baseline` and `--baseline`.

use crate::harness::*;

const WITH_BASELINE: &str = "--baseline baseline.json";

fn recorded(project: Project) -> Project {
    project.run("lint --write-baseline baseline.json -D warnings").exits(0).tells("in baseline.json");
    project
}

#[test]
fn recorded_findings_pass_and_a_new_one_fails() {
    let project = recorded(library(&[ERROR, WARNING, HINT].concat()));
    project.run("lint --baseline baseline.json -D warnings").exits(0).prints("no findings; 3 in the baseline");
    project.write("src/new.rs", ERROR);
    assert_eq!(project.report(WITH_BASELINE).exits(1).findings(), ["src/new.rs:3 downcast-mismatch"]);
}

#[test]
fn it_survives_moved_lines_reformatting_renaming_and_a_moved_checkout() {
    let old = recorded(library(&[ERROR, WARNING].concat()));
    let reformatted = WARNING
        .replace(".unwrap()", " // why\n\t\t.unwrap()")
        .replace("<u32>(", "<\n u32,\n>(")
        .replace("doubled", "twice");
    let moved = library(&["//! A header.\n\n", &reformatted, ERROR].concat().replace('\n', "\r\n"));
    moved.write("baseline.json", &old.read("baseline.json"));
    assert_eq!(moved.report("").findings().len(), 2);
    moved.assert_finds(WITH_BASELINE, &[]);
    assert_eq!(moved.run_in("src", "lint --format json --baseline ../baseline.json").findings(), [""; 0]);
}

#[test]
fn duplicates_are_counted_and_the_copy_is_the_new_one() {
    let in_module = |name: &str| format!("pub mod {name} {{\n{WARNING}}}\n");
    let project = recorded(library(&[in_module("a"), in_module("b")].concat()));
    assert!(project.read("baseline.json").contains("\"count\":2"));
    project.assert_finds(WITH_BASELINE, &[]);
    project.write("src/lib.rs", &[WARNING.replace("doubled", "copy"), in_module("a"), in_module("b")].concat());
    project.assert_finds(WITH_BASELINE, &["src/lib.rs:2 unchecked-downcast"]);
}

#[test]
fn two_branches_that_rewrite_it_merge() {
    let project =
        recorded(package(&["src/a.rs", "src/b.rs", "src/c.rs", "src/d.rs", "src/lib.rs"].map(|path| (path, ERROR))));
    project.commit();
    let mend = |project: Project, path| {
        project.write(path, "");
        let project = recorded(project);
        project.commit();
        project
    };
    project.git("checkout -q -b other");
    let project = mend(project, "src/a.rs");
    project.git("checkout -q main");
    let project = mend(project, "src/c.rs");
    project.git("merge -q --no-edit other");
    let merged = project.read("baseline.json");
    assert_eq!(recorded(project).read("baseline.json"), merged);
}

#[test]
fn a_fix_leaves_recorded_findings_alone() {
    let project = recorded(library(WARNING));
    project.write("src/lib.rs", &[&WARNING.replace("doubled", "copy"), WARNING].concat());
    project.run("lint --baseline baseline.json --fix --unsafe-fixes").exits(0);
    assert_eq!(project.read("src/lib.rs"), [&WARNING_FIXED.replace("doubled", "copy"), WARNING].concat());
}

#[test]
fn a_missing_broken_or_newer_baseline_gives_status_2() {
    let project = library(ERROR);
    project.report(WITH_BASELINE).exits(2).tells("baseline.json: cannot read it");
    project.write("baseline.json", "{\n<<<<<<< HEAD\n");
    project.report(WITH_BASELINE).exits(2).tells("baseline.json: not a baseline").tells("line 2");
    project.write("baseline.json", "{\"version\": 2}");
    project.report(WITH_BASELINE).exits(2).tells("version 2");
}
