//@ fix: erased-store
//@ rejects: 1_u8 => 1_u16
//@ rejects: 2_u8 => 2_u16
//@ rejects: 3_u8 => 3_u16
//@ rejects: 4_u8 => 4_u16
//@ rejects: 5_u8 => 5_u16
//@ rejects: Wheel(6) => Horn
//@ gone: downcast_ref::<u8>
//@ gone: boxed!(
use case::{Horn, Local, Parts, Shared, Wheel, boxed};
use std::any::Any;
use std::sync::{Arc, Mutex};

fn main() {
    let mut local = Local::default();
    local.set("first", Box::new(1_u8));
    local.set("second", boxed!(2_u8));
    let third: Box<dyn Any> = Box::new(3_u8);
    local.set("third", third);
    if let Some(first) = local.get_mut("first").and_then(|value| value.downcast_mut::<u8>()) {
        *first += 1; // keep: this comment
    }
    println!("{:?}", local.get("first").unwrap().downcast_ref::<u8>());
    println!("{:?}", local.take("second").and_then(|value| value.downcast::<u8>().ok()));
    println!("{:?}", local.require("third").unwrap().downcast_ref::<u8>());

    let mut shared = Shared::default();
    shared.set("fourth", Arc::new(4_u8));
    shared.lock("fifth", Arc::new(Mutex::new(5_u8)));
    println!("{}", shared.get("fourth").unwrap().downcast::<u8>().unwrap()); //~ unchecked-downcast:warning

    let mut parts = Parts::default();
    parts.add("wheel", Box::new(Wheel(6)));
    parts.add("horn", Box::new(Horn));
    println!("{}", parts.get("wheel").unwrap().as_any().downcast_ref::<Wheel>().unwrap().0);
}
//- src/lib.rs
use std::any::Any;
use std::collections::HashMap;
use std::sync::{Arc, Mutex};

#[macro_export]
macro_rules! boxed {
    ($value:expr) => {
        Box::new($value) as Box<dyn std::any::Any>
    };
}

#[derive(Default)]
pub struct Local(HashMap<String, Box<dyn Any>>); //~ erased-store:warning

impl Local {
    pub fn set(&mut self, name: &str, value: Box<dyn Any>) {
        self.0.insert(name.to_owned(), value);
    }

    pub fn get(&self, name: &str) -> Option<&dyn Any> {
        self.0.get(name).map(|value| value.as_ref())
    }

    pub fn get_mut(&mut self, name: &str) -> Option<&mut Box<dyn Any>> {
        self.0.get_mut(name)
    }

    pub fn take(&mut self, name: &str) -> Option<Box<dyn Any>> {
        self.0.remove(name)
    }

    pub fn require(&self, name: &str) -> Result<&Box<dyn Any>, String> {
        self.0.get(name).ok_or(format!("no {name}"))
    }
}

type Value = Arc<dyn Any + Send + Sync>;

#[derive(Default)]
pub struct Shared {
    values: HashMap<String, Value>,                    //~ erased-store:warning
    locks: HashMap<String, Arc<Mutex<dyn Any + Send>>>, //~ erased-store:warning
}

impl Shared {
    pub fn set(&mut self, name: &str, value: Value) {
        self.values.insert(name.to_owned(), value);
    }

    pub fn get(&self, name: &str) -> Option<Value> {
        self.values.get(name).cloned()
    }

    pub fn lock(&mut self, name: &str, value: Arc<Mutex<dyn Any + Send>>) {
        self.locks.insert(name.to_owned(), value);
    }
}

pub trait Part: Send {
    fn as_any(&self) -> &dyn Any;
}

pub struct Wheel(pub u32);
pub struct Horn;

impl Part for Wheel {
    fn as_any(&self) -> &dyn Any {
        self
    }
}

impl Part for Horn {
    fn as_any(&self) -> &dyn Any {
        self
    }
}

#[derive(Default)]
pub struct Parts {
    parts: HashMap<String, Box<dyn Part>>, //~ erased-store:warning
}

impl Parts {
    pub fn add(&mut self, name: &str, part: Box<dyn Part>) {
        self.parts.insert(name.to_owned(), part);
    }

    pub fn get(&self, name: &str) -> Option<&dyn Part> {
        self.parts.get(name).map(|part| part.as_ref())
    }
}
