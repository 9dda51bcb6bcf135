//@ fix: erased-store
//@ rejects: 1_u8 => 1_u16
//@ rejects: 2_u8 => 2_u16
//@ rejects: 3_u8 => 3_u16
//@ rejects: 4_u8 => 4_u16
//@ has: .downcast_by(&FOURTH)
// The wrappers change the name, so "First" and "first" are one entry: no read here may be called wrong.
use std::any::Any;
use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::rc::Rc;

#[derive(Default)]
struct Scoped {
    scope: String,
    values: HashMap<String, Box<dyn Any>>, //~ erased-store:warning
}

impl Scoped {
    fn set<T: Any>(&mut self, name: &str, value: T) {
        self.values.insert(format!("{}/{}", self.scope, name.to_lowercase()), Box::new(value));
    }

    fn get<T: Any>(&self, name: &str) -> Option<&T> {
        let lower = name.to_lowercase();
        let key = format!("{}/{lower}", self.scope);
        self.values.get(&key)?.downcast_ref()
    }
}

fn good_scoped() {
    let mut scoped = Scoped::default();
    scoped.set("First", 1_u8);
    println!("{}", scoped.get::<u8>("first").unwrap()); //~ quiet
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Symbol(String);

impl<S: AsRef<str>> From<S> for Symbol {
    fn from(text: S) -> Symbol {
        Symbol(text.as_ref().to_owned())
    }
}

#[derive(Default)]
struct Ports {
    links: HashMap<Symbol, Symbol>,
    values: HashMap<Symbol, Rc<dyn Any>>, //~ erased-store:warning
}

impl Ports {
    fn set<T: Any>(&mut self, port: impl Into<Symbol> + Copy, value: T) {
        self.values.insert(port.into(), Rc::new(value));
    }

    fn get<T: Any>(&self, port: impl Into<Symbol>) -> Option<&T> {
        let port: Symbol = port.into();
        let linked = match self.links.get(&port) {
            Some(other) => other,
            None => &port,
        };
        self.values.get(linked).and_then(|value| value.downcast_ref())
    }
}

fn good_ports() {
    let mut ports = Ports::default();
    ports.set("second", 2_u8);
    println!("{:?}", ports.get::<u8>("second"));
}

#[derive(Default)]
struct Bus(HashMap<String, Rc<dyn Any>>); //~ erased-store:warning

impl Bus {
    fn publish<T: Any>(&mut self, name: impl ToString, value: T) -> bool {
        match self.0.entry(name.to_string()) {
            Entry::Occupied(_) => false,
            Entry::Vacant(free) => {
                free.insert(Rc::new(value));
                true
            }
        }
    }

    fn find(&self, name: &str) -> Result<Rc<dyn Any>, String> {
        self.0.get(name).cloned().ok_or(format!("no {name}"))
    }
}

fn good_matched_entry() {
    let mut bus = Bus::default();
    println!("{} {}", bus.publish("third", 3_u8), bus.publish("fourth", 4_u8));
    match bus.find("third") {
        Ok(third) if third.downcast_ref::<u8>().is_some() => {
            let number = third.downcast_ref::<u8>().unwrap();
            println!("{number}");
        }
        _ => println!("none"),
    }
    println!("{}", bus.find("fourth").unwrap().downcast::<u8>().unwrap());
}
