use std::any::{Any, TypeId};
use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

type Bag = HashMap<String, Box<dyn Any>>;

fn good_entry_is_replaced() {
    let mut bag = Bag::new(); //~ erased-store:warning
    bag.insert("size".into(), Box::new(1_u8));
    *bag.get_mut("size").unwrap() = Box::new(2_u64);
    bag["size"].downcast_ref::<u64>().unwrap(); //~ unchecked-downcast:warning
}

fn reset(slot: &mut Box<dyn Any>) {
    *slot = Box::new(());
}

fn good_entries_are_lent() {
    let (mut one, mut all) = (Bag::new(), Bag::new()); //~ erased-store:warning
    one.insert("size".into(), Box::new(1_u8));
    all.insert("size".into(), Box::new(1_u8));
    reset(one.get_mut("size").unwrap());
    all.values_mut().for_each(reset);
    one["size"].downcast_ref::<()>().unwrap(); //~ unchecked-downcast:warning
    all["size"].downcast_ref::<()>().unwrap(); //~ key-type-mismatch:warning
}

fn good_swapped() {
    let (mut old, mut new) = (Bag::new(), Bag::new()); //~ erased-store:warning
    new.insert("size".into(), Box::new(1_u8));
    std::mem::swap(&mut old, &mut new);
    old["size"].downcast_ref::<u8>().unwrap();
}

fn good_filled_by_a_closure_or_a_generic() {
    fn fill(target: &mut impl Extend<(String, Box<dyn Any>)>) {
        target.extend([("depth".to_string(), Box::new(1_u8) as Box<dyn Any>)]);
    }
    let (mut first, mut second) = (Bag::new(), Bag::new()); //~ erased-store:warning
    let add = |bag: &mut Bag| bag.insert("depth".into(), Box::new(1_u8));
    add(&mut first);
    fill(&mut second);
    first["depth"].downcast_ref::<u8>().unwrap();
    second["depth"].downcast_ref::<u8>().unwrap(); //~ unchecked-downcast:warning
}

fn good_guards_and_ladders() {
    let mut bag = Bag::new(); //~ erased-store:warning
    bag.insert("size".into(), Box::new(1_u64));
    if let Some(size) = bag["size"].downcast_ref::<u32>() {
        println!("{size}");
    } else if let Some(size) = bag["size"].downcast_ref::<u64>() {
        println!("{size}");
    }
    if bag.contains_key("colour") { //~ unknown-key:warning
        bag["colour"].downcast_ref::<u8>().unwrap(); //~ unchecked-downcast:warning
    }
    assert!(bag.get("sise").is_none()); //~ quiet
    match bag.remove("size").unwrap().downcast::<u8>() {
        Ok(size) => println!("{size}"),
        Err(other) => assert!(other.is::<u64>()),
    }
}

#[derive(Default)]
struct Scope {
    values: Bag, //~ erased-store:warning
    parent: Option<Rc<Scope>>,
}

impl Scope {
    fn set<T: Any>(&mut self, name: &str, value: T) -> &mut Scope {
        self.values.insert(name.into(), Box::new(value));
        self
    }

    fn with<T: Any>(mut self, name: &str, value: T) -> Scope {
        self.set(name, value);
        self
    }

    fn get<T: Any>(&self, name: &str) -> Option<&T> {
        self.values.get(name).and_then(|value| value.downcast_ref()).or_else(|| self.parent.as_ref()?.get(name))
    }
}

fn good_inherited_from_a_parent() {
    let outer = Scope::default().with("depth", 1_u8);
    let mut inner = Scope { parent: Some(Rc::new(outer)), ..Scope::default() };
    inner.set("depth", "shadow").set("dept", 2_i8);
    inner.get::<u8>("depth").unwrap();
    inner.get::<i8>("dept").unwrap();
}

fn identity<T>(value: T) -> T {
    value
}

fn good_instances_that_meet() {
    let mut scope = Scope::default();
    identity(&mut scope).set("hidden", 1_u8);
    scope.get::<u8>("hidden").unwrap();
    let mut scopes = vec![Scope::default()];
    for each in &mut scopes {
        each.set("each", 1_u8);
    }
    scopes[0].get::<u8>("each").unwrap();
    let shared = Rc::new(RefCell::new(Scope::default()));
    shared.clone().borrow_mut().set("shared", 1_u8);
    shared.borrow().get::<u8>("shared").unwrap();
    let mut erased: Box<dyn Any> = Box::new(Scope::default().with("boxed", 1_u8));
    erased.downcast_mut::<Scope>().unwrap().get::<u8>("boxed").unwrap();
}

struct Preset(Bag); //~ erased-store:warning

impl Default for Preset {
    fn default() -> Preset {
        let mut bag = Bag::new();
        bag.insert("volume".into(), Box::new(5_u8));
        Preset(bag)
    }
}

#[derive(Default)]
struct Player {
    preset: Preset,
}

fn good_written_by_default() {
    Player::default().preset.0["volume"].downcast_ref::<u8>().unwrap();
    let preset: Preset = Default::default();
    preset.0["volume"].downcast_ref::<u8>().unwrap();
}

fn good_layers() {
    let (mut defaults, mut overrides) = (Bag::new(), Bag::new()); //~ erased-store:warning
    defaults.insert("port".into(), Box::new(80_u16));
    overrides.insert("ports".into(), Box::new(2_u8));
    let port = overrides.get("port").or_else(|| defaults.get("port")); //~ quiet
    assert!(port.is_some());
}

fn good_stored_closures() {
    let steps: Vec<Box<dyn Fn(&mut Scope)>> =
        vec![Box::new(|scope| _ = scope.set("step", 1_u8)), Box::new(|scope| _ = scope.get::<u8>("step").unwrap())];
    let mut scope = Scope::default();
    steps.iter().for_each(|step| step(&mut scope));
}

fn good_type_map() {
    let mut by_type: HashMap<TypeId, Box<dyn Any>> = HashMap::new(); //~ quiet
    by_type.insert(TypeId::of::<u8>(), Box::new(1_u8));
}
