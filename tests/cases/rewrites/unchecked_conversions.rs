//@ fix: unchecked-conversion
//@ has:     std::str::from_utf8(bytes).ok()
//@ has: Ok(String::from_utf8(bytes)?)
//@ has: unsafe { bytes.get_unchecked(0)
use std::error::Error;

fn optional(bytes: &[u8]) -> Option<&str> {
    Some(unsafe { std::str::from_utf8_unchecked(bytes) }) //~ unchecked-conversion:hint
}

fn owned(bytes: Vec<u8>) -> Result<String, Box<dyn Error>> {
    Ok(unsafe { String::from_utf8_unchecked(bytes) }) //~ unchecked-conversion:hint
}

fn several(code: u32, wide: u64) -> (char, u8) {
    unsafe {
        let letter = char::from_u32_unchecked(code); //~ unchecked-conversion:hint
        (letter, u8::try_from(wide).unwrap_unchecked()) //~ unchecked-conversion:hint
    }
}

fn without_debug<T>(items: Vec<T>) -> [T; 1] {
    unsafe { items.try_into().unwrap_unchecked() } //~ unchecked-conversion:hint
}

fn still_unsafe(bytes: &[u8]) -> usize {
    unsafe { bytes.get_unchecked(0).count_ones() as usize + std::str::from_utf8_unchecked(bytes).len() }
}

fn borrowed_temporary() -> usize {
    let text = unsafe { std::str::from_utf8_unchecked(&[104, 105]) };
    let kept = &unsafe { String::from_utf8_unchecked(vec![104]) };
    text.len() + kept.len()
}

fn no_conversion(items: &[u8]) -> u8 {
    unsafe { *items.first().unwrap_unchecked() } //~ silent
}

unsafe fn promised(bytes: &[u8]) -> &str {
    std::str::from_utf8_unchecked(bytes) //~ silent
}

fn main() {
    println!("{:?} {:?} {:?} {:?}", optional(b"a"), owned(vec![98]).ok(), several(99, 4), without_debug(vec![1]));
    println!("{} {} {} {}", still_unsafe(b"a"), borrowed_temporary(), no_conversion(&[1]), unsafe { promised(b"a") });
}
