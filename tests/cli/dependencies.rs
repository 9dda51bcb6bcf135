//! Where a dependency's source is, and which version it has.

use crate::harness::*;

const READS_WIDE: [&str; 1] = ["src/lib.rs:3 downcast-mismatch"];

/// The error is found only if the source of `types`, which is `base-types` 1.2.0 in `base`, is in sight.
fn user_of_base(tables: &str) -> Project {
    let base = manifest("base-types").replace("0.1.0", "1.2.0");
    let user = ERROR.replace("::<u64>", "::<types::Wide>");
    depending(tables, &[("src/lib.rs", &user), ("base/Cargo.toml", &base), ("base/src/lib.rs", "pub type Wide = u64;")])
}

#[test]
fn a_patch_or_a_replacement_brings_its_source_into_sight() {
    let patch = "base-types = { path = 'base' }";
    let renamed = |keys: &str| format!("types = {{ package = 'base-types', {keys} }}");
    let registry = renamed("version = '1'");
    for tables in [
        format!("{registry}\n[patch.crates-io]\n{patch}"),
        format!("{registry}\n[patch.crates-io]\nfork = {{ package = 'base-types', path = 'base' }}"),
        format!("{registry}\n[replace]\n'base-types:1.2.0' = {{ path = 'base' }}"),
        format!("{}\n[patch.own]\n{patch}", renamed("version = '>=1.1, <3', registry = 'own'")),
        format!("{}\n[patch.'https://a.invalid/b']\n{patch}", renamed("git = 'https://a.invalid/b.git'")),
        format!("types.workspace = true\n[workspace.dependencies]\n{registry}\n[patch.crates-io]\n{patch}"),
    ] {
        assert_eq!(user_of_base(&tables).report("").findings(), READS_WIDE, "{tables}");
    }
    let project = user_of_base(&registry);
    project.write(".cargo/config.toml", &format!("[patch.crates-io]\n{patch}"));
    project.assert_finds("", &READS_WIDE);
}

#[test]
fn a_patch_of_another_version_or_source_is_not_used() {
    for keys in ["version = '2'", "version = '~1.1'", "version = '=1.2.1'", "git = 'https://a.invalid/b'"] {
        let tables = format!(
            "types = {{ package = 'base-types', {keys} }}\n[patch.crates-io]\nbase-types = {{ path = 'base' }}"
        );
        assert_eq!(user_of_base(&tables).report("").findings(), [""; 0], "{keys}");
    }
}

const GIT: &str = "git = 'https://a.invalid/clap'";

fn lock(version: &str) -> String {
    let entry = |name: &str, version: &str, rest: &str| {
        format!("[[package]]\nname = '{name}'\nversion = '{version}'\n{rest}\n")
    };
    let source = "source = 'git+https://a.invalid/clap#0'";
    let app = entry("app", "0.1.0", &format!("dependencies = ['clap {version}']"));
    [app, entry("clap", "2.34.0", source), entry("clap", version, source)].concat()
}

/// Which clap the run took it for.
fn clap_seen(project: &Project) -> &'static str {
    let report = project.report("src");
    match (&report.errors()[..], &report.problems()[..]) {
        ([_, _], []) => "4",
        ([], [_]) if report.stdout.contains("clap is older than 4") => "old",
        ([error], [_]) if error.ends_with("mismatch") && report.stdout.contains("version is unknown") => "unknown",
        _ => panic!("{report:#?}"),
    }
}

#[test]
fn the_version_of_clap_comes_from_its_requirement_or_a_tag() {
    let tagged = |tag| format!("{{ {GIT}, tag = '{tag}' }}");
    let cases = [
        ("4", ["'4.5'".into(), "'>=4'".into(), "'4.*'".into(), tagged("v4.5.0"), tagged("clap-v4.0.0-rc.1")]),
        ("old", ["'2.33'".into(), "'<4'".into(), "'>=2, <=3'".into(), tagged("v3.2.25"), tagged("3.0.0")]),
        (
            "unknown",
            ["'*'".into(), "'>=3, <5'".into(), format!("{{ {GIT} }}"), tagged("clap_lex-v0.7.0"), tagged("2024.1")],
        ),
    ];
    for (expected, entries) in cases {
        for entry in entries {
            assert_eq!(
                clap_seen(&depending(&format!("clap = {entry}"), &[("src/main.rs", CLAP)])),
                expected,
                "{entry}"
            );
        }
    }
}

#[test]
fn cargo_lock_settles_an_open_version() {
    let inherited = "clap.workspace = true\n[workspace.dependencies]\nclap = '>=3'";
    for entry in ["clap = '*'", &format!("clap = {{ {GIT}, tag = 'v1.0' }}"), "clap = { path = '../gone' }", inherited]
    {
        for (version, expected) in [("3.2.25", "old"), ("4.5.1", "4")] {
            let project = depending(entry, &[("src/main.rs", CLAP), ("Cargo.lock", &lock(version))]);
            assert_eq!(clap_seen(&project), expected, "{entry}");
        }
    }
    assert_eq!(clap_seen(&depending("clap = '*'", &[("src/main.rs", CLAP), ("Cargo.lock", "<<<<<<<")])), "unknown");
}

#[test]
fn a_renamed_clap_in_a_folder_has_the_version_of_its_manifest() {
    let files = [("src/main.rs", CLAP), ("fork/Cargo.toml", &manifest("clap").replace("0.1.0", "3.2.0"))];
    assert_eq!(clap_seen(&depending("parser = { package = 'clap', path = 'fork' }", &files)), "old");
}

#[test]
fn under_an_unknown_version_nothing_is_reported_that_is_right_in_clap_3() {
    let source = "use clap::{Arg, CommandFactory, Parser};
#[derive(Parser)]
struct Cli {
    #[clap(long)]
    dry_run: bool,
    #[clap(long, conflicts_with = \"dry-run\")]
    jobs: Option<u32>,
}
fn main() {
    let matches = Cli::command().arg(Arg::new(\"path\").allow_invalid_utf8(true)).get_matches();
    matches.get_one::<String>(\"jobs\");
    matches.get_one::<std::ffi::OsString>(\"path\");
}
";
    let files = [("src/main.rs", source)];
    for project in [depending(&format!("clap = {{ {GIT} }}"), &files), Project::new(files)] {
        project.assert_finds("", &[]);
        project.run("lint").exits(0).tells("its ids, default types and derived arguments were not checked");
    }
    assert_eq!(Project::new([("main.rs", CLAP)]).report("").errors().len(), 2);
}
