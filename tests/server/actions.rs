//! Code actions, in the form that each client can apply.

use crate::client::{Client, capable, list};
use crate::project::{Project, TESTED, UNCHECKED};
use serde_json::{Value, json};

const LIB: &str = "src/lib.rs";
const UPLOADING: &str = "uploading to nightly, in up to 3 attempts\n";

const TWO_KEYS: &str = r#"use std::any::Any;
use std::collections::HashMap;

pub struct Board(HashMap<String, Box<dyn Any>>);

impl Board {
    pub fn set<T: Any>(&mut self, name: &str, value: T) {
        self.0.insert(name.to_owned(), Box::new(value));
    }

    pub fn get<T: Any>(&self, name: &str) -> Option<&T> {
        self.0.get(name)?.downcast_ref()
    }
}

pub fn play(board: &mut Board, round: u32) -> Option<u8> {
    board.set("laps", 2_u8);
    board.set(&format!("score/{round}"), 0.5_f32);
    board.get::<u8>("laps").copied()
}
"#;

fn titled(actions: &Value, part: &str) -> Value {
    let has_part = |action: &&Value| action["title"].as_str().unwrap().to_lowercase().contains(part);
    list(actions).iter().find(has_part).unwrap_or_else(|| panic!("no `{part}` in {actions:#}")).clone()
}

fn actions_with(client: &mut Client, range: Value, context: Value) -> Value {
    let params = json!({ "textDocument": client.document(LIB), "range": range, "context": context });
    client.request("textDocument/codeAction", params)
}

fn without(pointer: &str) -> Value {
    let mut capabilities = capable();
    capabilities.pointer_mut(pointer).unwrap().take();
    json!({ "capabilities": capabilities })
}

/// The store's project with its mismatch mended, which the rewrite to typed keys needs.
fn sound_store() -> Project {
    let project = Project::with_store();
    project.write("src/main.rs", &project.read("src/main.rs").replace("u64", "u32"));
    project
}

fn typed_keys(client: &mut Client) -> Value {
    client.open("src/context.rs");
    titled(&client.request_at("codeAction", "src/context.rs", "slots"), "typed key")
}

fn source_count(project: &Project) -> usize {
    project.path("src").read_dir().unwrap().count()
}

#[test]
fn the_preferred_fix_of_a_mismatch_makes_the_program_work() {
    let project = Project::with_store();
    let mut client = Client::start(&project);
    client.open("src/main.rs");
    let actions = client.request_at("codeAction", "src/main.rs", "u64");
    let preferred: Vec<&Value> = list(&actions).iter().filter(|action| action["isPreferred"] == true).collect();
    assert_eq!(preferred, [&actions[0]]);
    assert_eq!(
        (&actions[0]["kind"], &actions[0]["diagnostics"][0]["code"]),
        (&json!("quickfix"), &json!("key-type-mismatch"))
    );
    client.apply(&actions[0]);
    client.expect("src/main.rs", &[]);
    client.save_all();
    assert_eq!(project.run(), UPLOADING);
}

#[test]
fn a_finding_is_allowed_here_or_in_its_file() {
    let two = format!("{UNCHECKED}{}", UNCHECKED.replace("doubled", "twice")).replace('\n', "\r\n");
    let project = Project::library(&two);
    for (title, left) in [("here", &["unchecked-downcast"][..]), ("in this file", &[])] {
        let mut client = Client::start(&project);
        client.open(LIB);
        let action = titled(&client.request_at("codeAction", LIB, "downcast_ref"), title);
        assert_ne!(action["isPreferred"], true);
        client.apply(&action);
        client.expect(LIB, left);
        assert!(!client.text(LIB).replace("\r\n", "").contains('\n'));
    }
}

