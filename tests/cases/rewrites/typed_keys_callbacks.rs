//@ fix: erased-store
//@ gone: downcast
//@ rejects: 3_u8 => "3"
// The bare map goes to closures and function pointers, some of which never name its type.
use std::any::Any;
use std::collections::HashMap;

type Context = HashMap<String, Box<dyn Any>>;

#[derive(Default)]
struct Pipeline {
    steps: Vec<Box<dyn Fn(&mut Context)>>,
    summary: Option<fn(&Context) -> u8>,
}

impl Pipeline {
    fn then<F: Fn(&mut Context) + 'static>(mut self, step: F) -> Self {
        self.steps.push(Box::new(step));
        self
    }

    fn run(&self) -> Option<u8> {
        let mut context = Context::new(); //~ erased-store:warning
        self.steps.iter().for_each(|step| step(&mut context));
        self.summary.map(|summary| summary(&context))
    }
}

fn count(context: &Context) -> u8 {
    *context["rows"].downcast_ref::<u8>().unwrap() //~ quiet
}

fn main() {
    let mut pipeline = Pipeline::default().then(|context| {
        context.insert("rows".into(), Box::new(3_u8));
    });
    pipeline.summary = Some(count);
    println!("{:?}", pipeline.run());
}
