//@ dep: serde_json = "1"
use serde_json::{Map, Value, json};
use std::collections::HashMap;

pub fn tested(reply: &Value, fields: &Map<String, Value>, names: &HashMap<String, String>) -> usize {
    let Some(id) = reply["id"].as_u64() else { return 0 }; //~ quiet
    if !reply["name"].is_string() {
        return 1;
    }
    let name = reply["name"].as_str().unwrap(); //~ quiet
    let extra = if fields.contains_key("extra") { fields["extra"].to_string() } else { id.to_string() }; //~ quiet
    let present = if reply.get("more").is_some() { reply.get("more").unwrap().is_null() } else { false }; //~ quiet
    name.len() + extra.len() + names["plain"].as_str().len() + usize::from(present) //~ quiet
}

pub fn tested_for_another_kind(reply: &Value) -> u64 {
    if reply["id"].is_string() { reply["id"].as_u64().unwrap() } else { 0 } //~ unchecked-lookup:warning
}

pub fn only_present(reply: &Value) -> u64 {
    if reply.get("id").is_some() { reply["id"].as_u64().unwrap() } else { 0 } //~ unchecked-lookup:warning
}

fn defaults() -> Value {
    json!({ "retry": { "count": 3, "delay": 0.5 }, "tags": ["a"], "owner": null })
}

fn bad_nested_key() {
    defaults()["retry"]["cuont"].as_u64().unwrap(); //~ unknown-key:error
}

fn bad_float_as_integer() {
    let settings = defaults();
    assert!(settings["retry"]["delay"].as_i64().is_some()); //~ key-type-mismatch:error
}

fn bad_variable_of_known_type() {
    let name = String::new();
    let user = serde_json::json!({ "name": name });
    user.get("name").unwrap().as_bool().unwrap(); //~ key-type-mismatch:error
}

fn good_shapes() {
    let settings = defaults();
    assert_eq!(settings["retry"]["count"].as_f64().unwrap(), 3.0); //~ quiet
    assert_eq!(settings["tags"].as_array().unwrap().len(), 1); //~ quiet
    assert!(settings["missing"].is_null() && settings.get("missing").is_none()); //~ quiet
    assert!(settings["tags"].as_str().is_none()); //~ quiet
}

fn good_changed_later() {
    let mut job = json!({ "id": 7 });
    job["id"] = json!("seven");
    job["queue"] = json!("mail");
    assert!(job["id"].as_str().is_some() && job["queue"].as_str().is_some()); //~ quiet
}
