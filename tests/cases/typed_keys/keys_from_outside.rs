//@ no-fix: erased-store
//@ flags: --hints
// An interpreter defines a few names itself, and reads all by what its input says.
use std::any::Any;
use std::collections::HashMap;

#[derive(Default)]
struct Session {
    values: HashMap<String, Box<dyn Any>>, //~ erased-store:hint
}

impl Session {
    fn set<T: Any>(&mut self, name: &str, value: T) {
        self.values.insert(name.to_string(), Box::new(value));
    }

    fn get<T: Any>(&self, name: &str) -> Option<&T> {
        self.values.get(name)?.downcast_ref()
    }
}

fn main() {
    let mut session = Session::default();
    session.set("version", 1_u32);
    for word in "a b".split(' ') {
        session.set(word, word.to_owned());
        println!("{:?} {:?}", session.get::<String>(word), session.get::<u32>(word));
    }
}
