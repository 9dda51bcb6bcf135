//@ dep: serde_json = "1"
use serde_json::Value;
use std::collections::HashMap;

pub fn bound(reply: &Value) -> u64 {
    if let Some(count) = reply.get("count") { count.as_u64().unwrap() } else { 0 } //~ unchecked-lookup:warning
}

pub fn tested(reply: &Value) -> u64 {
    reply.get("count").filter(|count| count.is_u64()).map_or(0, |count| count.as_u64().unwrap_or(0)) //~ quiet
}

pub fn in_a_map(fields: &HashMap<String, Value>) -> u64 {
    fields.get("count").unwrap().as_u64().unwrap() //~ unchecked-lookup:warning
}

fn main() {}
