use std::any::TypeId;
use std::collections::HashMap;
use std::mem::{transmute, transmute_copy, ManuallyDrop, MaybeUninit};

const BASE: u8 = 4;

#[derive(Clone, Copy)]
#[repr(u8)]
pub enum Sparse {
    A = 1,
    B = BASE,
    C,
}

#[repr(u8)]
pub enum Quarter {
    A,
    B,
    C,
    D,
}

impl From<u8> for Quarter {
    fn from(byte: u8) -> Self {
        unsafe { transmute(byte) } //~ unchecked-transmute:warning
    }
}

pub fn in_range(byte: u8, code: u32) {
    let _: Quarter = unsafe { transmute(byte & 3) }; //~ silent
    let _: Quarter = unsafe { transmute(byte >> 6) }; //~ silent
    let _: bool = unsafe { transmute(byte % 2) }; //~ silent
    if byte <= Quarter::D as u8 {
        let _: Quarter = unsafe { transmute(byte) }; //~ silent
    }
    if matches!(byte, 1 | 4..=5) {
        let _: Sparse = unsafe { transmute(byte) }; //~ silent
    }
    if byte == 1 || byte == 5 {
        let _: Sparse = unsafe { transmute(byte) }; //~ silent
    }
    if [1, 4, 5].contains(&byte) {
        let _: Sparse = unsafe { transmute(byte) }; //~ silent
    }
    if code < 0xD800 {
        let _: char = unsafe { transmute(code) }; //~ silent
    }
    let _: u8 = unsafe { transmute(Sparse::A) }; //~ silent
}

pub fn out_of_range(byte: u8, code: u32) {
    let _: Quarter = unsafe { transmute(byte & 7) }; //~ unchecked-transmute:warning
    let _: Quarter = unsafe { transmute_copy(&byte) }; //~ unchecked-transmute:warning
    if byte <= 4 {
        let _: Quarter = unsafe { transmute(byte) }; //~ unchecked-transmute:warning
    }
    if (1..=5).contains(&byte) {
        let _: Sparse = unsafe { transmute(byte) }; //~ unchecked-transmute:warning
    }
    if code <= 0x10FFFF {
        let _: char = unsafe { transmute(code) }; //~ unchecked-transmute:warning
    }
}

pub struct Plain(pub u32);

#[repr(transparent)]
pub struct Clear(pub u32);

pub fn collections(map: HashMap<u8, u32>, words: &[u32], bytes: Vec<u8>, raw: &[u8]) {
    let _: HashMap<u8, Plain> = unsafe { transmute(map) }; //~ unchecked-transmute:warning
    let _: &[Plain] = unsafe { transmute(words) }; //~ unchecked-transmute:warning
    let _: &[u8] = unsafe { transmute(words) }; //~ unchecked-transmute:warning
    let _: &[Quarter] = unsafe { transmute(raw) }; //~ unchecked-transmute:warning
    let _: Vec<u32> = unsafe { transmute(bytes) }; //~ unchecked-transmute:warning
}

pub fn one_layout<'a>(words: &[u32], bytes: [u8; 8], slots: [MaybeUninit<u8>; 2], names: Vec<&'a str>) {
    let _: &[Clear] = unsafe { transmute(words) }; //~ silent
    let _: &[i32] = unsafe { transmute(words) }; //~ silent
    let _: [u32; 2] = unsafe { transmute(bytes) }; //~ silent
    let _: [u8; 2] = unsafe { transmute(slots) }; //~ silent
    let _: Vec<&'static str> = unsafe { transmute(names) }; //~ silent
}

pub fn untested<A, B>(value: A, shared: &A) -> B {
    let _: &String = unsafe { transmute(shared) }; //~ unchecked-transmute:warning
    assert_eq!(size_of::<A>(), size_of::<B>());
    unsafe { transmute_copy(&ManuallyDrop::new(value)) } //~ unchecked-transmute:warning
}

pub fn tested_as_another<T: 'static>(value: &T) -> u64 {
    assert_eq!(TypeId::of::<T>(), TypeId::of::<u8>());
    unsafe { transmute_copy(value) } //~ unchecked-transmute:warning
}

fn same<A: 'static, B: 'static>() -> bool {
    TypeId::of::<A>() == TypeId::of::<B>()
}

pub fn tested<A: 'static, B: 'static>(value: A) -> Option<B> {
    if !same::<A, B>() {
        return None;
    }
    Some(unsafe { transmute_copy(&ManuallyDrop::new(value)) }) //~ silent
}

#[repr(transparent)]
pub struct Wrapper<T>(T);

pub fn wrapped<T>(value: &T) -> &Wrapper<T> {
    unsafe { transmute(value) } //~ silent
}

/// # Safety
/// Every bit pattern must be a value.
pub unsafe trait Pod: Copy {}

pub fn promised<T: Pod>(bytes: &[u8; 64]) -> T {
    unsafe { transmute_copy(bytes) } //~ silent
}

fn main() {}
