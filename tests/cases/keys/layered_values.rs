use std::any::Any;
use std::collections::HashMap;
use std::collections::hash_map::Entry;

trait Part {
    fn as_any(&self) -> &dyn Any;
}

struct Wheel;
struct Horn;
struct Spare(Wheel);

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

fn bad_behind_a_trait() {
    let mut parts: HashMap<String, Box<dyn Part>> = HashMap::new(); //~ erased-store:warning
    parts.insert("front".into(), Box::new(Wheel));
    parts.insert("top".into(), Box::new(Horn));
    parts["front"].as_any().downcast_ref::<Horn>().unwrap(); //~ key-type-mismatch:error
}

trait Proxy {
    fn as_any(&self) -> &dyn Any;
}

impl Proxy for Spare {
    fn as_any(&self) -> &dyn Any {
        &self.0
    }
}

fn good_view_of_a_field() {
    let mut parts: HashMap<String, Box<dyn Proxy>> = HashMap::new();
    parts.insert("back".into(), Box::new(Spare(Wheel)));
    parts["back"].as_any().downcast_ref::<Wheel>().unwrap(); //~ unchecked-downcast:warning
}

trait Tool: Any {
    fn weight(&self) -> u32;
}

impl Tool for Horn {
    fn weight(&self) -> u32 {
        1
    }
}

fn good_never_downcast() {
    let mut tools: HashMap<String, Box<dyn Tool>> = HashMap::new(); //~ silent
    tools.insert("horn".into(), Box::new(Horn));
    println!("{}", tools["horn"].weight());
}

fn bad_in_a_tuple() {
    let mut slots: HashMap<&str, (u32, Box<dyn Any>)> = HashMap::new(); //~ erased-store:warning
    slots.insert("laps", (1, Box::new(2_u8)));
    slots["laps"].1.downcast_ref::<u32>().unwrap(); //~ key-type-mismatch:error
}

fn bad_through_a_vacant_entry() {
    let mut slots: HashMap<&str, Box<dyn Any>> = HashMap::new(); //~ erased-store:warning
    if let Entry::Vacant(free) = slots.entry("laps") {
        free.insert(Box::new(2_u8));
    }
    slots["laps"].downcast_ref::<u32>().unwrap(); //~ key-type-mismatch:error
}

fn good_replaced_through_an_occupied_entry() {
    let mut slots: HashMap<&str, Box<dyn Any>> = HashMap::new(); //~ erased-store:warning
    slots.insert("laps", Box::new(2_u8));
    match slots.entry("laps") {
        Entry::Occupied(mut old) => *old.get_mut() = Box::new(2_u32),
        Entry::Vacant(_) => {}
    }
    slots["laps"].downcast_ref::<u32>().unwrap(); //~ unchecked-downcast:warning
}

#[derive(PartialEq, Eq, Hash)]
struct Lower(String);

impl Lower {
    fn new(text: &str) -> Lower {
        Lower(text.to_lowercase())
    }
}

fn good_key_that_is_changed() {
    let mut slots: HashMap<Lower, Box<dyn Any>> = HashMap::new();
    slots.insert(Lower::new("Laps"), Box::new(2_u8));
    slots[&Lower::new("laps")].downcast_ref::<u8>().unwrap(); //~ unchecked-downcast:warning
}
