//! Diagnostics as the user types, pushed and pulled.

use crate::client::{Client, codes, list};
use crate::project::{MANIFEST, Project, TESTED, UNCHECKED};
use serde_json::{Value, json};

#[test]
fn a_mismatch_in_closed_files_has_its_rule_and_both_places() {
    let project = Project::with_store();
    let mut client = Client::start(&project);
    let mismatch = &client.expect("src/main.rs", &["key-type-mismatch"])[0];
    assert_eq!((&mismatch["source"], &mismatch["severity"]), (&json!("unerase"), &json!(1)));
    assert_eq!(mismatch["range"]["start"]["line"], client.range_of("src/main.rs", "u64")["start"]["line"]);
    assert_eq!(client.located(&mismatch["relatedInformation"][0]["location"]).0, "src/stages.rs");
}

#[test]
fn an_unsaved_write_counts_for_a_read_in_another_file_until_it_is_discarded() {
    let project = Project::with_store();
    let mut client = Client::start(&project);
    client.expect("src/main.rs", &["key-type-mismatch"]);
    client.open("src/stages.rs");
    client.replace("src/stages.rs", "3_u32", "3_u64");
    client.expect("src/main.rs", &[]);
    client.close("src/stages.rs");
    client.expect("src/main.rs", &["key-type-mismatch"]);
}

#[test]
fn hints_are_hints() {
    let project = Project::library(TESTED);
    assert_eq!(Client::start(&project).expect("src/lib.rs", &["check-then-downcast"])[0]["severity"], 4);
}

#[test]
fn syntax_errors_are_left_to_rust_analyzer() {
    let project = Project::library(UNCHECKED);
    let mut client = Client::start(&project);
    client.open_with("src/lib.rs", &format!("{UNCHECKED}\nfn half_typed( {{"));
    client.expect("src/lib.rs", &["unchecked-downcast"]);
}

#[test]
fn a_burst_of_edits_from_a_client_that_does_not_read_stays_in_order() {
    let project = Project::library(UNCHECKED);
    let mut client = Client::start(&project);
    client.open("src/lib.rs");
    for id in 0..50 {
        // Their answers fill the pipe.
        client.connection.send(json!({ "id": format!("filler {id}"), "method": "unerase/rules" }));
    }
    for _ in 0..500 {
        client.edit("src/lib.rs", &[(0..0, "\n")]);
    }
    let actions = client.request_at("codeAction", "src/lib.rs", "downcast_ref");
    assert_eq!(actions[0]["edit"]["documentChanges"][0]["textDocument"]["version"], 501);
    assert_eq!(client.expect("src/lib.rs", &["unchecked-downcast"])[0]["range"]["start"]["line"], 501);
    assert!(client.heard("textDocument/publishDiagnostics").iter().map(|sent| sent["version"].as_i64()).is_sorted());
}

#[test]
fn untitled_loose_and_unsaved_files_are_checked_while_they_are_open() {
    let (project, elsewhere) = (Project::library(""), Project::new(&[("script.rs", UNCHECKED)]));
    let mut client = Client::start(&project);
    let as_if_on_disk = format!("untitled:{}", project.path("src/lib.rs").display());
    for name in ["untitled:Untitled-1", &as_if_on_disk, &elsewhere.uri("script.rs"), "src/never_saved.rs"] {
        client.open_with(name, UNCHECKED);
        client.expect(name, &["unchecked-downcast"]);
        client.close(name);
        client.expect(name, &[]);
    }
    assert_eq!(client.published.get("src/lib.rs"), None);
}

#[test]
fn the_source_of_a_dependency_is_left_alone() {
    let fetched = ["cargo/registry/src/index/log-1.0.0/src/lib.rs", "toolchain/lib/rustlib/src/core/src/any.rs"];
    let own = "registry/src/lib.rs";
    let (project, home) = (Project::library(""), Project::new(&[("cargo/registry/src/index/log-1.0.0/.cargo-ok", "")]));
    let mut client = Client::start(&project);
    for name in fetched.iter().chain([&own]) {
        home.write(name, UNCHECKED);
        client.open_with(&home.uri(name), UNCHECKED);
    }
    client.expect(&home.uri(own), &["unchecked-downcast"]);
    for name in fetched {
        assert_eq!(client.request_at("codeAction", &home.uri(name), "downcast_ref"), Value::Null);
        assert_eq!(client.published.get(&home.uri(name)), None);
    }
}

