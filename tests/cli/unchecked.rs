//! A check that was not made is named, and a healthy project hears nothing.

use crate::harness::*;
use unerase_analysis::limits::PARSE_EVERYTHING_BYTES;

/// The run passes, and gives the one warning in each format that has a place for it.
#[track_caller]
fn assert_passes_saying(project: &Project, arguments: &str, path: &str, words: &str) {
    let run = |format: &str| project.run(&format!("lint --format {format} {arguments}")).exits(0);
    assert_eq!(run("json").prints(words).problems(), [path]);
    run("human").tells(&format!("warning: {path}: ")).tells(words);
    run("github").prints(words);
    let log = run("sarif").json();
    assert!(
        text(&log["runs"][0]["invocations"][0]["toolExecutionNotifications"][0]["message"]["text"]).contains(words)
    );
}

#[test]
fn a_path_without_a_file_to_check_is_named() {
    assert_passes_saying(&Project::new([("notes.txt", "")]), "", ".", "found no Rust file");
    let project =
        package(&[("src/lib.rs", ""), ("docs/a.md", ""), ("old/a.rs", ERROR), ("unerase.toml", "exclude = ['old']")]);
    assert_passes_saying(&project, "src docs", "docs", "found no Rust file");
    project.write("unerase.toml", "exclude = ['*.rs']");
    assert_passes_saying(&project, "", ".", "found no Rust file");
    project.run("stores").exits(0).tells("found no Rust file");
}

#[test]
fn a_manifest_that_turns_the_library_checks_off_is_named() {
    let project = package(&[("src/main.rs", CLAP)]);
    for (manifest, cause) in [
        ("[package", "line 1"),
        ("# nothing\n", "it is empty"),
        ("[profile.dev]\n", "neither `[package]` nor `[workspace]`"),
        ("dependencies = 'clap'\n[package]\nname = 'app'", "`dependencies` is not a table"),
    ] {
        project.write("Cargo.toml", manifest);
        assert_passes_saying(&project, "", "Cargo.toml", "the library checks that need its dependencies are off");
        project.report("").prints(cause);
    }
}

#[test]
fn a_broken_root_and_a_missing_member_are_named() {
    let project =
        Project::new([("Cargo.toml", "[workspace"), ("app/Cargo.toml", &manifest("app")), ("app/src/lib.rs", "")]);
    assert_passes_saying(&project, "", "Cargo.toml", "broken manifest");
    assert_passes_saying(&project, "app", "Cargo.toml", "broken manifest");
    project.write("Cargo.toml", "[workspace]\nmembers = ['app', 'gone', 'more/*']");
    assert_passes_saying(&project, "", "Cargo.toml", "the member `gone` has no Cargo.toml");
}

#[test]
fn an_old_clap_is_named_once_and_only_for_the_packages_that_are_linted() {
    let project = Project::new([("Cargo.toml", "[workspace]\nmembers = ['*']")]);
    for (name, dependencies, main) in [("a", "clap = '3'", CLAP), ("b", "clap = '2'", CLAP), ("c", "", "fn main() {}")]
    {
        project.write(&format!("{name}/Cargo.toml"), &format!("{}[dependencies]\n{dependencies}", manifest(name)));
        project.write(&format!("{name}/src/main.rs"), main);
    }
    assert_passes_saying(&project, "", "a/Cargo.toml", "in the package `a` and 1 more, clap is older than 4");
    assert_eq!(project.report("c").problems(), [""; 0]);
}

/// The project as it is, and then too large for every body to be parsed.
fn at_both_sizes(project: Project, check: impl Fn(&Project)) {
    check(&project);
    project.write("src/filler.rs", &format!("// {}", "-".repeat(PARSE_EVERYTHING_BYTES)));
    check(&project);
}

#[test]
fn no_error_rests_on_a_write_that_a_syntax_error_hides() {
    for broken in ["store; .set(\"port\", 80_u16)", "store.set::<u16(\"port\", 80)", "store.(\"port\", 80_u16)"] {
        let project = package(&STORE);
        project.replace("src/write.rs", "store.set(\"port\", 80_u16)", broken);
        at_both_sizes(project, |project| {
            for linted in ["", "src/read.rs"] {
                assert_passes_saying(project, linted, "src/write.rs", "may hide a part of the store `Store::slots`");
            }
        });
    }
}

