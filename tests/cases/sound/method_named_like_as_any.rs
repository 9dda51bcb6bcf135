// Two methods give two values, whatever their names; and a method with an effect gives a new value each time.
use std::{any::Any, cell::Cell};

struct Entry {
    key: String,
    value: u32,
}

impl Entry {
    fn key_any(&self) -> &dyn Any {
        &self.key
    }
    fn value_any(&self) -> &dyn Any {
        &self.value
    }
}

struct Reader {
    items: Vec<Box<dyn Any>>,
    at: Cell<usize>,
}

impl Reader {
    fn value(&self) -> &dyn Any {
        &*self.items[self.at.replace(self.at.get() + 1)]
    }
}

fn good_two_methods() {
    let entry = Entry { key: "a".into(), value: 7 };
    if entry.key_any().is::<String>() {
        println!("{}", entry.value_any().downcast_ref::<u32>().unwrap());
    }
}

fn good_two_calls() {
    let reader = Reader { items: vec![Box::new(String::new()), Box::new(7_u32)], at: Cell::new(0) };
    if reader.value().is::<String>() {
        println!("{}", reader.value().downcast_ref::<u32>().unwrap()); //~ unchecked-downcast:warning
    }
}

struct Slot {
    boxed: Box<dyn Any>,
    spare: Box<dyn Any>,
    flipped: Cell<bool>,
}

impl Slot {
    fn new() -> Slot {
        Slot { boxed: Box::new(1_u8), spare: Box::new(2_u16), flipped: Cell::new(false) }
    }
    fn contents(&self) -> &dyn Any {
        &*self.boxed
    }
    fn contents_mut(&mut self) -> &mut dyn Any {
        &mut *self.boxed
    }
    fn wrapper(&self) -> &dyn Any {
        &self.boxed
    }
    fn as_any(&self) -> &dyn Any {
        if self.flipped.get() { &*self.spare } else { &*self.boxed }
    }
    fn swapped(&mut self) -> &mut dyn Any {
        std::mem::swap(&mut self.boxed, &mut self.spare);
        &mut *self.boxed
    }
}

fn contents_of(slot: &Slot) -> &dyn Any {
    slot.contents()
}

fn good_two_getters_of_one_field() {
    let mut slot = Slot::new();
    if slot.contents().is::<u8>() {
        *slot.contents_mut().downcast_mut::<u8>().unwrap() += 1; //~ quiet
        contents_of(&slot).downcast_ref::<u8>().unwrap(); //~ quiet
    }
}

fn bad_two_getters_of_one_field() {
    let mut slot = Slot::new();
    if contents_of(&slot).is::<u8>() {
        slot.contents_mut().downcast_mut::<u16>().unwrap(); //~ downcast-mismatch:error
    }
}

fn good_box_and_its_contents() {
    let slot = Slot::new();
    if slot.wrapper().is::<Box<dyn Any>>() {
        slot.contents().downcast_ref::<u8>().unwrap(); //~ unchecked-downcast:warning
    }
}

fn good_getter_that_reads_a_cell() {
    let slot = Slot::new();
    if slot.as_any().is::<u8>() {
        slot.flipped.set(true);
        slot.as_any().downcast_ref::<u16>().unwrap(); //~ unchecked-downcast:warning
    }
}

fn good_change_that_lends() {
    let mut slot = Slot::new();
    if slot.contents().is::<u8>() {
        slot.swapped();
        slot.contents().downcast_ref::<u16>().unwrap(); //~ unchecked-downcast:warning
    }
}

fn good_index_in_a_cell() {
    let reader = Reader { items: vec![Box::new(String::new()), Box::new(7_u32)], at: Cell::new(0) };
    if reader.items[reader.at.get()].is::<String>() {
        reader.at.set(1);
        reader.items[reader.at.get()].downcast_ref::<u32>().unwrap(); //~ unchecked-downcast:warning
    }
}

fn bad_one_call_kept_in_a_local() {
    let reader = Reader { items: vec![Box::new(String::new())], at: Cell::new(0) };
    let value = reader.value();
    if value.is::<String>() {
        value.downcast_ref::<u32>().unwrap(); //~ downcast-mismatch:error
    }
}
