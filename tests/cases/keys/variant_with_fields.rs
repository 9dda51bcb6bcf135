use std::any::Any;
use std::collections::HashMap;

#[derive(PartialEq, Eq, Hash)]
enum Slot { Port, Peer(u32) }

fn bad_beside_a_key_with_fields() {
    let mut slots: HashMap<Slot, Box<dyn Any>> = HashMap::new(); //~ erased-store:warning
    slots.insert(Slot::Port, Box::new(1_u16));
    slots.insert(Slot::Peer(7), Box::new(1_u32));
    slots[&Slot::Peer(7)].downcast_ref::<u32>().unwrap(); //~ unchecked-downcast:warning
    slots[&Slot::Port].downcast_ref::<u32>().unwrap(); //~ key-type-mismatch:error
}
