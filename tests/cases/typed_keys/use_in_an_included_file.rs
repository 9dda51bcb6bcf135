//@ fix: erased-store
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

include!("show.rs");

fn main() {
    let mut store = Store::default();
    store.set("laps", 1_u8);
    show(&store);
}
//- src/show.rs
fn show(store: &Store) {
    println!("{:?}", store.get::<u8>("laps"));
}
