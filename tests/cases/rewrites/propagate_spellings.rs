//@ dep: anyhow = "1"
//@ fix: unchecked-downcast
//@ gone: unwrap()
//@ gone: expect(
//@ has: value.downcast_ref::<String>().map(|value| value.len())
//@ has: .ok_or("a counter")?
//@ has: else { return };
use std::any::Any;
use std::io;

#[derive(Debug)]
struct Failure(#[allow(dead_code)] String);

impl From<String> for Failure {
    fn from(text: String) -> Self {
        Failure(text)
    }
}

type Outcome<T> = Result<T, Failure>;

fn whole(value: &dyn Any) -> Option<&u8> {
    Some(value.downcast_ref::<u8>().unwrap()) //~ unchecked-downcast:warning
}

fn length(value: &dyn Any) -> Option<usize> {
    Some(value.downcast_ref::<String>().unwrap().len()) //~ unchecked-downcast:warning
}

fn owned(value: Box<dyn Any>) -> Option<u8> {
    let number = *value.downcast::<u8>().unwrap(); //~ unchecked-downcast:warning
    Some(number + 1)
}

fn counter(value: &dyn Any) -> Result<u8, String> {
    let count = value
        .downcast_ref::<u8>() // keep: a small one //~ unchecked-downcast:warning
        .expect("a counter");
    Ok(*count)
}

fn own_error(value: &dyn Any) -> Outcome<u8> {
    Ok(*value.downcast_ref::<u8>().unwrap()) //~ unchecked-downcast:warning
}

fn for_io(value: &dyn Any) -> io::Result<u8> {
    Ok(value.downcast_ref::<u8>().copied().unwrap()) //~ unchecked-downcast:warning
}

fn for_anyhow(value: Box<dyn Any>) -> anyhow::Result<u8> {
    Ok(*value.downcast::<u8>().unwrap()) //~ unchecked-downcast:warning
}

fn show(value: &dyn Any) {
    let number = value.downcast_ref::<u8>().unwrap(); //~ unchecked-downcast:warning
    println!("{number}");
}

fn main() {
    println!("{:?} {:?} {:?}", whole(&1_u8), length(&String::new()), owned(Box::new(2_u8)));
    println!("{:?} {:?} {:?} {:?}", counter(&3_u8), own_error(&4_u8), for_io(&5_u8), for_anyhow(Box::new(6_u8)));
    show(&7_u8);
}
