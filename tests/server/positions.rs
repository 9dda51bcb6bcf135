//! Encodings, line ends and URIs.

use crate::client::{Client, capable};
use crate::project::{Project, UNCHECKED};
use serde_json::{Value, json};

const LIB: &str = "src/lib.rs";

/// The text under the one finding.
fn underlined(client: &mut Client) -> String {
    let range = &client.expect(LIB, &["unchecked-downcast"])[0]["range"];
    client.located(&json!({ "uri": client.project.uri(LIB), "range": range })).1
}

fn plainly_underlined() -> String {
    underlined(&mut Client::start(&Project::library(UNCHECKED)))
}

#[test]
fn edits_findings_and_fixes_agree_in_every_encoding() {
    let expected = plainly_underlined();
    for encoding in ["utf-8", "utf-16", "utf-32"] {
        let project = Project::library(&UNCHECKED.replace("let number", "/* é🦀 */ let number"));
        let mut capabilities = capable();
        capabilities["general"] = json!({ "positionEncodings": ["utf-7", encoding, "utf-16"] });
        let mut client = Client::with(&project, json!({ "capabilities": capabilities }));
        assert_eq!(client.capabilities["positionEncoding"], encoding);
        client.open(LIB);
        client.replace(LIB, " = ", " = /* 🦀 */ ");
        assert_eq!(underlined(&mut client), expected);
        let actions = client.request_at("codeAction", LIB, "downcast_ref");
        client.apply(&actions[0]);
        assert!(client.text(LIB).contains("/* é🦀 */ let number = /* 🦀 */ values[0].downcast_ref::<u32>()?;"));
    }
}

/// Sends a notification with `half` in place of each U+FFFD.
fn notify_with_half(client: &mut Client, method: &str, params: Value, half: &[u8]) {
    let body = json!({ "jsonrpc": "2.0", "method": method, "params": params }).to_string();
    client.connection.send_body(&body.split('\u{fffd}').map(str::as_bytes).collect::<Vec<_>>().join(half));
}

#[test]
fn a_lone_surrogate_has_a_column() {
    let expected = plainly_underlined();
    let opened = UNCHECKED.replace("let number", "/* \u{fffd}\u{fffd} \\ud83d */ let number");
    for (encoding, half) in [("utf-16", &br"\ud83d"[..]), ("utf-32", br"\uDE00"), ("utf-8", b"\xed\xa0\xbd")] {
        let project = Project::library("");
        let capabilities = json!({ "general": { "positionEncodings": [encoding] } });
        let mut client = Client::with(&project, json!({ "capabilities": capabilities }));
        let mut document = json!({ "uri": project.uri(LIB), "languageId": "rust", "version": 1, "text": opened });
        notify_with_half(&mut client, "textDocument/didOpen", json!({ "textDocument": document }), half);
        client.buffers.insert(LIB.into(), (1, opened.clone()));
        assert_eq!(underlined(&mut client), expected);

        document["version"] = 2.into();
        let changes = json!([{ "range": client.range_of(LIB, " = "), "text": " = /* \u{fffd} */ " }]);
        let params = json!({ "textDocument": document, "contentChanges": changes });
        notify_with_half(&mut client, "textDocument/didChange", params, half);
        client.buffers.insert(LIB.into(), (2, opened.replace(" = ", " = /* \u{fffd} */ ")));
        assert_eq!(underlined(&mut client), expected);
    }
}

#[test]
fn an_edit_may_remove_half_of_a_surrogate_pair() {
    let with = |comment: &str| UNCHECKED.replace("    let number", &format!("/*{comment}*/ let number"));
    for half in [2, 3] {
        let project = Project::library(&with("🦀"));
        let mut client = Client::start(&project);
        client.open(LIB);
        let at = |character| json!({ "line": 1, "character": character });
        let changes = json!([{ "range": { "start": at(half), "end": at(half + 1) }, "text": "" }]);
        let document = json!({ "uri": project.uri(LIB), "version": 2 });
        client.notify("textDocument/didChange", json!({ "textDocument": document, "contentChanges": changes }));
        client.buffers.insert(LIB.into(), (2, with("\u{fffd}")));
        assert_eq!(underlined(&mut client), plainly_underlined());
    }
}

#[test]
fn a_byte_order_mark_on_disk_has_no_column() {
    let project = Project::library(&format!("\u{feff}{}", UNCHECKED.replace('\n', " ")));
    assert_eq!(underlined(&mut Client::start(&project)), plainly_underlined());
}

#[test]
fn every_kind_of_line_end_counts() {
    let project = Project::library(&format!("/* one\rtwo */\n{}", UNCHECKED.replace('\n', "\r\n")));
    let mut client = Client::start(&project);
    client.open(LIB);
    client.replace(LIB, "let number", "let  number");
    assert_eq!(underlined(&mut client), plainly_underlined());
}

#[test]
fn one_notification_may_change_the_text_and_restore_it() {
    let project = Project::library(UNCHECKED);
    let mut client = Client::start(&project);
    client.open(LIB);
    let before = client.expect(LIB, &["unchecked-downcast"]);
    client.edit(LIB, &[(0..UNCHECKED.len(), "\n\n🦀\n"), (2..6, ""), (0..3, UNCHECKED)]);
    assert_eq!(client.expect(LIB, &["unchecked-downcast"]), before);
}

#[test]
fn positions_past_the_end_mean_the_end_and_no_range_means_everything() {
    let project = Project::library("");
    let mut client = Client::start(&project);
    client.open(LIB);
    let at = |line, character| json!({ "line": line, "character": character });
    let changes = json!([
        { "text": "// first\n// second" },
        { "range": { "start": at(0, 99), "end": at(0, 99) }, "text": "\n" },
        { "range": { "start": at(99, 0), "end": at(99, 5) }, "text": format!("\n{UNCHECKED}") },
    ]);
    let document = json!({ "uri": project.uri(LIB), "version": 2 });
    client.notify("textDocument/didChange", json!({ "textDocument": document, "contentChanges": changes }));
    client.buffers.insert(LIB.into(), (2, format!("// first\n\n// second\n{UNCHECKED}")));
    assert_eq!(underlined(&mut client), plainly_underlined());
}

#[test]
fn an_unencoded_uri_is_accepted_and_answered_as_it_was_spelled() {
    let name = "my café [1]/lib.rs";
    let project = Project::new(&[(name, UNCHECKED)]);
    let mut client = Client::with(&project, json!({ "rootUri": project.uri("my café [1]"), "capabilities": {} }));
    let encoded = "my%20caf%C3%A9%20%5B1%5D/lib.rs";
    client.expect(encoded, &["unchecked-downcast"]);
    client.open(name);
    client.expect(name, &["unchecked-downcast"]);
    let actions = client.request_at("codeAction", name, "downcast_ref");
    assert!(actions[0]["edit"]["changes"].get(project.uri(name)).is_some());
    client.apply(&actions[0]);
    client.expect(name, &[]);
}
