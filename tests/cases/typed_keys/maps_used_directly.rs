//@ fix: erased-store
//@ dep: dashmap = "6"
//@ rejects: 1_u8 => 1_u16
//@ rejects: 2_u8 => 2_u16
//@ rejects: 3_u8 => 3_u16
//@ rejects: 4_u8 => 4_u16
//@ rejects: 5_u8 => 5_u16
//@ rejects: 6_u8 => 6_u16
//@ rejects: 7_u8 => 7_u16
//@ has: bag.insert_typed(&SIZE, 1_u8);
//@ has: bag.contains_key(SIZE.name())
//@ has: LAPS.checked(2_u8)
// A loop over the entries keeps each of these maps from being replaced.
use dashmap::DashMap;
use std::any::Any;
use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

fn good_boxes() {
    let mut bag: HashMap<String, Box<dyn Any>> = HashMap::new(); //~ erased-store:warning
    bag.insert("size".to_string(), Box::new(1_u8));
    bag.insert(String::from("title"), Box::new("large"));
    bag.entry("laps".into()).or_insert_with(|| Box::new(2_u8));
    if let Some(value) = bag.get_mut("size") {
        if let Some(size) = value.downcast_mut::<u8>() {
            *size += 1;
        }
    }
    println!("{:?} {}", bag["laps"].downcast_ref::<u8>(), bag.contains_key("size"));
    let name = "title";
    println!("{:?}", bag.remove(name).and_then(|title| title.downcast::<&str>().ok()));
    println!("{}", bag.values().filter(|value| value.is::<u8>()).count());
}

fn good_borrowed_names() {
    let mut bag: BTreeMap<&'static str, Rc<dyn Any>> = BTreeMap::from([("depth", Rc::new(3_u8) as Rc<dyn Any>)]); //~ erased-store:warning
    bag.insert("width", Rc::new(4_u8));
    bag.insert("label", Rc::new('w'));
    let width: Rc<u8> = bag.get("width").unwrap().clone().downcast().unwrap();
    println!("{width} {:?}", bag.get("depth").and_then(|depth| depth.downcast_ref::<u8>()));
    for (name, value) in &bag {
        println!("{name} {}", value.is::<u8>());
    }
}

fn good_concurrent() {
    let bag: DashMap<String, Box<dyn Any + Send + Sync>> = DashMap::new(); //~ erased-store:warning
    bag.insert("height".to_owned(), Box::new(5_u8));
    println!("{:?}", bag.get("height").unwrap().downcast_ref::<u8>());
}

struct Entry {
    value: Box<dyn Any>,
    version: u32,
}

fn good_entries() {
    let mut bag: HashMap<String, Entry> = HashMap::new(); //~ erased-store:warning
    bag.insert("speed".to_owned(), Entry { value: Box::new(6_u8), version: 1 });
    let entry = bag.get("speed").unwrap();
    println!("{:?} {}", entry.value.downcast_ref::<u8>(), entry.version);
}

#[cfg(debug_assertions)]
fn in_tuples() {
    let mut bag: HashMap<String, (u32, Option<Box<dyn Any>>)> = HashMap::new(); //~ erased-store:warning
    bag.insert("weight".to_owned(), (1, Some(Box::new(7_u8))));
    println!("{:?}", bag["weight"].1.as_ref().unwrap().downcast_ref::<u8>());
}

fn good_tuples() {
    #[cfg(debug_assertions)]
    in_tuples();
}
