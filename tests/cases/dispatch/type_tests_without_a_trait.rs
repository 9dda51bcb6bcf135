//@ no-fix: type-dispatch
//- src/lib.rs
use std::any::{Any, TypeId};
use std::collections::HashMap;
use std::ffi::c_ulong;

pub fn exported<T: 'static>() -> u8 {
    if TypeId::of::<T>() == TypeId::of::<u8>() { //~ type-dispatch:hint
        1
    } else if TypeId::of::<T>() == TypeId::of::<u16>() {
        2
    } else {
        panic!()
    }
}

fn at_run_time(value: &dyn Any) -> u8 {
    if value.type_id() == TypeId::of::<u8>() { //~ type-dispatch:hint
        1
    } else if value.type_id() == TypeId::of::<u16>() {
        2
    } else {
        0
    }
}

// On some platforms the two impls would be for one type.
fn platform_alias<T: 'static>() -> u8 {
    if TypeId::of::<T>() == TypeId::of::<c_ulong>() { //~ type-dispatch:hint
        1
    } else if TypeId::of::<T>() == TypeId::of::<u64>() {
        2
    } else {
        panic!()
    }
}

pub fn is_unit<T: 'static>() -> bool {
    if TypeId::of::<T>() == TypeId::of::<()>() { true } else { false } //~ silent
}

pub fn cached<T: 'static>(cache: &HashMap<TypeId, Box<dyn Any>>) -> Option<&T> {
    cache.get(&TypeId::of::<T>()).and_then(|value| value.downcast_ref::<T>()) //~ silent
}

pub fn all() -> u8 {
    at_run_time(&1_u8) + platform_alias::<u64>()
}
