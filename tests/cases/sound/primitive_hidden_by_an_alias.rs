#![allow(non_camel_case_types, deprecated, unused_imports)]
use std::any::Any;
use std::u16;

type u32 = i8;

fn good_alias() {
    let held: Box<dyn Any> = Box::new(1_i8);
    held.downcast_ref::<u32>().unwrap(); //~ quiet
}

fn bad_module() {
    let held: Box<dyn Any> = Box::new(1_i8);
    held.downcast_ref::<u16>().unwrap(); //~ downcast-mismatch:error
}
