//@ no-fix: erased-store
use std::any::Any;
use std::collections::HashMap;

type Bag = HashMap<String, Box<dyn Any>>;

fn good_two_types_for_one_key() {
    let mut bag = Bag::new(); //~ erased-store:warning
    bag.insert("size".into(), Box::new(1_u8));
    bag.insert("size".into(), Box::new("large"));
}

fn good_type_has_no_name() {
    let mut bag = Bag::new(); //~ erased-store:warning
    bag.insert("double".into(), Box::new(|size: u8| size * 2));
}

fn bad_misspelt_key() {
    let mut bag = Bag::new(); //~ erased-store:warning
    bag.insert("size".into(), Box::new(1_u8));
    bag.get("sise").unwrap(); //~ unknown-key:error
}
