//@ fix: erased-store
//@ has: Key<std::time::Duration>
//@ has: Key<UserId>
//@ gone: use crate::model::*;
#[cfg(test)]
use model::User;
#[cfg(not(debug_assertions))]
use std::path::PathBuf;
use std::io::*;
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

mod model {
    #[derive(Debug)]
    pub struct User;
}

mod settings {
    mod inner {
        #[derive(Debug)]
        pub struct Cfg;
    }
    pub use self::inner::Cfg as Config;
}

mod view {
    use crate::model::*;

    pub fn show(store: &crate::Store) {
        println!("{:?}", store.get::<User>("user"));
    }
}

type UserId = u64;

fn angles(store: &mut Store) {
    use std::f64::consts::*;
    store.set("tau", 2.0_f64);
    println!("{:?} {PI}", store.get::<f64>("tau"));
}

fn main() {
    stdout().flush().unwrap();
    let mut store = Store::default();
    store.set("timeout", std::time::Instant::now().elapsed());
    store.set("outcome", Ok::<u8, String>(1));
    store.set("folder", std::path::PathBuf::new());
    store.set("config", settings::Config);
    store.set("user", model::User);
    store.set("id", 1_u64);
    println!("{:?}", store.get::<UserId>("id"));
    angles(&mut store);
    view::show(&store);
}
