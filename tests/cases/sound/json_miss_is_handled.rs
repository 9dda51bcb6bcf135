//@ dep: serde_json = "1"
// Only `as_object` can panic; a missing key gives `None`.
fn owner(text: &str) -> Option<String> {
    let doc: serde_json::Value = serde_json::from_str(text).ok()?;
    if !text.starts_with('{') {
        return None;
    }
    let owner = doc.as_object().unwrap().get("owner").and_then(|o| o.as_str()); //~ quiet
    owner.map(String::from)
}

fn good_missing() {
    assert_eq!(owner("{}"), None);
}

pub fn near_misses(doc: &serde_json::Value) {
    doc.as_array().unwrap()[0].get("owner"); //~ quiet
    doc.as_object().unwrap().get("owner").unwrap(); //~ unchecked-lookup:warning
    doc["repo"].as_object().unwrap().get("owner"); //~ unchecked-lookup:warning
}
