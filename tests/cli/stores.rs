//! `unerase stores`.

use crate::harness::*;
use serde_json::json;

#[test]
fn the_table_shows_each_key_with_its_writes_and_reads() {
    let table =
        package(&STORE).run("stores").exits(0).prints("at src/store.rs:6:5").prints("the writes are complete").stdout;
    let rows: Vec<Vec<&str>> = table.lines().skip(3).map(|row| row.split_whitespace().collect()).collect();
    assert_eq!(
        rows,
        [&["debug", "bool", "src/write.rs:4", "never"][..], &["port", "u16", "src/write.rs:5", "u16", "src/read.rs:4"]]
    );
}

#[test]
fn json_says_why_the_writes_are_incomplete() {
    let project = package(&STORE);
    project.replace("src/write.rs", "\"debug\"", "&std::env::var(\"KEY\").unwrap()");
    let report = project.run("stores --format json src/read.rs").exits(0).json();
    let store = &report["stores"][0];
    assert_eq!((&store["complete"], &store["incomplete"]["path"]), (&json!(false), &json!("src/write.rs")));
    let key = &store["keys"][0];
    assert_eq!([&key["key"], &key["writes"][0]["type"], &key["reads"][0]["path"]], ["port", "u16", "src/read.rs"]);
    project.run("stores").prints("the writes are incomplete: ").prints("src/write.rs:4:");
}

#[test]
fn a_use_without_a_type_differs_from_one_of_unknown_type() {
    let source = r#"use clap::{Arg, Command};
        fn main() {
            let fast = Arg::new("fast").long("fast").conflicts_with("jobs");
            let matches = Command::new("pack").arg(Arg::new("jobs")).arg(fast).get_matches();
            other::show(matches.get_one("jobs"));
        }"#;
    let manifest = manifest("app") + "[dependencies]\nclap = \"4\"\nother = \"1\"\n";
    let project = Project::new([("Cargo.toml", manifest.as_str()), ("src/main.rs", source)]);
    project.run("stores").prints("(key only)  src/main.rs:3").prints("?           src/main.rs:5");
    let report = project.run("stores --format json").json();
    let reads = list(&report["stores"][0]["keys"][1]["reads"]);
    let kinds: Vec<_> = reads.iter().map(|read| json!([read["type"], read["key_only"]])).collect();
    assert_eq!(kinds, [json!([null, true]), json!([null, false])]);
}

#[test]
fn a_project_without_stores_says_so() {
    let project = library(WARNING);
    project.run("stores").exits(0).prints("Found no store.");
    assert_eq!(project.run("stores --format json").json()["stores"], json!([]));
    project.run("stores gone").exits(2).tells("gone: cannot read it");
}