#[test]
fn a_file_opened_without_a_folder_has_its_project_for_context() {
    let project = Project::with_store();
    let mut client = Client::with(&project, json!({ "rootUri": null }));
    client.open("src/main.rs");
    client.expect("src/main.rs", &["key-type-mismatch"]);
    project.write("src/stages.rs", &project.read("src/stages.rs").replace("3_u32", "30_u64"));
    client.expect("src/main.rs", &[]);
}

#[test]
fn folders_come_and_go() {
    let project = Project::new(&[]);
    let folder = |name: &str| {
        project.write(&format!("{name}/Cargo.toml"), MANIFEST);
        project.write(&format!("{name}/src/lib.rs"), UNCHECKED);
        json!({ "name": name, "uri": project.uri(name) })
    };
    let (a, b, c) = (folder("a"), folder("b"), folder("c"));
    let mut client = Client::with(&project, json!({ "workspaceFolders": [a, b] }));
    client.expect("a/src/lib.rs", &["unchecked-downcast"]);
    client.expect("b/src/lib.rs", &["unchecked-downcast"]);
    assert_eq!(client.published.get("c/src/lib.rs"), None);
    client.notify("workspace/didChangeWorkspaceFolders", json!({ "event": { "added": [c], "removed": [a] } }));
    client.expect("a/src/lib.rs", &[]);
    client.expect("c/src/lib.rs", &["unchecked-downcast"]);
    client.expect("b/src/lib.rs", &["unchecked-downcast"]);
}

fn pulling() -> Value {
    json!({ "textDocument": { "diagnostic": {} }, "workspace": { "diagnostics": { "refreshSupport": true } } })
}

#[test]
fn a_client_that_pulls_is_asked_to_refresh_and_gets_no_push() {
    let project = Project::with_store();
    let mut client = Client::with(&project, json!({ "capabilities": pulling() }));
    assert_eq!(client.capabilities["diagnosticProvider"]["interFileDependencies"], true);
    let pull = |client: &mut Client, previous: &Value| {
        let params = json!({ "textDocument": client.document("src/main.rs"), "previousResultId": previous });
        client.request("textDocument/diagnostic", params)
    };
    client.open("src/stages.rs");
    let first = pull(&mut client, &Value::Null);
    assert_eq!(codes(&first["items"]), ["key-type-mismatch"]);
    assert_eq!(pull(&mut client, &first["resultId"])["kind"], "unchanged");

    client.wait(|client| !client.heard("workspace/diagnostic/refresh").is_empty());
    client.heard.clear();
    client.replace("src/stages.rs", "3_u32", "3_u64");
    client.wait(|client| !client.heard("workspace/diagnostic/refresh").is_empty());
    assert_eq!(pull(&mut client, &first["resultId"])["items"], json!([]));
    assert!(client.published.is_empty());
}

#[test]
fn a_pull_of_the_workspace_lists_closed_files_and_empties_those_that_are_mended() {
    let project = Project::with_store();
    let mut client = Client::with(&project, json!({ "capabilities": pulling() }));
    let pull = |client: &mut Client, previous: Value| {
        let report = client.request("workspace/diagnostic", json!({ "previousResultIds": previous }));
        list(&report["items"]).iter().find(|item| item["uri"] == project.uri("src/main.rs")).unwrap().clone()
    };
    let first = pull(&mut client, json!([]));
    assert_eq!(codes(&first["items"]), ["key-type-mismatch"]);
    let known = json!([{ "uri": first["uri"], "value": first["resultId"] }]);
    assert_eq!(pull(&mut client, known.clone())["kind"], "unchanged");
    client.open("src/stages.rs");
    client.replace("src/stages.rs", "3_u32", "3_u64");
    assert_eq!(pull(&mut client, known)["items"], json!([]));
}

#[test]
fn a_client_that_can_pull_may_ask_for_push() {
    let project = Project::library(UNCHECKED);
    let params = json!({ "capabilities": pulling(), "initializationOptions": { "diagnostics": "push" } });
    let mut client = Client::with(&project, params);
    assert_eq!(client.capabilities.get("diagnosticProvider"), None);
    client.expect("src/lib.rs", &["unchecked-downcast"]);
}
