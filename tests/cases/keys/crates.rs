//- Cargo.toml
[package]
name = "case"
version = "0.1.0"
edition = "2021"
//- src/lib.rs
use std::any::Any;
use std::collections::HashMap;

#[derive(Default)]
pub struct Context {
    values: HashMap<String, Box<dyn Any>>, //~ erased-store:warning
}

impl Context {
    pub fn set<T: Any>(&mut self, key: &str, value: T) {
        self.values.insert(key.into(), Box::new(value));
    }

    pub fn get<T: Any>(&self, key: &str) -> Option<&T> {
        self.values.get(key)?.downcast_ref()
    }
}

pub fn prepare(context: &mut Context) {
    context.set("depth", 1_u8);
}

// Any crate may call these, with any writes before.
pub fn depth(context: &Context) -> Option<&u32> {
    context.get("depth") //~ key-type-mismatch:warning
}

pub fn width(context: &Context) -> u32 {
    *context.get("width").unwrap() //~ quiet
}
//- src/main.rs
use case::Context;

fn bad_written_in_the_library() {
    let mut context = Context::default();
    case::prepare(&mut context);
    context.get::<u16>("depth").unwrap(); //~ key-type-mismatch:error
}
