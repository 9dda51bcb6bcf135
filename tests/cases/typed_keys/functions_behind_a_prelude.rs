//@ fix: erased-store
mod store {
    use std::any::Any;
    use std::collections::HashMap;
    use std::sync::{LazyLock, Mutex};
    static G: LazyLock<Mutex<HashMap<String, Box<dyn Any + Send>>>> = LazyLock::new(Default::default); //~ erased-store:warning
    pub fn set<T: Any + Send>(k: &str, v: T) {
        G.lock().unwrap().insert(k.into(), Box::new(v));
    }
    pub fn get<T: Any + Clone>(k: &str) -> Option<T> {
        G.lock().unwrap().get(k)?.downcast_ref().cloned()
    }
}
mod prelude {
    pub use crate::store::{get, set};
}
use prelude::{get, set};
fn main() {
    for a in std::env::args().skip(1) {
        store::set(&a, 1)
    }
    set("level", 1u8);
    println!("{:?}", get::<u8>("level"));
}
