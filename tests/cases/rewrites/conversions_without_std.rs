//@ fix: lossy-cast
//@ fix: unchecked-conversion
//@ has: use core::convert::TryFrom;
//@ has: core::str::from_utf8(bytes)
//@ gone: std::
//- Cargo.toml
[package]
name = "case"
version = "0.1.0"
edition = "2018"

[workspace]
//- src/lib.rs
#![cfg_attr(not(test), no_std)]
pub mod wire;
//- src/wire.rs
use core::str::from_utf8_unchecked;

pub fn header(body: &[u8], tag: u32) -> [u8; 2] {
    [tag as u8, body.len() as u8] //~ lossy-cast:warning
}

pub fn text(bytes: &[u8]) -> &str {
    unsafe { from_utf8_unchecked(bytes) }
}
