//@ fix: erased-store
//@ has: type Bag = HashMap<String, Box<dyn Any>>;
//@ gone: "size".into()
use std::any::Any;
use std::collections::HashMap;

type Bag = HashMap<String, Box<dyn Any>>;

fn good_computed_key() {
    let mut bag = Bag::new(); //~ erased-store:warning
    bag.insert("size".into(), Box::new(1_u8));
    bag.insert(format!("slot{}", bag.len()), Box::new(true));
}

fn good_visits_every_entry() {
    let mut bag = Bag::new(); //~ erased-store:warning
    bag.insert("size".into(), Box::new(1_u8));
    for (name, value) in &bag {
        println!("{name} {}", value.is::<u8>());
    }
}

fn describe(value: &dyn Any) -> bool {
    value.is::<u8>() || value.is::<u16>()
}

fn good_erased_value_is_passed_on() {
    let mut bag = Bag::new(); //~ erased-store:warning
    bag.insert("size".into(), Box::new(1_u8));
    println!("{}", describe(bag["size"].as_ref()));
}

macro_rules! put {
    ($bag:expr, $name:ident) => {
        $bag.insert(stringify!($name).to_string(), Box::new($name))
    };
}

fn good_filled_by_a_macro() {
    let (mut bag, depth) = (Bag::new(), 2_u8); //~ erased-store:warning
    bag.insert("size".into(), Box::new(1_u8));
    put!(bag, depth);
}
