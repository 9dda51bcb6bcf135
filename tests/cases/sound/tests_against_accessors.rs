//@ dep: serde_json = "1"
//@ dep: serde_yaml = "0.9"
//@ dep: toml = "0.9"
// Each test of a kind, against the accessors that it settles and those that it only seems to.

use serde_json::Value;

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

fn is_count(value: &Value) -> bool {
    value.is_u64()
}

fn has_count(value: &Value) -> bool {
    value.get("a").is_some_and(|a| a.is_u64())
}

mod own {
    pub fn is_u64(value: &serde_json::Value) -> bool {
        value.is_number()
    }
}

fn through_an_option(value: &Value) {
    if value.get("a").is_some_and(Value::is_u64) {
        value["a"].as_u64().unwrap(); //~ quiet
    }
    if value.get("a").is_some_and(|a| a.is_u64()) {
        value["a"].as_u64().unwrap(); //~ quiet
    }
    if value.get("a").is_some_and(|a| !a.is_null() && a.as_u64().is_some()) {
        value["a"].as_u64().unwrap(); //~ quiet
    }
    if value.get("a").is_some_and(is_count) {
        value["a"].as_u64().unwrap(); //~ quiet
    }
    if value.get("a").map_or(false, Value::is_u64) {
        value["a"].as_u64().unwrap(); //~ quiet
    }
    if value.get("a").map_or(false, |a| a.is_u64()) {
        value["a"].as_u64().unwrap(); //~ quiet
    }
    if value.get("a").map(Value::is_u64).unwrap_or(false) {
        value["a"].as_u64().unwrap(); //~ quiet
    }
    if value.get("a").filter(|a| a.is_u64()).is_some() {
        value["a"].as_u64().unwrap(); //~ quiet
    }
    if value.get("a").and_then(Value::as_u64).is_some() {
        value["a"].as_u64().unwrap(); //~ quiet
    }
    if value.get("a").and_then(|a| a.as_u64()).is_some() {
        value["a"].as_u64().unwrap(); //~ quiet
    }
    if value.get("a").and_then(Value::as_u64).is_some_and(|a| a > 0) {
        value["a"].as_u64().unwrap(); //~ quiet
    }
    if let Some(_) = value.get("a").and_then(Value::as_u64) {
        value["a"].as_u64().unwrap(); //~ quiet
    }
    if has_count(value) {
        value["a"].as_u64().unwrap(); //~ quiet
    }
    if value.get("a").is_some_and(Value::is_u64) {
        value.get("a").unwrap().as_f64().unwrap(); //~ quiet
    }
    if value.get("a").is_some_and(Value::is_u64) {
        value.get("a").and_then(|a| a.as_u64()).unwrap(); //~ quiet
    }
    if value.get("a").is_some_and(Value::is_string) {
        value["a"].as_str().unwrap(); //~ quiet
    }
    if value.get("a").and_then(Value::as_str).is_some() {
        value["a"].as_str().unwrap(); //~ quiet
    }
    if value.get("a").and_then(|a| a.get("b")).is_some_and(Value::is_u64) {
        value["a"]["b"].as_u64().unwrap(); //~ quiet
    }
    if !value.get("a").is_some_and(Value::is_u64) {
        return;
    }
    value["a"].as_u64().unwrap(); //~ quiet
}

fn skipped(values: &[Value]) {
    for value in values {
        if value.get("a").is_none_or(|a| !a.is_u64()) {
            continue;
        }
        value["a"].as_u64().unwrap(); //~ quiet
    }
    for value in values {
        if value.get("a").map_or(true, |a| !a.is_u64()) {
            continue;
        }
        value["a"].as_u64().unwrap(); //~ quiet
    }
    for value in values {
        if value.get("a").and_then(Value::as_u64).is_none() {
            continue;
        }
        value["a"].as_u64().unwrap(); //~ quiet
    }
}

pub fn unsettled_through_an_option(value: &mut Value, other: Value) {
    if value.get("a").is_some_and(Value::is_i64) {
        value["a"].as_u64().unwrap(); //~ unchecked-lookup:warning
    }
    if value.get("a").is_some_and(|a| a.is_i64()) {
        value["a"].as_u64().unwrap(); //~ unchecked-lookup:warning
    }
    if value.get("a").is_some_and(|a| !a.is_u64()) {
        value["a"].as_u64().unwrap(); //~ unchecked-lookup:warning
    }
    if value.get("a").is_some_and(|a| a.is_u64() || a.is_i64()) {
        value["a"].as_u64().unwrap(); //~ unchecked-lookup:warning
    }
    if value.get("a").is_some_and(own::is_u64) {
        value["a"].as_u64().unwrap(); //~ unchecked-lookup:warning
    }
    if value.get("a").is_none_or(Value::is_u64) {
        value["a"].as_u64().unwrap(); //~ unchecked-lookup:warning
    }
    if value.get("a").map_or(true, Value::is_u64) {
        value["a"].as_u64().unwrap(); //~ unchecked-lookup:warning
    }
    if value.get("a").map(Value::as_u64).is_some() {
        value["a"].as_u64().unwrap(); //~ unchecked-lookup:warning
    }
    if value.get("a").and_then(Value::as_i64).is_some() {
        value["a"].as_u64().unwrap(); //~ unchecked-lookup:warning
    }
    if value.get("a").and_then(Value::as_u64).is_none() {
        value["a"].as_u64().unwrap(); //~ unchecked-lookup:warning
    }
    if !value.get("a").is_some_and(Value::is_u64) {
        value["a"].as_u64().unwrap(); //~ unchecked-lookup:warning
    }
    if value.get("b").is_some_and(Value::is_u64) {
        value["a"].as_u64().unwrap(); //~ unchecked-lookup:warning
    }
    if value.get("a").is_some_and(|_a| value["b"].is_u64()) {
        value["a"].as_u64().unwrap(); //~ unchecked-lookup:warning
    }
    if value.get("a").is_none_or(Value::is_u64) {
        value.get("a").unwrap(); //~ unchecked-lookup:warning
    }
    if value.get("a").is_some_and(Value::is_u64) {
        value["a"].as_str().unwrap(); //~ unchecked-lookup:warning
    }
    if value.get("a").is_some_and(Value::is_u64) {
        *value = other;
        value["a"].as_u64().unwrap(); //~ unchecked-lookup:warning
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
        let values: [Value; 2] = serde_json::from_str(&format!("[{{\"a\": {text}}}, {{}}]")).unwrap();
        values.iter().for_each(through_an_option);
        skipped(&values);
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
