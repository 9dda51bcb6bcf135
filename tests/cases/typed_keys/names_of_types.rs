//@ fix: erased-store
//@ rejects: 1_u8 => 1_u16
//@ has: self.0.insert_typed(&Key::<T>::of_type(), value);
//@ has: session.set_typed(&Key::<u8>::of_type(), 1_u8);
//@ has: session.set(type_name::<char>(), "a letter");
use std::any::{Any, type_name};
use std::collections::HashMap;

#[derive(Default)]
struct Session {
    values: HashMap<String, Box<dyn Any>>, //~ erased-store:warning
}

impl Session {
    fn set<T: Any>(&mut self, name: &str, value: T) {
        self.values.insert(name.to_string(), Box::new(value));
    }

    fn get<T: Any>(&self, name: &str) -> Option<&T> {
        self.values.get(name)?.downcast_ref()
    }
}

#[derive(Default)]
struct Resources(HashMap<&'static str, Box<dyn Any>>); //~ erased-store:warning

impl Resources {
    fn add<T: Any>(&mut self, value: T) {
        self.0.insert(type_name::<T>(), Box::new(value));
    }

    fn find<T: Any>(&self) -> Option<&T> {
        let name = std::any::type_name::<T>();
        self.0.get(name).and_then(|value| value.downcast_ref::<T>())
    }
}

fn main() {
    let (mut session, mut resources) = (Session::default(), Resources::default());
    session.set(type_name::<u8>(), 1_u8);
    session.set(type_name::<char>(), "a letter");
    resources.add('r');
    println!("{:?} {:?}", session.get::<u8>(type_name::<u8>()), resources.find::<char>());
}
