//@ dep: parking_lot = "0.12"
use std::any::Any;
use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;
use std::sync::{Arc, Mutex};

#[derive(Default)]
struct Scene {
    parts: HashMap<String, Rc<RefCell<dyn Any>>>, //~ erased-store:warning
}

impl Scene {
    fn add<T: Any>(&mut self, name: &str, part: T) {
        self.parts.insert(name.into(), Rc::new(RefCell::new(part)));
    }

    fn copy<T: Any + Clone>(&self, name: &str) -> Option<T> {
        self.parts.get(name)?.borrow().downcast_ref::<T>().cloned()
    }
}

fn scene() -> Scene {
    let mut scene = Scene::default();
    scene.add("depth", 3_u8);
    let title = Rc::new(RefCell::new(String::from("hall")));
    scene.parts.insert("title".into(), title.clone());
    scene
}

fn bad_type() {
    scene().copy::<u16>("depth").unwrap(); //~ key-type-mismatch:error
}

fn bad_key() {
    scene().copy::<u8>("depht").unwrap(); //~ unknown-key:error
}

fn good_types() {
    scene().copy::<u8>("depth").unwrap(); //~ quiet
    scene().copy::<String>("title").unwrap(); //~ quiet
}

fn bad_through_a_lock() {
    let mut shared: HashMap<&str, Arc<parking_lot::RwLock<dyn Any + Send + Sync>>> = HashMap::new(); //~ erased-store:warning
    shared.insert("hits", Arc::new(parking_lot::RwLock::new(0_u64)));
    let mut hits = shared["hits"].write();
    *hits.downcast_mut::<u32>().unwrap() += 1; //~ key-type-mismatch:error
}

fn bad_box_in_a_lock() {
    let mut slots: HashMap<&str, Arc<Mutex<Box<dyn Any + Send>>>> = HashMap::new(); //~ erased-store:warning
    slots.insert("ratio", Arc::new(Mutex::new(Box::new(0.5_f32))));
    slots["ratio"].lock().unwrap().downcast_ref::<f64>().unwrap(); //~ key-type-mismatch:warning
}

fn good_box_that_is_replaced() {
    let mut slots: HashMap<&str, Mutex<Box<dyn Any>>> = HashMap::new(); //~ erased-store:warning
    slots.insert("ratio", Mutex::new(Box::new(0.5_f32)));
    for slot in slots.values() {
        *slot.lock().unwrap() = Box::new(0.5_f64);
    }
    slots["ratio"].lock().unwrap().downcast_ref::<f64>().unwrap(); //~ key-type-mismatch:warning
}

fn good_cell_as_the_value() {
    let mut plain: HashMap<&str, Rc<dyn Any>> = HashMap::new(); //~ erased-store:warning
    plain.insert("count", Rc::new(RefCell::new(1_u8)));
    plain["count"].downcast_ref::<RefCell<u8>>().unwrap(); //~ quiet
}
