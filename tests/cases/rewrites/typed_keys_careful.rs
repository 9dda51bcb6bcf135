//@ fix: erased-store
//@ has: static DEPTH: Key<u8> = Key::new("depth");
//@ has: Key<Rc<dyn Fn(&str) -> usize>>
//@ has: self.items.extend(other.items);
//@ gone: is::<
//@ gone: fn boxed
//@ gone: use Slot::*
// Wrappers that test a type or put a value back, and keys and values in less usual spellings.
use std::any::Any;
use std::collections::HashMap;
use std::rc::Rc;

static DEPTH: &str = "depth";

#[derive(Default)]
struct Bag {
    items: HashMap<String, Box<dyn Any>>, //~ erased-store:warning
}

impl Bag {
    fn set<T: Any>(&mut self, key: &str, value: T) {
        self.items.insert(key.to_string(), Box::new(value));
    }

    fn merge(&mut self, other: Bag) {
        self.items.reserve(other.items.len());
        for (key, value) in other.items {
            self.items.insert(key, value);
        }
    }

    fn holds<T: Any>(&self, key: &str) -> bool {
        self.items.get(key).map(|value| value.is::<T>()).unwrap_or(false)
    }

    fn get<T: Any>(&self, key: &str) -> Option<&T> {
        let value = self.items.get(key)?;
        if !value.is::<T>() {
            return None;
        }
        value.downcast_ref()
    }

    fn require<T: Any>(&self, key: &str) -> &T {
        let value = &self.items[key];
        assert!(value.is::<T>(), "{key} has another type");
        value.downcast_ref().unwrap()
    }

    fn take<T: Any>(&mut self, key: &str) -> Option<T> {
        match self.items.remove(key)?.downcast::<T>() {
            Ok(value) => Some(*value),
            Err(original) => {
                self.items.insert(key.to_string(), original);
                None
            }
        }
    }
}

fn good_wrappers() {
    let mut bag = Bag::default();
    let mut defaults = Bag::default();
    defaults.set(DEPTH, 2_u8);
    bag.merge(defaults);
    bag.set::<Rc<dyn Fn(&str) -> usize>>("measure", Rc::new(str::len));
    bag.set::<std::sync::atomic::AtomicBool>("done", true.into());
    if let Some(depth) = bag.items.get(DEPTH) {
        if depth.is::<u8>() {
            println!("{}", depth.downcast_ref::<u8>().unwrap());
        }
    }
    let text = String::from("four");
    println!("{}", bag.require::<Rc<dyn Fn(&str) -> usize>>("measure")(&text));
    println!("{} {:?}", bag.holds::<u8>(DEPTH), bag.get::<u8>(DEPTH));
    println!("{:?}", bag.take::<u8>(DEPTH));
}

#[derive(PartialEq, Eq, Hash)]
enum Slot { Width, Title }

fn boxed<T: Any>(value: T) -> Box<dyn Any> {
    Box::new(value)
}

fn good_variants_by_glob() {
    use Slot::*;
    let slots: HashMap<Slot, Box<dyn Any>> = HashMap::from([(Width, boxed(80_u16)), (Title, boxed("top"))]); //~ erased-store:warning
    println!("{}", slots[&Title].downcast_ref::<&str>().cloned().unwrap());
}
