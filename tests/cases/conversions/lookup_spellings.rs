//@ dep: serde_json = "1"
//@ dep: serde_yaml = "0.9"
//@ dep: toml = "0.9"
//@ fix: unchecked-lookup
//@ gone: unwrap()
use serde_json::{Map, Value as Json};
use std::error::Error;

struct Reply {
    body: Json,
}

impl Reply {
    fn first_tag(&self) -> Option<String> {
        Some(self.body["tags"][0].as_str().unwrap().to_uppercase()) //~ unchecked-lookup:warning
    }

    fn by_name(&self, name: &str) -> Result<i64, String> {
        let inner = &self.body["counts"];
        Ok(inner.get(name).and_then(|count| count.as_i64()).expect("a count")) //~ unchecked-lookup:warning
    }
}

fn sum(reply: &Json) -> Option<u64> {
    let mut total = 0;
    for row in reply["rows"].as_array().unwrap() { //~ unchecked-lookup:warning
        total += row["n"].as_u64().unwrap(); //~ unchecked-lookup:warning
    }
    Some(total)
}

fn in_a_map(fields: &Map<String, Json>) -> Option<bool> {
    fields["rows"].as_bool() //~ unchecked-lookup:warning
}

fn manifest(text: &str) -> Result<String, Box<dyn Error>> {
    let table: toml::Table = text.parse()?;
    let edition = table["package"]["edition"].as_integer().unwrap_or(0); //~ unchecked-lookup:warning
    Ok(format!("{} {edition}", table["package"]["name"].as_str().unwrap())) //~ unchecked-lookup:warning
}

fn workflow(text: &str) -> Option<bool> {
    let document = serde_yaml::from_str::<serde_yaml::Value>(text).ok()?;
    Some(!document["on"].as_bool().unwrap()) //~ unchecked-lookup:warning
}

fn main() -> Result<(), Box<dyn Error>> {
    let reply = Reply { body: serde_json::from_str(r#"{"tags": ["a"], "counts": {"x": 1}, "rows": [{"n": 2}]}"#)? };
    println!("{:?} {:?} {:?}", reply.first_tag(), reply.by_name("x"), sum(&reply.body));
    println!("{:?}", reply.body.as_object().and_then(in_a_map));
    println!("{} {:?}", manifest("[package]\nname = 'a'\nedition = 1")?, workflow("on: true"));
    Ok(())
}
