use std::ffi::{c_int, c_long, c_ulong};

#[cfg(target_pointer_width = "64")]
type Word = u64;
#[cfg(not(target_pointer_width = "64"))]
type Word = u32;

pub fn aliases(from_c: c_ulong, word: Word, wide: u64) -> (u32, u32, c_long, c_int, Word) {
    (from_c as u32, word as u32, wide as c_long, from_c as c_int, wide as Word) //~ silent
}

pub fn always_fits(size: usize, small: u32) -> (u64, usize) {
    (size as u64, small as usize) //~ silent
}

pub fn fits_only_on_some_targets(wide: u64, small: u32) -> (usize, isize) {
    (
        wide as usize, //~ narrowing-cast:hint //~ quiet
        small as isize, //~ narrowing-cast:hint //~ quiet
    )
}

fn main() {}
