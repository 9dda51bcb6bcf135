//@ fix: unused-allow
//@ has: // unerase: allow(unchecked-downcast) two rules
//@ has: allow(unchecked-downcast) misspelt
//@ gone: left over
//@ gone: no-such-rule
use std::any::Any;

mod vetted;

pub fn after_the_code(value: &dyn Any) -> u8 {
    let first = *value.downcast_ref::<u8>().unwrap(); // unerase: allow(unchecked-downcast) ours //~ quiet
    let second = *value
        .downcast_ref::<u8>() //~ quiet
        .unwrap(); // unerase: allow(unchecked-downcast) ours
    first + second + *value.downcast_ref::<u8>().unwrap() //~ unchecked-downcast:warning
}

// unerase: allow(unchecked-downcast) the whole function
/// Documented.
#[inline]
pub fn above_an_item(value: &dyn Any) -> u8 {
    *value.downcast_ref::<u8>().unwrap() //~ quiet
}

#[inline]
// unerase: allow(unchecked-downcast) below the attribute
pub fn below_an_attribute(value: &dyn Any) -> u8 {
    *value.downcast_ref::<u8>().unwrap() //~ quiet
}

pub fn above_a_line_of_a_chain(value: &dyn Any) -> u8 {
    *value
        // unerase: allow(lossy-cast, unchecked-downcast) two rules //~ unused-allow:warning
        .downcast_ref::<u8>() //~ quiet
        .unwrap()
}

pub fn idle(value: &dyn Any) -> u8 {
    // unerase: allow(unchecked-downcast) left over //~ unused-allow:warning
    let text = "// unerase: allow(lossy-cast) only a string"; //~ quiet
    // unerase: allow(no-such-rule) //~ unused-allow:warning
    println!("{text}");
    // unerase: allow(unchecked_downcast) misspelt //~ unused-allow:warning
    *value.downcast_ref::<u8>().unwrap() //~ unchecked-downcast:warning
}

pub fn for_clippy(value: &dyn Any) -> u8 {
    #[expect(clippy::unwrap_used, reason = "ours")]
    let number = *value.downcast_ref::<u8>().unwrap(); //~ quiet
    number + vetted::read(value)
}

#[cfg(test)]
fn in_a_test(value: &dyn Any) -> u8 {
    // unerase: allow(unchecked-downcast) needed under --tests //~ quiet
    *value.downcast_ref::<u8>().unwrap()
}

fn main() {}
//- src/vetted.rs
// unerase: allow-file(unchecked-downcast) only our own values come here

pub fn read(value: &dyn std::any::Any) -> u8 {
    *value.downcast_ref::<u8>().unwrap() //~ quiet
}
