//@ fix: erased-store
//@ gone: dyn Any
//@ dep: indexmap = "2"
//@ rejects: 12_u128 => 12_u8
use std::any::Any;
use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;
use std::sync::{Arc, LazyLock, Mutex, OnceLock, RwLock};

struct Key(u8);
const NAME: Key = Key(1);

static LOCKED: LazyLock<Mutex<HashMap<String, Box<dyn Any + Send>>>> = LazyLock::new(|| Mutex::new(HashMap::new())); //~ erased-store:warning
static SORTED: RwLock<BTreeMap<&str, Arc<dyn Any + Send + Sync>>> = RwLock::new(BTreeMap::new()); //~ erased-store:warning

thread_local! {
    static LOCAL: RefCell<HashMap<&'static str, Rc<dyn Any>>> = RefCell::default(); //~ erased-store:warning
}

fn good_behind_a_lock() {
    LOCKED.lock().unwrap().insert("name".to_owned(), Box::new(12_u128));
    LOCKED.lock().unwrap().insert("NAME".to_owned(), Box::new(()));
    if let Some(name) = LOCKED.lock().unwrap()["name"].downcast_ref::<u128>() {
        println!("{name} {}", NAME.0);
    };
}

fn service<T: Any + Send + Sync>(name: &str) -> Option<Arc<T>> {
    SORTED.read().unwrap().get(name).cloned().and_then(|service| service.downcast::<T>().ok())
}

fn good_shared_values() {
    let first = Arc::new(Mutex::new(vec![1_u8]));
    SORTED.write().unwrap().insert("list", first.clone());
    SORTED.write().unwrap().insert("größe", Arc::new("kit"));
    service::<Mutex<Vec<u8>>>("list").unwrap().lock().unwrap().push(2);
    let size = Arc::clone(&SORTED.read().unwrap()["größe"]).downcast::<&str>().unwrap();
    println!("{first:?} {size} {}", Arc::strong_count(&first));
}

fn good_thread_local() {
    LOCAL.with(|local| local.borrow_mut().insert("level", Rc::new(3)));
    let copy = LOCAL.with_borrow(|local| local.clone());
    let level = copy.get("level").unwrap().clone().downcast::<i32>().unwrap();
    println!("{} {level}", LOCAL.with_borrow(|local| *local["level"].downcast_ref::<i32>().unwrap()));
}

type Registry = Mutex<HashMap<String, Box<dyn Any + Send>>>;

fn registry() -> &'static Registry {
    static REGISTRY: OnceLock<Registry> = OnceLock::new(); //~ erased-store:warning
    REGISTRY.get_or_init(Default::default)
}

fn good_behind_an_accessor() {
    struct Token(u8);
    registry().lock().unwrap().insert("token".into(), Box::new(Token(5)));
    println!("{}", registry().lock().unwrap()["token"].downcast_ref::<Token>().unwrap().0);
}

type Bag = HashMap<&'static str, Box<dyn Any>>;

fn good_one_name_in_two_maps() {
    let request: Bag = HashMap::from([ //~ erased-store:warning
        // keep: the first request
        ("id", Box::new(1_u64) as Box<dyn Any>), // keep: counted from one
        ("", Box::new((1_u8, [2_u8; 2]))),
    ]);
    let reply: Bag = vec![("id", Box::new("one") as Box<dyn Any>)].into_iter().collect(); //~ erased-store:warning
    println!("{:?} {:?}", request["id"].downcast_ref::<u64>().unwrap(), reply["id"].downcast_ref::<&str>().unwrap());
}

/// What a step may leave behind.
#[derive(Debug, PartialEq, Eq, Hash)]
enum Output {
    /// How many rows it read.
    Rows,
    LastLine, // keep: without its line end
}

#[derive(Default)]
struct Outputs(HashMap<Output, Box<dyn Any>>); //~ erased-store:warning

impl Outputs {
    fn get<T: Any>(&self, output: &Output) -> &T {
        self.0.get(output).unwrap_or_else(|| panic!("no {output:?}")).downcast_ref().unwrap()
    }
}

fn good_variants() {
    let mut outputs = Outputs::default();
    outputs.0.insert(Output::Rows, Box::new(2_usize));
    outputs.0.insert(Output::LastLine, Box::new(Some(std::path::PathBuf::from("end"))));
    println!("{} {:?}", outputs.get::<usize>(&Output::Rows), outputs.get::<Option<std::path::PathBuf>>(&Output::LastLine));
}

fn good_in_order() {
    let mut ordered: indexmap::IndexMap<String, Box<dyn Any>> = indexmap::IndexMap::new(); //~ erased-store:warning
    ordered.insert("z".into(), Box::new(1_u8));
    ordered.insert("m".into(), Box::new(1_u8));
    ordered.insert("a".into(), Box::new(1_u8));
    ordered.shift_remove("z");
    println!("{:?}", ordered.keys().cloned().collect::<Vec<String>>());
}
