//@ fix: erased-store
//@ has: session.set_typed(&RETRIES, 4_u32);
//@ has: const OWNER: Key<char> = Key::new("owner");
//@ gone: typed_keys
//@ rejects: 4_u32 => 4_u64
// A store with typed methods is reported only where a use could take them.
use std::any::Any;
use std::borrow::Cow;
use std::collections::HashMap;
use std::marker::PhantomData;

struct Key<T>(Cow<'static, str>, PhantomData<T>);

impl<T> Key<T> {
    const fn new(name: &'static str) -> Self {
        Key(Cow::Borrowed(name), PhantomData)
    }

    fn named(name: String) -> Self {
        Key(Cow::Owned(name), PhantomData)
    }

    fn name(&self) -> &str {
        &self.0
    }
}

const RETRIES: Key<u32> = Key::new("retries");

fn score(round: u32) -> Key<f32> {
    Key::named(format!("score/{round}"))
}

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

fn main() {
    let (mut session, round) = (Session::default(), 2_u32);
    session.set_typed(&RETRIES, 3); //~ silent
    session.set_typed(&score(1), 0.5); //~ silent
    session.set("retries", 4_u32); //~ erased-store:warning
    session.set("owner", 'o'); //~ erased-store:warning
    session.set(&format!("score/{round}"), 1.5_f32); //~ erased-store:warning
    session.set("double", |size: u8| size * 2); //~ silent
    println!("{:?}", session.get::<u32>("retries")); //~ erased-store:warning
}
