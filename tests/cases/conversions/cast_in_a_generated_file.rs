mod by_hand;
mod schema;

fn main() {
    println!("{} {}", schema::prefix(b"a"), by_hand::prefix(b"a"));
}
//- src/schema.rs
#![allow(clippy::all)]
// This file is @generated.

pub fn prefix(body: &[u8]) -> u8 {
    (body.len() as u16).to_be_bytes()[1] //~ silent
}
//- src/by_hand.rs
pub fn prefix(body: &[u8]) -> u8 {
    // Unlike the @generated one.
    (body.len() as u16).to_be_bytes()[1] //~ lossy-cast:warning
}
