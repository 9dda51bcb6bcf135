//@ fix: erased-store
//@ dep: pollster = "0.4"
//@ dep: smol_str = "0.3"
//@ rejects: 1_u8 => 1_u16
//@ rejects: 2_u8 => 2_u16
//@ rejects: 3_u8 => 3_u16
//@ rejects: 4_u8 => 4_u16
//@ rejects: 5_u8 => 5_u16
//@ rejects: 6_u8 => 6_u16
//@ rejects: 7_u8 => 7_u16
//@ has: pub fn get_by_key<T: Any>(&self, key: &Key<T>) -> Option<&T> {
//@ has: board.has_by_key(&FIRST)
//@ has: board.forget(FIRST.name())
//@ has: static SIXTH: Key<u8>
use case::Board;

fn main() {
    let mut board = Board::default();
    board.owned("first".to_string(), 1_u8);
    board.converted::<&str, _>("second", 2_u8).viewed("third", 3_u8);
    board.cow("fourth".into(), 4_u8);
    board.small("fifth".into(), 5_u8);
    board.lasting("sixth", 6_u8);
    pollster::block_on(board.later("seventh", 7_u8));
    println!("{:?} {:?}", board.get::<u8>("first"), board.borrowed::<str, u8>("second"));
    println!("{:?}", board.with("third", |value: &mut u8| *value + 1));
    println!("{:?} {:?}", board.with::<u8, _, _>("fourth", |value| *value), board.or_name::<u8>("fifth"));
    println!("{} {}", board.has::<u8>("first"), board.forget("first"));
    println!("{:?} {}", board.get::<u8>("seventh"), board.get_typed());
}
//- src/lib.rs
#![deny(missing_docs)]
//! A board.
use smol_str::SmolStr;
use std::any::Any;
use std::borrow::{Borrow, Cow};
use std::collections::HashMap;
use std::hash::Hash;

/// A board.
#[derive(Default)]
pub struct Board {
    values: HashMap<String, Box<dyn Any>>, //~ erased-store:warning
}

#[allow(missing_docs)]
impl Board {
    pub fn owned<T: Any>(&mut self, name: String, value: T) {
        self.viewed(name, value);
    }

    #[inline]
    pub fn converted<K, V>(&mut self, key: K, value: V) -> &mut Self
    where
        K: Into<String>,
        V: Any,
    {
        self.values.insert(key.into(), Box::new(value));
        self
    }

    pub fn viewed(&mut self, name: impl AsRef<str>, value: impl Any) {
        self.values.insert(name.as_ref().to_owned(), Box::new(value));
    }

    pub fn cow<T: Any>(&mut self, name: Cow<'static, str>, value: T) {
        self.values.insert(name.into_owned(), Box::new(value));
    }

    pub fn small<T: Any>(&mut self, name: SmolStr, value: T) {
        self.values.insert(name.to_string(), Box::new(value));
    }

    pub fn lasting<T: Any>(&mut self, name: &'static str, value: T) {
        self.values.insert(name.into(), Box::new(value));
    }

    pub async fn later<T: Any>(&mut self, name: &str, value: T) {
        self.values.insert(name.into(), Box::new(value));
    }

    #[must_use]
    pub fn get<T: Any>(&self, name: &str) -> Option<&T> {
        self.values.get(name)?.downcast_ref()
    }

    pub fn get_typed(&self) -> usize {
        self.values.len()
    }

    pub fn borrowed<Q: Hash + Eq + ?Sized, T: Any>(&self, name: &Q) -> Option<&T>
    where
        String: Borrow<Q>,
    {
        self.values.get(name)?.downcast_ref()
    }

    pub fn or_name<'a, T: Any + Clone>(&self, name: &'a str) -> Result<T, &'a str> {
        self.get(name).cloned().ok_or(name)
    }

    pub fn with<T: Any, R, F: FnOnce(&mut T) -> R>(&mut self, name: &str, change: F) -> Option<R> {
        self.values.get_mut(name)?.downcast_mut().map(change)
    }

    pub fn has<T: Any>(&self, name: &str) -> bool {
        self.values.get(name).is_some_and(|value| value.is::<T>())
    }

    pub fn forget(&mut self, name: &str) -> bool {
        self.values.remove(name).is_some()
    }

    #[deprecated]
    pub fn fetch<T: Any>(&self, name: &str) -> Option<&T> {
        self.get(name)
    }
}
