//@ fix: downcast-mismatch
//@ mends: bad_printed
//@ mends: bad_literal
//@ mends: bad_text
//@ has: downcast_ref::<&str>()
//@ has: Box::new(3_u32)
//@ has: Box::new("south".to_string())
//@ has: value.is::<i64>()
use std::any::Any;

fn bad_printed() {
    let name: Box<dyn Any> = Box::new("north");
    println!("{}", name.downcast_ref::<String>().unwrap()); //~ downcast-mismatch:error
}

fn bad_literal() {
    let retries: Box<dyn Any> = Box::new(3);
    let _: u32 = *retries.downcast_ref::<u32>().unwrap(); //~ downcast-mismatch:error
}

fn bad_text() {
    let name: Box<dyn Any> = Box::new("south");
    assert!(name.downcast_ref::<String>().unwrap().capacity() > 0); //~ downcast-mismatch:error
}

fn wide(value: &dyn Any) -> i64 {
    if value.is::<i32>() { *value.downcast_ref::<i64>().unwrap() } else { 0 } //~ downcast-mismatch:error
}

fn good_other_types() {
    println!("{}", wide(&"none"));
}
