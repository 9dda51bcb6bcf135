//@ fix: erased-store
//@ has: pub(crate) const ADDRESS: Key<Address> = Key::new("address");
#![deny(unreachable_pub)]
// A store behind a trait, with a value whose type is reached through a re-export.
mod keys {
    pub(crate) const ADDRESS: &str = "address";
}

mod net {
    mod address {
        pub(crate) struct Address(pub(crate) u16);
    }

    pub(crate) use address::Address;
}

use keys::*;
use std::any::Any;
use std::collections::HashMap;

trait Settings {
    fn set<T: Any>(&mut self, key: &str, value: T);
    fn get<T: Any>(&self, key: &str) -> Result<&T, String>;
}

#[derive(Default)]
struct Memory(HashMap<String, Box<dyn Any>>); //~ erased-store:warning

impl Settings for Memory {
    fn set<T: Any>(&mut self, key: &str, value: T) {
        self.0.insert(key.to_string(), Box::new(value));
    }

    fn get<T: Any>(&self, key: &str) -> Result<&T, String> {
        let Some(value) = self.0.get(key) else {
            return Err(format!("no {key}"));
        };
        let Some(value) = value.downcast_ref::<T>() else {
            return Err(format!("{key} has another type"));
        };
        Ok(value)
    }
}

fn listen(settings: &mut impl Settings) {
    settings.set(ADDRESS, net::Address(80));
    println!("{}", settings.get::<net::Address>(ADDRESS).unwrap().0);
}

fn main() {
    listen(&mut Memory::default());
}
