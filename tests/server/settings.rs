//! The project's settings and the editor's.

use crate::client::{Client, list};
use crate::project::{Project, TESTED, UNCHECKED};
use serde_json::{Value, json};

const LIB: &str = "src/lib.rs";

fn wait_for_severity(client: &mut Client, severity: i64) {
    client
        .wait(|client| client.published.get(LIB).is_some_and(|shown| shown["diagnostics"][0]["severity"] == severity));
}

fn wait_for_message(client: &mut Client, part: &str) {
    client.wait(|client| client.heard("window/showMessage").iter().any(|shown| shown.to_string().contains(part)));
}

fn configure(client: &mut Client, settings: Value) {
    client.notify("workspace/didChangeConfiguration", json!({ "settings": { "unerase": settings } }));
}

#[test]
fn the_settings_file_applies_at_once_and_the_editor_overrides_it() {
    let project = Project::library(UNCHECKED);
    let mut client = Client::start(&project);
    wait_for_severity(&mut client, 2);
    project.write("unerase.toml", "[rules]\nunchecked-downcast = \"deny\"\n");
    wait_for_severity(&mut client, 1);
    configure(&mut client, json!({ "rules": { "unchecked-downcast": "hint" } }));
    wait_for_severity(&mut client, 4);
    configure(&mut client, json!({ "rules": { "unchecked-downcast": "allow" } }));
    client.expect(LIB, &[]);
}

#[test]
fn an_excluded_file_stays_silent_while_it_is_open() {
    let project = Project::library(UNCHECKED);
    let mut client = Client::start(&project);
    client.open(LIB);
    client.expect(LIB, &["unchecked-downcast"]);
    project.write("unerase.toml", "exclude = [\"src\"]\n");
    client.wait(|client| client.published[LIB]["diagnostics"] == json!([]));
    assert_eq!(client.request_at("codeAction", LIB, "downcast_ref"), Value::Null);
}

#[test]
fn hints_and_test_code_follow_the_settings_however_they_arrive() {
    let project = Project::library(&format!("{TESTED}#[cfg(test)]\n{UNCHECKED}"));
    let params = json!({
        "capabilities": { "workspace": { "configuration": true } },
        "initializationOptions": { "hints": false, "tests": true, "rules": [] },
    });
    let mut client = Client::with(&project, params);
    client.expect(LIB, &["unchecked-downcast"]);
    client.settings = json!({ "hints": true });
    client.notify("workspace/didChangeConfiguration", json!({ "settings": null }));
    client.expect(LIB, &["check-then-downcast"]);
}

#[test]
fn wrong_settings_are_named_and_checking_goes_on() {
    let project = Project::library(UNCHECKED);
    project.write("unerase.toml", "[rules]\nlossy-cst = \"deny\"\n");
    let mut client = Client::start(&project);
    assert_eq!(client.expect("unerase.toml", &[""])[0]["range"]["start"]["line"], 1);
    wait_for_message(&mut client, "did you mean `lossy-cast`");
    configure(&mut client, json!({ "rules": { "unchecked-downcst": "allow" } }));
    wait_for_message(&mut client, "did you mean `unchecked-downcast`");
    client.expect(LIB, &["unchecked-downcast"]);
}

#[test]
fn the_settings_file_completes_from_its_schema() {
    let project = Project::library("");
    let mut client = Client::start(&project);
    let cases = [
        ("exc", "exclude", "lossy-cast"),
        ("[", "rules", "exclude"),
        ("[rules]\nlos", "lossy-cast", "exclude"),
        ("[rules]\nlossy-cast = ", "\"deny\"", "lossy-cast"),
        ("rules.lossy-cast = \"d", "deny", "\"deny\""),
        ("[[overrides]] # old code\n", "paths", "exclude"),
        ("[[overrides]]\nrules = { unknown-key = \"warn\", ", "lossy-cast", "paths"),
    ];
    for (typed, offered, not_offered) in cases {
        client.open_with("unerase.toml", &format!("{typed}§"));
        let items = client.request_at("completion", "unerase.toml", "§");
        let offers = |text| list(&items).iter().any(|item| item["textEdit"]["newText"] == text);
        assert!(offers(offered) && !offers(not_offered), "after `{typed}`: {items:#}");
        client.close("unerase.toml");
    }
}
