//! `--changed-since`.

use crate::harness::*;

const SINCE_HEAD: &str = "--changed-since HEAD";

fn committed(project: Project) -> Project {
    project.commit();
    project
}

#[test]
fn only_findings_on_changed_lines_or_in_new_files_count() {
    let project = committed(library(&[ERROR, WARNING].concat()));
    assert_eq!(project.report(SINCE_HEAD).exits(0).findings(), [""; 0]);
    project.replace("src/lib.rs", "pub fn width", "/// Moves every line.\npub fn width");
    project.assert_finds(SINCE_HEAD, &[]);
    project.replace("src/lib.rs", "let number", "let mut number");
    project.write("src/né w.rs", ERROR);
    let changed = ["src/lib.rs:7 unchecked-downcast", "src/né w.rs:3 downcast-mismatch"];
    project.assert_finds(SINCE_HEAD, &changed);
    project.commit();
    project.assert_finds("--changed-since HEAD~1", &changed);
    assert_eq!(project.run_in("src", "lint --format json --changed-since HEAD~1").findings().len(), 2);
}

#[test]
fn a_changed_write_makes_its_old_mismatch_count() {
    let project = committed(library(ERROR));
    project.replace("src/lib.rs", "1_u32", "2_u32");
    project.assert_finds(SINCE_HEAD, &["src/lib.rs:3 downcast-mismatch"]);
}

#[test]
fn a_write_that_changes_or_goes_in_another_file_makes_the_read_count() {
    let project = committed(package(&STORE));
    project.replace("src/write.rs", "80_u16", "80_u32");
    project.assert_finds(SINCE_HEAD, &["src/read.rs:4 key-type-mismatch"]);
    project.replace("src/write.rs", "    store.set(\"port\", 80_u32);\n", "");
    project.assert_finds(SINCE_HEAD, &["src/read.rs:4 unknown-key"]);
}

#[test]
fn a_rename_other_line_ends_and_later_work_on_the_base_branch_change_nothing() {
    let project = committed(package(&[("src/lib.rs", ERROR), ("src/old.rs", WARNING)]));
    project.git("branch feature");
    project.write("src/lib.rs", "");
    project.commit();
    project.git("checkout -q feature");
    project.git("mv src/old.rs src/new.rs");
    project.replace("src/lib.rs", "\n", "\r\n");
    project.assert_finds("--changed-since main", &[]);
}

#[test]
fn a_renamed_module_keeps_its_findings_old_whether_or_not_git_knows_of_it() {
    let project = committed(Project::demo());
    project.git("tag start");
    for (old, new) in [("cli", "args"), ("steps", "stages")] {
        let path = |name| project.root().join(format!("src/{name}.rs"));
        std::fs::rename(path(old), path(new)).unwrap();
        project.replace("src/main.rs", &format!("mod {old};"), &format!("mod {new};"));
        project.replace("src/main.rs", &format!("{old}::"), &format!("{new}::"));
    }
    let found = || project.report("--changed-since start --only key-type-mismatch,unknown-key").findings();
    assert_eq!(found(), [""; 0]);
    project.git("add -A");
    assert_eq!(found(), [""; 0]);
    project.commit();
    assert_eq!(found(), [""; 0]);
    project.replace("src/args.rs", "(usize)", "(u32)");
    assert_eq!(found(), ["src/main.rs:16 key-type-mismatch"]);
}

#[test]
fn a_package_may_move_while_its_module_is_renamed() {
    let project = Project::new(STORE.map(|(path, text)| (format!("old/{path}"), text)));
    project.write("old/Cargo.toml", &manifest("app"));
    project.replace("old/src/write.rs", "80_u16", "80_u32");
    project.commit();
    project.git("mv old new");
    project.assert_finds(SINCE_HEAD, &[]);
    project.git("mv new/src/write.rs new/src/fill.rs");
    project.replace("new/src/main.rs", "write", "fill");
    project.assert_finds(SINCE_HEAD, &[]);
}

#[test]
fn it_limits_fixes_and_applies_to_standard_input() {
    let project = committed(library(WARNING));
    let added = WARNING.replace("doubled", "copy").replace("number", "copy");
    let unsaved = [WARNING, &added].concat();
    let ran = project
        .run_with_input("lint --format json --changed-since HEAD --stdin-filename src/lib.rs", unsaved.as_bytes());
    assert_eq!(ran.findings(), ["src/lib.rs:6 unchecked-downcast"]);
    project.write("src/lib.rs", &unsaved);
    project.run("lint --changed-since HEAD --fix --unsafe-fixes").exits(0);
    assert_eq!(project.read("src/lib.rs"), [WARNING, &added.replace(".unwrap()", "?")].concat());
}

#[test]
fn an_unknown_revision_or_no_repository_gives_status_2() {
    let project = library(ERROR);
    let mut outside = project.command("lint --changed-since HEAD");
    run(outside.env("GIT_CEILING_DIRECTORIES", project.root().parent().unwrap()).env("LC_ALL", "C"))
        .exits(2)
        .tells("not a git repository");
    project.commit();
    project.run("lint --changed-since nope").exits(2).tells("git knows no revision `nope`");
    project.run("lint --changed-since=--all").exits(2).tells("git knows no revision `--all`");
}
