//@ fix: type-dispatch
//@ gone: TypeId
//@ gone: downcast
mod sql;

use std::any::{Any, TypeId as Id};

fn zero<T: 'static>(bias: u8) -> T {
    if Id::of::<T>() == Id::of::<u32>() {
        let boxed: Box<dyn Any> = Box::new(u32::from(bias));
        return *boxed.downcast::<T>().unwrap();
    }
    // keep: text has no bias
    if Id::of::<T>() == Id::of::<String>() {
        return *(Box::new(String::new()) as Box<dyn Any>).downcast::<T>().unwrap();
    }
    panic!("no zero")
}

fn parse<T: 'static>(text: &str) -> Option<T> {
    let value: Box<dyn Any> = match Id::of::<T>() {
        id if id == Id::of::<usize>() => Box::new(text.len()),
        id if id == Id::of::<bool>() => Box::new(text == "yes"),
        _ => return None,
    };
    value.downcast::<T>().ok().map(|value| *value)
}

fn column<T: 'static>(name: &str) -> String {
    format!("{name} {}", sql::sql_type::<T>())
}

fn main() {
    let number: u32 = zero(2);
    println!("{number} {:?} {:?} {:?}", zero::<String>(1), parse::<usize>("abc"), parse::<bool>("yes"));
    println!("{} {} {}", column::<i32>("a"), column::<&str>("b"), sql::sql_type::<f64>());
}
//- src/sql.rs
use std::any::TypeId;

pub fn sql_type<T: 'static>() -> &'static str {
    if TypeId::of::<T>() == TypeId::of::<i32>() || TypeId::of::<T>() == TypeId::of::<i64>() {
        "INTEGER"
    } else if TypeId::of::<T>() == TypeId::of::<&str>() {
        "TEXT"
    } else {
        // keep: anything else is stored as bytes
        "BLOB"
    }
}
