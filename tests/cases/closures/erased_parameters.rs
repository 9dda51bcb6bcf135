//@ fix: erased-signature
//@ gone: Any
//@ rejects: 3_u32 => 3_i8
mod model;

use model::{Config, Server};
use std::any::Any;
use std::rc::Rc;
use std::sync::Arc;

fn area(side: &dyn Any, unit: Box<dyn Any>) -> String { //~ erased-signature:hint
    let side = side.downcast_ref::<u32>().expect("a length"); //~ unchecked-downcast:warning
    // keep: the unit comes last
    let unit = unit.downcast::<String>().unwrap(); //~ unchecked-downcast:warning
    format!("{} {unit}", side * side)
}

fn push(list: &mut dyn Any, item: u8) {
    list.downcast_mut::<Vec<u8>>().unwrap().push(item); //~ unchecked-downcast:warning
}

fn tolerant(value: &dyn Any) {
    if let Some(text) = value.downcast_ref::<String>() {
        println!("{text}");
    }
}

fn checked(value: &dyn Any) -> Result<u16, String> {
    let port = value.downcast_ref::<u16>().ok_or("not a port")?;
    Ok(port + 1)
}

fn with_else(value: Box<dyn Any + Send>) -> usize {
    let Ok(items) = value.downcast::<Vec<char>>() else { panic!("not a list") }; //~ unchecked-downcast:warning
    items.len()
}

fn by_match(value: &dyn Any) -> f64 {
    match value.downcast_ref::<f64>() { //~ unchecked-downcast:warning
        Some(number) => number.sqrt(),
        None => panic!("not a number"),
    }
}

/// Its callers lend a box, which must not become the value.
fn borrowed_box(value: &Box<dyn Any>) -> i64 {
    -*value.downcast_ref::<i64>().unwrap() //~ unchecked-downcast:warning
}

fn outer(value: &dyn Any) -> usize {
    inner(value) + 1
}

fn inner(value: &dyn Any) -> usize {
    value.downcast_ref::<&str>().unwrap().len() //~ unchecked-downcast:warning
}

fn counted(value: Rc<dyn Any>, other: Arc<dyn Any + Send + Sync>) -> u8 {
    *value.downcast::<u8>().unwrap() + other.downcast_ref::<u8>().unwrap() //~ unchecked-downcast:warning
}

fn main() {
    println!("{}", area(&3_u32, Box::new("m".to_string())));
    let mut list = vec![1_u8];
    push(&mut list, 2);
    tolerant(&format!("{list:?}"));
    println!("{:?} {} {}", checked(&80_u16), with_else(Box::new(vec!['a'])), by_match(&4.0));
    let boxed: Box<dyn Any> = Box::new(5_i64);
    println!("{} {} {}", borrowed_box(&boxed), outer(&"abc"), counted(Rc::new(1_u8), Arc::new(2_u8)));
    let mut server = Server::default();
    let config: Box<dyn Any> = Box::new(Config { port: 1 });
    server.check(config.as_ref());
    server.configure(Box::new(Config { port: 2 }));
}
//- src/model.rs
use std::any::Any;

#[derive(Clone, Default)]
pub struct Config {
    pub port: u16,
}

#[derive(Default)]
pub struct Server {
    config: Config,
}

type Payload = Box<dyn Any>;

impl Server {
    pub fn configure(&mut self, payload: Payload) {
        self.config = *payload.downcast::<Config>().unwrap(); //~ unchecked-downcast:warning
    }

    pub fn check(&self, config: &dyn Any) {
        let config: &Config = config.downcast_ref().unwrap(); //~ unchecked-downcast:warning
        println!("{}", config.port == self.config.port);
    }
}
