//! Starting, ending, and going on after bad input.

use crate::client::{Client, capable, list};
use crate::connection::Connection;
use crate::project::{Project, UNCHECKED};
use serde_json::{Value, json};

#[test]
fn exit_succeeds_only_after_shutdown() {
    let project = Project::library(UNCHECKED);
    for (shuts_down, status) in [(true, 0), (false, 1)] {
        let mut client = Client::start(&project);
        if shuts_down {
            assert_eq!(client.request("shutdown", Value::Null), Value::Null);
        }
        client.notify("exit", Value::Null);
        assert_eq!(client.connection.end().0, Some(status));
    }
}

#[test]
fn ends_when_its_input_does() {
    let project = Project::library(UNCHECKED);
    let mut client = Client::start(&project);
    client.connection.send_bytes(b"Content-Length: 100\r\n\r\n{");
    client.connection.close_input();
    assert_eq!(client.connection.end().0, Some(1));
}

#[cfg(target_os = "linux")]
#[test]
fn ends_when_the_client_process_does() {
    let mut editor = std::process::Command::new("cat").stdin(std::process::Stdio::piped()).spawn().unwrap();
    let project = Project::library(UNCHECKED);
    let mut client = Client::with(&project, json!({ "processId": editor.id() }));
    client.expect("src/lib.rs", &["unchecked-downcast"]);
    editor.wait().unwrap();
    assert_eq!(client.connection.end().0, Some(1));
}

#[cfg(target_os = "linux")]
#[test]
fn ends_when_the_process_named_by_a_flag_does() {
    use std::process::{Command, Stdio};
    for separator in ['=', ' '] {
        let mut editor = Command::new("cat").stdin(Stdio::piped()).spawn().unwrap();
        let arguments = format!("server --stdio --clientProcessId{separator}{}", editor.id());
        let connection = Connection::to(Command::new(crate::connection::UNERASE).args(arguments.split(' ')));
        let project = Project::library(UNCHECKED);
        let mut client = Client::over(connection, &project, json!({}));
        client.expect("src/lib.rs", &["unchecked-downcast"]);
        editor.wait().unwrap();
        assert_eq!(client.connection.end().0, Some(1));
    }
}

#[test]
fn unknown_values_in_initialize_cost_no_capability() {
    let project = Project::library(UNCHECKED);
    let mut capabilities = capable();
    capabilities["general"] = json!({ "positionEncodings": ["utf-64", "utf-8"] });
    capabilities["workspace"]["symbol"] = json!({ "symbolKind": { "valueSet": [1, 999, "new"] } });
    capabilities["workspace"]["workspaceEdit"]["resourceOperations"] = json!(["copy", "create"]);
    capabilities["workspace"]["workspaceEdit"]["failureHandling"] = json!("retry");
    capabilities["textDocument"]["foldingRange"] = json!({ "foldingRangeKind": { "valueSet": ["cell"] } });
    capabilities["textDocument"]["hover"]["contentFormat"] = json!(["asciidoc", "markdown"]);
    let mut client = Client::with(&project, json!({ "capabilities": capabilities, "trace": "compact" }));
    assert_eq!(client.capabilities["positionEncoding"], "utf-8");
    client.open("src/lib.rs");
    assert_eq!(client.request_at("hover", "src/lib.rs", "downcast_ref")["contents"]["kind"], "markdown");
    let action = client.request_at("codeAction", "src/lib.rs", "downcast_ref")[0].take();
    assert!(client.request("codeAction/resolve", action)["edit"]["documentChanges"].is_array());
}

#[test]
fn root_path_counts_unless_there_is_a_root_uri() {
    let (project, other) = (Project::library(UNCHECKED), Project::library(""));
    for params in [json!({ "rootUri": null, "rootPath": project.path("") }), json!({ "rootPath": other.path("") })] {
        Client::with(&project, params).expect("src/lib.rs", &["unchecked-downcast"]);
    }
}

#[test]
fn refuses_optional_requests_and_ignores_optional_notifications() {
    let project = Project::library("");
    let mut client = Client::start(&project);
    for method in ["$/unknown", "$/setTrace", "$/cancelRequest"] {
        client.notify(method, json!({ "id": 99, "value": "off" }));
        client.connection.send(json!({ "id": method, "method": method }));
        let answer = client.connection.receive().unwrap();
        assert_eq!((&answer["id"], &answer["error"]["code"]), (&json!(method), &json!(-32601)));
    }
}

#[test]
fn refuses_requests_before_initialize() {
    let mut connection = Connection::open();
    connection.send(json!({ "id": 1, "method": "unerase/rules" }));
    assert_eq!(connection.receive().unwrap()["error"]["code"], -32002);
}

