use std::any::Any;
use std::collections::HashMap;

type Context = HashMap<&'static str, Box<dyn Any>>;

fn run(steps: &[fn(&mut Context)]) {
    let mut context = Context::new(); //~ erased-store:warning
    steps.iter().for_each(|step| step(&mut context));
}

fn load(context: &mut Context) {
    context.insert("rows", Box::new(3_u8));
}

fn widen(context: &mut Context) {
    context["rows"].downcast_ref::<u64>().unwrap(); //~ key-type-mismatch:error
}

fn misspell(context: &mut Context) {
    context["row"].downcast_ref::<u8>().unwrap(); //~ unknown-key:error
}

fn report(context: &mut Context) {
    context["title"].downcast_ref::<&str>().unwrap(); //~ quiet
}

fn bad_type() { run(&[load, widen]); }
fn bad_key() { run(&[load, misspell]); }
fn good_written_by_a_closure() { run(&[|context| _ = context.insert("title", Box::new("top")), report]); }
