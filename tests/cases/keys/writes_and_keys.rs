use std::any::Any;
use std::collections::HashMap;

type Bag = HashMap<String, Box<dyn Any>>;

struct Names;

impl Names {
    const LIMIT: &'static str = "limit";
}

fn bad_entry() {
    let mut bag = Bag::new(); //~ erased-store:warning
    bag.entry("hits".into()).or_insert_with(|| Box::new(0_u32));
    bag.entry("hits".into()).and_modify(|hits| *hits.downcast_mut::<u64>().unwrap() += 1); //~ key-type-mismatch:error
}

fn bad_listed() {
    let bag: Bag = [(Names::LIMIT.to_string(), Box::new(5_i64) as Box<dyn Any>)].into_iter().collect(); //~ erased-store:warning
    bag[Names::LIMIT].downcast_ref::<i32>().unwrap(); //~ key-type-mismatch:error
}

fn bad_extended() {
    let mut bag = Bag::new(); //~ erased-store:warning
    bag.extend([("ratio".to_string(), Box::new(0.5_f32) as Box<dyn Any>)]);
    let mut merged = Bag::new(); //~ erased-store:warning
    merged.extend(bag);
    assert!(merged.remove("ratio").unwrap().downcast::<f64>().is_ok()); //~ key-type-mismatch:error
}

fn boxed<T: Any>(value: T) -> Box<dyn Any> {
    Box::new(value)
}

fn cast<T: Any>(value: &dyn Any) -> &T {
    value.downcast_ref().unwrap() //~ unchecked-downcast:warning
}

fn bad_helpers() {
    let mut bag = Bag::new(); //~ erased-store:warning
    bag.insert("mark".into(), boxed('x'));
    cast::<u8>(bag["mark"].as_ref()); //~ key-type-mismatch:error
}

#[derive(PartialEq, Eq, Hash)]
enum Field {
    Age,
    Height,
}

fn bad_variant() {
    let mut changes: HashMap<Field, Box<dyn Any>> = HashMap::new(); //~ erased-store:warning
    changes.insert(Field::Age, Box::new(41_u8));
    changes.get(&Field::Height).unwrap(); //~ unknown-key:error
}

#[derive(Default)]
struct Board {
    cells: Bag, //~ erased-store:warning
}

impl Board {
    fn put(&mut self, name: &str, value: Box<dyn Any>) {
        self.cells.insert(name.to_owned(), value);
    }

    fn raw(&self, name: &str) -> Option<&dyn Any> {
        self.cells.get(name).map(|cell| cell.as_ref())
    }

    fn set(&mut self, name: &str, value: impl Any) {
        self.put(name, Box::new(value));
    }

    fn typed<T: Any>(&self, name: &str) -> Result<&T, String> {
        match self.raw(name) {
            Some(cell) => cell.downcast_ref().ok_or_else(|| format!("{name} has another type")),
            None => Err(format!("{name} is not set")),
        }
    }

    fn list<T: Any>(&self, name: &str) -> &[T] {
        self.typed::<Vec<T>>(name).unwrap()
    }

    fn or<T: Any + Copy>(&self, name: &str, fallback: T) -> T {
        self.typed(name).copied().unwrap_or(fallback)
    }
}

fn board() -> Board {
    let mut board = Board::default();
    board.put("turn", Box::new(1_u16));
    board.set("moves", vec!["e4"]);
    board
}

fn bad_erased_result() {
    board().raw("turn").unwrap().downcast_ref::<u32>().unwrap(); //~ key-type-mismatch:error
}

fn bad_three_wrappers_deep() {
    board().list::<String>("moves"); //~ key-type-mismatch:error
}

fn bad_fallback_hides_it() {
    assert_eq!(board().or("turn", 0_u8), 1); //~ key-type-mismatch:error
}

fn good_optional_setting() {
    assert_eq!(board().or("clock", 0_u8), 0); //~ unknown-key:warning
    assert_eq!(board().list::<&str>("moves"), ["e4"]); //~ quiet
}

mod disk {
    pub struct Config;
}

mod net {
    pub struct Config;
}

fn bad_two_types_of_one_name() {
    let mut board = Board::default();
    board.set("config", disk::Config);
    assert!(board.typed::<net::Config>("config").is_ok()); //~ key-type-mismatch:error
}

fn bad_other_instance() {
    let (mut request, mut reply) = (board(), board());
    request.set("id", 1_u64);
    reply.set("id", "one");
    request.typed::<u64>("id").unwrap(); //~ quiet
    reply.typed::<u64>("id").unwrap(); //~ key-type-mismatch:error
}
