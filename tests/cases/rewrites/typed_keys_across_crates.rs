//@ fix: erased-store
//@ gone: downcast
//@ rejects: 2_u8 => 2_i8
//- Cargo.toml
[workspace]
members = ["app", "state"]
resolver = "2"
//- state/Cargo.toml
[package]
publish = false
name = "app-state"
version = "0.1.0"
edition = "2018"
//- state/src/lib.rs
//! The state of a run.
#![deny(missing_docs)]

mod context;

pub use context::Context;

/// The name of the depth.
pub const DEPTH: &str = "depth";

/// Who runs it.
pub struct User(pub &'static str);

/// A context with the defaults.
pub fn prepared() -> Context {
    let mut context = Context::default();
    context.set(DEPTH, 2_u8);
    context.set("user", User("ada"));
    context
}
//- state/src/context.rs
use std::{any::Any, collections::HashMap};

/// Values by name.
#[derive(Default)]
pub struct Context {
    values: HashMap<String, Box<dyn Any>>, //~ erased-store:warning
}

impl Context {
    /// Stores a value.
    pub fn set<T: Any>(&mut self, key: &str, value: T) {
        self.values.insert(key.into(), Box::new(value));
    }

    /// Finds a value.
    pub fn get<T: Any>(&self, key: &str) -> Option<&T> {
        self.values.get(key)?.downcast_ref()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keeps_a_value() {
        let mut context = Context::default();
        context.set("probe", 1_i8);
        assert_eq!(context.get::<i8>("probe"), Some(&1));
        assert_eq!(context.get::<u8>("depth"), None);
    }
}
//- app/Cargo.toml
[package]
publish = false
name = "app"
version = "0.1.0"
edition = "2021"

[dependencies]
app-state = { path = "../state" }
//- app/src/main.rs
mod report;

use app_state::{DEPTH, User};

fn main() {
    let mut context = app_state::prepared();
    context.set("lines", vec![report::Line(3)]);
    println!("{:?} {}", context.get::<u8>(DEPTH), context.get::<User>("user").unwrap().0);
    report::print(&context);
}
//- app/src/report.rs
pub struct Line(pub u32);

pub fn print(context: &app_state::Context) {
    let lines: &Vec<Line> = context.get("lines").unwrap();
    println!("{}", lines[0].0);
}
