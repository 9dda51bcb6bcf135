use std::any::Any;

pub fn repaired<T: Any + Default>(slot: &mut Box<dyn Any>) -> &mut T {
    if !slot.is::<T>() {
        *slot = Box::new(T::default());
    }
    slot.downcast_mut().unwrap() //~ quiet
}

pub fn searched(items: &mut Vec<Box<dyn Any>>, others: &[Box<dyn Any>]) -> Option<u8> {
    let position = items.iter().position(|item| item.is::<u8>())?;
    others[position].downcast_ref::<u8>().unwrap(); //~ unchecked-downcast:warning
    Some(*items.remove(position).downcast::<u8>().unwrap()) //~ quiet
}

pub fn pushed(items: &mut Vec<Box<dyn Any>>) -> &mut u8 {
    items.push(Box::new(1_u8));
    items.last_mut().unwrap().downcast_mut::<u8>().unwrap() //~ quiet
}

#[derive(PartialEq)]
pub enum Kind {
    Byte,
    Text,
}

pub trait Tagged: Any {
    const KIND: Kind;
}

pub fn by_tag<T: Tagged>(value: &T) -> usize {
    match T::KIND {
        Kind::Byte => usize::from(*(value as &dyn Any).downcast_ref::<u8>().unwrap()), //~ quiet
        Kind::Text => 0,
    }
}

fn after_comparison<T: Tagged>(value: &dyn Any) -> &T {
    value.downcast_ref().unwrap() //~ quiet
}

fn without_comparison<T: Tagged>(value: &dyn Any) -> &T {
    value.downcast_ref().unwrap() //~ unchecked-downcast:warning
}

pub fn column<T: Tagged>(kind: Kind, value: &dyn Any) -> Option<&T> {
    without_comparison::<T>(value);
    if kind != T::KIND {
        return None;
    }
    Some(after_comparison(value))
}

pub fn panics_otherwise(value: &dyn Any) -> u8 {
    if let Some(number) = value.downcast_ref::<u8>() { *number } else { panic!("no byte") } //~ unchecked-downcast:warning
}

pub fn peeked_at(error: std::io::Error) -> Option<std::fmt::Error> {
    if error.get_ref().is_some_and(|inner| inner.is::<std::fmt::Error>()) {
        return Some(*error.into_inner().unwrap().downcast::<std::fmt::Error>().unwrap()); //~ quiet
    }
    None
}

pub fn peeked_at_for_another_type(error: std::io::Error) -> Option<std::fmt::Error> {
    if error.get_ref().is_some_and(|inner| inner.is::<std::num::ParseIntError>()) {
        return Some(*error.into_inner().unwrap().downcast::<std::fmt::Error>().unwrap()); //~ unchecked-downcast:warning
    }
    None
}

fn is_of_formatting(error: &std::io::Error) -> bool {
    error.get_ref().is_some_and(|inner| inner.is::<std::fmt::Error>())
}

pub fn peeked_at_by_a_helper(error: std::io::Error, other: std::io::Error) {
    if is_of_formatting(&error) {
        error.into_inner().unwrap().downcast::<std::fmt::Error>().unwrap(); //~ quiet
        other.into_inner().unwrap().downcast::<std::fmt::Error>().unwrap(); //~ unchecked-downcast:warning
    }
}

pub fn by_position<'a, T: Any>(
    positions: &std::collections::HashMap<std::any::TypeId, usize>,
    values: &'a [Box<dyn Any>],
) -> Option<&'a T> {
    values[0].downcast_ref::<T>().unwrap(); //~ unchecked-downcast:warning
    let position = positions.get(&std::any::TypeId::of::<T>())?;
    Some(values[*position].downcast_ref::<T>().unwrap()) //~ quiet
}

pub fn specialised<T: Any>(list: Vec<T>, other: &dyn Any) -> usize {
    if std::any::TypeId::of::<T>() != std::any::TypeId::of::<u8>() {
        return 0;
    }
    other.downcast_ref::<Vec<u8>>().unwrap(); //~ unchecked-downcast:warning
    (Box::new(list) as Box<dyn Any>).downcast::<Vec<u8>>().unwrap().len() //~ quiet
}

fn main() {}