#[test]
fn actions_follow_the_range_our_listed_diagnostics_and_the_wanted_kinds() {
    let project = Project::library(UNCHECKED);
    let mut client = Client::start(&project);
    client.open(LIB);
    let ours = client.expect(LIB, &["unchecked-downcast"])[0].clone();
    let mut theirs = ours.clone();
    theirs["source"] = "clippy".into();
    let beside = client.range_of(LIB, "let");
    assert_eq!(actions_with(&mut client, beside.clone(), json!({ "diagnostics": [theirs] })), json!([]));
    assert_eq!(actions_with(&mut client, beside, json!({ "diagnostics": [ours] }))[0]["isPreferred"], true);
    for kind in ["refactor", "source.fixAll.other", "quick"] {
        let context = json!({ "diagnostics": [ours], "only": [kind] });
        assert_eq!(actions_with(&mut client, ours["range"].clone(), context), json!([]));
    }
}

#[test]
fn fix_all_applies_the_safe_fixes_only() {
    let project = Project::library(&format!("{TESTED}{UNCHECKED}{}", TESTED.replace("describe", "again")));
    for (params, is_lazy) in [(json!({}), true), (without("/textDocument/codeAction/resolveSupport"), false)] {
        let mut client = Client::with(&project, params);
        client.open(LIB);
        client.expect(LIB, &["check-then-downcast", "unchecked-downcast", "check-then-downcast"]);
        let (anywhere, on_save) =
            (client.range_of(LIB, "pub"), json!({ "diagnostics": [], "only": ["source.fixAll"] }));
        let actions = actions_with(&mut client, anywhere.clone(), on_save.clone());
        let [action] = list(&actions) else { panic!("{actions:#}") };
        assert_eq!(action["kind"], "source.fixAll.unerase");
        assert_eq!(action.get("edit").is_none(), is_lazy);
        client.apply(action);
        client.expect(LIB, &["unchecked-downcast"]);
        assert!(client.text(LIB).contains(UNCHECKED));
        assert_eq!(actions_with(&mut client, anywhere, on_save), json!([]));
    }
}

#[test]
fn a_rewrite_resolves_lazily_creates_its_file_and_asks_for_a_preview() {
    let project = sound_store();
    let mut client = Client::start(&project);
    let action = typed_keys(&mut client);
    assert_eq!(action.get("edit"), None);
    let resolved = client.request("codeAction/resolve", action);
    let (changes, annotations) = (list(&resolved["edit"]["documentChanges"]), &resolved["edit"]["changeAnnotations"]);
    assert_eq!(changes[0]["kind"], "create");
    for edit in changes.iter().flat_map(|change| list(&change["edits"])).chain([&changes[0]]) {
        assert_eq!(annotations[edit["annotationId"].as_str().unwrap()]["needsConfirmation"], true);
    }
    client.apply(&resolved);
    client.expect("src/context.rs", &[]);
    client.save_all();
    assert_eq!(project.run(), UPLOADING);
}

#[test]
fn a_preview_can_open_with_every_real_edit_ticked() {
    let project = sound_store();
    let params = json!({ "capabilities": capable(), "initializationOptions": { "preview": "ticked" } });
    let mut client = Client::with(&project, params);
    let action = typed_keys(&mut client);
    let resolved = client.request("codeAction/resolve", action);
    let (changes, annotations) = (list(&resolved["edit"]["documentChanges"]), &resolved["edit"]["changeAnnotations"]);
    let asks = |edit: &&Value| annotations[edit["annotationId"].as_str().unwrap()]["needsConfirmation"] == true;
    let asking: Vec<_> = changes.iter().flat_map(|change| list(&change["edits"])).filter(asks).collect();
    assert_eq!(asking.len(), 1);
    assert_eq!((&asking[0]["newText"], &asking[0]["range"]["start"]), (&json!(""), &asking[0]["range"]["end"]));
    client.apply(&resolved);
    client.save_all();
    assert_eq!(project.run(), UPLOADING);
}

