//@ fix: erased-store
//@ has: values: HashMap<String, Vec<u8>>,
//@ has: fn get(&self, name: &str) -> Option<&Vec<u8>> {
//@ has: let mut shared: BTreeMap<String, Rc<u32>> = BTreeMap::new();
//@ has: type Erased = HashMap<String, char>;
//@ gone: downcast
//@ gone: Any
use std::any::Any;
use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

#[derive(Debug, Default)]
struct Cache {
    values: HashMap<String, Box<dyn Any>>, //~ erased-store:hint
}

impl Cache {
    fn set<T: Any>(&mut self, name: &str, value: T) {
        self.values.insert(name.to_string(), Box::new(value));
    }

    fn get<T: Any>(&self, name: &str) -> Option<&T> {
        self.values.get(name)?.downcast_ref::<T>()
    }

    fn take<T>(&mut self, name: &str) -> T
    where
        T: Any + Default,
    {
        self.values.remove(name).and_then(|value| value.downcast().ok()).map_or(T::default(), |value| *value)
    }
}

fn good_generic_wrappers() {
    let mut cache = Cache::default();
    for word in "a b".split(' ') {
        cache.set(word, vec![1_u8]);
        println!("{:?} {:?}", cache.get::<Vec<u8>>(word).cloned(), cache.take::<Vec<u8>>(word));
    }
}

fn good_shared() {
    let mut shared: BTreeMap<String, Rc<dyn Any>> = BTreeMap::new(); //~ erased-store:hint
    for word in "a b".split(' ') {
        shared.insert(word.to_owned(), Rc::new(2_u32));
        let copy: Rc<u32> = shared.get(word).unwrap().clone().downcast().unwrap(); //~ unchecked-downcast:warning
        println!("{copy} {:?}", shared.get(word).and_then(|value| value.downcast_ref::<u32>()));
    }
}

type Erased = HashMap<String, Box<dyn Any>>;

fn put(map: &mut Erased, name: &str, value: Box<dyn Any>) {
    map.insert(name.to_owned(), value);
}

fn good_erased_wrapper() {
    let mut map = Erased::new(); //~ erased-store:hint
    for word in "a b".split(' ') {
        put(&mut map, word, Box::new('c'));
        println!("{}", map[word].downcast_ref::<char>().unwrap()); //~ unchecked-downcast:warning
    }
}
