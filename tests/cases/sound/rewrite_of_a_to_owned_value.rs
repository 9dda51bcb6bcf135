//@ fix: erased-store
//@ has: Key<&
// The key must be a `Key<&str>`: `to_owned` on a `&&str` makes no `String`.
use std::{any::Any, collections::HashMap};

static NAMES: [&str; 1] = ["north"];

fn main() {
    let mut slots: HashMap<String, Box<dyn Any>> = HashMap::new(); //~ erased-store:warning
    for name in &NAMES {
        slots.insert("zone".to_string(), Box::new(name.to_owned()));
    }
    slots.insert("port".to_string(), Box::new(80_u16));
    println!("{}", slots.get("port").unwrap().downcast_ref::<u16>().unwrap());
}
