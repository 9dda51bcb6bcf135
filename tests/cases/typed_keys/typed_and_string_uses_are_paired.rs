use std::any::Any;
use std::borrow::Cow;
use std::collections::HashMap;
use std::marker::PhantomData;

struct Key<T>(Cow<'static, str>, PhantomData<T>);

impl<T> Key<T> {
    const fn new(name: &'static str) -> Self {
        Key(Cow::Borrowed(name), PhantomData)
    }

    #[allow(dead_code)]
    fn named(name: String) -> Self {
        Key(Cow::Owned(name), PhantomData)
    }

    fn name(&self) -> &str {
        &self.0
    }
}

const RETRIES: Key<u32> = Key::new("retries");

#[derive(Default)]
struct Session {
    values: HashMap<String, Box<dyn Any>>, //~ silent
}

impl Session {
    fn set<T: Any>(&mut self, name: &str, value: T) {
        self.values.insert(name.to_string(), Box::new(value));
    }

    fn set_typed<T: Any>(&mut self, key: &Key<T>, value: T) {
        self.set(key.name(), value);
    }

    fn get<T: Any>(&self, name: &str) -> Option<&T> {
        self.values.get(name)?.downcast_ref()
    }
}

fn bad_read_as_another_type() {
    let mut session = Session::default();
    session.set_typed(&RETRIES, 3);
    session.get::<u64>("retries").unwrap(); //~ key-type-mismatch:error
}

fn bad_misspelt() {
    let mut session = Session::default();
    session.set_typed(&RETRIES, 3);
    session.get::<u32>("retires").unwrap(); //~ unknown-key:error
}