#[test]
fn a_syntax_error_in_a_wrapper_hides_every_write_through_it() {
    for (sound, broken) in [("self.slots.insert", "self; .slots.insert"), ("value: T)", "value: T;)")] {
        let project = package(&STORE);
        project.replace("src/store.rs", sound, broken);
        at_both_sizes(project, |project| assert_passes_saying(project, "", "src/store.rs", "may hide a part"));
    }
}

#[test]
fn a_syntax_error_in_a_crate_that_uses_the_store_hides_writes_too() {
    let project = package(&[STORE[1], STORE[3], ("src/lib.rs", "pub mod read;\npub mod store;\n")]);
    project.write("Cargo.toml", &(manifest("app") + "publish = false\n"));
    let main = "fn main() {\n    let mut store = app::store::Store::default();\n    store.set(\"debug\", true);\n    \
                // write\n    app::read::show(&store);\n}\n";
    project.write("src/main.rs", main);
    assert_eq!(project.report("").errors(), ["src/read.rs:4 unknown-key"]);
    project.replace("src/main.rs", "// write", ".set(\"port\", 80_u16);");
    at_both_sizes(project, |project| assert_passes_saying(project, "", "src/main.rs", "may hide a part of the store"));
}

#[test]
fn a_syntax_error_costs_a_command_its_errors_only_where_it_may_hide_arguments() {
    let elsewhere = format!("use clap::{{Arg, Command}};\n{CLAP}fn other() {{ let = ; }}\n");
    at_both_sizes(depending("clap = '4'", &[("src/main.rs", &elsewhere)]), |project| {
        assert_eq!(project.report("").errors().len(), 2);
    });
    let within = CLAP.replace(".value_parser(", "; .value_parser(").replace("::<u64>", "::<usize>");
    at_both_sizes(depending("clap = '4'", &[("src/main.rs", &within)]), |project| {
        assert_passes_saying(project, "", "src/main.rs", "may hide a part of the store");
    });
}

#[test]
fn a_command_that_is_hidden_altogether_is_named() {
    let words = "may hide a part of the store `clap arguments`";
    let main = ("src/main.rs", "mod cli;\nfn main() { cli::command().get_matches().get_one::<u8>(\"jobs\"); }\n");
    let cli = "use clap::*;\npub fn command() -> Command { Command::new(\"pack\") arg(Arg::new(\"jobs\")) }\n";
    at_both_sizes(depending("clap = '4'", &[main, ("src/cli.rs", cli)]), |project| {
        for linted in ["", "src/main.rs"] {
            assert_passes_saying(project, linted, "src/cli.rs", words);
        }
    });
    assert_passes_saying(&depending("clap = '4'", &[main]), "", "src/main.rs", words);
}

#[test]
fn a_missing_module_is_named_only_if_it_may_hide_a_part_of_a_store() {
    assert_eq!(library("mod gone;\n").report("").problems(), [""; 0]);
    let project = package(&[STORE[0], STORE[1], STORE[3]]);
    assert_passes_saying(&project, "", "src/main.rs", "the file of module `write` is missing or unreadable (line 3)");
}

#[test]
fn a_file_of_no_crate_gets_a_syntax_warning_only_when_it_is_named_or_loose() {
    let template = "pub fn {{name}}() {}\nfn main() {}\n";
    let project = package(&STORE);
    for path in ["templates/main.rs", "src/template.rs", "tests/fixtures/bad.rs", "new/src/main.rs"] {
        project.write(path, template);
    }
    project.write("new/Cargo.toml", &manifest("{{project-name}}"));
    project.replace("src/write.rs", "80_u16", "80_u32");
    let report = project.report("");
    assert_eq!((report.problems(), report.errors()), (vec![], vec!["src/read.rs:4 key-type-mismatch".into()]));
    assert_passes_saying(&project, "templates/main.rs", "templates/main.rs", "syntax error");
    assert_passes_saying(&Project::new([("main.rs", template)]), "", "main.rs", "syntax error");
}

#[test]
fn a_file_that_a_macro_brings_in_belongs_to_its_crate() {
    let root = "include!(\"parts/a.rs\");\nmodules!(b);\nconst C: &str = include_str!(\"c.rs\");\n";
    let project = library(root);
    ["src/parts/a.rs", "src/b.rs", "src/c.rs"].iter().for_each(|path| project.write(path, "fn broken("));
    assert_eq!(project.report("").problems(), ["src/b.rs", "src/parts/a.rs"]);
}
