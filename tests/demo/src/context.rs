use std::any::Any;
use std::collections::HashMap;

/// What each step of a backup leaves for the later ones.
#[derive(Default)]
pub struct Context {
    values: HashMap<String, Box<dyn Any>>,
}

impl Context {
    pub fn set<T: Any>(&mut self, key: &str, value: T) {
        self.values.insert(key.to_string(), Box::new(value));
    }

    pub fn get<T: Any>(&self, key: &str) -> Option<&T> {
        self.values.get(key)?.downcast_ref()
    }
}
