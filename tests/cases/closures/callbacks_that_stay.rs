//@ no-fix: erased-callback
use std::any::Any;

struct Inspected {
    callback: fn(&dyn Any), //~ erased-callback:hint
    data: Box<dyn Any>,
}

#[derive(Debug)]
struct Printed {
    pairs: Vec<(fn(&dyn Any), Box<dyn Any>)>, //~ erased-callback:hint
}

struct Mismatched {
    run: fn(&dyn Any), //~ erased-callback:hint
    input: Box<dyn Any>,
}

struct Borrowing {
    name: fn(&dyn Any) -> &str, //~ erased-callback:hint
    source: Box<dyn Any>,
}

/// The callback is given something else.
struct Unrelated {
    filter: fn(&dyn Any) -> bool, //~ silent
    cache: Box<dyn Any>,
}

/// Both come from one `T`.
struct Shown {
    show: fn(&dyn Any) -> String, //~ silent
    value: Box<dyn Any>,
}

impl Shown {
    fn new<T: ToString + 'static>(value: T) -> Shown {
        Shown { show: |value| value.downcast_ref::<T>().map(T::to_string).unwrap_or_default(), value: Box::new(value) }
    }
}

fn subscribe(all: &mut Vec<Box<dyn Fn(&dyn Any)>>, handler: Box<dyn Fn(&dyn Any)>) { //~ silent
    all.push(handler);
}

fn print(data: &dyn Any) {
    println!("{}", data.downcast_ref::<u8>().unwrap()); //~ unchecked-downcast:warning
}

fn name(data: &dyn Any) -> &str {
    data.downcast_ref::<String>().unwrap() //~ unchecked-downcast:warning
}

fn main() {
    let inspected = Inspected { callback: print, data: Box::new(1_u8) };
    (inspected.callback)(inspected.data.as_ref());
    let printed = Printed { pairs: vec![(print, Box::new(2_u8))] };
    printed.pairs.iter().for_each(|(callback, data)| callback(data.as_ref()));
    let mismatched = Mismatched { run: print, input: Box::new(3_i64) };
    if !inspected.data.is::<u8>() {
        (mismatched.run)(mismatched.input.as_ref());
    }
    let borrowing = Borrowing { name, source: Box::new(String::from("x")) };
    let unrelated = Unrelated { filter: |value| value.is::<u8>(), cache: Box::new(()) };
    let shown = Shown::new(4);
    println!("{} {}", (borrowing.name)(borrowing.source.as_ref()), (shown.show)(shown.value.as_ref()));
    println!("{} {}", (unrelated.filter)(&5_u8), unrelated.cache.is::<()>());
    let mut all = Vec::new();
    subscribe(&mut all, Box::new(|event| println!("{:?} {:?}", event.downcast_ref::<u8>(), event.downcast_ref::<i8>())));
    subscribe(&mut all, Box::new(|event| {
        println!("every event is counted");
        if let Some(number) = event.downcast_ref::<u8>() {
            println!("{number}");
        }
    }));
    all.iter().for_each(|handler| handler(&6_u8));
}
