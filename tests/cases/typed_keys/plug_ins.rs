//@ flags: --hints
// The objects are there for their trait, and one downcast does not make that a design to warn of.
use std::any::Any;
use std::collections::HashMap;

trait Engine {
    fn run(&self) -> u32;
    fn as_any(&self) -> &dyn Any;
}

struct Fast;

impl Engine for Fast {
    fn run(&self) -> u32 {
        1
    }

    fn as_any(&self) -> &dyn Any {
        self
    }
}

fn main() {
    let mut engines: HashMap<String, Box<dyn Engine>> = HashMap::new(); //~ erased-store:hint
    engines.insert("fast".into(), Box::new(Fast));
    println!("{} {:?}", engines["fast"].run(), engines.get("fast").map(|engine| engine.run()));
    println!("{}", engines["fast"].as_any().downcast_ref::<Fast>().is_some());
}
