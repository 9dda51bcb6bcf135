//! Changes on disk take effect with no restart, whether or not the client tells of them.

use crate::client::Client;
use crate::project::{MANIFEST, Project, UNCHECKED};
use serde_json::json;
use std::fs;

#[test]
fn a_client_that_watches_files_is_asked_to_and_is_believed() {
    let project = Project::with_store();
    let capabilities = json!({ "workspace": { "didChangeWatchedFiles": { "dynamicRegistration": true } } });
    let mut client = Client::with(&project, json!({ "capabilities": capabilities }));
    client.wait(|client| !client.heard("client/registerCapability").is_empty());
    let registered = client.heard("client/registerCapability")[0].to_string();
    assert!(["**/*.rs", "**/Cargo.toml", "**/unerase.toml"].iter().all(|glob| registered.contains(glob)));
    client.expect("src/main.rs", &["key-type-mismatch"]);

    // With the same size and time, only the notification can show this change.
    let path = project.path("src/stages.rs");
    let modified = path.metadata().unwrap().modified().unwrap();
    project.write("src/stages.rs", &project.read("src/stages.rs").replace("3_u32", "3_u64"));
    fs::File::open(&path).unwrap().set_modified(modified).unwrap();
    let change = json!({ "uri": project.uri("src/stages.rs"), "type": 2 });
    client.notify("workspace/didChangeWatchedFiles", json!({ "changes": [change] }));
    client.expect("src/main.rs", &[]);
}

#[test]
fn files_are_created_moved_and_deleted() {
    let project = Project::library(UNCHECKED);
    let mut client = Client::start(&project);
    client.expect("src/lib.rs", &["unchecked-downcast"]);
    project.write("src/old/part.rs", UNCHECKED);
    client.expect("src/old/part.rs", &["unchecked-downcast"]);
    fs::rename(project.path("src/old"), project.path("src/new")).unwrap();
    client.expect("src/old/part.rs", &[]);
    client.expect("src/new/part.rs", &["unchecked-downcast"]);
    fs::remove_dir_all(project.path("src/new")).unwrap();
    client.expect("src/new/part.rs", &[]);
}

#[test]
fn an_open_file_keeps_its_text_when_the_disk_changes() {
    let project = Project::library(UNCHECKED);
    let mut client = Client::start(&project);
    client.open("src/lib.rs");
    project.write("src/lib.rs", "");
    project.write("src/other.rs", UNCHECKED);
    client.expect("src/other.rs", &["unchecked-downcast"]);
    client.expect("src/lib.rs", &["unchecked-downcast"]);
    client.close("src/lib.rs");
    client.expect("src/lib.rs", &[]);
}

#[test]
fn a_changed_manifest_changes_what_names_mean() {
    let project = Project::library("pub fn port(config: &json::Value) -> u64 { config[\"port\"].as_u64().unwrap() }");
    let mut client = Client::start(&project);
    client.open("src/lib.rs");
    client.expect("src/lib.rs", &[]);
    let renamed = "[dependencies]\njson = { package = \"serde_json\", version = \"1\" }\n";
    project.write("Cargo.toml", &format!("{MANIFEST}{renamed}"));
    client.expect("src/lib.rs", &["unchecked-lookup"]);
}

#[test]
fn a_broken_manifest_is_named_until_it_is_mended() {
    let project = Project::new(&[("Cargo.toml", "[package"), ("src/lib.rs", UNCHECKED)]);
    let mut client = Client::start(&project);
    client.expect("Cargo.toml", &[""]);
    client.expect("src/lib.rs", &["unchecked-downcast"]);
    project.write("Cargo.toml", MANIFEST);
    client.expect("Cargo.toml", &[]);
}

#[test]
fn ignored_files_are_left_out() {
    let project = Project::library(UNCHECKED);
    project.write("target/debug/generated.rs", UNCHECKED);
    project.write("drafts/idea.rs", UNCHECKED);
    let mut client = Client::start(&project);
    client.expect("drafts/idea.rs", &["unchecked-downcast"]);
    project.write(".gitignore", "drafts\n");
    client.expect("drafts/idea.rs", &[]);
    assert_eq!(client.published.get("target/debug/generated.rs"), None);
}
