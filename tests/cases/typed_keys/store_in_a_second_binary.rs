//@ fix: erased-store
//@ has: const LAPS: Key<u8>
fn main() {}
//- src/bin/tool.rs
use std::any::Any;
use std::collections::HashMap;

#[derive(Default)]
pub struct Store(HashMap<String, Box<dyn Any>>); //~ erased-store:warning

impl Store {
    pub fn set<T: Any>(&mut self, name: &str, value: T) {
        self.0.insert(name.to_owned(), Box::new(value));
    }

    pub fn get<T: Any>(&self, name: &str) -> Option<&T> {
        self.0.get(name)?.downcast_ref()
    }
}

fn main() {
    let mut store = Store::default();
    store.set("laps", 1_u8);
    println!("{:?}", store.get::<u8>("laps"));
}
