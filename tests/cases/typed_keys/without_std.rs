//@ fix: erased-store
//@ rejects: 1_u8 => 1_u16
//@ has: use alloc::borrow::Cow;
fn main() {
    println!("{:?}", case::laps());
}
//- src/lib.rs
#![no_std]
extern crate alloc;

use alloc::boxed::Box;
use alloc::collections::BTreeMap;
use alloc::string::String;
use core::any::Any;

#[derive(Default)]
pub struct Board(BTreeMap<String, Box<dyn Any>>); //~ erased-store:warning

impl Board {
    pub fn set<T: Any>(&mut self, name: String, value: T) {
        self.0.insert(name, Box::new(value));
    }
}

pub fn laps() -> Option<u8> {
    let mut board = Board::default();
    board.set("laps".into(), 1_u8);
    board.0.get("laps")?.downcast_ref().copied()
}
