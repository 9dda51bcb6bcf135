//! `--changed-since`.

use crate::harness::*;

const SINCE_HEAD: &str = "--changed-since HEAD";
const DOWNCASTS_SINCE_HEAD: &str = "--changed-since HEAD --only unchecked-downcast,downcast-mismatch";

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

/// [`STORE`] with a mismatch between `read.rs` and `write.rs`.
fn mismatched() -> Project {
    let project = package(&STORE);
    project.replace("src/write.rs", "80_u16", "80_u32");
    project.assert_finds("--only key-type-mismatch", &["src/read.rs:4 key-type-mismatch"]);
    committed(project)
}

#[track_caller]
fn assert_only_old_findings(project: &Project) {
    assert_ne!(project.report("").findings(), [""; 0]);
    project.assert_finds(SINCE_HEAD, &[]);
}

#[test]
fn code_may_move_out_of_a_file_that_stays_as_a_shim() {
    let project = mismatched();
    for (old, new) in [("write", "fill"), ("read", "show")] {
        project.git(&format!("mv src/{old}.rs src/{new}.rs"));
        project.write(&format!("src/{old}.rs"), &format!("pub use crate::{new}::*;\n"));
        project.replace("src/main.rs", "mod store;", &format!("mod store;\nmod {new};"));
        assert_only_old_findings(&project);
    }
    project.assert_finds("--changed-since HEAD src/show.rs", &[]);
    project.replace("src/fill.rs", "80_u32", "80_u64");
    project.assert_finds(SINCE_HEAD, &["src/show.rs:4 key-type-mismatch"]);
}

#[test]
fn a_module_may_take_the_old_name_of_another() {
    let project = mismatched();
    project.git("mv src/write.rs src/fill.rs");
    project.git("mv src/read.rs src/write.rs");
    project.replace("src/main.rs", "write", "fill");
    project.replace("src/main.rs", "read", "write");
    assert_only_old_findings(&project);
    project.replace("src/fill.rs", "    store.set(\"port\", 80_u32);\n", "");
    project.assert_finds(SINCE_HEAD, &["src/write.rs:4 unknown-key"]);
}

#[test]
fn a_program_may_become_a_library_with_a_new_main() {
    let project = committed(Project::demo());
    project.git("mv src/main.rs src/lib.rs");
    project.replace("src/lib.rs", "fn main", "pub fn run");
    project.write("src/main.rs", "fn main() {\n    stow::run().unwrap();\n}\n");
    assert_only_old_findings(&project);
    project.replace("src/cli.rs", "(usize)", "(u32)");
    project.assert_finds(SINCE_HEAD, &["src/lib.rs:16 key-type-mismatch"]);
}

#[test]
fn modules_may_be_merged_and_indented() {
    let project = mismatched();
    for name in ["read", "write"] {
        let inline = format!("mod {name} {{\n{}}}", project.read(&format!("src/{name}.rs")).replace("    ", "\t\t"));
        project.replace("src/main.rs", &format!("mod {name};"), &inline);
        project.git(&format!("rm -q src/{name}.rs"));
        assert_only_old_findings(&project);
    }
}

#[test]
fn a_module_may_be_split_while_its_file_changes_style() {
    for (old, new) in [("src/store.rs", "src/store/mod.rs"), ("src/store/mod.rs", "src/store.rs")] {
        let project = package(&STORE.map(|(path, text)| (if path == "src/store.rs" { old } else { path }, text)));
        project.replace("src/write.rs", "80_u16", "80_u32");
        project.commit();
        project.write("src/store/slots.rs", &project.read(old));
        project.git(&format!("rm -q {old}"));
        project.write(new, "mod slots;\npub use slots::Store;\n");
        assert_only_old_findings(&project);
    }
}

#[test]
fn a_copy_counts_whether_the_original_stays_or_moves() {
    let project = committed(library(&[WARNING, ERROR].concat()));
    project.write("src/lib.rs", &[ERROR, WARNING, "mod copy;\nmod moved;\n"].concat());
    project.write("src/copy.rs", &WARNING.replace("doubled", "copy"));
    project.write("src/moved.rs", "");
    project.assert_finds(DOWNCASTS_SINCE_HEAD, &["src/copy.rs:2 unchecked-downcast"]);
    project.replace("src/lib.rs", WARNING, "");
    project.write("src/moved.rs", WARNING);
    project.assert_finds(DOWNCASTS_SINCE_HEAD, &["src/copy.rs:2 unchecked-downcast"]);
}

#[test]
fn a_moved_line_counts_if_it_had_no_finding() {
    let guarded = WARNING.replace("    let number", "    assert!(value.is::<u32>());\n    let number");
    let project = committed(library(&guarded));
    project.write("src/lib.rs", "mod moved;\n");
    project.write("src/moved.rs", WARNING);
    project.assert_finds(DOWNCASTS_SINCE_HEAD, &["src/moved.rs:2 unchecked-downcast"]);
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
