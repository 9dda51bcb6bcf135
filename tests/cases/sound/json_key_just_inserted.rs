//@ dep: serde_json = "1"
// The key was inserted on the line above.
use serde_json::{Map, Value};

fn branch<'a>(tree: &'a mut Map<String, Value>, name: &str) -> &'a mut Value {
    tree.insert(name.to_string(), Value::Object(Map::new()));
    tree.get_mut(name).unwrap() //~ quiet
}

fn good_branch() {
    assert!(branch(&mut Map::new(), "leaf").is_object());
}

pub fn other_spellings(tree: &mut Map<String, Value>, document: &mut Value, name: String) {
    tree.insert(name.clone(), serde_json::json!([]));
    tree.insert("count".into(), Value::Null);
    tree.get_mut(&name).unwrap().as_array_mut().unwrap(); //~ quiet
    tree.entry("tags").or_insert(Value::Null);
    let _ = &tree["tags"]; //~ quiet
    if !tree.contains_key("owner") {
        tree.insert("owner".to_owned(), Value::Bool(true));
    }
    tree.get("owner").unwrap(); //~ quiet
    document["title"] = Value::String(name);
    document["title"].as_str().unwrap(); //~ quiet
    document.as_object_mut().unwrap().insert("draft".into(), Value::Null);
    document.get("draft").unwrap(); //~ quiet
}

pub fn near_misses(tree: &mut Map<String, Value>, other: &Map<String, Value>, is_new: bool) {
    tree.insert("a".into(), Value::Bool(true));
    tree.get("b").unwrap(); //~ unchecked-lookup:warning
    other.get("a").unwrap(); //~ unchecked-lookup:warning
    tree.get("a").unwrap().as_str().unwrap(); //~ unchecked-lookup:warning
    tree.clear();
    tree.get("a").unwrap(); //~ unchecked-lookup:warning
    if is_new {
        tree.insert("c".into(), Value::Null);
    }
    tree.get("c").unwrap(); //~ unchecked-lookup:warning
    tree.entry("d").or_insert(Value::Bool(true));
    tree["d"].as_bool().unwrap(); //~ unchecked-lookup:warning
}
