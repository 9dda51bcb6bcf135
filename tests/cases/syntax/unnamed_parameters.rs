//@ edition: 2015
//@ fix: unchecked-downcast
#![allow(anonymous_parameters, bare_trait_objects, dead_code)]
use std::any::Any;
use std::collections::HashMap;

trait Source {
    fn count(&self, u8, &str) -> u32 {
        1
    }

    fn mixed<T: Fn(u8) -> u8, I: Iterator>(
        &mut self,
        HashMap<u8, Vec<T>>,
        named: ::std::string::String,
        ::std::string::String,
        <I as Iterator>::Item,
        #[allow(unused)] &mut [u8; 2],
        (u8, u8),
        fn(u8, u8) -> u8,
        Box<Fn(u8) -> u8>,
    ) {
        drop(named);
    }

    fn boxed(self: Box<Self>, u8);

    fn doubled(u8, value: &Any) -> Option<u32> {
        let number = value.downcast_ref::<u32>().unwrap(); //~ unchecked-downcast:warning
        Some(number * 2)
    }
}

struct One;

impl Source for One {
    fn boxed(self: Box<Self>, _: u8) {}
}

fn bad_width() {
    let async: Box<Any> = Box::new(One.count(1, ""));
    async.downcast_ref::<u64>().unwrap(); //~ downcast-mismatch:error
}

fn good_width() {
    let value: Box<Any> = Box::new(One.count(1, ""));
    value.downcast_ref::<u32>().unwrap(); //~ quiet
}
