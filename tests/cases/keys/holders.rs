use std::any::Any;
use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap as Table};
use std::rc::Rc;
use std::sync::{Arc, LazyLock, Mutex, OnceLock, RwLock};

type Shared = Box<dyn Any + Send + Sync>;

static LOCKED: LazyLock<Mutex<Table<String, Shared>>> = LazyLock::new(|| Mutex::new(Table::new())); //~ erased-store:warning
static SORTED: RwLock<BTreeMap<&str, Arc<dyn Any + Send + Sync>>> = RwLock::new(BTreeMap::new()); //~ erased-store:warning

thread_local! {
    static LOCAL: RefCell<Table<&'static str, Rc<dyn Any>>> = RefCell::default(); //~ erased-store:warning
}

fn bad_behind_a_lock() {
    LOCKED.lock().unwrap().insert("depth".to_owned(), Box::new(1_u8));
    let guard = LOCKED.lock().unwrap();
    guard["depth"].downcast_ref::<i8>().unwrap(); //~ key-type-mismatch:error
}

fn bad_shared_value() {
    SORTED.write().unwrap().insert("name", Arc::new("kit"));
    let value = SORTED.read().unwrap().get("name").cloned().unwrap();
    assert!(value.downcast::<String>().is_ok()); //~ key-type-mismatch:error
}

fn bad_thread_local() {
    LOCAL.with(|local| local.borrow_mut().insert("level", Rc::new(3)));
    LOCAL.with_borrow(|local| *local["level"].downcast_ref::<usize>().unwrap()); //~ key-type-mismatch:error
}

fn registry() -> &'static Mutex<Table<String, Shared>> {
    static REGISTRY: OnceLock<Mutex<Table<String, Shared>>> = OnceLock::new(); //~ erased-store:warning
    REGISTRY.get_or_init(Default::default)
}

fn register<T: Any + Send + Sync>(name: impl Into<String>, value: T) {
    registry().lock().unwrap().insert(name.into(), Box::new(value));
}

fn resolve<T: Any + Clone>(name: &str) -> T {
    let registry = registry().lock().unwrap();
    registry.get(name).expect("registered").downcast_ref::<T>().expect("that type").clone()
}

fn bad_through_an_accessor() {
    register("retries", 3_u32);
    let _: u64 = resolve("retries"); //~ key-type-mismatch:error
}

fn bad_misspelt_through_an_accessor() {
    resolve::<u32>("retrys"); //~ unknown-key:error
}

struct Newtype(Table<String, Box<dyn Any>>); //~ erased-store:warning

impl std::ops::Deref for Newtype {
    type Target = Table<String, Box<dyn Any>>;
    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

fn bad_newtype() {
    let mut bag = Newtype(Table::new());
    bag.0.insert("size".into(), Box::new(1.5));
    bag.get("size").unwrap().downcast_ref::<f32>().unwrap(); //~ key-type-mismatch:error
}

struct Exchange {
    request: Table<String, Box<dyn Any>>, //~ erased-store:warning
    reply: Table<String, Box<dyn Any>>,   //~ erased-store:warning
}

fn bad_other_field() {
    let mut exchange = Exchange { request: Table::new(), reply: Table::new() };
    exchange.request.insert("id".into(), Box::new(1_u64));
    exchange.reply.insert("id".into(), Box::new("one"));
    let Exchange { request, reply } = &exchange;
    request["id"].downcast_ref::<u64>().unwrap(); //~ quiet
    reply["id"].downcast_ref::<u64>().unwrap(); //~ key-type-mismatch:error
}

fn bad_borrowed_values() {
    let (count, name) = (2_usize, String::from("kit"));
    let arguments: Table<&str, &dyn Any> = Table::from([("count", &count as &dyn Any), ("name", &name)]); //~ erased-store:warning
    arguments["count"].downcast_ref::<usize>().unwrap(); //~ quiet
    arguments["name"].downcast_ref::<&str>().unwrap(); //~ key-type-mismatch:error
}

type Bag = Table<String, Box<dyn Any>>;

trait Stage {
    fn run(&self, bag: &mut Bag);
}

struct Load;
struct Report;

impl Stage for Load {
    fn run(&self, bag: &mut Bag) {
        bag.insert("rows".into(), Box::new(vec![1_u32]));
    }
}

impl Stage for Report {
    fn run(&self, bag: &mut Bag) {
        bag["rows"].downcast_ref::<Vec<u64>>().unwrap(); //~ key-type-mismatch:error
    }
}

fn bad_pipeline() {
    let stages: Vec<Box<dyn Stage>> = vec![Box::new(Load), Box::new(Report)];
    let mut bag = Bag::new(); //~ erased-store:warning
    for stage in &stages {
        stage.run(&mut bag);
    }
}

fn bad_across_threads() {
    let shared: Arc<Mutex<Table<String, Shared>>> = Arc::default(); //~ erased-store:warning
    let copy = Arc::clone(&shared);
    std::thread::spawn(move || {
        copy.lock().unwrap().insert("done".into(), Box::new(true));
    })
    .join()
    .unwrap();
    shared.lock().unwrap()["done"].downcast_ref::<u8>().unwrap(); //~ key-type-mismatch:error
}

fn count_rows(bag: &mut Bag) { //~ quiet
    bag.insert("count".into(), Box::new(3_usize));
}

fn print_count(bag: &mut Bag) { //~ quiet
    bag["count"].downcast_ref::<u32>().unwrap(); //~ key-type-mismatch:error
}

fn bad_function_pointers() {
    let mut bag = Bag::new(); //~ erased-store:warning
    for step in [count_rows as fn(&mut Bag), print_count] {
        step(&mut bag);
    }
}
