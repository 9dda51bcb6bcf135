//@ fix: erased-callback
//@ has: |click: &Click|
//@ has: fn on_key(key: &Key)
//@ has: .listen_typed(
mod bus;

use bus::Bus;
use std::any::{Any, TypeId};
use std::collections::HashMap;

struct Click {
    x: i32,
}

struct Key(char);

fn on_key(event: &dyn Any) {
    let key = event.downcast_ref::<Key>().expect("a key"); //~ unchecked-downcast:warning
    println!("key {}", key.0);
}

fn by_topic() {
    let mut bus = Bus::default();
    bus.on("click", Box::new(|event| {
        // keep: only the column matters
        let click = event.downcast_ref::<Click>().unwrap(); //~ unchecked-downcast:warning
        println!("click {}", click.x);
    }));
    bus.on("key", Box::new(on_key));
    bus.on("tick", Box::new(|event: &dyn Any| println!("{}", *event.downcast_ref::<u64>().unwrap() + 1))); //~ unchecked-downcast:warning
    bus.emit("click", &Click { x: 3 });
    bus.emit("key", &Key('k'));
    bus.emit("tick", &9_u64);
}

#[derive(Default)]
struct Broadcast {
    all: Vec<Box<dyn FnMut(&dyn Any, &mut Vec<String>)>>,
}

impl Broadcast {
    fn register<F>(&mut self, handler: F) //~ erased-callback:hint
    where
        F: FnMut(&dyn Any, &mut Vec<String>) + 'static,
    {
        self.all.push(Box::new(handler));
    }
}

fn to_all() {
    let (mut broadcast, mut log, mut clicks) = (Broadcast::default(), Vec::new(), 0);
    broadcast.register(move |event, log| {
        if let Some(click) = event.downcast_ref::<Click>() {
            clicks += 1;
            log.push(format!("{} {clicks}", click.x));
        }
    });
    broadcast.register(|event, log| {
        let Some(key) = event.downcast_ref::<Key>() else {
            return;
        };
        log.push(key.0.to_string());
    });
    for event in [&Click { x: 1 } as &dyn Any, &Key('a'), &(), &Click { x: 2 }] {
        broadcast.all.iter_mut().for_each(|handler| handler(event, &mut log));
    }
    println!("{log:?}");
}

type Route = Box<dyn Fn(Box<dyn Any + Send>) -> usize + Send>;

fn route<M: 'static>(routes: &mut HashMap<TypeId, Route>, handler: Route) {
    routes.insert(TypeId::of::<M>(), handler);
}

fn by_type() {
    let mut routes = HashMap::new();
    route::<String>(&mut routes, Box::new(|message| message.downcast::<String>().unwrap().len())); //~ unchecked-downcast:warning
    route::<usize>(&mut routes, Box::new(|message| {
        let number = *message.downcast::<usize>().unwrap(); //~ unchecked-downcast:warning
        number * 2
    }));
    println!("{}", routes[&TypeId::of::<usize>()](Box::new(4_usize)));
}

struct Filters {
    tests: Vec<fn(&dyn Any) -> bool>,
}

impl Filters {
    fn add(&mut self, test: fn(&dyn Any) -> bool) {
        self.tests.push(test);
    }
}

fn is_left(event: &dyn Any) -> bool {
    match event.downcast_ref::<Click>() {
        Some(click) => click.x < 0,
        None => false,
    }
}

fn as_pointers() {
    let mut filters = Filters { tests: Vec::new() };
    filters.add(is_left);
    filters.add(|event| if let Some(key) = event.downcast_ref::<Key>() { key.0 == 'q' } else { false });
    println!("{}", filters.tests.iter().any(|test| test(&Key('q'))));
}

fn beside_a_logger() {
    let mut bus = Bus::default();
    bus.listen(|_| println!("something happened"));
    bus.listen(|event| {
        if let Some(key) = event.downcast_ref::<Key>() {
            println!("{}", key.0);
        }
    });
    bus.emit("", &Key('z'));
}

fn main() {
    by_topic();
    to_all();
    by_type();
    as_pointers();
    beside_a_logger();
}
//- src/bus.rs
use std::any::Any;
use std::collections::HashMap;

type Handler = Box<dyn Fn(&dyn Any)>;

#[derive(Default)]
pub struct Bus {
    topics: HashMap<String, Vec<Handler>>,
    listeners: Vec<Handler>,
}

impl Bus {
    pub fn on(&mut self, topic: &str, handler: Handler) { //~ erased-callback:hint
        // keep: a topic may have several
        self.topics.entry(topic.to_string()).or_default().push(handler);
    }

    pub fn listen(&mut self, listener: impl Fn(&dyn Any) + 'static) {
        self.listeners.push(Box::new(listener));
    }

    pub fn emit(&self, topic: &str, event: &dyn Any) {
        for handler in self.topics.get(topic).into_iter().flatten().chain(&self.listeners) {
            handler(event);
        }
    }
}
