//@ fix: unchecked-downcast
//@ gone: panic!
//@ has: first().and_then(|item| item.downcast_ref::<u8>().copied())
//@ has: None => None
//@ has: return Err("no byte".into())
//@ has: value.downcast::<u8>()?
//@ has: ok_or(fmt::Error)?
use std::any::Any;
use std::fmt;

pub fn mapped(items: &[Box<dyn Any>]) -> Option<u8> {
    items.first().map(|item| *item.downcast_ref::<u8>().unwrap()) //~ unchecked-downcast:warning
}

pub fn matched(value: &dyn Any) -> Option<u8> {
    match value.downcast_ref::<u8>() { //~ unchecked-downcast:warning
        Some(number) => Some(*number),
        None => panic!("no byte"),
    }
}

pub fn bound(value: &dyn Any, other: &dyn Any) -> Result<u8, String> {
    let Some(number) = value.downcast_ref::<u8>() else { panic!("no byte") }; //~ unchecked-downcast:warning
    let wide = if let Some(wide) = other.downcast_ref::<u16>() { *wide } else { panic!("no word") }; //~ unchecked-downcast:warning
    Ok(number + wide.to_le_bytes()[0])
}

pub fn with_messages(value: &dyn Any, line: u8) -> Option<u8> {
    let first = value.downcast_ref::<u8>().unwrap_or_else(|| panic!("no byte in line {line}")); //~ unchecked-downcast:warning
    Some(first + value.downcast_ref::<u8>().expect(&format!("line {}", line)) + line) //~ unchecked-downcast:warning
}

pub fn given_back(value: Box<dyn Any>) -> Result<u8, Box<dyn Any>> {
    Ok(*value.downcast::<u8>().unwrap()) //~ unchecked-downcast:warning
}

pub fn show(value: &dyn Any, out: &mut fmt::Formatter<'_>) -> fmt::Result {
    write!(out, "{}", value.downcast_ref::<u8>().unwrap()) //~ unchecked-downcast:warning
}

fn main() {
    println!("{:?} {:?} {:?}", mapped(&[Box::new(1_u8)]), matched(&2_u8), with_messages(&3_u8, 1));
}
