//@ no-fix: unchecked-pointer-downcast
use std::any::Any;

pub trait Plain {}

pub fn no_supertrait<T: 'static>(value: &dyn Plain) -> &T {
    unsafe { &*(value as *const dyn Plain as *const T) } //~ unchecked-pointer-downcast:warning
}

pub fn may_borrow<T>(value: &dyn Any) -> &T {
    unsafe { &*(value as *const dyn Any as *const T) } //~ unchecked-pointer-downcast:warning
}

pub fn outlives(value: &dyn Any) -> &'static u8 {
    unsafe { &*(value as *const dyn Any as *const u8) } //~ unchecked-pointer-downcast:warning
}

fn main() {}
