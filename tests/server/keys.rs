//! Keys as symbols, and hover on findings.

use crate::client::{Client, list};
use crate::project::{MANIFEST, Project, UNCHECKED};
use serde_json::{Value, json};

const MAIN: &str = "src/main.rs";

fn hover(client: &mut Client, name: &str, needle: &str) -> String {
    client.request_at("hover", name, needle)["contents"]["value"].as_str().unwrap().into()
}

fn places(client: &mut Client, method: &str, name: &str, needle: &str) -> Vec<String> {
    let found = client.request_at(method, name, needle);
    list(&found).iter().map(|place| client.located(place)).map(|(name, text)| format!("{name} {text}")).collect()
}

fn completions(items: &Value) -> Vec<String> {
    list(items)
        .iter()
        .map(|item| format!("{}: {}", item["label"].as_str().unwrap(), item["detail"].as_str().unwrap()))
        .collect()
}

#[test]
fn a_key_of_an_own_store_is_a_symbol() {
    let project = Project::with_store();
    let mut client = Client::start(&project);
    client.open(MAIN);
    let text = hover(&mut client, MAIN, "bucket\"");
    assert!(text.contains("holds `String`") && text.contains("[`src/stages.rs:4`]"), "{text}");
    assert_eq!(places(&mut client, "definition", MAIN, "bucket\""), ["src/stages.rs \"bucket\""]);
    let everywhere = ["src/main.rs \"bucket\"", "src/stages.rs \"bucket\""];
    assert_eq!(places(&mut client, "references", "src/stages.rs", "bucket\""), everywhere);

    let position = &client.range_of(MAIN, "bucket\"")["start"];
    let params = json!({ "textDocument": client.document(MAIN), "position": position, "context": { "includeDeclaration": false } });
    assert_eq!(list(&client.request("textDocument/references", params)).len(), 1);
}

#[test]
fn a_key_string_completes_with_types() {
    let project = Project::with_store();
    let mut client = Client::start(&project);
    client.open(MAIN);
    client.replace(MAIN, "\"bucket\"", "\"\"");
    assert_eq!(completions(&client.request_at("completion", MAIN, "\").unwrap")), ["attempts: u32", "bucket: String"]);
    client.replace(MAIN, "\"\"", "\"bux\"");
    let items = client.request_at("completion", MAIN, "x\").unwrap");
    assert_eq!(items[1]["textEdit"], json!({ "range": client.range_of(MAIN, "bux"), "newText": "bucket" }));
}

#[test]
fn a_clap_id_is_a_symbol() {
    let cli = "use clap::{Arg, ArgAction, Command, value_parser};
        pub fn command() -> Command {
            Command::new(\"pack\")
                .arg(Arg::new(\"jobs\").value_parser(value_parser!(usize)))
                .arg(Arg::new(\"quiet\").short('q').action(ArgAction::SetTrue))
        }";
    let main = "mod cli;
        fn main() {
            let matches = cli::command().get_matches();
            println!(\"{:?}\", matches.get_one::<usize>(\"jobs\"));
        }";
    let manifest = format!("{MANIFEST}[dependencies]\nclap = \"4\"\n");
    let project = Project::new(&[("Cargo.toml", &manifest), ("src/cli.rs", cli), (MAIN, main)]);
    let mut client = Client::start(&project);
    client.open(MAIN);
    assert!(hover(&mut client, MAIN, "jobs").contains("holds `usize`"));
    assert_eq!(places(&mut client, "definition", MAIN, "jobs"), ["src/cli.rs \"jobs\""]);
    assert_eq!(places(&mut client, "references", MAIN, "jobs"), ["src/cli.rs \"jobs\"", "src/main.rs \"jobs\""]);
    let offered = completions(&client.request_at("completion", MAIN, "jobs"));
    assert!(offered.contains(&"jobs: usize".into()) && offered.contains(&"quiet: bool".into()), "{offered:?}");
}

#[test]
fn odd_keys_stay_text() {
    let project = Project::with_store();
    for name in [MAIN, "src/stages.rs"] {
        project.write(name, &project.read(name).replace("\"bucket\"", r#""a`b\"[c](d)""#));
    }
    let mut client = Client::start(&project);
    client.open(MAIN);
    assert!(hover(&mut client, MAIN, "a`b").starts_with(r#"`` "a`b\"[c](d)" ``"#));
    assert_eq!(client.request_at("completion", MAIN, "a`b")[0]["textEdit"]["newText"], r#"a`b\"[c](d)"#);
}

#[test]
fn hover_on_a_finding_explains_its_rule_in_the_format_that_the_client_reads() {
    let project = Project::library(UNCHECKED);
    for (params, kind) in [(json!({}), "markdown"), (json!({ "capabilities": {} }), "plaintext")] {
        let contents = &Client::with(&project, params).request_at("hover", "src/lib.rs", "downcast_ref")["contents"];
        assert_eq!(contents["kind"], kind);
        let rule = unerase_rules::rule_named("unchecked-downcast").unwrap();
        assert!(contents["value"].as_str().unwrap().contains(rule.explanation.trim()));
    }
}

#[test]
fn everything_else_is_left_to_rust_analyzer() {
    let project = Project::with_store();
    let mut client = Client::start(&project);
    client.open(MAIN);
    for method in ["hover", "definition", "references", "completion"] {
        for needle in ["prepare", "uploading to", "get::<String>", "unwrap"] {
            assert_eq!(client.request_at(method, MAIN, needle), Value::Null, "{method} at `{needle}`");
        }
    }
}
