//@ edition: 2018
//@ fix: unchecked-downcast
#![allow(bare_trait_objects, unused_parens, dead_code)]
use std::any::Any;

type Shared = Box<(Any) + Send + Sync>;

struct Holder {
    first: Box<(Any) + Send>,
    second: Box<(for<'a> Fn(&'a u8) -> u8) + 'static>,
}

fn both(_: Box<(std::any::Any) + Send>, _: &((Any) + Send), _: Box<Fn(u8) -> u8>) {}

fn bad_width() {
    let value: Box<(Any) + Send> = Box::new(1_u32);
    value.downcast_ref::<u64>().unwrap(); //~ downcast-mismatch:error
}

fn good_width() {
    let values = vec![Box::new(1_u32) as Box<(Any) + Send>];
    let sum = values.len() as (u32) + (1) + 2;
    assert_eq!(sum, 4); //~ silent
}

pub fn doubled(value: Box<(Any) + Send>) -> Option<u32> {
    let number = value.downcast_ref::<u32>().unwrap(); //~ unchecked-downcast:warning
    Some(number * 2)
}
