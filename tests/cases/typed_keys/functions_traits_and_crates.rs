//@ fix: erased-store
//@ rejects: 1_u8 => 1_u16
//@ rejects: 2_u8 => 2_u16
//@ rejects: 3_u8 => 3_u16
//@ has: pub use crate::global::set_typed;
//@ has: const LAPS: Key<u8> = Key::new("laps");
//@ has: const ROUNDS: Key<u8> = Key::new(ROUNDS_KEY);
//@ gone: pub const LAPS
//@ gone: pub const TITLE
//- Cargo.toml
[workspace]
members = ["store", "game"]
resolver = "2"
//- store/Cargo.toml
[package]
name = "store"
version = "0.0.0"
edition = "2021"
//- store/src/lib.rs
mod global;
pub mod scope;

pub use global::{get, set};

pub const ROUNDS_KEY: &str = "rounds";

/// ```
/// store::start();
/// assert_eq!(store::get::<u8>(store::ROUNDS_KEY), Some(1));
/// ```
pub fn start() {
    global::set(ROUNDS_KEY, 1_u8);
}
//- store/src/global.rs
use std::any::Any;
use std::cell::RefCell;
use std::collections::HashMap;

thread_local! {
    static VALUES: RefCell<HashMap<String, Box<dyn Any>>> = RefCell::default(); //~ erased-store:warning
}

pub fn set<T: Any>(name: &str, value: T) {
    VALUES.with(|values| values.borrow_mut().insert(name.to_owned(), Box::new(value)));
}

pub fn get<T: Any + Clone>(name: &str) -> Option<T> {
    VALUES.with(|values| values.borrow().get(name)?.downcast_ref().cloned())
}
//- store/src/scope.rs
use std::any::Any;
use std::collections::HashMap;

pub trait Scope {
    fn put<T: Any>(&mut self, name: &str, value: T);
    fn find<T: Any>(&self, name: &str) -> Option<&T>;
}

#[derive(Default)]
pub struct Frame(HashMap<String, Box<dyn Any>>); //~ erased-store:warning

impl Scope for Frame {
    fn put<T: Any>(&mut self, name: &str, value: T) {
        self.0.insert(name.to_owned(), Box::new(value));
    }

    fn find<T: Any>(&self, name: &str) -> Option<&T> {
        self.0.get(name)?.downcast_ref()
    }
}
//- game/Cargo.toml
[package]
name = "game"
version = "0.0.0"
edition = "2021"

[dependencies]
store = { path = "../store" }
//- game/src/main.rs
use store::scope::{Frame, Scope};
use store::{get as fetch, set};

fn title(scope: &impl Scope) -> Option<&u8> {
    scope.find("title")
}

fn main() {
    store::start();
    set("laps", 2_u8);
    let mut frame = Frame::default();
    frame.put("title", 3_u8);
    println!("{:?} {:?} {:?}", fetch::<u8>("laps"), store::get::<u8>("laps"), title(&frame));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_wrong_type_is_not_found() {
        set("laps", 'x');
        set("only here", 'y');
        assert_eq!(fetch::<u8>("laps"), None);
    }
}
