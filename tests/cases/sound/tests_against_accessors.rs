//@ dep: serde_json = "1"
//@ dep: serde_yaml = "0.9"
//@ dep: toml = "0.9"
// Each test of a kind, against the accessors that it settles and those that it only seems to.

fn json(value: &serde_json::Value) {
    if value["a"].is_string() {
        value["a"].as_str().unwrap(); //~ quiet
    }
    if value["a"].is_boolean() {
        value["a"].as_bool().unwrap(); //~ quiet
    }
    if value["a"].is_u64() {
        value["a"].as_u64().unwrap(); //~ quiet
        value["a"].as_f64().unwrap(); //~ quiet
        value["a"].as_number().unwrap(); //~ quiet
    }
    if value["a"].is_i64() {
        value["a"].as_i64().unwrap(); //~ quiet
        value["a"].as_f64().unwrap(); //~ quiet
        value["a"].as_number().unwrap(); //~ quiet
    }
    if value["a"].is_f64() {
        value["a"].as_f64().unwrap(); //~ quiet
        value["a"].as_number().unwrap(); //~ quiet
    }
    if value["a"].is_number() {
        value["a"].as_f64().unwrap(); //~ quiet
        value["a"].as_number().unwrap(); //~ quiet
    }
    if value["a"].is_array() {
        value["a"].as_array().unwrap(); //~ quiet
    }
    if value["a"].is_object() {
        value["a"].as_object().unwrap(); //~ quiet
    }
}

pub fn unsettled_json(value: &serde_json::Value) {
    if value["a"].is_i64() {
        value["a"].as_u64().unwrap(); //~ unchecked-lookup:warning
    }
    if value["a"].is_u64() {
        value["a"].as_i64().unwrap(); //~ unchecked-lookup:warning
    }
    if value["a"].is_f64() {
        value["a"].as_i64().unwrap(); //~ unchecked-lookup:warning
    }
    if value["a"].is_number() {
        value["a"].as_u64().unwrap(); //~ unchecked-lookup:warning
        value["a"].as_i64().unwrap(); //~ unchecked-lookup:warning
    }
    if value["a"].is_array() {
        value["a"].as_object().unwrap(); //~ unchecked-lookup:warning
    }
}

fn yaml(value: &serde_yaml::Value) {
    if value["a"].is_string() {
        value["a"].as_str().unwrap(); //~ quiet
    }
    if value["a"].is_bool() {
        value["a"].as_bool().unwrap(); //~ quiet
    }
    if value["a"].is_u64() {
        value["a"].as_u64().unwrap(); //~ quiet
        value["a"].as_f64().unwrap(); //~ quiet
    }
    if value["a"].is_i64() {
        value["a"].as_i64().unwrap(); //~ quiet
        value["a"].as_f64().unwrap(); //~ quiet
    }
    if value["a"].is_f64() {
        value["a"].as_f64().unwrap(); //~ quiet
    }
    if value["a"].is_number() {
        value["a"].as_f64().unwrap(); //~ quiet
    }
    if value["a"].is_sequence() {
        value["a"].as_sequence().unwrap(); //~ quiet
    }
    if value["a"].is_mapping() {
        value["a"].as_mapping().unwrap(); //~ quiet
    }
}

pub fn unsettled_yaml(value: &serde_yaml::Value) {
    if value["a"].is_i64() {
        value["a"].as_u64().unwrap(); //~ unchecked-lookup:warning
    }
    if value["a"].is_u64() {
        value["a"].as_i64().unwrap(); //~ unchecked-lookup:warning
    }
    if value["a"].is_number() {
        value["a"].as_i64().unwrap(); //~ unchecked-lookup:warning
    }
}

fn toml(value: &toml::Value) {
    let Some(item) = value.get("a") else { return };
    if item.is_str() {
        item.as_str().unwrap(); //~ quiet
    }
    if item.is_bool() {
        item.as_bool().unwrap(); //~ quiet
    }
    if item.is_integer() {
        item.as_integer().unwrap(); //~ quiet
    }
    if item.is_float() {
        item.as_float().unwrap(); //~ quiet
    }
    if item.is_datetime() {
        item.as_datetime().unwrap(); //~ quiet
    }
    if item.is_array() {
        item.as_array().unwrap(); //~ quiet
    }
    if item.is_table() {
        item.as_table().unwrap(); //~ quiet
    }
}

pub fn unsettled_toml(value: &toml::Value) {
    let Some(item) = value.get("a") else { return };
    if item.is_integer() {
        item.as_float().unwrap(); //~ unchecked-lookup:warning
    }
    if item.is_float() {
        item.as_integer().unwrap(); //~ unchecked-lookup:warning
    }
}

fn good_every_kind() {
    for text in ["\"x\"", "true", "1", "-1", "1.5", "18446744073709551615", "[]", "{}"] {
        json(&serde_json::from_str(&format!("{{\"a\": {text}}}")).unwrap());
        yaml(&serde_yaml::from_str(&format!("a: {text}")).unwrap());
        toml::from_str(&format!("a = {text}")).iter().for_each(toml);
    }
}

fn bad_negative_number() {
    unsettled_json(&serde_json::json!({ "a": -1 }));
}

fn bad_negative_literal() {
    let limits = serde_json::json!({ "low": -1, "high": 1 });
    limits["high"].as_u64().unwrap(); //~ quiet
    limits["low"].as_i64().unwrap(); //~ quiet
    limits["low"].as_u64().unwrap(); //~ key-type-mismatch:error
}
