//@ fix: erased-store
//@ gone: downcast
//@ has: if let Some(port) = bag.get(PORT) {
//@ has: type Bag = TypedMap;
//@ rejects: 0_u64 => 0_u32
use std::any::Any;
use std::collections::HashMap;

type Bag = HashMap<String, Box<dyn Any>>;

#[derive(Debug)]
enum Fault {
    Missing,
    WrongType,
}

#[derive(Debug, Clone, Default)]
struct Point {
    x: i32,
}

fn bag() -> Bag {
    let mut bag = Bag::with_capacity(8); //~ erased-store:warning
    bag.insert("port".into(), Box::new(80_u16));
    bag.insert("name".into(), Box::new(String::from("kit")) as Box<dyn Any>);
    let origin: Box<dyn Any> = Box::new(Point { x: 1 });
    bag.insert("origin".into(), origin);
    let tags = Box::new(vec!["a", "b"]);
    bag.insert("tags".into(), tags);
    bag.insert("ratio".into(), if bag.is_empty() { Box::new(0.5) } else { Box::new(1.5 + 1.0) });
    bag.entry("hits".into()).or_insert(Box::new(0_u64));
    bag
}

fn port(bag: &Bag) -> Option<u16> {
    bag.get("port")?.downcast_ref::<u16>().copied()
}

fn name(bag: &Bag) -> Result<&String, Fault> {
    bag.get("name").ok_or(Fault::Missing)?.downcast_ref().ok_or(Fault::WrongType)
}

fn x(bag: &Bag) -> Result<i32, String> {
    let origin = bag.get("origin").ok_or("no origin")?;
    let origin = origin.downcast_ref::<Point>().ok_or_else(|| "no point".to_string())?;
    Ok(origin.x)
}

fn tags(bag: &Bag) -> Option<&Vec<&'static str>> {
    match bag.get("tags") {
        Some(tags) => tags.downcast_ref(),
        None => None,
    }
}

fn ratio(bag: &Bag) -> Result<f64, &'static str> {
    match bag.get("ratio") {
        Some(value) => match value.downcast_ref::<f64>() {
            Some(ratio) => Ok(*ratio),
            None => Err("no number"),
        },
        None => Err("no ratio"),
    }
}

fn first_port(bag: &Bag) -> u16 {
    if let Some(value) = bag.get("port") {
        if let Some(port) = value.downcast_ref::<u16>() {
            // keep: the first is the one
            return *port;
        }
    }
    0
}

fn good_functions() {
    let bag = bag();
    println!("{:?} {:?} {:?} {:?} {:?} {}", port(&bag), name(&bag), x(&bag), tags(&bag), ratio(&bag), first_port(&bag));
}

fn good_chains() {
    let bag = bag();
    let name = bag
        .get("name")
        // keep: a name is text
        .and_then(|name| name.downcast_ref::<String>())
        .cloned()
        .unwrap_or_default();
    let length = bag.get("name").and_then(|name| name.downcast_ref::<String>().map(String::len));
    let port = bag.get("port").map(|port| *port.downcast_ref::<u16>().unwrap());
    let copy = bag.get("origin").map(|point| point.as_ref().downcast_ref::<Point>().expect("a point").clone());
    let doubled = bag["port"].downcast_ref::<u16>().map(|port| *port * 2).unwrap_or(0);
    let negative = -*(*bag["ratio"]).downcast_ref::<f64>().unwrap();
    let or_zero = bag["hits"].downcast_ref::<u64>().copied().unwrap_or(0);
    let maybe = bag["tags"].downcast_ref::<Vec<&str>>();
    println!("{name} {length:?} {port:?} {copy:?} {doubled} {negative} {or_zero} {maybe:?}");
    assert!(bag["port"].is::<u16>());
    assert_eq!(bag["port"].downcast_ref::<u16>().unwrap(), &80);
    println!("{} {}", bag.get("name").is_some_and(|name| name.is::<String>()), bag.contains_key("colour")); //~ unknown-key:warning
}

fn good_branches() {
    let bag = bag();
    if let Some(port) = bag["port"].downcast_ref::<u16>() {
        println!("{port}");
    }
    match bag.get("name").unwrap().downcast_ref::<String>() {
        Some(name) => println!("{name}"),
        None => println!("no name"),
    }
    let value = &bag["origin"];
    let Some(point) = value.downcast_ref::<Point>() else { panic!("no point") };
    let next = match bag["hits"].downcast_ref::<u64>() {
        Some(hits) => *hits + 1,
        None => 0,
    };
    println!("{} {next}", point.x);
}

fn good_changes() {
    let mut bag = bag();
    *bag.get_mut("port").unwrap().downcast_mut::<u16>().unwrap() += 1;
    *bag.get_mut("ratio").unwrap() = Box::new(4.0);
    let origin = bag.get_mut("origin").unwrap();
    for _ in 0..2 {
        let point = origin.downcast_mut::<Point>().unwrap();
        point.x += 1;
    }
    *bag.entry("hits".into()).or_insert_with(|| Box::new(1_u64)).downcast_mut::<u64>().unwrap() += 2;
    bag.entry("hits".into()).and_modify(|hits| *hits.downcast_mut::<u64>().unwrap() *= 2).or_insert(Box::new(9_u64));
    bag.extend([("left".to_string(), Box::new('l') as Box<dyn Any>), ("right".to_string(), Box::new('r'))]);
    let old = bag.insert("port".into(), Box::new(1_u16)).and_then(|old| old.downcast::<u16>().ok());
    println!("{old:?} {:?} {:?}", ratio(&bag), bag["hits"].downcast_ref::<u64>().unwrap());
}

fn good_takes() {
    let mut bag = bag();
    let name = bag.remove("name").unwrap().downcast::<String>().unwrap();
    let port = bag.remove("port").and_then(|port| port.downcast::<u16>().ok()).map(|port| *port);
    let boxed: Box<f64> = bag.remove("ratio").unwrap().downcast().unwrap();
    if let Some(value) = bag.remove("origin") {
        if let Ok(point) = value.downcast::<Point>() {
            println!("{}", point.x);
        }
    }
    bag.remove("tags");
    println!("{name} {port:?} {boxed} {}", bag.len());
    bag.clear();
}
