use std::any::{Any, TypeId};
use std::collections::HashMap;
use std::marker::PhantomData;

pub trait Shape {
    fn as_any(&self) -> &dyn Any;
}

pub struct Holder {
    value: Box<dyn Any>,
    hits: u32,
    by_type: HashMap<TypeId, Box<dyn Any>>,
}

pub struct Handle<T>(usize, PhantomData<T>);

pub fn with_else(value: &dyn Any) -> u8 {
    let Some(number) = value.downcast_ref::<u8>() else { panic!("no byte") }; //~ unchecked-downcast:warning
    *number
}

pub fn with_match(value: Box<dyn Any>) -> u8 {
    match value.downcast::<u8>() { //~ unchecked-downcast:warning
        Ok(number) => *number,
        Err(_) => unreachable!(),
    }
}

pub fn with_closure(shape: &dyn Shape) -> u8 {
    shape.as_any().downcast_ref::<u8>().copied().unwrap_or_else(|| panic!("no byte")) //~ unchecked-downcast:warning
}

pub fn in_and_then(value: Option<&dyn Any>) -> u8 {
    *value.and_then(|value| value.downcast_ref::<u8>()).expect("a byte") //~ unchecked-downcast:warning
}

pub fn in_the_else(value: &dyn Any) -> u8 {
    if value.is::<u8>() { 0 } else { *value.downcast_ref::<u8>().unwrap() } //~ unchecked-downcast:warning
}

pub fn shadowed(value: &dyn Any, other: &dyn Any) -> u8 {
    assert!(value.is::<u8>());
    let value = other;
    *value.downcast_ref::<u8>().unwrap() //~ unchecked-downcast:warning
}

fn is_byte(value: &dyn Any) -> bool {
    value.is::<u8>()
}

pub fn guarded(value: &dyn Any, shape: &dyn Shape, all: &[Box<dyn Any>]) -> u8 {
    let known = value.is::<u8>();
    [
        if is_byte(value) { *value.downcast_ref::<u8>().unwrap() } else { 0 }, //~ quiet
        if known { *value.downcast_ref::<u8>().unwrap() } else { 0 }, //~ quiet
        u8::from(!value.is::<u8>() || *value.downcast_ref::<u8>().unwrap() > 1), //~ quiet
        value.is::<u8>().then(|| *value.downcast_ref::<u8>().unwrap()).unwrap_or(0), //~ quiet
        if shape.as_any().is::<u8>() { *shape.as_any().downcast_ref::<u8>().unwrap() } else { 0 }, //~ quiet
        if all[0].downcast_ref::<u8>().is_some() { *all[0].downcast_ref::<u8>().unwrap() } else { 0 }, //~ quiet
        match value.type_id() {
            id if id == TypeId::of::<u8>() => *value.downcast_ref::<u8>().unwrap(), //~ quiet
            _ => 0,
        },
    ]
    .into_iter()
    .sum()
}

pub fn parameter_is_tested<T: Any>(value: &T) -> u8 {
    if TypeId::of::<T>() == TypeId::of::<u8>() {
        return *(value as &dyn Any).downcast_ref::<u8>().unwrap(); //~ quiet
    }
    0
}

impl Holder {
    pub fn other_field_changes(&mut self) -> u8 {
        if !self.value.is::<u8>() {
            return 0;
        }
        self.hits += 1;
        *self.value.downcast_ref::<u8>().unwrap() //~ quiet
    }

    pub fn same_field_changes(&mut self, next: Box<dyn Any>) -> u8 {
        if !self.value.is::<u8>() {
            return 0;
        }
        self.value = next;
        *self.value.downcast_ref::<u8>().unwrap() //~ unchecked-downcast:warning
    }

    pub fn by_type<T: Any + Default>(&mut self) -> &mut T {
        let id = TypeId::of::<T>();
        self.by_type.entry(id).or_insert_with(|| Box::new(T::default())).downcast_mut().unwrap() //~ quiet
    }

    pub fn by_handle<T: Any>(&self, handle: &Handle<T>) -> (usize, &T) {
        (handle.0, self.value.downcast_ref().unwrap()) //~ quiet
    }
}

fn main() {}
