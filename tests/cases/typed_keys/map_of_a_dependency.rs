//@ not-built: the dependencies are made up
//@ fix: erased-store
//@ dep: shelves = "1"
//@ dep: linear-algebra = "1"
//@ has: const ORIGIN: Key<Point<f32>>
//@ has: use linear_algebra::Point;
//@ has: self.set(key.name().to_owned().into(), value);
use linear_algebra as la;
use shelves::{ByteString, SyncMap};
use std::any::Any;

struct Shelf {
    values: SyncMap<ByteString, Box<dyn Any>>, //~ erased-store:warning
}

impl Shelf {
    fn set<T: Any>(&self, name: ByteString, value: T) {
        self.values.insert(name, Box::new(value));
    }

    fn get<T: Any>(&self, name: &str) -> Option<&T> {
        self.values.get(name).and_then(|value| value.downcast_ref())
    }
}

fn main() {
    let shelf = Shelf { values: SyncMap::new() };
    shelf.set("laps".into(), 2_u8);
    shelf.get::<u8>("laps");
    shelf.get::<la::Point<f32>>("origin");
    // The map may ignore case.
    shelf.get::<u8>("Laps").unwrap(); //~ quiet
}
