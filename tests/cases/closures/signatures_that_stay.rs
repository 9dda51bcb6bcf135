//@ no-fix: erased-signature
use std::any::Any;

trait Plugin {
    fn configure(&self, settings: &dyn Any) -> u8; //~ silent
    fn as_any(&self) -> &dyn Any; //~ silent
}

struct Echo;

impl Plugin for Echo {
    fn configure(&self, settings: &dyn Any) -> u8 { //~ silent
        *settings.downcast_ref::<u8>().unwrap() //~ unchecked-downcast:warning
    }

    fn as_any(&self) -> &dyn Any { //~ silent
        self
    }
}

fn either(value: &dyn Any) -> bool { //~ silent
    value.downcast_ref::<u8>().is_some() || value.downcast_ref::<i8>().is_some()
}

fn asked(value: &dyn Any) -> Option<u8> { //~ silent
    value.downcast_ref::<u8>().copied()
}

fn as_a_value(value: &dyn Any) -> u8 { //~ silent
    *value.downcast_ref::<u8>().unwrap() //~ unchecked-downcast:warning
}

fn one_of_two(wide: bool) -> Box<dyn Any> { //~ silent
    if wide { Box::new(1_u64) } else { Box::new(1_u8) }
}

fn also_stored() -> Box<dyn Any> { //~ erased-signature:hint
    Box::new(2_u8)
}

/// The caller lends its box by mistake, and so gets `false`. That must not change.
fn is_set(flag: &dyn Any) -> bool {
    if let Some(flag) = flag.downcast_ref::<bool>() { *flag } else { false }
}

/// The borrow is of a temporary, which must live as long as before.
fn first_word(text: &dyn Any) -> &str {
    text.downcast_ref::<String>().unwrap().split(' ').next().unwrap_or_default() //~ unchecked-downcast:warning
}

fn line() -> Box<dyn Any> {
    Box::new(String::from("one two"))
}

fn main() {
    let pointer: fn(&dyn Any) -> u8 = as_a_value;
    println!("{} {} {}", Echo.configure(&1_u8), Echo.as_any().is::<Echo>(), either(&1_i8));
    println!("{:?} {:?} {}", asked(&1_u8), asked(&'x'), pointer(&1_u8));
    let all = [also_stored(), one_of_two(true)];
    println!("{} {}", all.len(), also_stored().downcast::<u8>().unwrap());
    let boxed: Box<dyn Any> = Box::new(true);
    println!("{} {}", is_set(&true), is_set(&boxed)); //~ container-as-any:error
    let owner = line();
    let word = first_word(&*owner);
    println!("{word} {}", line().downcast_ref::<String>().unwrap());
}
