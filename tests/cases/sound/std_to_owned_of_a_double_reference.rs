// On a `&&str`, `to_owned` copies the inner reference. It makes no `String`.
use std::any::Any;

static NAMES: [&str; 1] = ["north"];

fn good_read() {
    for name in &NAMES {
        let held: Box<dyn Any> = Box::new(name.to_owned());
        held.downcast_ref::<&str>().unwrap(); //~ quiet
    }
}

fn bad_read() {
    for name in &NAMES {
        let held: Box<dyn Any> = Box::new(name.to_owned());
        held.downcast_ref::<String>().unwrap(); //~ downcast-mismatch:error
    }
}
