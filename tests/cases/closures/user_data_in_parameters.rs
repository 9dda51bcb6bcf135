//@ fix: erased-callback
//@ gone: Any
//@ has: fn each<T>(items: &[u32], visit: fn(u32, &mut T), state: &mut T)
//@ rejects: add, &mut total => add, &mut 0_u8
use std::any::Any;

fn each(items: &[u32], visit: fn(u32, &mut dyn Any), state: &mut dyn Any) { //~ erased-callback:hint
    for &item in items {
        visit(item, state);
    }
}

fn run(input: Box<dyn Any>, job: impl FnOnce(Box<dyn Any>) -> usize) -> usize { //~ erased-callback:hint
    job(input)
}

fn add(item: u32, state: &mut dyn Any) {
    *state.downcast_mut::<u32>().unwrap() += item; //~ unchecked-downcast:warning
}

fn main() {
    let (mut total, mut text) = (0_u32, String::new());
    each(&[1, 2], add, &mut total);
    each(&[3], |item, state| state.downcast_mut::<String>().unwrap().push_str(&item.to_string()), &mut text); //~ unchecked-downcast:warning
    let length = run(Box::new(vec![1_u8]), |input| input.downcast::<Vec<u8>>().unwrap().len()); //~ unchecked-downcast:warning
    println!("{total} {text} {length}");
}
