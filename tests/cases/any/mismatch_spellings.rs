mod disk {
    pub struct Config;
}
mod net {
    pub struct Config;
}

use core::any::{Any as Erased, TypeId as Id};
use std::error::Error;
use std::rc::Rc;
use std::sync::Arc;

type Slot = Box<dyn Erased + Send>;

struct Envelope {
    body: Slot,
}

fn make() -> Slot {
    Box::new(2.5)
}

fn wrap<T: Erased + Send>(value: T) -> Slot {
    Box::new(value)
}

trait Node {
    fn as_any(&self) -> &dyn Erased;
}

impl Node for disk::Config {
    fn as_any(&self) -> &dyn Erased {
        self
    }
}

fn bad_same_name_in_another_module() {
    let config: Slot = Box::new(disk::Config);
    assert!(config.is::<net::Config>()); //~ downcast-mismatch:error
}

fn bad_from_a_function() {
    make().downcast::<f32>().unwrap(); //~ downcast-mismatch:error
}

fn bad_from_a_generic_function() {
    let _: &u8 = wrap('x').downcast_ref().expect("a byte"); //~ downcast-mismatch:error
}

fn bad_borrowed() {
    let count = 5_usize;
    let erased = &count as &dyn Erased;
    assert_eq!(erased.downcast_ref::<u64>(), Some(&5)); //~ downcast-mismatch:error
}

fn bad_shared() {
    let shared: Arc<dyn Erased + Send + Sync> = Arc::new(vec![1_u8]);
    assert!(Arc::clone(&shared).downcast::<Vec<i8>>().is_ok()); //~ downcast-mismatch:error
}

fn bad_wrapped_once_more() {
    let shared: Rc<dyn Erased> = Rc::new(Rc::new(1_u8));
    shared.downcast_ref::<u8>().unwrap(); //~ downcast-mismatch:error
}

fn bad_field() {
    let envelope = Envelope { body: Box::new(Some(1_u8)) };
    envelope.body.downcast_ref::<u8>().unwrap(); //~ downcast-mismatch:error
}

fn bad_through_as_any() {
    disk::Config.as_any().downcast_ref::<net::Config>().unwrap(); //~ downcast-mismatch:error
}

fn bad_every_branch() {
    let value: Slot = if std::env::args().len() > 9 { Box::new(1_u8) } else { Box::new("one") };
    value.downcast_ref::<String>().unwrap(); //~ downcast-mismatch:error
}

fn bad_error() {
    let error: Box<dyn Error> = Box::new(std::fmt::Error);
    error.downcast_ref::<std::io::Error>().unwrap(); //~ downcast-mismatch:error
}

fn after_early_exit(value: &dyn Erased) -> u64 {
    if value.type_id() != Id::of::<u32>() {
        return 0;
    }
    *value.downcast_ref::<u64>().unwrap() //~ downcast-mismatch:error
}

fn bad_guards() {
    after_early_exit(&1_u32);
}

fn bad_after_filter() {
    let items: Vec<Slot> = vec![Box::new(1_i16), make()];
    let _: i32 = items.iter().filter(|item| item.is::<i16>()).map(|item| item.downcast_ref::<i32>().unwrap()).sum(); //~ downcast-mismatch:error
}

fn good_ladder() {
    let value: Slot = Box::new(1_u8);
    if let Some(text) = value.downcast_ref::<String>() { //~ quiet
        println!("{text}");
    } else if value.is::<u8>() { //~ quiet
        println!("byte");
    } else if value.is::<u16>() { //~ quiet
        println!("word");
    }
}

fn good_leftover_is_tried_again() {
    let value: Slot = Box::new(1_u8);
    match value.downcast::<String>() { //~ quiet
        Ok(text) => println!("{text}"),
        Err(other) => println!("{}", other.downcast::<u8>().is_ok()),
    }
}

fn good_type_fixed_by_unseen_code() {
    let shift = 3;
    let boxed: Slot = Box::new(shift);
    let _ = char::from_digit(shift, 10).map(|_| std::time::Duration::ZERO.checked_mul(shift));
    assert!(boxed.is::<u32>()); //~ quiet
    let seconds = 4;
    let boxed: Slot = Box::new(seconds);
    let _ = std::time::Duration::from_secs(1).checked_div(seconds);
    assert!(boxed.is::<u32>()); //~ quiet
}

fn good_swapped() {
    let (mut left, mut right): (Slot, Slot) = (Box::new(1_u8), Box::new("two"));
    let mut only: Slot = Box::new(3_u8);
    std::mem::swap(&mut left, &mut right);
    std::mem::swap(&mut only, &mut left);
    assert!(only.is::<&str>()); //~ quiet
}

fn good_expected_to_fail() {
    let value: Slot = Box::new(1_u8);
    assert!(!value.is::<i8>()); //~ quiet
    assert_eq!(value.downcast_ref::<i8>(), None); //~ quiet
    assert!(matches!(value.downcast_ref::<i16>(), None)); //~ quiet
    if value.downcast_ref::<i32>().is_some() { //~ quiet
        panic!("not a byte");
    }
    assert!(value.downcast::<i8>().is_err()); //~ quiet
}

#[test]
#[should_panic]
fn panics() {
    make().downcast::<u8>().unwrap(); //~ quiet
}
