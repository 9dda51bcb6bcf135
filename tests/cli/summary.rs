//! The counts that end a run.

use crate::harness::*;
use serde_json::json;

#[test]
fn a_clean_run_says_what_it_paired() {
    library("").run("lint").prints("Paired 0 reads in 0 stores.");
    let project = package(&STORE);
    project.replace("src/read.rs", "    println", "    store.get::<bool>(\"debug\");\n    println");
    project.run("lint -A erased-store").exits(0).prints("no findings.\nPaired 2 reads in 1 store.\n");
    project.run("lint src/write.rs").prints("Paired 0 reads in 0 stores.");
    project.replace("src/write.rs", "\"debug\"", "&std::env::var(\"KEY\").unwrap()");
    project.run("lint --format short -A warnings").tells("Paired 1 read in 1 store; found no write for 1 more.");
    let summary = &project.report("").json()["summary"];
    assert_eq!(json!([summary["stores"], summary["reads"], summary["unpaired_reads"]]), json!([1, 1, 1]));
}

#[test]
fn the_fixes_on_offer_are_counted_apart_from_those_that_they_make_possible() {
    let project = Project::demo();
    project.run("lint").prints("`--fix --unsafe-fixes` can fix 4.");
    let counts = "4 fixes to 6 files, and 1 more that became possible.";
    assert!(
        !project.run("lint --diff --unsafe-fixes").tells(&format!("Would apply {counts}")).stderr.contains("can fix")
    );
    project.run("lint --fix --unsafe-fixes").prints(&format!("Applied {counts}"));
    assert_eq!(Project::demo().report("--fix --unsafe-fixes").json()["summary"]["fixed"], 5);
}

#[test]
fn a_fix_that_would_be_refused_is_not_on_offer() {
    let project = package(&[("src/lib.rs", WARNING), ("src/broken.rs", &format!("{WARNING}fn broken( {{}}\n"))]);
    project.run("lint").prints("can fix 1.");
    assert!(!project.run("lint --fix --unsafe-fixes").prints("Applied 1 fix to 1 file.").stdout.contains("can fix"));
}
