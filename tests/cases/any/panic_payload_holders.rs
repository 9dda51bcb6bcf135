//@ fix: partial-panic-payload
//@ left: 1
//@ has: .unwrap_or("unknown")
use std::any::Any;
use std::panic::catch_unwind;

pub enum Failure {
    Panic(Box<dyn Any + Send>),
    Message(Box<dyn Any + Send>),
}

pub fn run(job: fn()) -> Result<(), Failure> {
    catch_unwind(job).map_err(Failure::Panic)
}

pub fn text(failure: &Failure) -> Option<&String> {
    match failure {
        Failure::Panic(payload) => payload.downcast_ref::<String>(), //~ partial-panic-payload:warning
        Failure::Message(message) => message.downcast_ref::<String>(), //~ quiet
    }
}

pub fn joined(result: std::thread::Result<u8>) {
    if let Err(payload) = result {
        let text = payload.downcast_ref::<&str>().unwrap_or(&"unknown"); //~ partial-panic-payload:warning
        println!("{text}");
    }
}

pub fn two_payloads(first: fn(), second: fn()) {
    if let Err(payload) = catch_unwind(first) {
        println!("{}", payload.downcast_ref::<String>().is_some()); //~ partial-panic-payload:warning
    }
    if let Err(payload) = catch_unwind(second) {
        println!("{}", payload.downcast_ref::<&str>().is_some()); //~ partial-panic-payload:warning
    }
}

fn main() {}
