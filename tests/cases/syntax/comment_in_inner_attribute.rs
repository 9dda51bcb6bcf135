#! /* not a shebang */ [allow(
    dead_code
)]
//@ fix: unchecked-downcast
use std::any::Any;

fn doubled(value: &dyn Any) -> Option<u32> {
    let number = value.downcast_ref::<u32>().unwrap(); //~ unchecked-downcast:warning
    Some(number * 2)
}
