//@ fix: erased-signature
//@ gone: Any
use std::any::Any;
use std::collections::HashMap;

#[derive(Clone, Debug, Default)]
struct Config {
    port: u16,
}

fn load(port: u16) -> Box<dyn Any> { //~ erased-signature:hint
    if port == 0 {
        return Box::new(Config::default());
    }
    Box::new(Config { port })
}

fn parse(text: &str) -> Result<Box<dyn Any>, String> {
    let number: u32 = text.parse().map_err(|_| "no number".to_string())?;
    Ok(Box::new(number))
}

fn find(wanted: bool) -> Option<Box<dyn Any>> {
    if wanted { Some(Box::new(vec![1_u8])) } else { None }
}

struct Holder {
    config: Config,
    made: u32,
}

impl Holder {
    fn config(&self) -> &dyn Any {
        &self.config
    }

    fn create(&mut self, factory: Box<dyn FnOnce(u32) -> Box<dyn Any>>) -> Box<dyn Any> {
        self.made += 1;
        factory(self.made)
    }
}

fn timed<F: Fn() -> Box<dyn Any>>(label: &str, work: F) -> Box<dyn Any> {
    let result = work();
    // keep: reports afterwards
    println!("{label} is done");
    result
}

type Maker = fn() -> Box<dyn Any>;

fn with_pointer(make: Maker) -> Box<dyn Any> {
    make()
}

fn make_table() -> Box<dyn Any> {
    Box::new(HashMap::<u8, u8>::new())
}

fn logged(value: Box<dyn Any>) -> Box<dyn Any> {
    println!("passing a value on");
    value
}

fn retry(times: u32, mut attempt: impl FnMut(u32) -> Option<Box<dyn Any>>) -> Option<Box<dyn Any>> {
    for round in 0..times {
        if let Some(value) = attempt(round) {
            return Some(value);
        }
    }
    None
}

fn several(count: usize, make: &dyn Fn(usize) -> Box<dyn Any>) -> Vec<Box<dyn Any>> {
    (0..count).map(|index| make(index)).collect()
}

fn results() -> Result<(), String> {
    let config = load(1).downcast::<Config>().unwrap();
    let other = load(0);
    println!("{} {:?}", config.port, other.downcast_ref::<Config>().unwrap());
    println!("{}", parse("4")?.downcast_ref::<u32>().unwrap() + 1);
    if let Some(found) = find(true) {
        println!("{:?}", found.downcast_ref::<Vec<u8>>().unwrap());
    }
    Ok(())
}

fn main() {
    results().unwrap();
    let mut holder = Holder { config: Config { port: 3 }, made: 0 };
    println!("{}", holder.config().downcast_ref::<Config>().unwrap().port);
    let id = *holder.create(Box::new(|id| Box::new(id + 1))).downcast::<u32>().unwrap(); //~ unchecked-downcast:warning
    let name: String = *holder.create(Box::new(|id| Box::new(format!("#{id}")) as Box<dyn Any>)).downcast().unwrap(); //~ unchecked-downcast:warning
    let sum = timed("sum", || Box::new(1 + 2)).downcast::<i32>().expect("a sum"); //~ unchecked-downcast:warning
    let table = with_pointer(make_table);
    let letter = *logged(Box::new('x')).downcast::<char>().unwrap(); //~ unchecked-downcast:warning
    println!("{id} {name} {sum} {letter} {}", table.downcast_ref::<HashMap<u8, u8>>().unwrap().len()); //~ unchecked-downcast:warning
    let found = retry(3, |round| if round == 2 { Some(Box::new(round)) } else { None });
    println!("{}", found.unwrap().downcast::<u32>().unwrap()); //~ unchecked-downcast:warning
    for item in several(2, &|index| Box::new(index * 2)) {
        println!("{}", item.downcast_ref::<usize>().unwrap()); //~ unchecked-downcast:warning
    }
}