#[test]
fn a_client_that_lacks_an_ability_gets_a_rewrite_that_it_can_apply() {
    let lacks = [
        ("/textDocument/codeAction/resolveSupport", "\"data\""),
        ("/textDocument/codeAction/codeActionLiteralSupport", "\"quickfix\""),
        ("/workspace/workspaceEdit/changeAnnotationSupport", "nnotation"),
        ("/workspace/workspaceEdit/resourceOperations", "\"create\""),
        ("/workspace/workspaceEdit/documentChanges", "documentChanges"),
    ];
    for (ability, sign) in lacks {
        let project = sound_store();
        let mut client = Client::with(&project, without(ability));
        let mut action = typed_keys(&mut client);
        if action.get("data").is_some() {
            action = client.request("codeAction/resolve", action);
        }
        client.apply(&action);
        let received = json!([action, client.heard("workspace/applyEdit")]).to_string();
        assert!(!received.contains(sign), "without {ability}: {received}");
        client.save_all();
        assert_eq!(project.run(), UPLOADING, "without {ability}");
    }
}

#[test]
fn a_refused_rewrite_leaves_no_file_behind() {
    let project = sound_store();
    let before = source_count(&project);
    let mut client = Client::with(&project, without("/workspace/workspaceEdit/resourceOperations"));
    client.refuses_edits = true;
    let command = typed_keys(&mut client)["command"].take();
    let id = client.ask("workspace/executeCommand", command);
    assert!(client.response(id)["error"]["message"].as_str().unwrap().contains("did not apply"));
    assert_eq!(source_count(&project), before);
}

#[test]
fn a_rewrite_is_refused_once_another_file_has_changed() {
    let project = sound_store();
    let mut client = Client::start(&project);
    client.open("src/stages.rs");
    let action = typed_keys(&mut client);
    client.edit("src/stages.rs", &[(0..0, "\n")]);
    let id = client.ask("codeAction/resolve", action);
    assert_eq!(client.response(id)["error"]["code"], -32801);
}

#[test]
fn no_fix_edits_an_excluded_file_or_replaces_an_ignored_one() {
    let excluded = [("unerase.toml", "exclude = [\"src/stages.rs\"]\n")];
    let ignored = [(".ignore", "typed_keys.rs\n"), ("src/typed_keys.rs", "// mine\n")];
    for files in [&excluded[..], &ignored] {
        let project = sound_store();
        files.iter().for_each(|(name, text)| project.write(name, text));
        let mut client = Client::start(&project);
        client.open("src/context.rs");
        let actions = client.request_at("codeAction", "src/context.rs", "slots");
        assert_eq!(actions, json!([titled(&actions, "here"), titled(&actions, "in this file")]));
    }
}

#[test]
fn one_key_is_given_a_type_and_the_others_are_reported_where_they_could_move() {
    let project = Project::library(TWO_KEYS);
    let mut client = Client::start(&project);
    client.open(LIB);
    let action = titled(&client.request_at("codeAction", LIB, "laps"), "give this key a type");
    assert_eq!(action["kind"], "refactor.rewrite");
    client.apply(&action);
    client.expect(LIB, &["erased-store"]);
    let text = client.text(LIB);
    assert!(text.contains("board.set_typed(&LAPS, 2_u8)") && text.contains("board.get_typed(&LAPS)"), "{text}");
    assert!(text.contains("board.set(&format!(\"score/{round}\"), 0.5_f32)"), "{text}");

    let action = titled(&client.request_at("codeAction", LIB, "score/"), "give this key a type");
    client.apply(&action);
    client.expect(LIB, &[]);
    assert!(client.text(LIB).contains("board.set_typed(&score(round), 0.5_f32)"));
}

#[test]
fn a_key_with_two_types_and_a_plain_string_are_offered_no_type() {
    let project =
        Project::library(&TWO_KEYS.replace("    board.get", "    board.set(\"laps\", \"many\");\n    board.get"));
    let mut client = Client::start(&project);
    client.open(LIB);
    for place in ["laps", "many"] {
        assert!(!client.request_at("codeAction", LIB, place).to_string().contains("this key"));
    }
}