#[test]
fn answers_malformed_messages_and_goes_on() {
    let project = Project::library("");
    let mut client = Client::start(&project);
    let nested = "[".repeat(100_000);
    let bodies: [(&[u8], i64); 5] = [
        (b"{\"jsonrpc\":", -32700),
        (b"\xff\xfe", -32700),
        (b"", -32700),
        (nested.as_bytes(), -32700),
        (b"[1]", -32600),
    ];
    for (body, code) in bodies {
        client.connection.send_body(body);
        assert_eq!(client.response(Value::Null)["error"]["code"], code);
    }
    client.connection.send_bytes(b"Content-Length: 2\r\n\r\n{\"length\": \"too short\"}");
    assert_eq!(client.response(Value::Null)["error"]["code"], -32700);
    for (method, code) in [("textDocument/hover", -32602), ("workspace/executeCommand", -32602), ("no/such", -32601)] {
        let id = client.ask(method, json!({ "command": "other", "arguments": [] }));
        assert_eq!(client.response(id)["error"]["code"], code);
    }
    let never_opened = json!({ "uri": project.uri("src/other.rs"), "version": 2 });
    client
        .notify("textDocument/didChange", json!({ "textDocument": never_opened, "contentChanges": [{ "text": "" }] }));

    client.open_with("src/lib.rs", UNCHECKED);
    client.expect("src/lib.rs", &["unchecked-downcast"]);
    client.connection.close_input();
    assert!(client.connection.end().1.contains("malformed message"));
}

#[test]
fn a_file_that_cannot_be_checked_is_named_and_the_others_are_checked() {
    let deep = format!("fn deep() -> u8 {{ {}1{} }}", "(".repeat(20_000), ")".repeat(20_000));
    let project = Project::library(&format!("mod deep;\n{UNCHECKED}"));
    project.write("src/deep.rs", &deep);
    let mut client = Client::start(&project);
    client.expect("src/lib.rs", &["unchecked-downcast"]);
    assert_eq!(client.expect("src/deep.rs", &[""])[0]["severity"], 2);
    client.open_with("src/deep.rs", UNCHECKED);
    client.expect("src/deep.rs", &["unchecked-downcast"]);
    client.connection.close_input();
    assert!(client.connection.end().1.contains("deep.rs"));
}

#[cfg(debug_assertions)]
#[test]
fn a_panic_on_one_file_is_logged_and_the_server_goes_on() {
    let unlucky = format!("src/{}", crate::connection::UNLUCKY);
    let project = Project::new(&[("src/lib.rs", UNCHECKED), (&unlucky, UNCHECKED)]);
    let mut client = Client::start(&project);
    client.open("src/lib.rs");
    client.expect("src/lib.rs", &["unchecked-downcast"]);
    assert!(client.expect(&unlucky, &[""])[0]["message"].as_str().unwrap().contains("a bug in Unerase"));
    client.replace("src/lib.rs", ".unwrap()", "?");
    client.expect("src/lib.rs", &[]);
    client.connection.close_input();
    assert!(client.connection.end().1.contains(&unlucky));
}

#[test]
fn reports_indexing_as_progress() {
    let project = Project::library(UNCHECKED);
    let mut client = Client::with(&project, json!({ "capabilities": { "window": { "workDoneProgress": true } } }));
    client.wait(|client| client.heard("$/progress").iter().any(|step| step["value"]["kind"] == "end"));
    let token = &client.heard("window/workDoneProgress/create")[0]["token"];
    assert_eq!(client.heard("$/progress")[0]["value"]["kind"], "begin");
    assert!(client.heard("$/progress").iter().all(|step| step["token"] == *token));
}

#[test]
fn a_waiting_request_ends_when_it_is_cancelled_or_its_file_changes() {
    let project = Project::library(UNCHECKED);
    // Nothing is checked before `initialized`, so the requests surely wait.
    let mut connection = Connection::open();
    connection.send(json!({ "id": 0, "method": "initialize", "params": { "capabilities": {} } }));
    connection.receive().unwrap();
    let document = json!({ "uri": project.uri("src/lib.rs"), "languageId": "rust", "version": 1, "text": UNCHECKED });
    connection.send(json!({ "method": "textDocument/didOpen", "params": { "textDocument": document } }));
    let hover = json!({ "textDocument": document, "position": { "line": 0, "character": 0 } });
    connection.send(json!({ "id": 1, "method": "textDocument/hover", "params": hover }));
    connection.send(json!({ "id": 2, "method": "textDocument/hover", "params": hover }));

    connection.send(json!({ "method": "$/cancelRequest", "params": { "id": 1 } }));
    assert_eq!(connection.receive().unwrap()["error"]["code"], -32800);
    let change =
        json!({ "textDocument": { "uri": document["uri"], "version": 2 }, "contentChanges": [{ "text": "" }] });
    connection.send(json!({ "method": "textDocument/didChange", "params": change }));
    assert_eq!(connection.receive().unwrap()["error"]["code"], -32801);
}

#[test]
fn describes_its_rules() {
    let project = Project::library("");
    let mut client = Client::start(&project);
    client.connection.send(json!({ "id": "rules", "method": "unerase/rules" }));
    let rules = client.response("rules".into());
    let rule = list(&rules["result"]).iter().find(|rule| rule["name"] == "unchecked-downcast").unwrap();
    assert!(rule["documentation"].as_str().unwrap().starts_with("# unchecked-downcast"));
}
