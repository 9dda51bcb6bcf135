//@ fix: erased-store
//@ has: Err("no number")
//@ has: options.get_typed(&DEPTH).copied()
// A string from outside can put any value under the key, so the branch for a wrong type still runs.
use std::any::Any;
use std::collections::HashMap;

type Options = HashMap<String, Box<dyn Any>>;

fn port(options: &Options) -> Result<u16, &'static str> {
    match options.get("port") {
        None => Ok(8080),
        Some(value) => match value.downcast_ref::<u16>() {
            Some(port) => Ok(*port),
            None => Err("no number"),
        },
    }
}

fn depth(options: &Options) -> Option<u8> {
    options.get("depth")?.downcast_ref::<u8>().copied()
}

fn main() {
    let mut options = Options::new(); //~ erased-store:warning
    for name in "port depth".split(' ') {
        options.insert(name.to_owned(), Box::new("80"));
    }
    println!("{:?} {:?}", port(&options), depth(&options));
    println!("{:?}", options.get("port").unwrap().downcast_ref::<u16>());
}
