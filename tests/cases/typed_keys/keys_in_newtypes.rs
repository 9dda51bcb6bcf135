//@ fix: erased-store
//@ dep: smol_str = "0.3"
//@ rejects: 1_u8 => 1_u16
//@ rejects: 2_u8 => 2_u16
//@ rejects: 3_u8 => 3_u16
//@ rejects: 4_u8 => 4_u16
//@ has: self.get(&Name::new(key.name()))
use smol_str::SmolStr;
use std::any::Any;
use std::collections::HashMap;

#[derive(PartialEq, Eq, Hash)]
struct Name(String);

impl Name {
    fn new(text: &str) -> Name {
        Name(text.to_owned())
    }
}

#[derive(Default)]
struct Named {
    values: HashMap<Name, Box<dyn Any>>, //~ erased-store:warning
}

impl Named {
    fn set<T: Any>(&mut self, name: Name, value: T) {
        self.values.insert(name, Box::new(value));
    }

    fn get<T: Any>(&self, name: &Name) -> Option<&T> {
        self.values.get(name)?.downcast_ref()
    }
}

fn good_newtype() {
    let mut named = Named::default();
    named.set(Name::new("first"), 1_u8);
    println!("{:?}", named.get::<u8>(&Name::new("first")));
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Tag(&'static str);

const SECOND: Tag = Tag("second");

#[derive(Default)]
struct Tagged {
    values: HashMap<Tag, Box<dyn Any>>, //~ erased-store:warning
}

impl Tagged {
    fn set<T: Any>(&mut self, tag: Tag, value: T) {
        self.values.insert(tag, Box::new(value));
    }

    fn get<T: Any>(&self, tag: Tag) -> Option<&T> {
        self.values.get(&tag)?.downcast_ref()
    }
}

fn good_constant() {
    let mut tagged = Tagged::default();
    tagged.set(SECOND, 2_u8);
    println!("{:?}", tagged.get::<u8>(SECOND));
}

fn good_direct() {
    let mut values: HashMap<Tag, Box<dyn Any>> = HashMap::new(); //~ erased-store:warning
    values.insert(Tag("third"), Box::new(3_u8));
    println!("{:?}", values[&Tag("third")].downcast_ref::<u8>());
}

fn good_small_strings() {
    let mut values: HashMap<SmolStr, Box<dyn Any>> = HashMap::new(); //~ erased-store:warning
    values.insert(SmolStr::new("fourth"), Box::new(4_u8));
    println!("{:?}", values.get("fourth").and_then(|value| value.downcast_ref::<u8>()));
}
