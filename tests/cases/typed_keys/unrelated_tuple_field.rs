//@ fix: erased-store
//@ dep: bit-vec = "0.8"
//@ has: struct Session(TypedMap);
//@ rejects: 3_u32 => 3_u64
// The other `.0`s are of values that a dependency gives, or that a macro is given, and none can be the store.
use std::any::Any;
use std::collections::HashMap;

macro_rules! first {
    ($pair:expr) => {
        $pair.0
    };
}

#[derive(Default)]
struct Session(HashMap<String, Box<dyn Any>>); //~ erased-store:warning

fn main() {
    let mut session = Session::default();
    session.0.insert("retries".to_owned(), Box::new(3_u32));
    let seats = bit_vec::BitVec::from_elem(4, false);
    let free = seats.iter().size_hint().0;
    println!("{:?} {free} {}", session.0["retries"].downcast_ref::<u32>(), first!((1, 2)));
}
